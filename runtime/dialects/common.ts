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

export const concatenatedByPipes = (parts: readonly Fragment[]): Fragment => q`(${join(parts, ' || ')})`;
