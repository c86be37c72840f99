import { sql, type SQL } from 'drizzle-orm';
import type { Connection } from '../../connection.js';
import type { RuntimeDialect } from '../dialect.js';

/** Text is SQL as it stands. It never holds a value from outside: those are bound, in a `sql` template. */
type Source = SQL | string;

/** Reads from a database in the same way through every driver. */
export interface Reader {
  /** Selects each field as text. NULL is the empty string. */
  rows<K extends string>(fields: Record<K, Source>, from: Source): Promise<Record<K, string>[]>;
  /** The same, for fields that need no table. */
  row<K extends string>(fields: Record<K, Source>): Promise<Record<K, string>>;
  /** The values in the first row of a statement that is no select, such as `explain`. */
  show(statement: string): Promise<unknown[]>;
  quote(name: string): string;
}

const toSql = (source: Source): SQL => (typeof source === 'string' ? sql.raw(source) : source);

/** Drizzle's query cache must not answer for the database. */
export const uncached = <Q extends object>(query: Q): Q =>
  (query as { $withCache?(config: false): Q }).$withCache?.(false) ?? query;

/** A driver gives its rows alone, under `rows`, or first in a pair. */
function firstRow(result: unknown): object {
  const [first] = (Array.isArray(result) ? result : (result as { rows: unknown[] }).rows) as object[];
  return Array.isArray(first) && typeof first[0] === 'object' ? (first[0] as object) : first;
}

export function readerOf(db: Connection, { quote }: RuntimeDialect): Reader {
  async function rows<K extends string>(fields: Record<K, Source>, from: Source): Promise<Record<K, string>[]> {
    const keys = Object.keys(fields) as K[];
    const selection = Object.fromEntries(keys.map((key) => [key, sql`${toSql(fields[key])}`.as(key)]));
    const found = await uncached(db.select(selection).from(toSql(from) as never));
    return found.map(
      (row) => Object.fromEntries(keys.map((key) => [key, String(row[key] ?? '')])) as Record<K, string>,
    );
  }
  return {
    rows,
    row: async (fields) => (await rows(fields, '(select 1 as one) _o'))[0],
    show: async (statement) =>
      Object.values(firstRow(await (db as unknown as { execute(query: SQL): unknown }).execute(sql.raw(statement)))),
    quote: (name) => quote + name.replaceAll(quote, quote + quote) + quote,
  };
}
