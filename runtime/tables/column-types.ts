import type { Kind } from '../format.js';
import { DOUBLE, FRACTION, INTEGER, type Shape } from '../shape.js';

/** The least and greatest value of a whole number. */
export type Range = readonly [number, number];

/** What the compiler and the runtime both know of a kind of column. Its SQL is in each dialect's `storage`. */
export interface ColumnType {
  /** A `json` column can be looked into. An `opaque` one can be returned and tested for null, and a `custom` one not even that. */
  readonly kind: Exclude<Kind, 'other'> | 'json' | 'opaque' | 'custom';
  readonly shape?: Shape;
  /** Left out, a whole number is a safe integer. */
  readonly range?: Range;
  /** Drizzle's `columnType`s for it, without the dialect. A dialect can give one another meaning. */
  readonly names: readonly string[];
  /** Matches its `dataType`, which is all that the types of Drizzle 1.0 say. */
  readonly dataType?: RegExp;
  /** Drizzle's function for it, where `dataType` does not tell it from another type. */
  readonly builder?: string;
}

const SMALL: Range = [-(2 ** 24), 2 ** 24];
const FLOAT = DOUBLE | FRACTION;

const TYPES = {
  smallInt: {
    kind: 'number',
    shape: INTEGER,
    range: SMALL,
    names: ['SmallInt', 'TinyInt', 'MediumInt', 'SmallSerial'],
    dataType: /^number u?int(8|16|24)$/,
  },
  year: { kind: 'number', shape: INTEGER, range: SMALL, names: ['Year'], dataType: /^number year$/ },
  int32: { kind: 'number', shape: INTEGER, range: [-(2 ** 31), 2 ** 31 - 1], names: [], dataType: /^number int32$/ },
  // The types of Drizzle 0.45 do not say whether it is unsigned.
  int32OrUnsigned: {
    kind: 'number',
    shape: INTEGER,
    range: [-(2 ** 31), 2 ** 32],
    names: ['Int'],
    dataType: /^number uint32$/,
  },
  safeInt: {
    kind: 'number',
    shape: INTEGER,
    names: ['BigInt53', 'BigSerial53', 'Integer', 'Serial'],
    dataType: /^number u?int53$/,
  },
  float32: { kind: 'number', shape: FLOAT, names: ['Float'], dataType: /^number u?float$/ },
  double: { kind: 'number', shape: FLOAT, names: ['Double', 'DoublePrecision', 'Real'], dataType: /^number u?double$/ },
  decimal: {
    kind: 'number',
    shape: FLOAT,
    names: ['NumericNumber', 'DecimalNumber'],
    dataType: /^number( unsigned)?$/,
  },
  bigint: { kind: 'bigint', names: ['BigInt64', 'BigSerial64', 'NumericBigInt', 'DecimalBigInt'], dataType: /^bigint/ },
  blobBigint: { kind: 'bigint', names: ['BigInt'], builder: 'blob' },
  decimalText: {
    kind: 'string',
    names: ['Numeric', 'Decimal', 'BigIntString'],
    dataType: /^string (u?numeric|u?int64)$/,
  },
  enum: { kind: 'string', names: ['EnumColumn', 'EnumObjectColumn'], dataType: /^string enum$/ },
  uuid: { kind: 'string', names: ['UUID'], dataType: /^string uuid$/ },
  dateText: {
    kind: 'string',
    names: ['DateString', 'DateTimeString', 'TimestampString'],
    dataType: /^string (date|datetime|timestamp)$/,
  },
  time: { kind: 'string', names: ['Time'], dataType: /^string time$/ },
  text: { kind: 'string', names: ['Text', 'Varchar', 'VarChar'], dataType: /^string$/, builder: 'text' },
  char: { kind: 'string', names: ['Char'], builder: 'char' },
  boolean: { kind: 'boolean', names: ['Boolean'], dataType: /^boolean$/ },
  timestamp: { kind: 'date', shape: INTEGER, names: ['Timestamp', 'DateTime'], dataType: /^object date$/ },
  day: { kind: 'date', shape: INTEGER, names: ['Date'], builder: 'date' },
  json: { kind: 'json', names: ['Json', 'Jsonb', 'TextJson'], dataType: /^object json$/ },
  blobJson: { kind: 'json', names: ['BlobJson'], builder: 'blob' },
  custom: { kind: 'custom', names: ['CustomColumn'], dataType: /^custom$/ },
  opaque: { kind: 'opaque', names: [] },
} satisfies Record<string, ColumnType>;

export type ColumnTypeName = keyof typeof TYPES;

export const columnTypes: Readonly<Record<ColumnTypeName, ColumnType>> = TYPES;

/** The first type that passes a test. */
export const findColumnType = (test: (type: ColumnType) => boolean | undefined): ColumnTypeName | undefined =>
  (Object.keys(TYPES) as ColumnTypeName[]).find((name) => test(columnTypes[name]));

/** How a database keeps a column. In these patterns `#` is the operand, and a missing one leaves it as it is. */
export interface Mapping {
  /** From the stored form to the value that the instance has. */
  readonly read?: string;
  /** The same, faster, in a form that an index or a generated column may not have. */
  readonly readInQueries?: string;
  /** The time now, in the stored form. */
  readonly clock?: string;
  /** A stored date without its microseconds, if it can have any. */
  readonly truncated?: string;
  /** From a value to the stored form. */
  readonly store?: string;
  /** Like `store`, for comparing: it neither rounds nor fails. A column without one is not searched by its stored form. */
  readonly probe?: string;
  /** Gives any SQL the column's type, as assigning it to the column would. */
  readonly typed?: string;
  /** From a stored date to its date and time in UTC. */
  readonly wall?: string;
  /** The step between the times that it can hold, in milliseconds, if that is more than one. */
  readonly resolution?: number;
  /** In place of its type's range. */
  readonly range?: Range;
  /** Set if the database orders its text otherwise than by code point: by a collation, as an enum or as a number. */
  readonly ownOrder?: boolean;
  /** Set if the model declares that `=` on it is exact. */
  readonly isExact?: boolean;
  /** Set if the database's filters and sorts disagree on its stored form, or with its value. */
  readonly misleading?: boolean;
  /** Set if a generated column or an index may not use `read`, and must spell out the labels. */
  readonly labels?: readonly string[];
}

/** A column's type with its mapping: what types alone cannot tell the compiler. */
export interface Storage extends Mapping {
  readonly type: ColumnTypeName;
  readonly kind: Kind;
  readonly shape: Shape;
}
