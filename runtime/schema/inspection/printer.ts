import { type Column, is, Param, sql, type Table } from 'drizzle-orm';
import type { Connection } from '../../connection.js';
import type { RuntimeDialect } from '../../dialects/dialect.js';
import type { TableName } from '../../dialects/inspect/inspector.js';
import { isIdentifier, tokensOf } from '../../dialects/inspect/tokens.js';
import { columnOf, flatten, identifier, isSql, toSql } from '../../sql/chunks.js';
import { chunk, type Fragment, join, text } from '../../sql/fragment.js';
import { numberLiteral } from '../../sql/literal.js';

/** Drizzle's SQL as text without parameters, with the names that the connection's `casing` gives. */
export interface Printer {
  nameOf(column: Column): string;
  tableName(table: Table): TableName;
  /** For a query or an update. */
  inQuery(fragment: Fragment): string;
  /** For a column, an index or a check, where a column is named without its table. A string is SQL already. */
  inSchema(source: unknown): string;
}

export function printerOf(db: Connection, dialect: RuntimeDialect): Printer {
  /** Drizzle prints only whole queries, so the SQL is made the source of one. */
  function print(fragment: Fragment): string {
    const query = db.select({ one: sql`1` }).from(toSql(fragment).inlineParams() as never);
    return (query as unknown as { toSQL(): { sql: string } }).toSQL().sql.replace(/^select .*? from /, '');
  }

  const namesIn = (source: object): string[] =>
    tokensOf(print(chunk(source)))
      .filter(isIdentifier)
      .map(({ value }) => value);

  const nameOf = (column: Column): string => namesIn(column).pop() as string;

  /** Drizzle's own literals are wrong for a backslash on MySQL, and for a negative number after a minus. */
  function literal(param: Param): Fragment {
    const value: unknown = param.value == null ? null : param.encoder.mapToDriverValue(param.value);
    if (isSql(value)) return withLiterals(flatten(value), chunk);
    if (typeof value === 'string') return dialect.literals.string(value);
    if (typeof value === 'boolean') return text(dialect.literals.boolean(value));
    return typeof value === 'bigint' || Number.isFinite(value)
      ? text(numberLiteral(dialect, value as number | bigint))
      : chunk(param);
  }

  function withLiterals({ parts }: Fragment, other: (part: object) => Fragment): Fragment {
    return join(
      parts.map((part) => (typeof part === 'string' ? text(part) : is(part, Param) ? literal(part) : other(part))),
      '',
    );
  }

  function unqualified(part: object): Fragment {
    const column = columnOf(part);
    return column ? identifier(nameOf(column)) : chunk(part);
  }

  return {
    nameOf,
    tableName(table) {
      const [name, schema] = namesIn(table).reverse();
      return { name, schema, sql: print(chunk(table)) };
    },
    inQuery: (fragment) => print(withLiterals(flatten(toSql(fragment)), chunk)),
    inSchema: (source) => (typeof source === 'string' ? source : print(withLiterals(flatten(source), unqualified))),
  };
}
