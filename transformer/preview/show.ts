import { aliasedTable, getTableName, is, Name, Param, sql, type SQL, Table } from 'drizzle-orm';
import type { DialectName } from '../../runtime/dialects/index.js';
import { expressions } from '../../runtime/queries/expressions.js';
import { inline } from '../../runtime/queries/inline.js';
import { leavesOf } from '../../runtime/members/composite-sql.js';
import { functionWithSql } from '../../runtime/members/function.js';
import { resolve } from '../../runtime/rows/resolve.js';
import { assign, isScope, isValue, type Scope } from '../../runtime/rows/scope.js';
import { sourceScope } from '../../runtime/rows/source.js';
import { columnOf, flatten } from '../../runtime/sql/chunks.js';
import { stored } from '../../runtime/sql/compare.js';
import { type Fragment, join, q } from '../../runtime/sql/fragment.js';
import { publicForm } from '../../runtime/sql/public-form.js';
import { withStepsExpanded } from '../../runtime/sql/steps.js';
import { related } from '../../runtime/sql/subquery.js';
import { modelTable } from '../../runtime/tables/table.js';
import { updating } from '../../runtime/writes/updating.js';
import { analyseInline } from '../analysis/member.js';
import { inlineFields } from '../emit/compiled.js';
import { once } from '../ir/once.js';
import { parametersOf } from '../lower/calls/invoke.js';
import type { Context } from '../model/context.js';
import { alternativesOf, type Declared, declaredAt, itemsOf, propertyOf, valuesOf } from '../model/declared.js';
import type { Inline, Subject } from '../model/inlines.js';
import type { Member } from '../model/members.js';
import type { RowWithKinds } from '../model/one-of.js';
import type { OuterValue } from '../model/outer.js';
import { rowTypeOf } from '../model/row-type.js';
import { propertyNames } from '../model/types.js';
import { type StandIn, StandIns } from './stand-in-model.js';
import type { StandInColumn } from './stand-in-table.js';

export const scopeOf = ({ model, table }: StandIn): Scope =>
  sourceScope(model.prototype, modelTable(model, 'A preview'), table);

/** Builds a member's SQL for showing. A bound value appears as `:name`. */
export class Showing {
  private readonly standIns: StandIns;
  private readonly scope: Scope;
  /** Each sample value, as it is bound, with the name that it stands for. */
  private readonly names = new Map<string, string>();
  private hasDates = false;
  /** The columns that its value reads. */
  readonly columns = new Set<string>();

  constructor(
    private readonly context: Context,
    private readonly member: Subject,
    private readonly row: RowWithKinds,
    dialect: DialectName,
  ) {
    this.standIns = new StandIns(context, dialect, {
      outer: (value, initial) => this.outer(value, initial),
    });
    this.scope = scopeOf(this.standIns.of(row));
  }

  value(through: readonly string[]): string {
    if (this.member.role === 'inline') return this.inlineValue(this.member);
    const { declaration, name } = this.member;
    const args = this.context.ts.isMethodDeclaration(declaration) ? this.samplesFor(declaration) : undefined;
    const holder = through.reduce((scope, composite) => resolve(scope, composite) as Scope, this.scope);
    const resolved = resolve(holder, name, args);
    if (isValue(resolved)) return this.print(publicForm(this.scope, resolved, true));
    if (isScope(resolved)) return this.print(q`(${join(leavesOf(resolved).map(stored), ', ')})`);
    const ordered = this.row.field(name);
    const order = ordered.is === 'relation' && ordered.ordered;
    return this.print(
      related(resolved, (rows) =>
        order ? q`select * from ${rows.from} order by ${rows.order()}` : q`select * from ${rows.from}`,
      ),
    );
  }

  private inlineValue(subject: Inline): string {
    const compiled = this.standIns.compiled(subject, inlineFields(this.context, analyseInline(this.context, subject)));
    const sql = inline(this.standIns.of(this.row).model as never, compiled as never);
    return this.print(flatten(sql));
  }

  /** The SET list of its setter. */
  setList(): string | undefined {
    const { setter, name } = this.member as Member;
    const writes = setter && assign(updating(this.scope), [name], this.samplesFor(setter)[0]).writes;
    return (
      [...(writes ?? [])]
        .map(
          ([, { value, given }]) =>
            `${this.quote(value.origin?.column.name ?? '')} = ${given ? this.bound(given.value) : this.print(stored(value), false)}`,
        )
        .join(', ') || undefined
    );
  }

