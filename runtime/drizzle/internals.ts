import {
  aliasedTable,
  Column,
  entityKind,
  is,
  SQL,
  type SQLChunk,
  type SQLWrapper,
  StringChunk,
  Subquery,
  Table,
  View,
} from 'drizzle-orm';
import { fail } from '../errors.js';
import { byObject } from '../remember.js';

/** Every use of what Drizzle does not document, for 0.45 and 1.0. When a release of Drizzle breaks us, look here. */

const slot = (object: object, name: string): unknown => Reflect.get(object, Symbol.for(`drizzle:${name}`));

const field = <T>(object: object, name: string): T | undefined => Reflect.get(object, name) as T | undefined;

// Columns

export interface ColumnFacts {
  readonly columnType: string;
  readonly sqlType: string;
  readonly isArray: boolean;
  readonly unsigned: boolean;
  readonly mode?: string;
  readonly withTimezone?: boolean;
  /** Of a time, its digits after the second. */
  readonly precision?: number;
  /** An enum's schema, if it has one, and its name. */
  readonly enumName?: readonly string[];
  readonly labels?: readonly string[];
  /** Set if it is a custom type with no `fromDriver`, `toDriver` or `codec`. */
  readonly isUnmapped?: boolean;
}

export function factsOf(column: Column): ColumnFacts {
  const sqlType = column.getSQLType();
  const named = field<{ enumName: string; schema?: string }>(column, 'enum');
  const custom = field<{ customTypeParams?: Record<string, unknown> }>(column, 'config')?.customTypeParams;
  return {
    isUnmapped: custom && !(custom.fromDriver ?? custom.toDriver ?? custom.codec),
    columnType: column.columnType,
    sqlType,
    isArray: !!field(column, 'dimensions'),
    unsigned: /unsigned|^serial/.test(sqlType),
    mode: field(column, 'mode'),
    withTimezone: field(column, 'withTimezone'),
    precision: field(column, 'precision') ?? field(column, 'fsp'),
    enumName: named && [named.schema ?? [], named.enumName].flat(),
    labels: column.enumValues,
  };
}

