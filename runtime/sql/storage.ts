import type { Column } from 'drizzle-orm';
import { DOUBLE, FRACTION, INTEGER, NULL, type DialectName, type Kind } from '../format.js';
import { fill, type Fragment, type SqlValue } from './fragment.js';

/**
 * Drizzle's mapping of one column type, as SQL: what types alone cannot tell the compiler. In the patterns, `#` is the
 * operand; a missing one leaves it as it is.
 */
export interface Storage {
  readonly kind: Kind;
  readonly shape?: number;
  /** From the stored form to the value that the instance has. */
  readonly read?: string;
  /** From a value to the stored form. */
  readonly store?: string;
  /** Like `store`, for comparing: it neither rounds nor fails. A column without one is not searched by its stored form. */
  readonly probe?: string;
  /** Gives any SQL the column's type, as assigning it to the column would. */
  readonly typed?: string;
  /** The step between the times that it can hold, in milliseconds, if that is more than one. */
  readonly resolution?: number;
  /** Set if the database orders its text otherwise than by code point: by a collation, as an enum or as a number. */
  readonly ownOrder?: boolean;
  /** Set if the database's filters and sorts disagree on its stored form, or with its value. */
  readonly misleading?: boolean;
  /** From a stored date to its date and time in UTC. */
  readonly wall?: string;
}

/** The facts about a column that both lines of Drizzle have at run time. */
export interface ColumnFacts {
  readonly columnType: string;
  readonly mode?: string;
  readonly withTimezone?: boolean;
  readonly dimensions?: number;
  readonly precision?: number;
  readonly fsp?: number;
  readonly enum?: { readonly enumName: string; readonly schema?: string };
  getSQLType(): string;
}

const OTHER: Storage = { kind: 'other' };
const WHOLE: Storage = { kind: 'number', shape: INTEGER, probe: '#' };
const TEXT: Storage = { kind: 'string', probe: '#', ownOrder: true };
const float = (read?: string, store?: string): Storage => ({ kind: 'number', shape: DOUBLE | FRACTION, read, store });
const date = (read: string | undefined, store: string, wall: string, probe = store): Storage => ({
  kind: 'date',
  shape: INTEGER,
  read,
  store,
  probe,
  wall,
});

// The product is a double, so past the year 2255 it is off by microseconds. The cast rounds them away.
const PG_TIMESTAMP = "(timestamp 'epoch' + # * interval '1 ms')::timestamp(3)";
const pgDate = (wall: string, store: string): Storage =>
  date(`floor(extract(epoch from ${wall}) * 1000)::bigint`, store, wall);

/** The storage of a computed date when its table has no date column to follow. */
export const DATES: Readonly<Record<DialectName, Storage>> = {
  pg: /* @__PURE__ */ pgDate("(# at time zone 'UTC')", `(${PG_TIMESTAMP} at time zone 'UTC')`),
  // Drizzle reads the text of a TIMESTAMP as UTC in any session, so this must not convert zones either.
  mysql: /* @__PURE__ */ date(
    "(timestampdiff(microsecond, '0001-01-01', #) div 1000 - 62135596800000)",
    "(timestamp '1970-01-01 00:00:00.000' + interval # * 1000 microsecond)",
    '#',
  ),
  sqlite: /* @__PURE__ */ date(undefined, '#', '# / 1000.0'),
};

/** How a computed date looks beside a column: like the column, but with its milliseconds. */
export const computedDates = (storage: Storage): Storage => ({ ...storage, store: storage.probe });

function pgStorage(type: string, column: ColumnFacts): Storage | undefined {
  if (column.enum) {
    const names = [column.enum.schema, column.enum.enumName].filter((name) => name !== undefined);
    // In a pattern `#` is taken, so a name that has one spells it as an escape.
    const quote = (name: string): string =>
      name.includes('#')
        ? `U&"${name.replace(/["\\]/g, '$&$&').replace(/#/g, '\\0023')}"`
        : `"${name.replace(/"/g, '""')}"`;
    const cast = `::${names.map(quote).join('.')}`;
    const probe = `(case when # = any(enum_range(null${cast})::text[]) then # end)${cast}`;
    return { kind: 'string', read: '#::text', store: `#${cast}`, probe, ownOrder: true };
  }
  switch (type) {
    case 'Real':
      return float('#::text::float8');
    case 'NumericNumber':
      return float('#::float8', '#::text::numeric');
    case 'Char':
      // A cast to text would drop the padding, which the instance has.
      return { kind: 'string', read: 'textin(bpcharout(#))', probe: '#::bpchar', ownOrder: true };
    case 'UUID': {
      const probe = "(case when # ~ '^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$' then # end)::uuid";
      return { kind: 'string', read: '#::text', store: '#::uuid', probe };
    }
    case 'Numeric':
    case 'BigIntString':
      return { kind: 'string', read: '#::text', store: `#::${column.getSQLType()}`, ownOrder: true };
    case 'DateString':
    case 'TimestampString':
    case 'Time':
      return { kind: 'string', read: '#::text', store: `#::${column.getSQLType()}` };
    case 'Date':
      return pgDate('#::timestamp', PG_TIMESTAMP);
    case 'Timestamp':
      return column.withTimezone ? DATES.pg : pgDate('#', PG_TIMESTAMP);
  }
  return undefined;
}