  private outer({ node, name, declared, sample }: OuterValue, initial: unknown): unknown {
    if (sample !== undefined) return sample;
    if (declared?.kind === 'function') {
      const call = (...args: unknown[]): SQL =>
        sql`/* hand-written */ ${sql.raw(name)}(${sql.join(args as SQL[], sql`, `)})`;
      return functionWithSql(() => undefined, call);
    }
    // A list or a lookup table is easier to read with its items.
    const isTable = typeof initial === 'object' && node && this.context.ts.isElementAccessExpression(node.parent);
    return Array.isArray(initial) || isTable ? initial : this.sample(declared, name);
  }

  private samplesFor(declaration: Parameters<typeof parametersOf>[0]): unknown[] {
    return parametersOf(declaration).map((parameter) =>
      this.sample(declaredAt(this.context, parameter), parameter.name.getText(), true),
    );
  }

  private sample(declared: Declared | undefined, name: string, isArgument = false): unknown {
    const { context } = this;
    if (declared?.kind === 'mixed') return this.sample(alternativesOf(context, declared)[0], name, isArgument);
    const id = 1001 + this.names.size;
    if (declared?.kind === 'array' || declared?.kind === 'set') return [this.sample(itemsOf(context, declared), name)];
    if (declared?.kind === 'object') {
      if (!isArgument && propertyNames(declared.type).length > 0) return this.sampleObject(declared, name);
      if (!isArgument)
        return {
          [this.sample(undefined, `${name}_key`) as string]: this.sample(
            valuesOf(context, declared, this.member.declaration)[0],
            name,
          ),
        };
      const { model, table } = this.standIns.of(rowTypeOf(context, declared.type));
      return expressions(model as never, aliasedTable(table, name));
    }
    this.hasDates ||= declared?.kind === 'date';
    const values = { number: id, bigint: BigInt(id), date: new Date(id), boolean: true };
    const value = values[declared?.kind as keyof typeof values] ?? String(id);
    for (const key of value === true ? ['true', '1'] : [String(id)])
      this.names.set(key, this.names.has(key) ? 'flag' : name.replace(/\W+/g, '_'));
    return value;
  }

  /** Each property is a sample of its own, made when it is read. */
  private sampleObject(declared: Declared, name: string): object {
    const properties = propertyNames(declared.type).map((key) => {
      const get = once(() =>
        this.sample(propertyOf(this.context, declared, key, this.member.declaration), `${name}.${key}`),
      );
      return [key, { get, enumerable: true }];
    });
    return Object.defineProperties({}, Object.fromEntries(properties));
  }

  /** A sample by its name. Any other bound value is a constant that a setter assigns, or a sample date in another unit. */
  private bound(value: unknown): string {
    if (value == null) return 'null';
    const text = value instanceof Date ? value.toISOString() : String(value);
    const name = this.names.get(text.replace(/^1970-01-01[ T]00:00:0(\d)\.(\d{3}).*/, '$1$2'));
    if (name !== undefined) return `:${name}`;
    // A sample date is about a second after 1970.
    if (this.hasDates && /^(1970-01-01|1(\.\d+)?$|10\d\d(\.\d+)?$)/.test(text)) return ':date';
    if (typeof value !== 'object' && typeof value !== 'string') return text;
    const string = typeof value === 'string' || value instanceof Date ? text : JSON.stringify(value);
    return this.scope.dialect.literals.string(string).parts.join('');
  }

  private quote(name: string): string {
    const mark = this.scope.dialect.quote;
    return mark + name.replaceAll(mark, mark + mark) + mark;
  }

  private print(fragment: Fragment, read = true): string {
    const { parts } = withStepsExpanded(fragment);
    const isOwn = (table: Table): boolean => getTableName(table) === this.scope.alias;
    const alone = parts.every(
      (part) => isOwn(columnOf(part)?.table ?? (this.scope.table?.table as Table)) && !is(part, Table),
    );
    const printed = parts.map((part) => {
      if (typeof part === 'string') return part;
      if (is(part, Param)) return this.bound(part.value);
      if (is(part, Name)) return this.quote(part.value);
      if (is(part, Table)) return this.quote(getTableName(part));
      const column = columnOf(part) as StandInColumn;
      if (read) this.columns.add(isOwn(column.table) ? column.key : `${column.tableName}.${column.key}`);
      return (alone ? '' : `${this.quote(getTableName(column.table))}.`) + this.quote(column.name);
    });
    return printed.join('');
  }
}