/** How many digits after the point the type of a decimal or a double keeps. A bare `decimal` keeps none, and a bare `numeric` all. */
export function scaleOf(column: Column): number {
  const match = /^decimal(?!\()|\(\d+,? ?(\d*)/.exec(column.getSQLType());
  return match ? Number(match[1] ?? 0) : Infinity;
}

/** Whether the connection's `casing` can change a column's name. */
export const followsCasing = (column: Column): boolean => column.keyAsName && !/^[a-z]+$/.test(column.name);

/** MySQL's `onUpdateNow()`. */
export const isStampedOnUpdate = (column: Column): boolean => !!field(column, 'hasOnUpdateNow');

/** Whether a subquery of Drizzle 1.0 has renamed a column. */
export const isRenamed = (column: Column): boolean => !!field(column, 'isAlias');

/**
 * The same column, quicker to render. To tell what a chunk is, Drizzle walks its class's ancestors once for each class
 * that it tries. The constructor of this copy says at once that it is a `Column`, and has no ancestors.
 */
export const quickColumn = /* @__PURE__ */ byObject((column: Column): Column => {
  // Drizzle 1.0 knows the classes of another copy of itself only if they are functions with a prototype.
  const constructor: unknown = Object.assign(
    Object.setPrototypeOf(function () {}, null),
    { [entityKind]: Column[entityKind] },
  );
  return Object.create(Object.create(column, { constructor: { value: constructor } })) as Column;
});

// Tables

/** The name that a table was declared with, under any alias. */
export const baseNameOf = (table: object): unknown => slot(table, 'BaseName');

/** Whether a table or a view is the result of `alias()`. */
export const isAlias = (source: Table | View): boolean =>
  !!(is(source, Table) ? slot(source, 'IsAlias') : field(slot(source, 'ViewBaseConfig') as object, 'isAlias'));

/** The table behind an alias, whose proxy does not hide the table's own columns from reflection. A view stays as it is. */
export function unaliased(source: Table | View): Table | View {
  const columns: unknown = Object.getOwnPropertyDescriptor(source, Symbol.for('drizzle:Columns'))?.value;
  return (is(source, Table) && Object.values<Column>(Object(columns))[0]?.table) || source;
}

/** The name by which the query cache knows a table. */
export const cacheNameOf = (table: Table): string =>
  [slot(table, 'Schema') ?? [], slot(table, 'BaseName')].flat().join('.');

/** The name that a subquery, a CTE or a view has in a query. */
export const nameOfSource = (source: object): string | undefined =>
  is(source, Subquery) ? source._.alias : (slot(source, 'ViewBaseConfig') as { name: string } | undefined)?.name;

/** Fills a bare `Table`, as a dialect's table function would. */
function giveColumns(table: Table, columns: Readonly<Record<string, Column>>): void {
  Object.assign(table, columns, { [Symbol.for('drizzle:Columns')]: columns });
}

interface ViewConfig {
  readonly name: string;
  readonly schema?: string;
  readonly selectedFields: Readonly<Record<string, object>>;
}

/** A table with a view's name and fields. Any of them may be NULL, and one that is computed has no known type. */
export function tableLike(view: View): Table {
  const { name, schema, selectedFields } = slot(view, 'ViewBaseConfig') as ViewConfig;
  const table = new Table(name, schema, name);
  const computed = (key: string, selected: object): object => {
    if (!is(selected, SQL.Aliased))
      fail(`'${key}' of the view '${name}' has no name in SQL. Select a column there, or give the SQL one with .as().`);
    const decoder = field<Decoder>(selected.sql, 'decoder') as Decoder;
    const { fieldAlias } = selected;
    // As in `max(column)`. Only that column knows the unit of such a date, or that such a float has 32 bits.
    if (is(decoder, Column) && /date|PgReal|Float/.test(decoder.dataType + decoder.columnType))
      return Object.create(decoder, Object.getOwnPropertyDescriptors({ name: fieldAlias, keyAsName: false })) as object;
    return Object.assign(Object.create(Column.prototype) as object, {
      name: fieldAlias,
      ownDecoder: decoderGivenTo(selected.sql),
      // It starts as the names of the dialect's columns do.
      columnType: Reflect.get(Object.getPrototypeOf(view).constructor, entityKind) as string,
      getSQLType: () => '',
      mapToDriverValue: (value: unknown) => value,
      mapFromDriverValue: (value: unknown) => decoder.mapFromDriverValue(value),
    });
  };
  const own = Object.getOwnPropertyDescriptors({ table, primary: false, notNull: false, generated: undefined });
  const columns = Object.entries(selectedFields).map(([key, selected]) => [
    key,
    Object.create(is(selected, Column) ? selected : computed(key, selected), own) as Column,
  ]);
  giveColumns(table, Object.fromEntries(columns));
  return table;
}

/** Of a computed field of `tableLike`: what its `.mapWith()` was given. */
export const ownDecoderOf = (column: Column): Decoder | undefined => field(column, 'ownDecoder');

export interface Constraint {
  readonly isPrimaryKey: boolean;
  readonly columns?: readonly Column[];
  /** Of a foreign key. */
  readonly reference?: { readonly columns: readonly Column[]; readonly foreignColumns: readonly Column[] };
  /** Of an index: its expressions, and its condition. */
  readonly indexed: readonly unknown[];
  /** Of a check: its test. */
  readonly checked?: unknown;
}

interface ConstraintBuilder {
  readonly columns?: readonly Column[];
  readonly config?: { readonly columns?: readonly unknown[]; readonly where?: unknown };
  readonly value?: unknown;
  reference?(): Constraint['reference'];
}

/** What each dialect's `getTableConfig` reads, without importing every dialect. */
export function constraintsOf(table: Table): Constraint[] {
  const inline = Object.getOwnPropertySymbols(table).find((symbol) =>
    symbol.description?.endsWith('InlineForeignKeys'),
  );
  const extra = slot(table, 'ExtraConfigBuilder') as
    ((columns: unknown) => Record<string, ConstraintBuilder>) | undefined;
  const builders = [
    ...((inline ? Reflect.get(table, inline) : []) as ConstraintBuilder[]),
    ...Object.values(extra?.(slot(table, 'ExtraConfigColumns') ?? slot(table, 'Columns')) ?? {}).flat(),
  ];
  return builders.map((builder) => ({
    isPrimaryKey: String(Reflect.get(builder.constructor, entityKind)).includes('PrimaryKey'),
    columns: builder.columns,
    reference: builder.reference?.(),
    indexed: [...(builder.config?.columns ?? []), builder.config?.where],
    checked: builder.value,
  }));
}

/** A key of an index: an expression, or the name of a column with the words that follow it in `create index`. */
export interface IndexedKey {
  readonly expression?: SQL;
  readonly column?: string;
  readonly options: readonly string[];
}

interface IndexDeclaration {
  readonly name: string | undefined;
  readonly isUnique: boolean;
  readonly keys: readonly IndexedKey[];
  readonly where?: unknown;
  readonly method?: string;
  readonly parameters?: Readonly<Record<string, unknown>>;
  /** Set if it is a unique constraint. */
  readonly constraint?: { readonly nullsNotDistinct: boolean };
}

function indexedKey(key: object): IndexedKey {
  if (is(key, SQL)) return { expression: key, options: [] };
  const { opClass, order, nulls = 'last' } = field<Record<string, string | undefined>>(key, 'indexConfig') ?? {};
  const sorting = order === 'desc' || nulls === 'first' ? [`${order} nulls ${nulls}`] : [];
  return { column: field(key, 'name'), options: [...(opClass ? [opClass] : []), ...sorting] };
}

/** A table's indexes, unique constraints and checks, with all that it takes to make them. */
export function indexesAndChecksOf(table: Table): {
  indexes: IndexDeclaration[];
  checks: { name: string; test: unknown }[];
} {
  const extra = slot(table, 'ExtraConfigBuilder') as ((columns: unknown) => Record<string, object>) | undefined;
  const builders = Object.values(extra?.(slot(table, 'ExtraConfigColumns') ?? slot(table, 'Columns')) ?? {}).flat();
  const all = (kind: string): object[] =>
    builders.filter((builder) => String(Reflect.get(builder.constructor, entityKind)).endsWith(kind));
  const unique = (name: string | undefined, columns: object[] = [], nullsNotDistinct = false): IndexDeclaration => ({
    name,
    isUnique: true,
    keys: columns.map((column) => ({ column: field(column, 'name'), options: [] })),
    constraint: { nullsNotDistinct },
  });
  const indexes = all('IndexBuilder').map((builder): IndexDeclaration => {
    const config = field(builder, 'config') as object;
    return {
      name: field(config, 'name'),
      isUnique: !!field(config, 'unique'),
      keys: (field(config, 'columns') as object[]).map(indexedKey),
      where: field(config, 'where'),
      method: field(config, 'method'),
      parameters: field(config, 'with'),
    };
  });
  return {
    indexes: [
      ...indexes,
      ...all('UniqueConstraintBuilder').map((one) =>
        unique(field(one, 'name'), field(one, 'columns'), field(one, 'nullsNotDistinctConfig')),
      ),
      ...Object.values(slot(table, 'Columns') as Record<string, Column>)
        .filter(({ isUnique }) => isUnique)
        .map((column) => unique(column.uniqueName, [column], column.uniqueType === 'not distinct')),
    ],
    checks: all('CheckBuilder').map((one) => ({ name: field(one, 'name') as string, test: field(one, 'value') })),
  };
}

/** An alias of a table as an ordinary object. Drizzle's own are made of proxies, which are slow to render. */
export function quickAlias(table: Table, alias: string): object {
  const proxy = aliasedTable(table, alias);
  const copy = Object.create(table) as Record<PropertyKey, unknown>;
  for (const symbol of Object.getOwnPropertySymbols(table)) copy[symbol] = Reflect.get(proxy, symbol);
  for (const [key, column] of Object.entries(slot(table, 'Columns') as Record<string, Column>))
    copy[key] = Object.create(column, { table: { value: copy } });
  return copy;
}

// SQL

export interface Decoder {
  mapFromDriverValue(value: unknown): unknown;
}

/** What `.mapWith()` was given, if it was called. */
export function decoderGivenTo(sql: object): Decoder | undefined {
  const decoder = field<Decoder>(sql, 'decoder');
  return decoder === field(new SQL([]), 'decoder') ? undefined : decoder;
}

/** Gives empty SQL its chunks. That is faster than the constructor, which searches them for tables for the query cache. */
export function withChunks<T extends SQL>(empty: T, chunks: SQLChunk[]): T {
  (empty as { queryChunks: SQLChunk[] }).queryChunks = chunks;
  return empty;
}

/** Gives SQL chunks that are made when they are first needed. */
export function withLazyChunks(sql: SQL, make: () => SQLChunk[]): void {
  let chunks: SQLChunk[] | undefined;
  Object.defineProperty(sql, 'queryChunks', { get: () => (chunks ??= make()) });
}

export const chunksOf = (sql: SQL): readonly SQLChunk[] => sql.queryChunks;

/** What a chunk is made of. An `atom` renders itself. */
export type ChunkContents =
  | { readonly is: 'atom' }
  | { readonly is: 'text'; readonly text: string }
  | { readonly is: 'chunks'; readonly chunks: readonly unknown[]; readonly inParentheses: boolean }
  | { readonly is: 'subquery'; readonly sql: unknown; readonly alias: string };

const ATOM: ChunkContents = { is: 'atom' };

export function contentsOf(node: SQLWrapper): ChunkContents {
  if (is(node, StringChunk)) return { is: 'text', text: [node.value].flat().join('') };
  if (is(node, Subquery)) return node._.isWith ? ATOM : { is: 'subquery', sql: node._.sql, alias: node._.alias };
  if (is(node, SQL))
    return field(node, 'shouldInlineParams') ? ATOM : { is: 'chunks', chunks: node.queryChunks, inParentheses: false };
  if (is(node, SQL.Aliased)) return ATOM;
  // Names and parameters render themselves. What remains is a query builder.
  const inner = node.getSQL();
  const [first, ...rest] = inner.queryChunks;
  if (rest.length === 0 && (first === node || !is(first, SQL))) return ATOM;
  return { is: 'chunks', chunks: [inner], inParentheses: !node.shouldOmitSQLParens?.() };
}

/** An enum is a function. It is no SQL wrapper, and in Drizzle 1.0 neither is a table or a view. */
export const isNamedObject = (node: unknown): node is object =>
  is(node, Table) || is(node, View) || typeof node === 'function';

/** Whether aliased SQL is the field of a subquery, and so stands for its name. */
export const isSelectedField = (aliased: SQL.Aliased): boolean => !!field(aliased, 'isSelectionField');

/** A prototype without a constructor. Drizzle's tests of a chunk's class then end at once, which renders it faster. */
const CLASSLESS: object = /* @__PURE__ */ Object.create(null);

/**
 * Wraps a column so that it keeps its table. The relational queries of Drizzle 0.45 give every column that they find the
 * alias of the root table, and they do not look into this wrapper.
 */
export function hidden(column: Column): object {
  const inner = withChunks(new SQL([]), [column]);
  return Object.assign(Object.create(CLASSLESS), { getSQL: () => inner, shouldOmitSQLParens: () => true });
}

/** What Drizzle's operators, such as `eq`, do to a value that is compared with some SQL. */
export type Encoder = (value: unknown) => unknown;

/**
 * Fits a subclass of `SQL` to Drizzle. Its operators ask the left side for an encoder before they compare anything, so
 * `encoderOf` can also stop them by throwing.
 */
export function fitSubclass<T extends SQL>(prototype: T, encoderOf: (sql: T) => Encoder): void {
  Object.defineProperties(prototype, {
    // Drizzle searches the ancestors of an object's constructor many times in each query. This leaves it none to search.
    constructor: { value: SQL },
    mapToDriverValue: {
      configurable: true,
      get(this: T) {
        return encoderOf(this);
      },
    },
  });
}

/** `sql.as(alias)`, except that the result has an encoder, and so do the copies that subqueries make of it. */
export const aliasedWithEncoder = (sql: SQL, alias: string, encoder: () => Encoder): SQL.Aliased =>
  withEncoder(new SQL.Aliased(sql, alias), encoder);

function withEncoder(aliased: SQL.Aliased, encoder: () => Encoder): SQL.Aliased {
  const { clone } = aliased as unknown as { clone(this: SQL.Aliased): SQL.Aliased };
  return Object.defineProperties(aliased, {
    mapToDriverValue: { get: encoder },
    clone: { value: () => withEncoder(clone.call(aliased), encoder) },
  });
}

/**
 * A chunk that is `text` in the `extras` of Drizzle 0.45, and empty everywhere else. It passes for both an `SQL` and a
 * `StringChunk`: extras take it as the first and copy its chunks, and other queries render it as the second.
 */
const onlyInExtras = /* @__PURE__ */ (() => {
  class OnlyInExtras extends SQL {
    static override readonly [entityKind] = StringChunk[entityKind];
    readonly value = [''];
  }
  return (text: string): SQL => new OnlyInExtras([new StringChunk(text)]);
})();

/** SQL with text around it that shows only in the `extras` of a Drizzle 0.45 relational query, which drop decoders. */
export function inExtrasBetween<T extends SQL>(sql: T, [before, after]: readonly [string, string]): T {
  // Only in 0.45 is the value of a string chunk an array.
  if (!Array.isArray(new StringChunk('').value)) return sql;
  return Object.create(sql, {
    queryChunks: { value: [onlyInExtras(before), ...sql.queryChunks, onlyInExtras(after)] },
  }) as T;
}

/** SQL whose columns are written without their table, as in an index. */
export class Unqualified extends SQL {
  override toQuery(config: Parameters<SQL['toQuery']>[0]): ReturnType<SQL['toQuery']> {
    return super.toQuery({ ...config, invokeSource: 'indexes' });
  }
}

// Queries and connections

/** The tables whose writes drop a select's cached result. Drizzle 1.0 has no cache. */
export const cachedTablesOf = (query: object): Set<string> | undefined => field(query, 'usedTables');

export const isSynchronous = (db: object): boolean => field(db, 'resultKind') === 'sync';

/**
 * Whether `db.transaction()` may not be atomic. op-sqlite commits before it awaits the work, D1 has no transactions, and
 * a SQLite proxy's may not be one. A proxy without a batch has nothing better, so there it is used all the same.
 */
export function distrustsTransactions(db: object): boolean {
  const kind = String(Reflect.get(db.constructor, entityKind));
  return /^(OPSQLite|D1)Database/.test(kind) || (/^SqliteRemoteDatabase/i.test(kind) && hasBatch(db));
}

/** Drizzle's SQLite proxy has a `batch` method even if it was given no function for it. */
export function hasBatch(db: object): boolean {
  const { batchCLient, client } = field<{ batchCLient?: unknown; client?: { batch?: unknown } }>(db, 'session') ?? {};
  const isProxy = /^SqliteRemoteDatabase/i.test(String(Reflect.get(db.constructor, entityKind)));
  return isProxy ? !!(batchCLient ?? client?.batch) : typeof field(db, 'batch') === 'function';
}

/** Whether a custom type changes what its driver gives. */
export const hasFromDriver = (column: Column): boolean =>
  !!field<{ customTypeParams?: { fromDriver?: unknown } }>(column, 'config')?.customTypeParams?.fromDriver;
