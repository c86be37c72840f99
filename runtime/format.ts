/**
 * The contract between compiled model code and the runtime. Libraries publish compiled models, so within a format
 * version this file and the methods of `Kit` only ever grow.
 */

export const FORMAT = 1;

export type DialectName = 'pg' | 'mysql' | 'sqlite';

/** What a value is in JavaScript. Inside derived SQL a `date` is a whole number of milliseconds since 1970. */
export type Kind = 'number' | 'bigint' | 'string' | 'boolean' | 'date' | 'other';

/**
 * A shape is a set of these bits: what a value may be. A builder states the shape it assumed of each input, and is used
 * only if the real input has no other bit. That keeps it right when a subclass overrides what it reads.
 */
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

export const DATE_RANGE: readonly [number, number] = [-62135596800000, 253402300799999];

export const NULLISH = NULL | UNDEFINED;
export const SQL_NULL = NULLISH | NAN;

/** A parameter's name, kind and declared nullishness. A `row` is a model or value object; a `list` names its items' kind. */
export type Parameter = readonly [name: string, kind: Kind | 'row' | 'list', shape: number, items?: Kind];

/** Per dialect, the builders to try in order, or the reason why there are none. */
export type Builders<Builder> = Readonly<Partial<Record<DialectName | 'any', readonly Builder[] | string>>>;

export type RowsRead = 'own' | 'others' | 'ordered';

/** What the transformer leaves in place of a member's decorators. */
export interface Compiled<Builder> {
  readonly format: number;
  readonly kind?: Kind;
  readonly shape?: number;
  readonly params?: readonly Parameter[];
  /** The setter's parameter. */
  readonly input?: Parameter;
  /** Reads the values that the bodies take from outside the class. */
  readonly outer?: readonly (() => unknown)[];
  /** A hybrid's SQL, or a composite's `nullWhen` function. */
  readonly get?: Builders<Builder>;
  readonly set?: Builders<Builder>;
  /** The rows that a hybrid's bodies read: its own alone, others too, or others in their order. Unknown if left out. */
  readonly reads?: RowsRead;
  /** Whether a relation is declared as an array. */
  readonly many?: boolean;
  /** A composite's parts, each with the member that holds it. */
  readonly parts?: Readonly<Record<string, string>>;
}
