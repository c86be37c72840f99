import { type ColumnTypeName, columnTypes, type Mapping } from '../tables/column-types.js';
import type { ColumnFacts } from '../drizzle/internals.js';
import { COLLATES, type SqlType } from '../format.js';
import { type Fragment, join, q, text, withTraits } from '../sql/fragment.js';
import { hex, isAwkward, plainSortTerm, quoted, resolutionOf, SEARCHABLE, signed, TEXT } from './common.js';
import type { RuntimeDialect } from './dialect.js';

/** Only what MySQL 8 and MariaDB both have. */

const TIMESTAMP = "(timestamp '1970-01-01 00:00:00.000' + interval # * 1000 microsecond)";

// Drizzle reads the text of a TIMESTAMP as UTC in any session, so this must not convert zones either.
const DATES: Mapping = {
  read: "(timestampdiff(microsecond, '0001-01-01', #) div 1000 - 62135596800000)",
  readInQueries: "(timestampdiff(microsecond, timestamp '0001-01-01 00:00:00', #) div 1000 - 62135596800000)",
  store: TIMESTAMP,
  probe: TIMESTAMP,
  wall: '#',
};

const SIGNED = 'cast(# as signed)';
const DOUBLE = 'cast(# as double)';

function mapping(type: ColumnTypeName, { sqlType, precision, unsigned }: ColumnFacts): Mapping {
  const typed = `cast(# as ${sqlType.replace('timestamp', 'datetime').replace(' unsigned', '')})`;
  switch (type) {
    case 'smallInt':
    case 'int32OrUnsigned':
    case 'safeInt': {
      const range =
        type !== 'int32OrUnsigned' ? undefined : unsigned ? ([0, 2 ** 32] as const) : columnTypes.int32.range;
      // Unsigned arithmetic fails below zero.
      return { ...SEARCHABLE, read: unsigned ? SIGNED : undefined, typed: SIGNED, range };
    }
    case 'year':
      // Compared as it is stored, a year would take 24 for 2024.
      return { read: SIGNED, typed: SIGNED };
    case 'float32':
    case 'double':
      // The driver gets a FLOAT, or a DOUBLE with a scale, as rounded text.
      return { read: type === 'float32' || precision !== undefined ? '(concat(#) + 0e0)' : undefined, typed: DOUBLE };
    case 'decimal':
      return { read: '(# + 0e0)', typed };
    case 'decimalText':
      return { read: 'concat(#)', ownOrder: true, typed: sqlType.startsWith('decimal') ? typed : undefined };
    case 'dateText':
    case 'time':
      return { read: 'concat(#)', typed };
    case 'text':
    case 'char':
      return TEXT;
    case 'enum':
      // It sorts by the position of its label, but compares as text.
      return { ...TEXT, read: 'concat(#)', misleading: true };
    case 'boolean':
      // It is an integer, and Drizzle reads only 1 as true.
      return { read: '(# = 1)' };
    case 'day':
      return { ...DATES, typed };
    case 'timestamp':
      return {
        ...DATES,
        typed,
        resolution: resolutionOf(precision ?? 0),
        truncated: (precision ?? 0) > 3 ? '(# - interval microsecond(#) % 1000 microsecond)' : undefined,
      };
    default:
      return {};
  }
}

const isAscii = (value: string): boolean => !/[^\0-\x7f]/.test(value);

const utf8Hex = (value: string): string =>
  encodeURIComponent(value).replace(/%(..)|./g, (plain, escaped?: string) =>
    escaped ? escaped.toLowerCase() : hex(plain.charCodeAt(0), 2),
  );

/** Text is converted to the character set of a column beside it, which fails if it does not fit. This prevents that. */
const inUnicode = (string: Fragment): Fragment => withTraits(q`${string} collate utf8mb4_bin`, COLLATES);

function stringLiteral(value: string): Fragment {
  // ASCII gives way to any collation beside it. The default one of utf8mb4 would clash with the connection's.
  if (isAscii(value)) return text(isAwkward(value) ? `_ascii x'${utf8Hex(value)}'` : quoted(value));
  return inUnicode(text(isAwkward(value) ? `_utf8mb4 x'${utf8Hex(value)}'` : `_utf8mb4${quoted(value)}`));
}

/** MariaDB stores a definition as text, and garbles a literal that names its character set unless it is plain ASCII. */
const withLiteralsAsCodes = (sql: string): string =>
  sql.replace(
    /(_(?:utf8mb4|ascii)( x)?)?'((?:[^']|'')*)'/g,
    (whole, named: string | undefined, isHex: unknown, inner: string) => {
      const bytes = named && (isHex ? inner : utf8Hex(inner.replace(/''/g, "'"))).match(/../g);
      return bytes ? `char(${bytes.map((byte) => parseInt(byte, 16)).join(', ')} using utf8mb4)` : whole;
    },
  );

// The binary collation that does not pad has one name in MariaDB and another in MySQL. Each skips the other's comment.
const BY_CODE_POINT = '(convert(# using utf8mb4) collate /*M! utf8mb4_nopad_bin */ /*!80017 utf8mb4_0900_bin */)';

/**
 * MariaDB reuses a subquery's result for outer values that are equal in their collation, so 'A' gets the answer for 'a'.
 * It does not if the subquery calls rand(). MySQL has no such cache, and skips the comment.
 */
const uncached = (clause: string): string => ` /*M! ${clause} rand() >= 0 */`;

/** For a shared value: its type as a column on MariaDB, and how MySQL is given the same. */
const SHARED: Readonly<Record<SqlType, readonly [string, string]>> = {
  integer: ['bigint', SIGNED],
  boolean: ['bigint', SIGNED],
  double: ['double', DOUBLE],
  bigint: ['decimal(65)', 'cast(# as decimal(65))'],
  string: ['longtext character set utf8mb4', 'convert(# using utf8mb4)'],
};

