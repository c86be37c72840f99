import type { ColumnTypeName, Mapping } from '../tables/column-types.js';

/** What drivers hand over for the SQL type of a `customType`, as the built-in column type that has that same value. */

/** A conversion that gives one answer whichever form a driver gave. `whole` is `parseInt`. */
export type Conversion = 'number' | 'whole' | 'bigint' | 'string';

export interface DriverForms {
  /** Tells it from the other entries. Compiled models hold it, so it must not change. */
  readonly name: string;
  /** Left out if that depends on the driver. An array is `opaque`, and its `name` says what its items are. */
  readonly arrives?: ColumnTypeName;
  /** What the value is after a conversion, where SQL has that directly. */
  readonly converted?: Readonly<Partial<Record<Conversion, ColumnTypeName>>>;
  /** The type as which text is written to it, if it is none of those. */
  readonly takesText?: ColumnTypeName;
  /** In place of the built-in type's own. */
  readonly mappings?: Readonly<Partial<Record<ColumnTypeName, Mapping>>>;
}

interface Entry extends DriverForms {
  /** Matches the SQL type without its length, precision or labels, and the name of its codec. */
  readonly names: RegExp;
  /** What Drizzle 1.0's codec gives, by the mode after its colon. Without an entry for '', it changes nothing. */
  readonly codecs?: Readonly<Record<string, ColumnTypeName>>;
  /** Set if Drizzle 1.0 asks some drivers for bigints, so that the value depends on the driver unless it has a codec. */
  readonly needsCodec?: boolean;
}

const same = (names: RegExp, arrives: ColumnTypeName): Entry => ({ name: arrives, names, arrives });

const date = (name: string, names: RegExp, type: ColumnTypeName): Entry => ({
  name,
  names,
  arrives: 'dateText',
  codecs: { '': type, string: 'dateText' },
});

const decimal = (names: RegExp): Entry => ({
  name: 'decimal',
  names,
  arrives: 'decimalText',
  converted: { number: 'decimal', bigint: 'bigint' },
  codecs: { number: 'decimal', bigint: 'bigint' },
});

/** Text from node-postgres and postgres.js, a number from mysql2 and PGlite, and either of them for a large one. */
const wideInteger = (names: RegExp, probe: string): Entry => ({
  name: 'bigint',
  names,
  converted: { number: 'safeInt', whole: 'safeInt', bigint: 'bigint', string: 'decimalText' },
  codecs: { '': 'bigint', number: 'safeInt', string: 'decimalText' },
  mappings: { decimalText: { probe } },
});

const DIGITS = "(case when # ~ '^-{0,1}[0-9]{1,19}$' then # end)::numeric";

const postgres: readonly Entry[] = [
  same(/^(text|varchar|character varying)$/, 'text'),
  { ...same(/^citext$/, 'char'), name: 'citext', mappings: { char: { read: '#::text', probe: '#::citext' } } },
  same(/^(char|character|bpchar)$/, 'char'),
  same(/^uuid$/, 'uuid'),
  same(/^(smallint|int2|smallserial)$/, 'smallInt'),
  same(/^(integer|int4?|serial4?)$/, 'int32'),
  wideInteger(
    /^(bigint|int8|bigserial|serial8)$/,
    `least(greatest(${DIGITS}, -9223372036854775808), 9223372036854775807)::bigint`,
  ),
  same(/^(real|float4)$/, 'float32'),
  same(/^(double precision|float8)$/, 'double'),
  decimal(/^(numeric|decimal)$/),
  same(/^bool(ean)?$/, 'boolean'),
  date('date', /^date$/, 'day'),
  date('timestamp', /^timestamp( without time zone)?$/, 'timestamp'),
  date('timestamptz', /^timestamp(tz| with time zone)$/, 'timestamp'),
  same(/^time( without time zone)?$/, 'time'),
  same(/^jsonb?$/, 'json'),
  { name: 'string[]', names: /^(text|varchar|uuid)\[\]$/, arrives: 'opaque' },
  { name: 'number[]', names: /^(smallint|integer|int[24]?)\[\]$/, arrives: 'opaque' },
];

