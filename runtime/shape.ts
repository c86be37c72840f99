/**
 * What a value may be, as a set of the bits below. A builder states the shape that it assumed of each input, and is used
 * only if the real input has no other bit. That keeps it right when a subclass overrides what it reads. The bits are part
 * of the compiled format.
 */
export type Shape = number;

export const NULL = 1;
export const UNDEFINED = 2;
/** NaN, an infinity or an invalid date. Like null and undefined, it is NULL in SQL. */
export const NAN = 4;
export const FRACTION = 8;
/** Has an integer type in SQL. */
export const INTEGER = 16;
/** Has the double type in SQL. */
export const DOUBLE = 32;
/** A date outside the years 1 to 9999, which no column is taken to hold. */
export const FAR = 64;
/** Only ever assumed: that computing it may fail the query, so it is computed only where JavaScript would. */
export const FALLIBLE = 128;

export const NULLISH = NULL | UNDEFINED;
export const SQL_NULL = NULLISH | NAN;

/** Whether a value of this shape may be one of `these`. */
export const mayBe = (shape: Shape, these: Shape): boolean => (shape & these) !== 0;

/** The shape without `these`. */
export const except = (shape: Shape, these: Shape): Shape => shape & ~these;

/** As much of the shape as is among `these`. */
export const only = (shape: Shape, these: Shape): Shape => shape & these;

/** Whether a value of this shape is always one that `assumed` allows. */
export const fitsIn = (shape: Shape, assumed: Shape): boolean => except(shape, assumed) === 0;
