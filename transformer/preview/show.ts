import { aliasedTable, type Column, getTableName, is, Name, Param, sql, type SQL, Table } from 'drizzle-orm';
import type { DialectName } from '../../runtime/dialects/index.js';
import { followsCasing } from '../../runtime/drizzle/internals.js';
import { decided, type Formula } from '../../runtime/helpers/formulas.js';
import { unwrap } from '../../runtime/queries/operand.js';
import { expressions, viewOf } from '../../runtime/queries/expressions.js';
import { inline } from '../../runtime/queries/inline.js';
import { leavesOf } from '../../runtime/members/composite-sql.js';
import { functionWithSql } from '../../runtime/members/function.js';
import { resolve } from '../../runtime/rows/resolve.js';
import { FOR_QUERIES, isScope, type Link, type Scope } from '../../runtime/rows/scope.js';
import { sourceScope } from '../../runtime/rows/source.js';
import { definition } from '../../runtime/schema/definition.js';
import { mayBe, NULLISH } from '../../runtime/shape.js';
import { columnOf, flatten, identifier, isSql } from '../../runtime/sql/chunks.js';
import { stored } from '../../runtime/sql/compare.js';
import { type Fragment, join, q } from '../../runtime/sql/fragment.js';
import { withStepsExpanded } from '../../runtime/sql/steps.js';
import { related } from '../../runtime/sql/subquery.js';
import type { ColumnTypeName } from '../../runtime/tables/column-types.js';
import { columnAt } from '../../runtime/tables/table.js';
import { toUpdate } from '../../runtime/writes/to-update.js';
import { outerValuesOf } from '../analysis/translate.js';
import { once } from '../ir/once.js';
import { parametersOf } from '../lower/calls/invoke.js';
import { stringLiteralsIn } from '../model/columns.js';
import type { Context } from '../model/context.js';
import {
  alternativesOf,
  type Declared,
  declaredAt,
  isScalarType,
  itemsOf,
  propertyOf,
  valuesOf,
} from '../model/declared.js';
import type { Subject } from '../model/inlines.js';
import type { Member } from '../model/members.js';
import type { RowWithKinds } from '../model/one-of.js';
import { type OuterValue, partsOf } from '../model/outer.js';
import { definitionOf } from '../model/calls.js';
import { rowTypeOf } from '../model/row-type.js';
import { propertyNames } from '../model/types.js';
import { type StandIn, StandIns } from './stand-in-model.js';
import { drizzleModule } from './source-reader.js';
import { originOf } from './source-tables.js';

export const standInScope = ({ model, info }: StandIn): Scope => sourceScope(model.prototype, info, info.table);

/** The column types whose SQL follows from the type alone. That of a timestamp, say, depends on its options too. */
const WITHOUT_OPTIONS: readonly ColumnTypeName[] = [
  'smallInt',
  'int32',
  'int32OrUnsigned',
  'safeInt',
  'double',
  'bigint',
  'text',
  'boolean',
  'json',
];

/** Whether some connection of the project may be given `casing`. */
const mentionsCasing = ({ program }: Context): boolean =>
  program.getSourceFiles().some((file) => !file.isDeclarationFile && /\bcasing\s*[:,}]/.test(file.text));

interface QueryBuilder {
  select(fields: object): { from(source: SQL): { toSQL(): { sql: string } } };
}

/** Builds a member's SQL for showing. A bound value appears as `:name`. */
export class Showing {
  private readonly standIns: StandIns;
  private readonly scope: Scope;
  /** Each sample value, as it is bound, with the name that it stands for. */
  private readonly names = new Map<string, string>();
  private hasDates = false;
  /** The columns that its value reads. */
  readonly columns = new Set<string>();
  /** What the source does not show, and its SQL may depend on. Each is a sentence. */
  readonly gaps: Set<string>;

  constructor(
    private readonly context: Context,
    private readonly member: Subject,
    private readonly row: RowWithKinds,
    dialect: DialectName,
  ) {
    this.standIns = new StandIns(context, dialect, {
      outer: (value, initial) => this.outer(value, initial),
      decided: (formula, otherwise) => this.decided(formula, otherwise),
    });
    this.gaps = this.standIns.gaps;
    this.scope = standInScope(this.standIns.of(row));
  }

  value(through: readonly string[]): string {
    if (this.member.role === 'inline') return this.inlineValue(this.member);
    const { declaration, name } = this.member;
    const args = this.context.ts.isMethodDeclaration(declaration) ? this.samplesFor(declaration) : undefined;
    const holder = through.reduce((scope, composite) => resolve(scope, composite) as Scope, this.scope);
    const field = this.row.field(name);
    if (field.is === 'relation' && through.length === 0) {
      return this.print(
        related(resolve(holder, name) as Link, (rows) =>
          field.ordered ? q`select * from ${rows.from} order by ${rows.order()}` : q`select * from ${rows.from}`,
        ),
      );
    }
    // This is how `expressions()` hands a member to a query.
    const member: unknown = Reflect.get(viewOf(holder, FOR_QUERIES), name);
    const given = args ? (member as (...args: unknown[]) => unknown)(...args) : member;
    const parts = unwrap(given);
    return this.print(parts && isScope(parts) ? q`(${join(leavesOf(parts).map(stored), ', ')})` : flatten(given));
  }

