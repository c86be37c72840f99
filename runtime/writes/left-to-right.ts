import { aliasedTableColumn } from 'drizzle-orm';
import { fail } from '../errors.js';
import { primaryKey } from '../tables/keys.js';
import { identifier, innerColumn } from '../sql/chunks.js';
import { chunk, fill, join, q, text, type Fragment } from '../sql/fragment.js';
import { columnAt, type ColumnInfo, type TableInfo } from '../tables/table.js';
import { factsIn, keyOfPart } from './raw-sql.js';

type SetList = ReadonlyMap<string, Fragment>;

const OLD = '_old';

/** A column as it was before the statement. */
function oldValue(
  info: TableInfo,
  { key, column }: ColumnInfo,
  assigned: readonly string[],
  copying: string,
  label: string,
): Fragment {
  const keys = primaryKey(info);
  if (keys.length === 0 || keys.some((name) => assigned.includes(name))) {
    fail(
      `This update of ${label} needs the old value of '${key}' after ${info.dialect.title} has overwritten it, and there is no unchanged ` +
        'primary key to find it by. Load the rows, and update each from its instance.',
    );
  }
  const columns = keys.map((name) => columnAt(info, name));
  const old = (of: typeof column): Fragment => innerColumn(aliasedTableColumn(of, OLD));
  // In an upsert, MySQL takes the table without an alias for the one that is being changed.
  const read = q`select ${join([...columns, column].map(old), ', ')} from ${chunk(info.table)} ${identifier(OLD)}`;
  const same = columns.map((of) => q`${old(of)} = ${chunk(of)}`);
  return q`(select ${old(column)} from (${fill(copying, read)}) ${identifier(OLD)} where ${join(same, ' and ')})`;
}

/**
 * Each expression of a SET list is over the old row, but MySQL assigns from left to right and Drizzle writes the list in
 * table order. Returns the entries that must change for the result to be right there, and the keys that they take over.
 */
export function inSafeOrder(
  info: TableInfo,
  list: SetList,
  copying: string,
  label: string,
): { changed: SetList; absorbed: readonly string[] } {
  const automatic = (key: string): boolean => info.columns.get(key)?.column.onUpdateFn !== undefined;
  const assigned = [...info.columns.keys()].filter((key) => list.has(key) || automatic(key));
  const mentioned = (sql: Fragment): string[] => factsIn(sql).flatMap(({ mentions }) => mentions);
  const read = new Map(
    [...list].map(([key, sql]) => [
      key,
      new Set([...sql.parts.map((part) => keyOfPart(info, part)), ...mentioned(sql)]),
    ]),
  );
  const reads = (key: string, other: string): boolean => key !== other && !!read.get(key)?.has(other);
  const stale = (key: string): string[] =>
    assigned.slice(0, assigned.indexOf(key)).filter((other) => reads(key, other));
  if (assigned.every((key) => stale(key).length === 0)) return { changed: new Map(), absorbed: [] };

  // An order in which each column is read before it is assigned can be written as one entry. A column with $onUpdate
  // that is not in the list is added by Drizzle, so it cannot move.
  const waiting = assigned.filter((key) => assigned.some((other) => reads(key, other) || reads(other, key)));
  const order: string[] = [];
  while (waiting.every((key) => list.has(key))) {
    const next = waiting.findIndex((key) => !waiting.some((other) => reads(other, key)));
    if (next < 0) break;
    order.push(...waiting.splice(next, 1));
  }
  if (waiting.length === 0) {
    const [first, ...rest] = order;
    const later = rest.map((key) => q`${chunk(columnAt(info, key))} = ${list.get(key) as Fragment}`);
    // Drizzle would fill the gap that a column with $onUpdate leaves, so in its old place it is set to itself.
    const kept = rest.filter(automatic).map((key) => [key, chunk(columnAt(info, key))] as const);
    return {
      changed: new Map([[first, join([list.get(first) as Fragment, ...later], ', ')], ...kept]),
      absorbed: rest.filter((key) => !automatic(key)),
    };
  }

  const changed = new Map<string, Fragment>();
  for (const [key, sql] of list) {
    const overwritten = stale(key);
    if (overwritten.length === 0) continue;
    const inText = mentioned(sql).find((other) => overwritten.includes(other));
    if (inText !== undefined) {
      fail(
        `This update of ${label} names '${inText}' in the text of the SQL for '${key}', which ${info.dialect.title} would read after ` +
          `overwriting it. Write the column as \${table.${inText}}.`,
      );
    }
    const pieces = sql.parts.map((part) => {
      const other = overwritten.find((name) => name === keyOfPart(info, part));
      if (other !== undefined) return oldValue(info, info.columns.get(other) as ColumnInfo, assigned, copying, label);
      return typeof part === 'string' ? text(part) : chunk(part);
    });
    changed.set(key, join(pieces, ''));
  }
  return { changed, absorbed: [] };
}