function mysqlStorage(type: string, column: ColumnFacts): Storage | undefined {
  const declared = column.getSQLType();
  // The driver gets a FLOAT, or a DOUBLE with a scale, as rounded text.
  if (type === 'Float' || (/^(Double|Real)$/.test(type) && declared.includes('('))) return float('(concat(#) + 0e0)');
  if (type === 'DecimalNumber') return float('(# + 0e0)');
  if (/^(Decimal|Time|.*String)$/.test(type))
    return { kind: 'string', read: 'concat(#)', ownOrder: /^(Decimal|BigInt)/.test(type) };
  if (/^(Date|DateTime|Timestamp)$/.test(type)) return DATES.mysql;
  // An enum sorts by the position of its label, but compares as text.
  if (/^Enum/.test(type)) return { ...TEXT, read: 'concat(#)', misleading: true };
  // Compared as it is stored, a year would take 24 for 2024.
  if (type === 'Year') return { kind: 'number', shape: INTEGER, read: 'cast(# as signed)' };
  // Unsigned arithmetic fails below zero.
  if (INTEGERS.test(type) && /unsigned|serial/.test(declared)) return { ...WHOLE, read: 'cast(# as signed)' };
  return undefined;
}

function sqliteStorage(type: string, column: ColumnFacts): Storage | undefined {
  if (type === 'BigInt')
    return { kind: 'bigint', read: 'cast(cast(# as text) as integer)', store: 'cast(# as blob)', misleading: true };
  if (type === 'NumericNumber') return float();
  if (type !== 'Timestamp') return undefined;
  if (column.mode !== 'timestamp') return DATES.sqlite;
  return date('cast(round(# * 1000) as integer)', 'cast(floor(# / 1000.0) as integer)', '#', '(# / 1000.0)');
}

const INTEGERS = /^(Integer|(Tiny|Small|Medium)?Int|(Small)?Serial|Big(Int|Serial)53)$/;

function typedPattern(dialect: string, column: ColumnFacts, { kind, shape = 0 }: Storage): string | undefined {
  const declared = column.getSQLType();
  const isWhole = kind === 'number' && shape & INTEGER;
  if (dialect === 'pg')
    return isWhole ? '#::bigint' : kind === 'number' || kind === 'date' ? `#::${declared}` : undefined;
  if (dialect === 'sqlite') return isWhole ? 'cast(# as integer)' : declared === 'real' ? 'cast(# as real)' : undefined;
  const [, name, size = ''] = /^(decimal|datetime|timestamp|date)(\(.*\))?/.exec(declared) ?? [];
  if (name) return `cast(# as ${name.replace('timestamp', 'datetime')}${size})`;
  return isWhole ? 'cast(# as signed)' : kind === 'number' ? 'cast(# as double)' : undefined;
}

function resolutionOf(dialect: string, { columnType, mode, precision = 3, fsp = 0 }: ColumnFacts): number | undefined {
  const digits = dialect === 'pg' ? precision : dialect === 'mysql' ? fsp : mode === 'timestamp' ? 0 : 3;
  return /(Timestamp|DateTime)$/.test(columnType) && digits < 3 ? 10 ** (3 - digits) : undefined;
}

export function storageOf(dialect: string, column: ColumnFacts): Storage {
  const storage = mappingOf(dialect, column);
  if (storage === OTHER) return storage;
  return { ...storage, typed: typedPattern(dialect, column, storage), resolution: resolutionOf(dialect, column) };
}

function mappingOf(dialect: string, column: ColumnFacts): Storage {
  const special = { pg: pgStorage, mysql: mysqlStorage, sqlite: sqliteStorage }[dialect];
  if (!special || column.dimensions) return OTHER;
  const type = column.columnType.slice(dialect.length);
  const found = special(type, column);
  if (found) return found;
  if (INTEGERS.test(type)) return WHOLE;
  if (/^(Big(Int|Serial)64|(Numeric|Decimal)BigInt)$/.test(type)) return { kind: 'bigint' };
  if (/^(Real|Double|DoublePrecision)$/.test(type)) return float();
  if (/^(Text|Var[Cc]har|Char)$/.test(type)) return TEXT;
  // Outside PostgreSQL a boolean is an integer, and Drizzle reads only 1 as true.
  if (type === 'Boolean') return { kind: 'boolean', read: dialect === 'pg' ? undefined : '(# = 1)' };
  return OTHER;
}

export function columnValue(column: Column, storage: Storage, stored: Fragment): SqlValue {
  const shape = (storage.shape ?? 0) | (column.notNull ? 0 : NULL);
  const { parts, size } = fill(storage.read, stored);
  return { parts, size, kind: storage.kind, shape, origin: { column, storage, stored } };
}
