import { is, Param } from 'drizzle-orm';
import { fail } from '../errors.js';
import type { SqlType } from '../format.js';
import { fill, type Fragment, q, text } from '../sql/fragment.js';
import type { DialectName } from './index.js';
import { sqlite } from './sqlite.js';

/** How a database takes a whole list as one parameter. It is apart from the dialects, so that only its users carry it. */
export interface ListParameter {
  /** A known list with more items than this is bound so too. */
  readonly longest: number;
  /** The parameter's value, from items that are encoded already. */
  encode(items: readonly unknown[], type: SqlType, label: string): unknown;
  /** A select of the items. `pattern` converts each. */
  select(parameter: Fragment, type: SqlType, pattern: string | undefined): Fragment;
}

const POSTGRES_TYPES = { integer: 'bigint', double: 'float8', bigint: 'bigint', string: 'text', boolean: 'boolean' };
const MYSQL_TYPES = { integer: 'bigint', double: 'double', bigint: 'decimal(65)', string: 'json', boolean: 'int' };

/** SQLite can misread the last bit of a decimal in JSON, which its table of a long list allows for. */
function exactTable(numbers: readonly unknown[]): Fragment | undefined {
  const rows = Array.from({ length: Math.max(numbers.length, 100) }, (_, i) => [numbers[i % numbers.length]] as const);
  return sqlite.parameters.table(rows);
}

export const LIST_PARAMETERS: Readonly<Record<DialectName, ListParameter>> = {
  pg: {
    // A statement has at most 65,535 parameters, and a string may be bound twice.
    longest: 1000,
    encode: (items) => `{${items.map((item) => `"${String(item).replace(/["\\]/g, '\\$&')}"`)}}`,
    select: (parameter, type, pattern) =>
      q`select ${fill(pattern, text('_l.v'))} from unnest(${parameter}::text::${text(POSTGRES_TYPES[type])}[]) _l(v)`,
  },

  mysql: {
    longest: Infinity,
    encode: (items) => JSON.stringify(items),
    select(parameter, type, pattern) {
      // Unlike a text column of the table, unquoted JSON yields to the collation of what it is compared with.
      const item = text(type === 'string' ? 'json_unquote(_l.v)' : '_l.v');
      const columns = text(`columns (v ${MYSQL_TYPES[type]} path '$')`);
      return q`select ${fill(pattern, item)} from json_table(convert(${parameter} using utf8mb4), '$[*]' ${columns}) _l`;
    },
  },

  sqlite: {
    longest: Infinity,
    encode(items, type, label) {
      if (type !== 'double' || items.length === 0) return type === 'bigint' ? `[${items}]` : JSON.stringify(items);
      const table =
        exactTable(items) ?? fail(`${label} has a number too large or too small for SQLite to read exactly.`);
      return table.parts.find((part) => is(part, Param))?.value;
    },
    select(parameter, type, pattern) {
      if (type !== 'double') return q`select ${fill(pattern, text('value'))} from json_each(${parameter})`;
      const [before, , after] = (exactTable([0.5]) as Fragment).parts as string[];
      return q`${text(before)}${parameter}${text(after)}`;
    },
  },
};
