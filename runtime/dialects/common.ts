import type { Mapping } from '../tables/column-types.js';
import { type Fragment, join, q, text } from '../sql/fragment.js';
import type { SortTerm, Step } from './dialect.js';

/** What several dialects share. */

export const hex = (code: number, width: number): string => code.toString(16).padStart(width, '0');

export const quoted = (value: string): string => `'${value.replace(/'/g, "''")}'`;

/** Backslashes, control characters and what a driver could take for a parameter. A literal writes them as codes. */
// eslint-disable-next-line no-control-regex
export const AWKWARD = /[\\?\x00-\x1f\x7f]|\$(?=\d)/g;

export const isAwkward = (value: string): boolean => value.search(AWKWARD) >= 0;

/** A minus sign after another would start a comment. */
export const signed = (value: number | bigint, digits = String(value)): string => (value < 0 ? `(${digits})` : digits);

/** A column that is searched as it is stored. */
export const SEARCHABLE: Mapping = { probe: '#' };

export const TEXT: Mapping = { probe: '#', ownOrder: true };

/** The `resolution` of a time that has this many digits after the second. */
export const resolutionOf = (digits: number): number | undefined => (digits < 3 ? 10 ** (3 - digits) : undefined);

export const plainSortTerm = (key: Fragment, exact: (key: Fragment) => Fragment, { descending }: SortTerm): Fragment =>
  q`${exact(key)}${text(descending ? ' desc' : '')}`;

/** Steps as common table expressions, each of which hands on only what is still to be read: D1 takes 100 columns in a select. */
export const withClauses = {
  // SQLite resolves a CTE's names where it is used, so a lazy one sees the rows and the steps that are there.
  reference: ({ name, lazy }: Pick<Step, 'name' | 'lazy'>): string => (lazy ? `(select v from ${name})` : name),

  chain(steps: readonly Step[], result: Fragment): Fragment {
    let from = '';
    const clauses = steps.map(({ name, value, lazy, kept }) => {
      if (lazy) return q`${text(name)} as not materialized (select ${value} as v)`;
      // The offset keeps the planner from writing the step back into each use.
      const clause = q`${text(`${name} as (select ${[...kept, ''].join(', ')}`)}${value}${text(` as ${name}${from} limit 1 offset 0)`)}`;
      from = ` from ${name}`;
      return clause;
    });
    return q`(with ${join(clauses, ', ')} select ${result}${text(from)})`;
  },
};

/** A sort key has a number as `mantissa / 2^55 * 2^exponent`. These make both positive, with a fixed number of digits. */
export const MANTISSA_BITS = 55;
export const MANTISSA_OFFSET = 2n * 10n ** 18n;
export const exponentDigits = (sign: string, exponent: string): string => `${sign} * (${exponent} + 1100) + 5000`;
export const exponentIn = (digits: string): number => Math.abs(Number(digits) - 5000) - 1100;

/** The two halves of the sort key of a `double`, for a database that has `power`. */
export function numberDigits(double: string, integer: string): [head: string, tail: string] {
  const exponent = `floor(ln(greatest(abs(${double}), 1e-300)) * ${Math.LOG2E}e0) - 1`;
  return [
    `cast(${exponentDigits(`sign(${double})`, exponent)} as ${integer})`,
    `(cast(${double} / power(2, ${exponent}) * ${2 ** (MANTISSA_BITS - 10)} * 1024 as ${integer}) + ${MANTISSA_OFFSET})`,
  ];
}

/** Makes a bigint positive in a sort key, for a database that has wide decimals. */
export const BIGINT_OFFSET = 2n * 10n ** 30n;

export const joinedByPipes = (parts: readonly Fragment[]): Fragment => q`((${join(parts, ") || ' ' || (")}))`;

export const concatenatedByPipes = (parts: readonly Fragment[]): Fragment => q`(${join(parts, ' || ')})`;
