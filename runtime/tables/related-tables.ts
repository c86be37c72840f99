import { Table, is, type SQLWrapper } from 'drizzle-orm';
import { cacheNameOf, cachedTablesOf } from '../drizzle/internals.js';
import { describe, fail } from '../errors.js';
import { flatten, isSql } from '../sql/chunks.js';

/**
 * Tells Drizzle's query cache of every table that a select reads, so that a write to one drops its cached result. On its
 * own the cache knows only the tables after `from` and `join`, and not those inside a hybrid. Gives the same query.
 *
 * @example
 * await withRelatedTables(db.select({ balance: user.balance }).from(users)).$withCache();
 */
export function withRelatedTables<Query extends SQLWrapper>(query: Query): Query {
  if (!isSql(query)) fail(`withRelatedTables() needs a select that has not been awaited, but got ${describe(query)}.`);
  for (const part of flatten(query.getSQL()).parts) if (is(part, Table)) cachedTablesOf(query)?.add(cacheNameOf(part));
  return query;
}
