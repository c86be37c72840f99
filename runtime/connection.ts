import { sql, type SQL, type Table } from 'drizzle-orm';
import { describe, fail } from './errors.js';

/** A Drizzle query. A synchronous driver runs it with `all` or `run`; any other, by awaiting it. */
export interface Query extends PromiseLike<Record<string, unknown>[]> {
  innerJoin(table: Table, on: SQL | undefined): Query;
  where(test: SQL | undefined): Query;
  orderBy(...keys: SQL[]): Query;
  limit(count: number): Query;
  offset(count: number): Query;
  all(): unknown;
  run(): unknown;
}

/** As much of a Drizzle database or transaction as we use. */
export interface Connection {
  select(fields: object): { from(table: Table): Query };
  update(table: Table): { set(values: object): Query };
  transaction(work: (tx: Connection) => unknown): unknown;
  batch(queries: readonly Query[]): Promise<unknown[]>;
}

/** Refuses a database whose queries do not run when awaited. Those of an Effect driver would silently do nothing. */
export function connectionOf(db: unknown, table: Table, caller: string): Connection {
  const connection = db as Connection | undefined;
  if (typeof connection?.select !== 'function')
    fail(`${caller} needs a Drizzle database or transaction, but got ${describe(db)}.`);
  if (typeof connection.select({ one: sql`1` }).from(table).then !== 'function') {
    fail(
      `${caller} cannot run the queries of this driver, because they are no promises, as with Effect's drivers. Give it ` +
        'a database from an ordinary driver, such as drizzle-orm/node-postgres.',
    );
  }
  return connection;
}
