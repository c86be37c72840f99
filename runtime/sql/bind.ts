import { Param, Placeholder, is } from 'drizzle-orm';
import type { RuntimeDialect } from '../dialects/dialect.js';
import { describe, fail } from '../errors.js';
import { DATE_RANGE, type Kind, type SqlType } from '../format.js';
import { DOUBLE, FAR, FRACTION, INTEGER, NAN, NULL, NULLISH, UNDEFINED, mayBe, only, type Shape } from '../shape.js';
import { chunk, fill, type Fragment, type SqlValue } from './fragment.js';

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

/** A value as its driver gets it. `isLate` is set for a placeholder's, which comes after the SQL around it was chosen. */
export function encode(
  dialect: RuntimeDialect,
  value: unknown,
  kind: Kind,
  declared: Shape,
  label: string,
  isLate?: boolean,
): unknown {
  const { hasFarDates, hasBooleans, bigintBits } = dialect.parameters;
  if (value == null ? !mayBe(declared, NULLISH) : kind !== 'other' && kindOf(value) !== kind) {
    fail(`${label} must be a ${kind === 'date' ? 'Date' : kind}, but got ${describe(value)}.`);
  }
  if (value == null) return null;
  if (isFar(value) && (isLate || !hasFarDates)) fail(`${label} must be a date in the years 1 to 9999.`);
  if (kind === 'number' || kind === 'date') return finite(value);
  if (kind === 'boolean' && !hasBooleans) return Number(value);
  if (kind !== 'bigint') return value;
  if (bigintBits && BigInt.asIntN(bigintBits, value as bigint) !== value)
    fail(`${label} does not fit the ${bigintBits} bits of a ${dialect.title} integer.`);
  return String(value);
}

/** Binds a JavaScript value or a placeholder. `declared` says whether null and undefined are allowed. */
export function bind(dialect: RuntimeDialect, value: unknown, kind: Kind, declared: Shape, label: string): SqlValue {
  const isLate = is(value, Placeholder);
  const encoded = isLate ? value : encode(dialect, value, kind, declared, label);
  const parameter = chunk(
    isLate
      ? new Param(value, { mapToDriverValue: (given) => encode(dialect, given, kind, declared, label, true) })
      : new Param(encoded),
  );

  let shape = isLate ? declared & NULLISH : reasonOf(value) | (isFar(value) ? FAR : 0);
  let type = kind as SqlType;
  if (kind === 'number' || kind === 'date') {
    const whole = kind === 'date' || encoded === null || Number.isSafeInteger(encoded);
    type = whole ? 'integer' : 'double';
    shape |= (whole ? INTEGER : DOUBLE | FRACTION) | (isLate ? NAN : 0);
  }
  const { casts, special } = dialect.parameters;
  const { parts, size, traits } =
    special(parameter, kind, isLate ? undefined : (value ?? null)) ?? fill(casts[type], parameter);
  return { parts, size, traits, kind, shape, source: { value } };
}

/** The bare parameter of a bound value, to which the database gives the type and collation of its neighbour. */
export const parameterOf = ({ parts }: SqlValue): Fragment => chunk(parts.find((part) => is(part, Param)) as Param);

/** A bound value as another kind, which is how a null gets one. */
export function rebound(
  dialect: RuntimeDialect,
  value: SqlValue,
  kind: Kind,
  declared: number,
  label: string,
): SqlValue {
  const bound = bind(dialect, value.source?.value, kind, declared, label);
  return { ...bound, shape: bound.shape | only(value.shape, NULLISH), when: value.when };
}
