import { Column, Param, Placeholder, SQL, is, type SQLChunk } from 'drizzle-orm';
import { entering } from '../rows/building.js';
import type { DefinitionOptions, RuntimeDialect } from '../dialects/dialect.js';
import { Unqualified, chunksOf, followsCasing, withLazyChunks } from '../drizzle/internals.js';
import { className, describe, fail } from '../errors.js';
import { HAS_SUBQUERY, READS_CLOCK } from '../format.js';
import { DEFINES, isCheck } from '../tables/keys.js';
import { findMember } from '../rows/registry.js';
import { resolve } from '../rows/resolve.js';
import { isValue, type Scope } from '../rows/scope.js';
import { sourceScope } from '../rows/source.js';
import { columnOf, flatten, identifier, isSql, toSql } from '../sql/chunks.js';
import { withTraitsOfText } from '../sql/foreign-text.js';
import {
  chunk,
  columnValue,
  fill,
  has,
  join,
  q,
  rewritten,
  text,
  type Fragment,
  type SqlValue,
} from '../sql/fragment.js';
import { literalFor } from '../kinds.js';
import { publicForm } from '../sql/public-form.js';
import { refuseUnmapped } from '../tables/custom-writes.js';
import type { ColumnInfo, TableInfo } from '../tables/table.js';
import { modelOrTable, type NamedRows } from '../tables/plain.js';
import { rowFunction, valueOfFunction } from '../rows/functions.js';
import type { ModelBrand, Selectable } from '../types.js';

interface Writing {
  readonly dialect: RuntimeDialect;
  readonly label: string;
  readonly options: DefinitionOptions;
}

function literal(writing: Writing, { value, encoder }: Param): Fragment {
  const { dialect, label } = writing;
  if (is(value, Placeholder)) fail(`${label} has a placeholder, and a definition cannot hold parameters.`);
  const encoded: unknown = value == null ? null : encoder.mapToDriverValue(value);
  if (isSql(encoded)) return inline(writing, flatten(encoded));
  if (encoded === null) return text('null');
  const sql = literalFor(dialect, encoded);
  return sql
    ? inline(writing, sql)
    : fail(`${label} binds ${describe(encoded)}, which has no SQL literal. Write it into the SQL.`);
}

function inline(writing: Writing, { parts }: Fragment): Fragment {
  const inlined = parts.map((part) => {
    if (typeof part === 'string') return text(writing.dialect.definitions.text(part, writing.options));
    if (is(part, Param)) return literal(writing, part);
    if (is(part, Placeholder)) return literal(writing, new Param(part));
    if (is(part, SQL)) return inline(writing, flatten(new SQL([...chunksOf(part)])));
    const column = columnOf(part);
    if (!column) return chunk(part);
    // Only Drizzle knows what `casing` makes of a name, but an identifier stays unqualified inside other SQL too.
    return followsCasing(column) ? chunk(column) : identifier(column.name);
  });
  return join(inlined, '');
}

/** A column as a definition may read it. */
function definedColumn({ dialect }: TableInfo, { column, storage }: ColumnInfo, label: string): SqlValue {
  const generated: unknown = column.generated?.as;
  if (generated !== undefined) {
    // One generated column may not read another.
    const sql: unknown = typeof generated === 'function' ? entering(label, generated as () => unknown) : generated;
    return columnValue(column, storage, withTraitsOfText(q`(${typeof sql === 'string' ? text(sql) : flatten(sql)})`));
  }
  if (!storage.labels) return columnValue(column, storage, chunk(column));
  const cases = storage.labels.map((value) => fill(' when # then #', dialect.literals.string(value)));
  const value = columnValue(column, { ...storage, probe: undefined }, chunk(column));
  return rewritten(value, q`(case ${chunk(column)}${join(cases, '')} end)`);
}

/** What is to be defined: a getter, or a function of the row. */
interface Defined {
  readonly label: string;
  /** What the table's indexes and checks know it by. */
  readonly name: string;
  /** The key of the column that it goes into, if that is known. */
  readonly column?: string;
  valueOn(scope: Scope): SqlValue;
}

