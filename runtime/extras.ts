import { SQL, StringChunk, entityKind } from 'drizzle-orm';

/** Drivers return PostgreSQL's bigint and numeric, and MySQL's decimal, as text. Each of these makes a double. */
const AS_DOUBLE: Readonly<Record<string, readonly [string, string] | undefined>> = {
  pg: ['(', ')::text::float8'],
  mysql: ['(concat(', ') + 0e0)'],
};

/**
 * SQL that shows only in the `extras` of a Drizzle 0.45 relational query. Those are rebuilt from the chunks of each
 * `SQL`, which this is. Any other query first takes it for a string chunk, which is empty.
 */
const onlyInExtras = /* @__PURE__ */ (() => {
  class OnlyInExtras extends SQL {
    static override readonly [entityKind] = StringChunk[entityKind];
    readonly value = [''];
  }
  return (text: string): SQL => new OnlyInExtras([new StringChunk(text)]);
})();

/** Drizzle 0.45 drops the decoders of `extras`, so there a number must be one as the driver returns it. */
export function numberInExtras<T extends SQL>(sql: T, dialect: string): T {
  const around = AS_DOUBLE[dialect];
  // Only in 0.45 is the value of a string chunk an array.
  if (!around || !Array.isArray(new StringChunk('').value)) return sql;
  const queryChunks = [onlyInExtras(around[0]), ...sql.queryChunks, onlyInExtras(around[1])];
  return Object.create(sql, { queryChunks: { value: queryChunks } }) as T;
}
