import { type Column, getTableColumns, getTableName, type Table } from 'drizzle-orm';
import { indexesAndChecksOf } from '../drizzle/internals.js';
import { fail } from '../errors.js';
import { byObject } from '../remember.js';
import { primaryKey } from '../tables/keys.js';
import { modelOrTable } from '../tables/plain.js';
import { columnAt, type TableInfo } from '../tables/table.js';
import { type PageKey, sortedColumn } from './page-key.js';

/** The sets of columns, by name, that tell a table's rows apart. The primary key comes first. */
const uniqueSets = /* @__PURE__ */ byObject((info: TableInfo): (readonly (string | undefined)[])[] => {
  // A unique column may hold many nulls.
  const isRequired = (name: string | undefined): boolean =>
    [...info.columns.values()].some(({ column }) => column.name === name && column.notNull);
  const others = indexesAndChecksOf(info.table)
    .indexes.filter(({ isUnique, where }) => isUnique && !where)
    .map(({ keys }) => keys.map(({ column }) => column))
    .filter((names) => names.every(isRequired));
  return [primaryKey(info).map((key) => columnAt(info, key).name), ...others].filter((names) => names.length > 0);
});

/** The tables and aliases whose rows the keys read, by their names in the query. */
export const tablesRead = (keys: readonly PageKey[]): Map<string, Table> =>
  new Map(keys.flatMap(({ reads }) => reads.map(({ table }) => [getTableName(table), table])));

const refuseTies = (cause: string): never =>
  fail(
    `The keys of keyset() may be the same on two rows, and ${cause}. If they are unique together, as those that a ` +
      'query groups by are, say so with keyset.unique().',
  );

/** The columns that the keys lack to tell the rows of one table apart. */
function lacking(keys: readonly PageKey[], name: string, table: Table): Column[] {
  const isKey = (wanted: string | undefined): boolean =>
    keys.some(({ column }) => column?.name === wanted && getTableName((column as Column).table) === name);
  const sets = uniqueSets(modelOrTable(table, 'keyset()').info);
  if (sets.some((names) => names.every(isKey))) return [];
  if (keys.some(({ isTotal }) => isTotal)) refuseTies('a total among them rules out adding the primary key');
  if (sets.length === 0) refuseTies(`'${name}' has no primary key to add`);
  const columns = Object.values<Column>(getTableColumns(table));
  return sets[0].filter((one) => !isKey(one)).flatMap((one) => columns.filter((column) => column.name === one));
}

/** The keys, and what it takes to make them unique. That goes in the last one's direction, so that one index fits all. */
export function madeUnique(keys: readonly PageKey[]): PageKey[] {
  const tables = tablesRead(keys);
  if (tables.size === 0) refuseTies('they name no table whose primary key could be added');
  const { isDescending, isNullable, nullsLast } = keys[keys.length - 1];
  // On a key that has no nulls, their place is named only to fit an index, whose other columns will name it too.
  const direction = { isDescending, nullsLast: isNullable ? undefined : nullsLast };
  const added = [...tables].flatMap(([name, table]) => lacking(keys, name, table));
  return [...keys, ...added.map((column) => ({ ...sortedColumn(column), ...direction }))];
}
