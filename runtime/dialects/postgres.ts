import type { ColumnTypeName, Mapping } from '../tables/column-types.js';
import type { ColumnFacts } from '../drizzle/internals.js';
import { q, text } from '../sql/fragment.js';
import {
  AWKWARD,
  concatenatedByPipes,
  hex,
  isAwkward,
  plainSortTerm,
  quoted,
  resolutionOf,
  SEARCHABLE,
  signed,
  TEXT,
  withClauses,
} from './common.js';
import type { RuntimeDialect } from './dialect.js';

// The product is a double, so past the year 2255 it is off by microseconds. The cast rounds them away.
const TIMESTAMP = "(timestamp 'epoch' + # * interval '1 ms')::timestamp(3)";

const HOUR = 3_600_000;

const IN_UTC = "(# at time zone 'UTC')";

function dateAt(wall: string, store: string, digits: number): Mapping {
  const epoch = wall === IN_UTC ? "timestamptz '0001-01-01Z'" : "timestamp '0001-01-01'";
  const truncated = digits > 3 ? `date_bin('1 ms', #, ${epoch})` : undefined;
  return {
    read: `floor(extract(epoch from ${wall}) * 1000)::bigint`,
    // `extract` computes with decimals, which is several times slower.
    readInQueries: `(date_part('epoch', ${truncated ?? '#'}) * 1000)::bigint`,
    clock: wall === IN_UTC ? 'statement_timestamp()' : IN_UTC.replace('#', 'statement_timestamp()'),
    truncated,
    store,
    probe: store,
    wall,
  };
}

const withZone = (digits: number): Mapping => dateAt(IN_UTC, `(${TIMESTAMP} at time zone 'UTC')`, digits);

/** In a pattern `#` is taken, so a name that has one spells it as an escape. */
const identifier = (name: string): string =>
  name.includes('#')
    ? `U&"${name.replace(/["\\]/g, '$&$&').replace(/#/g, '\\0023')}"`
    : `"${name.replace(/"/g, '""')}"`;

function enumMapping({ enumName = [], labels }: ColumnFacts): Mapping {
  const cast = `::${enumName.map(identifier).join('.')}`;
  const probe = `(case when # = any(enum_range(null${cast})::text[]) then # end)${cast}`;
  return { read: '#::text', store: `#${cast}`, probe, ownOrder: true, labels };
}

function mapping(type: ColumnTypeName, column: ColumnFacts): Mapping {
  const typed = `#::${column.sqlType}`;
  switch (type) {
    case 'smallInt':
    case 'int32':
    case 'safeInt':
      return { ...SEARCHABLE, typed: '#::bigint' };
    case 'float32':
      return { read: '#::text::float8', typed };
    case 'double':
      return { typed };
    case 'decimal':
      return { read: '#::float8', store: '#::text::numeric', typed };
    case 'text':
      return TEXT;
    case 'char':
      // A cast to text would drop the padding, which the instance has.
      return { read: 'textin(bpcharout(#))', probe: '#::bpchar', ownOrder: true };
    case 'enum':
      return enumMapping(column);
    case 'uuid': {
      const probe = "(case when # ~ '^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$' then # end)::uuid";
      return { read: '#::text', store: typed, probe };
    }
    case 'decimalText':
    case 'dateText':
    case 'time':
      return { read: '#::text', store: typed, ownOrder: type === 'decimalText' };
    case 'day':
      return { ...dateAt('#::timestamp', TIMESTAMP, 0), typed };
    case 'timestamp':
      return {
        ...(column.withTimezone ? withZone(column.precision ?? 6) : dateAt('#', TIMESTAMP, column.precision ?? 6)),
        typed,
        resolution: resolutionOf(column.precision ?? 6),
      };
    default:
      return {};
  }
}

/** Arrays of plain values, and the types that Drizzle reads as their text. */
const SAME_IN_JSON = /^(text|varchar|integer|smallint|boolean|uuid|double|real|interval|inet|cidr|macaddr)/;

