import { fail } from '../errors.js';
import type { Scope } from '../rows/scope.js';
import { isInfinite, largest, withoutInfinity } from '../sql/bind.js';
import type { SqlValue } from '../sql/fragment.js';

/**
 * Not every database has an infinity. In a comparison the largest double gives the same answer, so that stands for a
 * bound one. Anywhere else it would give another, so there it is an error.
 */

/** The infinities for which the largest double may stand, as a set of the bits below. */
export type Signs = number;

export const POSITIVE = 1;
export const NEGATIVE = 2;
/** It may be rounded, which libSQL does in 64 bits. A smaller number then stands for it, still beyond every safe integer. */
export const ROUNDED = 4;
/** A margin may be added to it, to search an index. Half the largest double then stands for it, so that the sum fits. */
export const PADDED = 8;

function standIn(value: number, signs: Signs): unknown {
  if (signs & ROUNDED) return Math.sign(value) * 2 ** 62;
  return signs & PADDED ? (Math.sign(value) * Number.MAX_VALUE) / 2 : largest(value);
}

function allowing(signs: Signs, name: string): (value: unknown) => unknown {
  return (value) => {
    if (!isInfinite(value)) return value;
    if (signs & (value > 0 ? POSITIVE : NEGATIVE)) return standIn(value, signs);
    return fail(
      `'${name}' is ${value}, which SQL can compare, but cannot compute with or return. Test for it first, or use a finite number.`,
    );
  };
}

/** An input, with the largest double in the place of an infinity that `signs` allows. Any other infinity throws. */
export const finiteInput = ({ dialect }: Scope, value: SqlValue, signs: Signs, name: string): SqlValue =>
  withoutInfinity(dialect, value, allowing(signs, name));

/** The same for the entries of a lookup table. */
export function finiteEntries(table: object, signs: Signs, name: string): object {
  if (!table || !Object.values(table).some(isInfinite)) return table;
  return Object.fromEntries(
    Object.entries(table).map(([key, value]) => [key, allowing(signs, `${name}.${key}`)(value)]),
  );
}
