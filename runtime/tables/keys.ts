import { SQL, is, type Column } from 'drizzle-orm';
import { chunksOf, constraintsOf } from '../drizzle/internals.js';
import { byObject } from '../remember.js';
import type { TableInfo } from './table.js';

/** Pairs of column keys: one of the first table, one of the second. */
export type ColumnPairs = readonly (readonly [string, string])[];

/** The key of a column, or of one that stands for it, as those of a table's constraints do. */
export function keyOfColumn({ columns }: TableInfo, { name }: Column): string {
  return [...columns.values()].find(({ column }) => column.name === name)?.key ?? name;
}

/** The keys of the primary key's columns; none if the table declares none. */
export const primaryKey = /* @__PURE__ */ byObject((info: TableInfo): readonly string[] => {
  const keys = [...info.columns.values()].filter(({ column }) => column.primary).map(({ key }) => key);
  if (keys.length > 0) return keys;
  const declared = constraintsOf(info.table).find(({ isPrimaryKey }) => isPrimaryKey);
  return declared?.columns?.map((column) => keyOfColumn(info, column)) ?? [];
});

export function foreignKeys(from: TableInfo, to: TableInfo): ColumnPairs[] {
  return constraintsOf(from.table).flatMap(({ reference }) => {
    if (reference?.foreignColumns[0].table !== to.table) return [];
    return [
      reference.columns.map(
        (column, i) => [keyOfColumn(from, column), keyOfColumn(to, reference.foreignColumns[i])] as const,
      ),
    ];
  });
}

/** Holds, on the SQL that `definition()` gives, the name of its hybrid. */
export const DEFINES = Symbol.for('drizzle-hybrid.defines');

function definedIn(sql: unknown): string[] {
  if (!is(sql, SQL)) return [];
  return DEFINES in sql ? [sql[DEFINES] as string] : chunksOf(sql).flatMap(definedIn);
}

/** Whether a hybrid's definition is the whole of one of the table's checks. */
export const isCheck = ({ table }: TableInfo, name: string): boolean =>
  constraintsOf(table).some(({ checked }) => Reflect.get(Object(checked), DEFINES) === name);

/** The hybrids that the table's indexes are made from. A query uses such an index only if it has the same SQL. */
export const indexedHybrids = /* @__PURE__ */ byObject((info: TableInfo): ReadonlySet<string> => {
  try {
    return new Set(constraintsOf(info.table).flatMap(({ indexed }) => indexed.flatMap(definedIn)));
  } catch {
    // A definition that fails has made no index. Its error belongs to the migration, and not to every query.
    return new Set();
  }
});
