import { Param, Placeholder, is } from 'drizzle-orm';
import { describe, fail } from '../errors.js';
import {
  DATE_RANGE,
  DOUBLE,
  FAR,
  FRACTION,
  INTEGER,
  NAN,
  NULL,
  NULLISH,
  UNDEFINED,
  type DialectName,
  type Kind,
} from '../format.js';
import { chunk, fill, type Fragment, type SqlValue } from './fragment.js';
import { MYSQL_UNICODE, isAscii } from './literal.js';

type Cast = Exclude<Kind, 'number' | 'date' | 'other'> | 'integer' | 'double';

/** Without these a database guesses a parameter's type from its neighbours, and takes 2.5 for an integer. */
export const CASTS: Readonly<Record<string, Partial<Record<Cast, string>> | undefined>> = {
  pg: { integer: '#::bigint', double: '#::float8', bigint: '#::bigint', string: '#::text', boolean: '#::boolean' },
  mysql: { integer: 'cast(# as signed)', double: 'cast(# as double)', bigint: 'cast(# as decimal(65))' },
  sqlite: { bigint: 'cast(# as integer)' },
};

export function kindOf(value: unknown): Kind {
  if (value instanceof Date) return 'date';
  const type = typeof value;
  return type === 'number' || type === 'bigint' || type === 'string' || type === 'boolean' ? type : 'other';
}

/** A number or a date as SQL has it. */
export function finite(value: unknown): number | null {
  const number = Number(value);
  return Number.isFinite(number) ? number : null;
}

/** NaN, an infinity or an invalid date. */
export const isNotFinite = (value: unknown): boolean =>
  (typeof value === 'number' || value instanceof Date) && finite(value) === null;

/** Why a value is NULL in SQL, if it is. */
export function reasonOf(value: unknown): number {
  if (value == null) return value === null ? NULL : UNDEFINED;
  return isNotFinite(value) ? NAN : 0;
}

const isFar = (value: unknown): boolean => value instanceof Date && (+value < DATE_RANGE[0] || +value > DATE_RANGE[1]);

function encode(dialect: string, value: unknown, kind: Kind, declared: number, label: string, late?: boolean): unknown {
  if (value == null ? !(declared & NULLISH) : kind !== 'other' && kindOf(value) !== kind) {
    fail(`${label} must be a ${kind === 'date' ? 'Date' : kind}, but got ${describe(value)}.`);
  }
  if (value == null) return null;
  // The SQL around a placeholder was chosen before its value was known.
  if (isFar(value) && (late || dialect === 'mysql')) fail(`${label} must be a date in the years 1 to 9999.`);
  if (kind === 'number' || kind === 'date') return finite(value);
  if (kind === 'boolean' && dialect !== 'pg') return Number(value);
  if (kind !== 'bigint') return value;
  if (dialect === 'sqlite' && BigInt.asIntN(64, value as bigint) !== value) {
    fail(`${label} does not fit the 64 bits of a SQLite integer.`);
  }
  return String(value);
}

/** Binds a JavaScript value or a placeholder. `declared` says whether null and undefined are allowed. */
export function bind(
  dialect: DialectName | string,
  value: unknown,
  kind: Kind,
  declared: number,
  label: string,
): SqlValue {
  const late = is(value, Placeholder);
  const encoded = late ? value : encode(dialect, value, kind, declared, label);
  const param = late
    ? new Param(value, { mapToDriverValue: (given) => encode(dialect, given, kind, declared, label, true) })
    : new Param(encoded);

  let shape = late ? declared & NULLISH : reasonOf(value) | (isFar(value) ? FAR : 0);
  let cast = kind as Cast;
  if (kind === 'number' || kind === 'date') {
    const whole = kind === 'date' || encoded === null || Number.isSafeInteger(encoded);
    cast = whole ? 'integer' : 'double';
    shape |= (whole ? INTEGER : DOUBLE | FRACTION) | (late ? NAN : 0);
  }
  let pattern = CASTS[dialect]?.[cast];
  if (dialect === 'pg' && typeof value === 'bigint' && BigInt.asIntN(64, value) !== value) pattern = '#::numeric';
  if (dialect === 'mysql' && kind === 'string' && (late || !isAscii(String(value)))) {
    pattern = `convert(# using utf8mb4)${MYSQL_UNICODE}`;
  }
  const { parts, size } = fill(pattern, chunk(param));
  return { parts, size, kind, shape, source: { value } };
}

/** The bare parameter of a bound value, to which the database gives the type and collation of its neighbour. */
export const parameterOf = ({ parts }: SqlValue): Fragment => chunk(parts.find((part) => is(part, Param)) as Param);

/** A bound value as another kind, which is how a null gets one. */
export function rebound(dialect: string, value: SqlValue, kind: Kind, declared: number, label: string): SqlValue {
  const bound = bind(dialect, value.source?.value, kind, declared, label);
  return { ...bound, shape: bound.shape | (value.shape & NULLISH), when: value.when };
}
