import type { SQL, SQLWrapper } from 'drizzle-orm';
import type { Hybrid } from './types.js';

/**
 * An aggregate over the query's rows.
 *
 * @example
 * await db.select({ total: interval.length.sum() }).from(intervals);
 */
export interface Total<T> extends Hybrid<T> {
  /**
   * The same over a window. Without an argument, that is all the rows.
   *
   * @example
   * await db.select({ soFar: interval.length.sum().over(sql`order by ${intervals.id}`) }).from(intervals);
   */
  over(window?: SQLWrapper): Hybrid<T>;
}

/** What adding values of a type gives. */
type Added<T> = T extends number ? number : T extends bigint ? bigint : never;

/** SQL or a column of a type. A total reads the type from `this`, which keeps a `Hybrid<1>` assignable to a `Hybrid<number>`. */
type Typed<T> = { readonly _: { readonly type: T | null } | { readonly data: T } };

type Extreme = <S extends Typed<number | bigint | string | Date>>(
  this: S,
) => Total<(S extends Typed<infer T> ? T : never) | null>;

/** A composite has no totals, and its parts may have their names. */
type UnlessPart<T, Name, Method> = unknown extends T ? T : Name extends keyof NonNullable<T> ? unknown : Method;

/** The aggregates of a hybrid or a column. They skip nulls. */
export interface Totals<T> {
  /** The sum, which is 0 of no rows. It is exact, unless the values are doubles with fractions. */
  sum: UnlessPart<T, 'sum', <N extends number | bigint>(this: Typed<N>) => Total<Added<N>>>;
  /** The average, or null of no rows. That of bigints drops its fraction, as their division does. */
  avg: UnlessPart<T, 'avg', <N extends number | bigint>(this: Typed<N>) => Total<Added<N> | null>>;
  /** The least value, in the order that `orderBy` gives, or null of no rows. */
  min: UnlessPart<T, 'min', Extreme>;
  /** The greatest value, in the order that `orderBy` gives, or null of no rows. */
  max: UnlessPart<T, 'max', Extreme>;
}

/** The aggregates of a `numeric` column that Drizzle reads as text. */
export interface DecimalTotals {
  /** The sum to its last digit, which is 0 of no rows. */
  sum(): Total<string> & DecimalTotals;
  /** The average to at least sixteen more places than the column has, or null of no rows. */
  avg(): Total<string | null> & DecimalTotals;
}

/** Drizzle 0.45 tells such a column by its `columnType`, and 1.0 by its `dataType`. */
export type TotalsOfDecimal<C> = C extends {
  _: { columnType: `${string}${'Numeric' | 'Decimal'}` } | { dataType: `string ${'u' | ''}${'numeric' | 'int64'}` };
}
  ? DecimalTotals
  : unknown;

/** What a column of `expressions()` has beside Drizzle's own members: the methods of a hybrid. */
export type ColumnMethods<T> = Omit<Hybrid<T>, keyof SQL | 'collated'> & {
  /** A string with operators that follow the database's own collation. */
  collated(this: Typed<string>): Hybrid<T>;
};