const mysql: readonly Entry[] = [
  same(/^((tiny|medium|long)?text|varchar)$/, 'text'),
  same(/^char$/, 'char'),
  same(/^enum$/, 'enum'),
  same(/^(tiny|small|medium)int$/, 'smallInt'),
  { ...same(/^bool(ean)?$/, 'smallInt'), name: 'boolean', codecs: { '': 'boolean' } },
  same(/^int(eger)?$/, 'int32OrUnsigned'),
  wideInteger(/^bigint$/, "cast((case when # regexp '^-{0,1}[0-9]{1,20}$' then # end) as decimal(20))"),
  same(/^float$/, 'float32'),
  same(/^(double( precision)?|real)$/, 'double'),
  decimal(/^(decimal|numeric)$/),
  date('date', /^date$/, 'day'),
  date('timestamp', /^(datetime|timestamp)$/, 'timestamp'),
  same(/^time$/, 'time'),
  same(/^json$/, 'json'),
];

/** SQLite goes by the words in a type's name. One that has none of these keeps text and numbers side by side. */
const sqlite: readonly Entry[] = [
  {
    ...same(/int/, 'safeInt'),
    converted: { number: 'safeInt', whole: 'safeInt', bigint: 'bigint', string: 'safeInt' },
    codecs: { boolean: 'boolean', timestamp: 'timestamp', timestamp_ms: 'timestamp' },
    takesText: 'text',
    needsCodec: true,
  },
  { ...same(/char|clob|text/, 'text'), codecs: { json: 'json' } },
  same(/real|floa|doub/, 'double'),
  {
    ...same(/^(numeric|decimal)$/, 'decimal'),
    converted: { number: 'decimal' },
    codecs: { '': 'opaque', number: 'decimal', bigint: 'bigint' },
    takesText: 'text',
    needsCodec: true,
  },
];

const ENTRIES: Readonly<Record<string, readonly Entry[] | undefined>> = { pg: postgres, mysql, sqlite };

/** A type's name alone, as `timestamp with time zone` of `TIMESTAMP(3) WITH TIME ZONE`. */
export const bareTypeName = (sqlType: string): string =>
  sqlType
    .toLowerCase()
    .replace(/\(.*\)| (unsigned|collate|character set|charset)\b.*/g, '')
    .replace(/\s+/g, ' ')
    .trim();

/**
 * Undefined if SQL cannot compute with the type. `codec` is the name of one, or null for none. It is undefined in a Drizzle
 * that has no codecs.
 */
export function driverFormsOf(
  dialect: string,
  sqlType: string,
  codec: string | null | undefined,
): DriverForms | undefined {
  const entryOf = (name: string): Entry | undefined => ENTRIES[dialect]?.find(({ names }) => names.test(name));
  const bare = bareTypeName(sqlType);
  const entry = entryOf(bare);
  if (!entry) return undefined;
  if (typeof codec !== 'string')
    return codec === null && entry.needsCodec
      ? { ...entry, name: `${entry.name} or bigint`, arrives: undefined }
      : entry;
  const [base, mode = ''] = codec.split(':');
  if (entryOf(bare.endsWith('[]') ? `${base}[]` : base) !== entry) return undefined;
  const arrives = entry.codecs?.[mode] ?? (mode ? undefined : entry.arrives);
  if (!arrives || (arrives === 'opaque' && entry.arrives !== 'opaque')) return undefined;
  return arrives === entry.arrives
    ? entry
    : { name: `${entry.name}:${mode}`, arrives, mappings: entry.mappings, takesText: entry.takesText };
}

/** What a built-in column would have as properties, from its SQL type and its codec. */
export function propertiesOf(sqlType: string, codec: string | null | undefined): object {
  const [, digits] = /^(?:timestamp|datetime|time|double|float)[a-z ]*\((\d+)/i.exec(sqlType) ?? [];
  const bare = bareTypeName(sqlType);
  return {
    getSQLType: () => (bare === 'date' ? bare : sqlType.toLowerCase().replace(/^numeric/, 'decimal')),
    precision: digits === undefined ? undefined : Number(digits),
    withTimezone: /tz$|with time zone$/.test(bare),
    mode: codec?.split(':')[1],
  };
}
