import { Param, Placeholder, is } from 'drizzle-orm';
import { NAN, NULL, NULLISH, SQL_NULL, except, only, type Shape } from '../shape.js';
import { reasonOf } from './bind.js';
import { all, any, isNull } from './compare.js';
import { chunk, q, text, type Fragment, type SqlValue, type WhyNullInSql } from './fragment.js';

/** Null, undefined and NaN are one NULL in SQL. These tell them apart, where a value can be more than one. */

/** A parameter that is computed from a bound value or a placeholder. */
export function derived({ source }: SqlValue, convert: (value: unknown) => unknown): Fragment {
  const value = source?.value;
  return chunk(is(value, Placeholder) ? new Param(value, { mapToDriverValue: convert }) : new Param(convert(value)));
}

/** Whether a value is NULL for one of the reasons in `bits`. Undefined if SQL cannot tell. */
export function isNullBecause(value: SqlValue, bits: Shape): Fragment | undefined {
  const asked = only(value.shape, bits);
  if (!asked) return any([]);
  if (asked === only(value.shape, SQL_NULL)) return all([isNull(value)]);
  if (value.when || !value.source) return value.when?.(asked);
  // Drizzle may pass null on without converting it.
  return q`((coalesce(${derived(value, reasonOf)}, ${text(`${NULL}) & ${asked}`)}) <> 0)`;
}

/** A builder's tests of its result, under the bits NULL, UNDEFINED or both. */
export type NullTests = Readonly<Record<number, (() => Fragment) | undefined>>;

/** Makes a value's `when` from a builder's tests. A NULL that is neither null nor undefined by those tests is NaN. */
export function whenOf(value: SqlValue, tests: NullTests): WhyNullInSql {
  return (bits) => {
    if (!(bits & NAN)) return tests[bits]?.();
    const others = tests[only(value.shape, NULLISH) & ~bits]?.();
    return others && all([isNull(value), q`not ${others}`]);
  };
}

/** The same value, with its NULL taken for `to` wherever it was one of `from`. */
export function relabelled(value: SqlValue, from: number, to: number): SqlValue {
  return {
    ...value,
    shape: except(value.shape, from) | to,
    when: (bits) => isNullBecause(value, (bits & ~from) | (bits & to ? from : 0)),
  };
}
