import { aliasedTable, type Column, getTableName, is, Name, Param, sql, type SQL } from 'drizzle-orm';
import type { DialectName } from '../../runtime/dialects/index.js';
import { hybrid } from '../../runtime/index.js';
import { expressions } from '../../runtime/queries/expressions.js';
import { resolve } from '../../runtime/rows/resolve.js';
import type { Scope } from '../../runtime/rows/scope.js';
import { NULLISH } from '../../runtime/shape.js';
import { columnOf, identifier } from '../../runtime/sql/chunks.js';
import { type SqlValue, valueOf } from '../../runtime/sql/fragment.js';
import { publicForm } from '../../runtime/sql/public-form.js';
import { isTranslated } from '../analysis/member.js';
import { translate } from '../analysis/translate.js';
import { Refusal } from '../diagnostics/finding.js';
import { parametersOf } from '../lower/calls/invoke.js';
import type { Context } from '../model/context.js';
import { declaredAt, isScalarType } from '../model/declared.js';
import { decoratorOf, type Member } from '../model/members.js';
import { instancesOf, isModelType, rowTypeOf } from '../model/row-type.js';
import { standInScope } from './show.js';
import { handWrittenDecorator, StandIns, type Substitutes } from './stand-in-model.js';
import { originOf } from './source-tables.js';

export interface HandWrittenForm {
  /** The callback's parameters, starting with the row. */
  readonly params: readonly string[];
  /** What goes between the backticks of sql`…`. */
  readonly template: string;
}

/** An identifier that starts with this is source code for a hole. */
const HOLE = '\0';

const hole = (source: string): SQL => sql`${sql.identifier(HOLE + source)}`;
const access = (object: string, name: string): string =>
  /^[a-z_$][\w$]*$/i.test(name) ? `${object}.${name}` : `${object}[${JSON.stringify(name)}]`;

function cannot(): never {
  throw new Error('This has no hand-written form.');
}

/** The runtime puts hand-written SQL in parentheses itself. A subquery keeps its own, to stay a value when it is edited. */
function withoutOuterParentheses(text: string): string {
  if (!/^\((?!select|with).*\)$/s.test(text)) return text;
  let depth = 0;
  for (const [mark] of text.slice(1, -1).matchAll(/'[^']*'|[()]/g)) {
    depth += mark === '(' ? 1 : mark === ')' ? -1 : 0;
    if (depth < 0) return text;
  }
  return text.slice(1, -1);
}

/** The SQL for any input, as source. It throws if that would need more than the callback's own parameters. */
export function writeOut(context: Context, member: Member, dialect: DialectName): HandWrittenForm {
  const parameters = context.ts.isMethodDeclaration(member.declaration) ? parametersOf(member.declaration) : undefined;
  const names = parameters?.map(({ name }) => (context.ts.isIdentifier(name) ? name.text : cannot())) ?? [];
  const taken = new Set(member.declaration.getText().match(/[\w$]+/g));
  const row = ['t', 'row', 'self'].find((name) => !taken.has(name)) ?? '$t';
  const outer = new Map<unknown, string>();

  const substitutes: Substitutes = {
    outer({ outer: way, declared }) {
      if (way.kind !== 'source' || !declared) cannot();
      const { kind, shape } = declared;
      // The sample is a fraction, so that the runtime picks the builder that is right for every number.
      const sample = shape
        ? cannot()
        : kind === 'number'
          ? outer.size + 0.5
          : kind === 'string'
            ? `${HOLE}${outer.size}`
            : cannot();
      outer.set(sample, way.node.getText());
      return sample;
    },
    // The SQL must be right for every value, so a sample decides nothing.
    decided: (_, otherwise) => otherwise(),
    // Other getters stay references, so that they follow later edits and overrides.
    replace({ member: other, get, row: owner }, compiled) {
      if (other.role !== 'hybrid' || other === member) return undefined;
      const isGetter = context.ts.isGetAccessor(other.declaration);
      const source = (alias: string | undefined): string =>
        access(names.find((name) => name === alias) ?? row, other.name);
      const nameable =
        isGetter &&
        owner.isModel &&
        other.name !== member.name &&
        !/\b(private|protected)\b/.test(other.declaration.getText().split('(')[0]);
      if (decoratorOf(other, 'expression')) {
        const reference = (t: Record<string, Column>): SQL =>
          nameable ? hole(source(getTableName(Object.values(t)[0].table))) : cannot();
        return { decorator: handWrittenDecorator(reference), compiled };
      }
      const outcome = get?.get(dialect);
      const summary = outcome && isTranslated(outcome) ? outcome.summary : undefined;
      // Hand-written SQL gets a date or a bigint in its stored form, not the one computed with, so those are written out.
      if (!nameable || !summary || summary.isColumn || !['number', 'string', 'boolean'].includes(summary.type.kind))
        return undefined;
      const { kind = 'other' } = compiled;
      return {
        decorator: hybrid,
        compiled: {
          ...compiled,
          get: { any: [(t: Scope) => valueOf(identifier(HOLE + source(t.alias)), kind, summary.type.shape)] },
        },
      };
    },
  };
  const standIns = new StandIns(context, dialect, substitutes);
  const scope = standInScope(standIns.of(instancesOf(context, member.owner)));
  const args = parameters?.map((parameter, i) => {
    const declared = declaredAt(context, parameter);
    if (isScalarType(declared) && declared.shape !== NULLISH) return hole(names[i]);
    const { model, info } =
      declared.kind === 'object' && isModelType(context, declared.type)
        ? standIns.of(rowTypeOf(context, declared.type))
        : cannot();
    return expressions(model as never, aliasedTable(info.table, names[i]));
  });

  const value = resolve(scope, member.name, args) as SqlValue;
  const translation = translate(context, member, 'get', dialect);
  // A list or an object needs decoding, and local time needs a check of the process's zone. A template has neither.
  if (value.isStructure || translation instanceof Refusal || translation.differences.has('zone')) cannot();
  // A computed date takes the form of the table's first date column.
  const dates = [...(scope.table?.columns.values() ?? [])].find(({ storage }) => storage.kind === 'date')?.column;
  if (
    dates &&
    originOf(dates)?.typeAlone &&
    (value.kind === 'date' || parameters?.some((parameter) => declaredAt(context, parameter).kind === 'date'))
  )
    cannot();
  const pieces = publicForm(scope, value, value.kind === 'bigint').parts.map((part) => {
    if (typeof part === 'string') return part.replace(/[\\`]|\$(?=\{)/g, '\\$&');
    if (is(part, Param)) return `\${${outer.get(part.value) ?? cannot()}}`;
    if (is(part, Name)) return part.value.startsWith(HOLE) ? `\${${part.value.slice(1)}}` : part.value;
    const column = columnOf(part) ?? cannot();
    const { key, typeAlone } = originOf(column) ?? cannot();
    const table = getTableName(column.table);
    const owner = column.table === scope.table?.table ? row : names.includes(table) ? table : cannot();
    return typeAlone ? cannot() : `\${${access(owner, key)}}`;
  });
  return { params: [row, ...names], template: withoutOuterParentheses(pieces.join('')) };
}
