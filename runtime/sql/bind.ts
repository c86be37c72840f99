import { Param, Placeholder, is } from 'drizzle-orm';
import type { RuntimeDialect } from '../dialects/dialect.js';
import { describe, fail } from '../errors.js';
import { DATE_RANGE, type Kind } from '../format.js';
import { finite, rulesOf } from '../kinds.js';
import { FAR, NAN, NULL, NULLISH, UNDEFINED, mayBe, only, type Shape } from '../shape.js';
import { chunk, fill, type Fragment, type SqlValue } from './fragment.js';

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
  const rules = rulesOf(kind);
  if (value == null ? !mayBe(declared, NULLISH) : !rules.accepts(value))
    fail(`${label} must be a ${rules.noun}, but got ${describe(value)}.`);
  if (value == null) return null;
  if (isFar(value) && (isLate || !dialect.parameters.hasFarDates))
    fail(`${label} must be a date in the years 1 to 9999.`);
  return rules.encode(value, dialect, label);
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

  const { hasNaN, boundShape, sqlType } = rulesOf(kind);
  const known = isLate ? only(declared, NULLISH) | (hasNaN ? NAN : 0) : reasonOf(value) | (isFar(value) ? FAR : 0);
  const shape = known | boundShape(encoded);
  const type = sqlType(shape);
  const { casts, special } = dialect.parameters;
  const { parts, size, traits } =
    special(parameter, kind, isLate ? undefined : (value ?? null)) ?? fill(type && casts[type], parameter);
  return { parts, size, traits, kind, shape, source: { value } };
}

export const isInfinite = (value: unknown): value is number => value === Infinity || value === -Infinity;

/** The largest double in the place of an infinity. */
export const largest = (value: unknown): unknown => (isInfinite(value) ? Math.sign(value) * Number.MAX_VALUE : value);

/** A value for a comparison. If it is bound, `replace` gives a finite number for an infinity, which would be NULL. */
export function withoutInfinity(dialect: RuntimeDialect, value: SqlValue, replace = largest): SqlValue {
  const given = value.source?.value;
  if (!is(given, Placeholder)) return isInfinite(given) ? bind(dialect, replace(given), 'number', 0, '') : value;
  const parts = value.parts.map((part) =>
    is(part, Param)
      ? new Param(given, { mapToDriverValue: (late) => part.encoder.mapToDriverValue(replace(late)) })
      : part,
  );
  return { ...value, parts };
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