function definedGetter({ model: { prototype } }: NamedRows, name: string): Defined {
  const label = `${className(prototype)}.${name}`;
  const site = findMember(prototype, name);
  if (site?.descriptor.value) fail(`${label} is a method. definition() takes a getter; call the method from one.`);
  function valueOn(scope: Scope): SqlValue {
    const value = resolve(scope, name);
    if (isValue(value)) return value;
    return fail(`${label} is not a single value, so it has no definition. Name one of its parts in a hybrid.`);
  }
  return { label, name, column: site && name, valueOn };
}

function definedFunction(rows: NamedRows, given: unknown): Defined {
  const site = rowFunction(given, 'definition', rows);
  const { name = '', column } = site.member.compiled;
  return { label: site.label, name, column, valueOn: (scope) => valueOfFunction(site, scope) };
}

/** The table that the `t` of `(t) => [check(…)]` belongs to. Anything else stays as it is. */
function tableBehind(given: unknown): unknown {
  const isRecord = typeof given === 'object' && given !== null && Object.getPrototypeOf(given) === Object.prototype;
  const [first] = isRecord ? Object.values(given) : [];
  return is(first, Column) ? first.table : given;
}

// This comes first, and does not look at the function's parameter, whose type may be that of the very table that is being declared.
function define(columns: Readonly<Record<string, Column>>, body: object, options?: DefinitionOptions): SQL;
function define<M extends ModelBrand>(
  model: abstract new () => M,
  getter: (Exclude<keyof M, '$model'> & string) | ((row: M) => unknown),
  options?: DefinitionOptions,
): SQL;
function define<Rows extends Selectable>(
  table: Rows,
  body: (row: Rows['$inferSelect']) => unknown,
  options?: DefinitionOptions,
): SQL;
function define(given: unknown, what: unknown, options: DefinitionOptions = {}): SQL {
  const rows = modelOrTable(tableBehind(given), 'definition()');
  const { info } = rows;
  const { prototype } = rows.model;
  const { label, name, column, valueOn } =
    typeof what === 'string' ? definedGetter(rows, what) : definedFunction(rows, what);
  const { servers } = info.dialect.definitions;
  if (options.server !== undefined && !servers.includes(options.server)) {
    const advice = servers.length > 0 ? `Give '${servers.join("' or '")}'` : 'Leave it out for this database';
    fail(`definition() of ${label} got the server ${describe(options.server)}. ${advice}.`);
  }

  const field: Scope['field'] = (key) => {
    const found = info.columns.get(key);
    return found && definedColumn(info, found, `${className(prototype)}.${key}`);
  };
  const scope: Scope = { ...sourceScope(prototype, info, info.table), ddl: true, asDefined: true, field };
  const value = valueOn(scope);

  // What goes into a column takes that column's form. An index must match the queries, collation and all.
  const target = column === undefined ? undefined : info.columns.get(column);
  if (target && !value.exposed) refuseUnmapped(target.column, value, label);
  const fragment =
    target && !value.exposed
      ? q`(${fill(target.storage.store, value)})`
      : publicForm(scope, value, value.kind === 'string');
  if (has(fragment, HAS_SUBQUERY))
    fail(`${label} needs a subquery, which a definition cannot hold. Keep it in an ordinary column.`);
  if (has(fragment, READS_CLOCK))
    fail(`${label} reads the clock, which a definition may not. Use it in queries alone.`);
  const chunksFor = (whole: Fragment): SQLChunk[] => [
    ...chunksOf(toSql(inline({ dialect: info.dialect, label, options }, whole))),
  ];
  // SQLite rejects a qualified name here, and MySQL keeps one when the table is renamed.
  const sql = new Unqualified(chunksFor(fragment));
  const asCheck = value.kind === 'boolean' ? info.dialect.definitions.check(fragment) : fragment;
  // The table's checks may be what is calling, so they are looked at later.
  if (asCheck !== fragment) withLazyChunks(sql, () => chunksFor(isCheck(info, name) ? asCheck : fragment));
  return Object.assign(sql, { [DEFINES]: name });
}

/**
 * A getter, or a function of the row, as SQL for a schema: no parameters, no qualified names, and other generated columns
 * expanded. In a table's own checks and indexes, the callback's argument stands for the table. For MySQL 8, as against
 * MariaDB, pass `{ server: 'mysql' }`.
 *
 * @example
 * total: integer().generatedAlwaysAs((): SQL => definition(OrderLine, 'total'))
 */
export const definition = define as typeof define & { readonly $inline: 'definition' };
