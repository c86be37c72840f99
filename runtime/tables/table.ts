import { type Column, getTableColumns, getTableName, is, Table, View } from 'drizzle-orm';
import type { Storage } from './column-types.js';
import type { Target } from '../dialects/dialect.js';
import { dialectOf, storageFor, storageOf } from '../dialects/index.js';
import { factsOf, tableLike } from '../drizzle/internals.js';
import { className, describe, fail } from '../errors.js';

export interface ColumnInfo {
  readonly key: string;
  readonly column: Column;
  readonly storage: Storage;
}

/** What the runtime knows of a model's table. */
export interface TableInfo extends Target {
  /** Of a view, a table that stands for it. */
  readonly table: Table;
  readonly isView: boolean;
  readonly columns: ReadonlyMap<string, ColumnInfo>;
}

/** Holds the `TableInfo` on a model's prototype. */
export const TABLE = Symbol.for('drizzle-hybrid.table');

export interface ModelOptions {
  /**
   * Declares that `=` on the table's text columns tells every two different strings apart, so that a test of equality is
   * written once. `verify` checks it.
   */
  readonly exactText?: boolean;
}

export function describeTable(given: Table | View, { exactText }: ModelOptions = {}): TableInfo {
  const isView = is(given, View);
  const table = isView ? tableLike(given) : given;
  if (!is(table, Table)) {
    fail(
      `Model() needs a Drizzle table or view, but got ${describe(table)}. If it is imported, look for an import cycle.`,
    );
  }
  const entries = Object.entries<Column>(getTableColumns(table));
  const dialect = dialectOf(entries.length > 0 ? entries[0][1].columnType : '');
  const columns = entries.map(([key, column]) => {
    const storage = storageOf(dialect, factsOf(column));
    return { key, column, storage: exactText && storage.type === 'text' ? { ...storage, isExact: true } : storage };
  });
  // A computed date follows the table's first date column, so that Drizzle can compare the two. It keeps its milliseconds.
  const like = columns.find(({ storage }) => storage.kind === 'date')?.storage ?? dialect.columns.dates;
  const dates = like && storageFor('timestamp', { ...like, store: like.probe });
  return { table, isView, dialect, dates, columns: new Map(columns.map((column) => [column.key, column])) };
}

const IS_PENDING = Symbol.for('drizzle-hybrid.isPending');

/** Gives a model's prototype a table that may not exist yet, because the file that declares it is still loading. */
export function describeLater(prototype: object, table: () => Table, options?: ModelOptions): void {
  let info: TableInfo | undefined;
  function get(this: object): TableInfo {
    if (info) return info;
    let found: Table | undefined;
    try {
      found = table();
    } catch (error) {
      if (!(error instanceof ReferenceError)) throw error;
    }
    if (found) return (info = describeTable(found, options));
    return fail(
      `${className(this)} is used before its table exists, because their files import each other. Move the use into a ` +
        'function, or into a file that the tables do not import.',
    );
  }
  Object.defineProperties(prototype, { [TABLE]: { get }, [IS_PENDING]: { get: () => !info } });
}

/** Whether a model has yet to take its table. It does not try: jiti would remember that the export was undefined. */
export const isPending = (model: unknown): boolean =>
  !!Reflect.get(Object(Reflect.get(Object(model), 'prototype')), IS_PENDING);

/** The table of a model's prototype or instance. */
export function tableOf(object: unknown): TableInfo | undefined {
  return (object as { [TABLE]?: TableInfo } | null | undefined)?.[TABLE];
}

export function modelTable(model: unknown, caller: string): TableInfo {
  return (
    tableOf((model as { prototype?: object } | null | undefined)?.prototype) ??
    fail(`${caller} needs a class that extends Model(table), but got ${describe(model)}.`)
  );
}

/** The table of a model that is to be written. */
export function writableTable(model: unknown, caller: string): TableInfo {
  const info = modelTable(model, caller);
  if (info.isView)
    fail(`${caller} got a model of the view '${getTableName(info.table)}', which is read-only. Write its tables.`);
  return info;
}

/** Whether the database alone gives the column its value. */
export function isGenerated(column: Column): boolean {
  return (!!column.generated && column.generated.type !== 'byDefault') || column.generatedIdentity?.type === 'always';
}

/** The column under a key that the table is known to have. */
export const columnAt = (info: TableInfo, key: string): Column => (info.columns.get(key) as ColumnInfo).column;
