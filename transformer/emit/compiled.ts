import { FORMAT, type RowsRead } from '../../runtime/format.js';
import { fitsIn, only, SQL_NULL } from '../../runtime/shape.js';
import { storedFields } from '../analysis/borders/unfit-column.js';
import {
  type InlineAnalysis,
  isTranslated,
  type MemberAnalysis,
  type Outcomes,
  outcomesOf,
} from '../analysis/member.js';
import type { Variant } from '../analysis/variants.js';
import { describeParameter } from '../lower/outer/inputs.js';
import { parametersOf } from '../lower/calls/invoke.js';
import type { Question } from '../lower/rows/questions.js';
import { compositeAt } from '../model/composites.js';
import type { Context } from '../model/context.js';
import { type Declared, declaredAt, kindOf } from '../model/declared.js';
import { generatedColumnOf, identityOf } from '../model/inlines.js';
import { relationOf } from '../model/row-type.js';
import { printBuilder, printData, type Printed, printObject } from './print.js';

/** A field of a `Compiled`, with its value as JavaScript text. */
type Field = readonly [key: string, text: string];

/** A `Compiled` but for what must be written with the file's own names: its outer values and its imports. */
export interface PrintedObject {
  readonly fields: readonly Field[];
  /** What its builders call of runtime/compiled.ts. */
  readonly helpers: ReadonlySet<string>;
}

const dataFields = (values: Readonly<Record<string, unknown>>): Field[] =>
  Object.entries(values).flatMap(([key, value]): Field[] => (value === undefined ? [] : [[key, printData(value)]]));

const hasNewForm = (get: Outcomes | undefined): boolean =>
  [...(get?.values() ?? [])].some((outcome) => isTranslated(outcome) && outcome.hasNewForm());

const covers = (wide: Printed | undefined, { skeleton, shapes }: Printed): boolean =>
  wide?.skeleton === skeleton && shapes.every((shape, i) => fitsIn(shape, wide.shapes[i]));

/** A builder is left out if the next one writes the same SQL and assumes less. */
function printVariants(variants: readonly Variant[], helpers: Set<string>): string {
  const needed = variants.map(printBuilder).filter((builder, i, all) => !covers(all[i + 1], builder));
  for (const builder of needed) builder.helpers.forEach((name) => helpers.add(name));
  return `[${needed.map(({ text }) => text).join(', ')}]`;
}

function printBuilders(outcomes: Outcomes, helpers: Set<string>): string {
  const printed = [...outcomes].map(
    ([dialect, outcome]) =>
      [
        dialect,
        isTranslated(outcome) ? printVariants(outcome.variants(), helpers) : printData(outcome.message),
      ] as const,
  );
  return printObject(
    printed.length > 1 && printed.every(([, text]) => text === printed[0][1]) ? [['any', printed[0][1]]] : printed,
  );
}

/** Unknown if a body is hand-written or has no SQL. */
function rowsReadBy({ member, get, set }: MemberAnalysis): RowsRead | undefined {
  const bodies = (member.setter ? [get, set] : [get]).map((side) => [...(side?.values() ?? [])].find(isTranslated));
  if (bodies.includes(undefined)) return undefined;
  return (['ordered', 'others'] as const).find((rows) => bodies.some((body) => body?.rowsRead.has(rows))) ?? 'own';
}

/** The builders for asking about the rows that a hybrid gives, if it gives any. */
function questionFields(
  context: Context,
  { member, row }: MemberAnalysis,
  declared: Declared,
  helpers: Set<string>,
): Field[] {
  const rows = relationOf(context, declared);
  if (!rows) return [];
  const ask = (question: Question): Outcomes => outcomesOf(context, member, row, question);
  const { filters } = [...ask('filter').values()].find(isTranslated) ?? {};
  const questions: Question[] = filters !== undefined ? ['filter'] : rows.many ? ['some', 'count'] : ['some'];
  const fields = {
    many: printData(rows.many),
    ...(filters !== undefined && { filters: printData(filters) }),
    ...Object.fromEntries(questions.map((question) => [question, printBuilders(ask(question), helpers)])),
  };
  return Object.entries(fields);
}

/** The `Compiled` of a function that is handed to `inline` or one of its kin. */
export function inlineFields(context: Context, { inline, get }: InlineAnalysis): PrintedObject {
  const helpers = new Set<string>();
  const name = inline.name === 'scan' ? undefined : identityOf(context, inline);
  const column = inline.name === 'definition' ? generatedColumnOf(context, inline) : undefined;
  const fields: Field[] = [...dataFields({ format: FORMAT, name, column }), ['get', printBuilders(get, helpers)]];
  if (name && hasNewForm(get))
    fields.push(['definition', printBuilders(outcomesOf(context, inline, inline.row, 'definition'), helpers)]);
  return { fields, helpers };
}

/** The `Compiled` of a member. */
export function compiledFields(context: Context, analysis: MemberAnalysis): PrintedObject {
  const { member, get, set } = analysis;
  const { ts } = context;
  const { declaration, setter, role } = member;
  const declared = declaredAt(context, declaration);
  const fields: Record<string, unknown> = { format: FORMAT };
  if (role === 'relation') fields.many = declared.kind === 'array';
  if (role === 'composite') {
    const { prefix, members } = compositeAt(context, member);
    fields.shape = declared.shape;
    fields.parts = prefix !== undefined && members ? Object.fromEntries(members) : undefined;
  }
  if (role === 'hybrid') {
    const derived = [...(get?.values() ?? [])].find(isTranslated)?.summary?.type;
    fields.kind = derived && derived.kind !== 'none' ? derived.kind : kindOf(declared);
    fields.shape = derived ? only(derived.shape, SQL_NULL) : declared.shape;
    fields.params = ts.isMethodDeclaration(declaration)
      ? parametersOf(declaration).map((parameter) => describeParameter(context, parameter))
      : undefined;
    fields.structured = [...(get?.values() ?? [])].find(isTranslated)?.summary?.isStructured || undefined;
    // The runtime tries the value on a stand-in for the row, which has no private names.
    const hasPrivateNames = member.owner.members.some(({ name }) => name && ts.isPrivateIdentifier(name));
    fields.throws =
      ([...(set?.values() ?? [])].find(isTranslated)?.throws === 'for its value' && !hasPrivateNames) || undefined;
    Object.assign(fields, storedFields(context, member));
    fields.reads = rowsReadBy(analysis);
    fields.recursesAlong = [...(get?.values() ?? [])].find(isTranslated)?.recursesAlong;
    fields.input = setter && parametersOf(setter).map((parameter) => describeParameter(context, parameter))[0];
  }
  const printed = dataFields(fields);
  const helpers = new Set<string>();
  if (get) printed.push(['get', printBuilders(get, helpers)]);
  if (role === 'hybrid' && hasNewForm(get))
    printed.push(['definition', printBuilders(outcomesOf(context, member, analysis.row, 'definition'), helpers)]);
  if (set) printed.push(['set', printBuilders(set, helpers)]);
  if (role === 'hybrid' && get) printed.push(...questionFields(context, analysis, declared, helpers));
  return { fields: printed, helpers };
}