/**
 * A table of one row, whose `v` is the value. In MariaDB a derived table cannot see the outer row, and in MySQL json_table
 * takes no subquery. So each reads its own comments around the value.
 */
function oneRow(value: Fragment, type: SqlType): Fragment {
  const [column, typed] = SHARED[type];
  const [before, after] = typed.split('#');
  const item = type === 'string' ? q`concat(${value})` : q`${value} + 0`;
  const opening = `/*M! json_table(json_array( */ /*!80014 lateral (select ${before} */`;
  const closing = `/*M! ), '$' columns (v ${column} path '$[0]')) */ /*!80014${after} as v) */`;
  return q`${text(opening)} ${item} ${text(closing)}`;
}

/** Derived SQL puts an operator in parentheses of its own. Inside the outer pair, this finds what is none. */
const NO_OPERATOR = /^\((case |coalesce\()/;

export const mysql = {
  name: 'mysql' as const,
  title: 'MySQL',
  quote: '`',

  columns: {
    prefix: 'MySql',
    renamed: {},
    mapping,
    dates: DATES,
    rounded: 'float',
    holdsJsonText: "json_type(#) = 'STRING'",
  },

  parameters: {
    casts: { integer: SIGNED, double: DOUBLE, bigint: 'cast(# as decimal(65))', string: undefined, boolean: undefined },
    special: (parameter, kind, value) =>
      kind === 'string' && (value === undefined || !isAscii(String(value)))
        ? inUnicode(q`convert(${parameter} using utf8mb4)`)
        : undefined,
    hasBooleans: false,
    hasFarDates: false,
    bigintBits: undefined,
    takeTypes: false,
    table: () => undefined,
  },

  literals: {
    string: stringLiteral,
    boolean: String,
    double: (value) => signed(value, String(value).includes('e') ? String(value) : `${value}e0`),
  },

  strings: {
    byCodePoint: BY_CODE_POINT,
    inheritCollation: true,
    uncollated: 'convert(# using utf8mb4)',
    collateParameters: true,
    exactly(side, left, isNarrowed) {
      // One collation decides for both sides, and an index is searched only through a bare column.
      if ((left ?? side).indexed && !isNarrowed) return !left && side.indexed === 'column' ? undefined : BY_CODE_POINT;
      // Every collation but the binary one ignores trailing spaces.
      const isBytes = left && side.literal !== undefined && isAscii(side.literal);
      return isBytes ? undefined : 'cast(convert(# using utf8mb4) as binary)';
    },
    isExact: (column, table) =>
      q`select collation(max(${column})) regexp 'nopad_bin|0900_bin' from ${table} where false`,
    ofInteger: `concat(${SIGNED})`,
  },

  json: {
    string: 'convert(json_quote(convert(# using utf8mb4)) using utf8mb4)',
    double: 'concat(# + 0e0)',
    column: (type) => (type === 'json' ? 'convert(# using utf8mb4)' : undefined),
    concat: (parts) => q`concat(${join(parts, ', ')})`,
  },
  // Its table of zones is empty until an administrator loads it.
  zones: undefined,
  results: { bigint: 'cast(# as decimal(65))', asDouble: ['(concat(', ') + 0e0)'] },
  searches: {
    hasNextMillisecond: false,
    needWholeBounds: false,
    roundsLookups: true,
    // A sum past the year 9999 would be NULL, so this takes the difference.
    laterBy: (date, operator, other, milliseconds) =>
      q`timestampdiff(microsecond, ${other}, ${date}) ${operator} ${milliseconds} * 1000`,
    shifting: undefined,
    arrayHolds: () => undefined,
  },

  subqueries: {
    sortTerm(key, exact, how) {
      if (!how.inAggregate || !how.nullable) return plainSortTerm(key, exact, how);
      // MariaDB's group_concat does not see that a key is NULL, and sorts by what happens to be in its place.
      const present = plainSortTerm(q`${key} is not null`, (test) => test, how);
      return q`${present}, ${plainSortTerm(q`coalesce(${key}, 0)`, exact, how)}`;
    },
    // MySQL lets an update or a delete read its own table only through a derived one, which it copies. In a select it
    // merges the derived table, so indexes are still used. In an upsert it needs the alias too.
    // MariaDB computes all rows before it changes one only if it sees the table itself.
    ownTable: '/*!80000 (select * from */ # /*!80000 _t) */',
    uncached,
  },

  sharing: {
    once: (value, type, name, result) =>
      q`(select ${result} from ${oneRow(value, type)} ${name}${text(uncached('where'))})`,
    reference: ({ name }) => `${name}.v`,
    chain(steps, result) {
      const tables = steps.map(({ name, value, type }) => q`${oneRow(value, type)} ${text(name)}`);
      return q`(select ${result} from ${join(tables, ', ')}${text(uncached('where'))})`;
    },
    isDeep: undefined,
  },

  updates: { keepFractions: false },

  definitions: {
    servers: ['mysql', 'mariadb'],
    // MySQL drops the character set from a stored char(), and then refuses it beside other text.
    text: (sql, { server }) => (server === 'mysql' ? sql : withLiteralsAsCodes(sql)),
    // MySQL takes a check only if its outermost part is an operator.
    check: (test) => (NO_OPERATOR.test(String(test.parts[0])) ? q`(${test} <> 0)` : test),
  },

  unless: (message) => `exp(length(${quoted(message)}) * case when # then 100 else 0 end) > 0`,
} satisfies RuntimeDialect;