export const postgres = {
  name: 'pg' as const,
  title: 'PostgreSQL',
  quote: '"',

  columns: {
    prefix: 'Pg',
    renamed: { Integer: 'int32', Serial: 'int32', Real: 'float32' },
    mapping,
    dates: withZone(6),
    holdsJsonText: "jsonb_typeof(#::jsonb) = 'string'",
  },

  parameters: {
    casts: { integer: '#::bigint', double: '#::float8', bigint: '#::bigint', string: '#::text', boolean: '#::boolean' },
    special: (parameter, _kind, value) =>
      typeof value === 'bigint' && BigInt.asIntN(64, value) !== value ? q`${parameter}::numeric` : undefined,
    hasBooleans: true,
    hasFarDates: true,
    bigintBits: undefined,
    takeTypes: true,
    table: () => undefined,
  },

  literals: {
    string: (value) =>
      text(
        isAwkward(value)
          ? `E${quoted(value).replace(AWKWARD, (one) => `\\u${hex(one.charCodeAt(0), 4)}`)}`
          : quoted(value),
      ),
    boolean: String,
    double: (value) => `${signed(value)}::float8`,
  },

  strings: {
    byCodePoint: '(# collate "C")',
    inheritCollation: true,
    uncollated: undefined,
    collateParameters: false,
    exactly: ({ literal }, left) => (literal !== undefined && left ? undefined : '# collate "C"'),
    isExact: (column, table) =>
      q`select collisdeterministic from pg_collation where oid = (select pg_collation_for(max(${column})) from ${table} where false)::regcollation`,
    ofInteger: '#::bigint::text',
  },

  json: {
    string: 'to_json(#::text)::text',
    double: 'to_json(#::float8)::text',
    column: (type, { sqlType }) =>
      type === 'json' || (type !== 'custom' && SAME_IN_JSON.test(sqlType)) ? 'to_json(#)::text' : undefined,
    concat: concatenatedByPipes,
  },
  zones: {
    toLocal: (wall, zone) => q`(${wall} at time zone 'UTC' at time zone ${zone})`,
    // PostgreSQL takes the second of a repeated time, so the offset of the day before is tried first.
    fromLocal: (wall, zone) =>
      q`(select case when a at time zone z = w then a else w at time zone z end at time zone 'UTC' from (select w, z, (w - interval '1 day') at time zone z + interval '24 hours' as a from (select ${wall} as w, ${zone} as z) _w) _z)`,
  },
  results: { bigint: undefined, asDouble: ['(', ')::text::float8'] },
  searches: {
    hasNextMillisecond: true,
    needWholeBounds: true,
    laterBy: (date, operator, other, milliseconds) =>
      q`${date} ${operator} ${other} + ${milliseconds} * interval '1 ms'`,
    shifting: {
      truncated: "date_trunc('milliseconds', #)",
      // Never in days, which follow the summer time of the connection's zone.
      by: (span) => text(`interval '${span % HOUR === 0 ? `${span / HOUR} hours` : `${span} ms`}'`),
    },
    arrayHolds(column, array, item) {
      const [type] = /^(text|varchar|bigint|integer)/.exec(column.sqlType) ?? [];
      // A cast to a smaller integer could fail.
      const held = type === 'integer' ? q`least(greatest(${item}, -2147483648), 2147483647)` : item;
      return type === undefined ? undefined : q`${array} @> array[${held}]::${text(type)}[]`;
    },
  },

  subqueries: {
    sortTerm: (key, exact, how) =>
      q`${plainSortTerm(key, exact, how)}${text(!how.nullable ? '' : how.descending ? ' nulls last' : ' nulls first')}`,
    ownTable: undefined,
    uncached: () => '',
  },

  sharing: {
    ...withClauses,
    // The offset keeps the planner from writing the operand back into each use.
    once: (value, _type, name, result) => q`(select ${result} from (select ${value} as v offset 0) ${name})`,
    isDeep: undefined,
  },

  updates: { keepFractions: false },
  definitions: { servers: [], text: (sql) => sql, check: (test) => test },
  unless: (message) => `(case when # then ${quoted(message)} else 'true' end)::boolean`,
} satisfies RuntimeDialect;
