import { Column, is } from 'drizzle-orm';
import { flatten, isSql, toSql } from '../sql/chunks.js';
import { text } from '../sql/fragment.js';
import { withStepsExpanded } from '../sql/steps.js';
import { modelOrTable } from '../tables/plain.js';
import { readingOldRows } from '../writes/rereading.js';

/** What compiled code puts around the argument of Drizzle's own `.set()`, so that it reads other rows as `toUpdate` does. */
export function withOldRows(values: Readonly<Record<string, unknown>>): object {
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  const list = new Map(given.map(([key, value]) => [key, isSql(value) ? withStepsExpanded(flatten(value)) : text('')]));
  // A subquery is joined to the row that is being updated, so the SQL has a column of its table.
  const updated = [...list.values()]
    .flatMap(({ parts }) => parts.filter((part) => is(part, Column)))
    .find(({ table }) => given.every(([key]) => key in table));
  if (!updated) return values;
  const { model, info } = modelOrTable(updated.table, 'set()');
  const changed = [...readingOldRows(info, list, `'${model.name}'`)].map(([key, sql]) => [key, toSql(sql)]);
  return { ...values, ...Object.fromEntries(changed) };
}