  private inlineValue(subject: Exclude<Subject, Member>): string {
    const compiled = this.standIns.compiled(subject);
    const taker = subject.name === 'definition' ? definition : inline;
    const sql = (taker as (model: unknown, body: unknown) => SQL)(this.standIns.of(this.row).model, compiled);
    return this.print(flatten(sql));
  }

  /** The SET list of its setter. */
  setList(): string | undefined {
    const { setter, name } = this.member as Member;
    if (!setter) return undefined;
    const { model, info } = this.standIns.of(this.row);
    this.standIns.addKindsOver(info.table);
    const list = toUpdate(model as never, { [name]: this.samplesFor(setter)[0] } as never) as object;
    const items = Object.entries(list).map(
      ([key, value]) =>
        q`${identifier(columnAt(info, key).name)} = ${flatten(isSql(value) ? value : new Param(value))}`,
    );
    return this.print(join(items, ', '), false) || undefined;
  }

  private outer({ node, name, declared, sample }: OuterValue, initial: unknown): unknown {
    if (declared?.kind === 'function') {
      const call = (...args: unknown[]): SQL =>
        sql`/* hand-written */ ${sql.raw(name)}(${sql.join(args as SQL[], sql`, `)})`;
      const source = node && definitionOf(this.context, node);
      const callback = source && this.context.ts.isCallExpression(source) ? source.arguments[1] : undefined;
      return functionWithSql(() => undefined, callback ? this.standIns.callback(callback, call) : call);
    }
    if (sample === undefined && initial !== undefined) {
      // The query has such a value as a literal, for as long as the program leaves it as it is.
      this.gaps.add(`${name} is shown with the value that it is declared with.`);
      return initial;
    }
    // Unless it is tested, which string, date or boolean is bound makes no difference. A null, a fraction or the length of a list does.
    const isSettled =
      declared && isScalarType(declared) && !mayBe(declared.shape, NULLISH) && declared.kind !== 'number';
    if (sample !== undefined || !isSettled)
      this.gaps.add(
        `The source does not show the value of ${name}. A sample stands for it, and another value may give other SQL.`,
      );
    return sample ?? this.sample(declared, name);
  }

  private decided(formula: Formula, otherwise: () => Fragment): Fragment {
    let isDecided = true;
    const test = decided(formula, () => ((isDecided = false), otherwise()));
    if (isDecided && this.names.size > 0)
      this.gaps.add('A test that reads no column is answered when the query is built. Here samples answer it.');
    return test;
  }

  private samplesFor(declaration: Parameters<typeof parametersOf>[0]): unknown[] {
    // An argument that JavaScript reads must be a value. Any other object is shown as a row.
    const parts = outerValuesOf(this.context, this.member).flatMap(({ outer }) => partsOf(outer));
    const isRead = (index: number): boolean => parts.some((part) => part.kind === 'argument' && part.index === index);
    return parametersOf(declaration).map((parameter, i) =>
      this.sample(declaredAt(this.context, parameter), parameter.name.getText(), !isRead(i)),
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
      const { model, info } = this.standIns.of(rowTypeOf(context, declared.type));
      return expressions(model as never, aliasedTable(info.table, name));
    }
    this.hasDates ||= declared?.kind === 'date';
    const values = { number: id, bigint: BigInt(id), date: new Date(id), boolean: true };
    // One of an enum's labels is compared more simply than any other string.
    const label = declared && stringLiteralsIn(declared.type).find((one) => !this.names.has(one));
    const value = values[declared?.kind as keyof typeof values] ?? label ?? String(id);
    // Booleans cannot be told apart by their values, so several of them are all shown as `:flag`.
    for (const key of value === true ? ['true', '1'] : [label ?? String(id)])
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

  /** A bound value as it is shown: a sample as `:name`, and a constant as a literal. */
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
      const column = columnOf(part);
      if (!column) return this.rendered(part);
      this.checkIsShown(column);
      const { key, tableName } = originOf(column) ?? { key: column.name, tableName: getTableName(column.table) };
      if (read) this.columns.add(isOwn(column.table) ? key : `${tableName}.${key}`);
      return alone ? this.quote(column.name) : this.rendered(column);
    });
    return printed.join('');
  }

  /** A table, a column or another of Drizzle's objects, as Drizzle writes it. */
  private rendered(part: unknown): string {
    const Builder = drizzleModule(`${this.scope.dialect.name}-core`).QueryBuilder as new () => QueryBuilder;
    // The inner template keeps Drizzle from dropping a column's table.
    const query = new Builder().select({ part: sql`${sql`${part}`}` }).from(sql`t`);
    return query.toSQL().sql.slice('select '.length, -' from t'.length);
  }

  /** Notes what the source does not show of a column, and throws if its SQL would be a guess. */
  private checkIsShown(column: Column): void {
    if (followsCasing(column) && mentionsCasing(this.context))
      this.gaps.add("Column names are as declared. The connection's casing may change them.");
    const { key, tableName, typeAlone } = originOf(column) ?? {};
    if (typeAlone === undefined) return;
    if (!WITHOUT_OPTIONS.includes(typeAlone))
      throw new Error(`The source does not show how ${tableName}.${key} is declared, and its SQL depends on that.`);
    this.gaps.add(`The source does not show all of the table '${tableName}', so a column's name may differ.`);
  }
}
