import { Column, is } from 'drizzle-orm';
import { DOUBLE, INTEGER, SQL_NULL } from '../format.js';
import { fill, join, q, text, type Fragment, type SqlValue } from './fragment.js';
import { EXACT } from './public-form.js';

export type Operator = '=' | '<>' | '<' | '<=' | '>' | '>=';

/** Compares two values that are not NULL. */
export type Comparer = (left: SqlValue, operator: Operator, right: SqlValue) => Fragment;

export const all = (tests: readonly Fragment[]): Fragment =>
  tests.length ? q`(${join(tests, ' and ')})` : text('(1 = 1)');
export const any = (tests: readonly Fragment[]): Fragment =>
  tests.length ? q`(${join(tests, ' or ')})` : text('(1 = 0)');

export const stored = (value: SqlValue): Fragment => value.origin?.stored ?? value;

export const typedForm = (value: SqlValue): Fragment => value.origin?.typed ?? stored(value);

/** A number in the form to compare it by: the column itself, unless reading changes its value. */
export const key = (value: SqlValue): Fragment => (value.origin?.storage.probe ? value.origin.stored : value);

/** `other` in the stored form of `value`. */
export const probe = (value: SqlValue, other: Fragment): Fragment => fill(value.origin?.storage.probe, other);

/**
 * The start of an exact string test that lets the column's index narrow the rows, whatever its collation. Empty if the
 * value is no such column.
 */
export function seek(value: SqlValue, others: readonly Fragment[]): Fragment {
  if (!value.origin?.storage.probe || value.origin.given || others.length === 0) return text('');
  const probes = others.map((other) => probe(value, other));
  return probes.length === 1
    ? q`${stored(value)} = ${probes[0]} and `
    : q`${stored(value)} in (${join(probes, ', ')}) and `;
}

/** A string to compare with one that is `EXACT`. That decides for both, and MySQL can search only a bare column. */
function beforeExact(dialect: string, value: Fragment): Fragment {
  return dialect === 'mysql' && value.parts.length === 1 && is(value.parts[0], Column)
    ? value
    : fill(EXACT[dialect], value);
}

/** How JavaScript compares. */
export function exactly(dialect: string): Comparer {
  return (left, operator, right) => {
    const op = text(operator);
    if (left.kind === 'string') {
      const narrow = operator === '=' && right.source ? seek(left, [right]) : text('');
      // A COLLATE anywhere in an OR keeps SQLite from using indexes for it. A concatenation has no collation either.
      if (dialect === 'sqlite' && narrow.size > 0) return q`${narrow}(${left} || '') = ${right}`;
      return q`${narrow}${beforeExact(dialect, left)} ${op} ${fill(EXACT[dialect], right)}`;
    }
    if (left.kind === 'date' && left.origin && right.source && operator !== '<>') {
      // The column can hold microseconds, which a Date drops. Only PostgreSQL has a millisecond after the year 9999.
      const against = (test: string, ms: Fragment = right): Fragment =>
        q`${stored(left)} ${text(test)} ${probe(left, ms)}`;
      const [upTo, past, end] = dialect === 'pg' ? ['<', '>=', q`(${right} + 1)`] : ['<=', '>', q`(${right} + 0.999)`];
      if (operator === '=') return q`${against('>=')} and ${against(upTo, end)}`;
      return operator === '<=' ? against(upTo, end) : operator === '>' ? against(past, end) : against(operator);
    }
    if (
      dialect === 'pg' &&
      left.origin &&
      left.shape & INTEGER &&
      right.source &&
      right.shape & DOUBLE &&
      operator !== '<>'
    ) {
      // Against a double an integer column would lose its index.
      const round = operator === '<' || operator === '>=' ? 'ceil' : 'floor';
      const test = q`${left} ${op} ${fill(`${round}(greatest(least(#, 9e18), -9e18))::bigint`, right)}`;
      return operator === '=' ? q`${test} and ${left} = ${right}` : test;
    }
    if (left.kind === 'other') return q`${stored(left)} ${op} ${stored(right)}`;
    return left.kind === 'number' ? q`${key(left)} ${op} ${key(right)}` : q`${left} ${op} ${right}`;
  };
}

export const isNull = (value: SqlValue): Fragment => q`${stored(value)} is null`;

/** A comparison that is never NULL: null equals null, differs from all else, and is neither less nor greater. */
export function twoValued(compare: Comparer, left: SqlValue, operator: Operator, right: SqlValue): Fragment {
  const nullable = [left, right].filter((value) => value.shape & SQL_NULL);
  if (right.source && right.source.value == null) {
    return operator === '=' ? q`(${isNull(left)})` : operator === '<>' ? q`(not ${all([isNull(left)])})` : any([]);
  }
  const present = all([compare(left, operator, right), ...nullable.map((value) => q`${stored(value)} is not null`)]);
  if (operator === '=' && nullable.length === 2) return any([present, all(nullable.map(isNull))]);
  if (operator !== '<>' || nullable.length === 0) return present;
  return any([present, nullable.length === 1 ? isNull(nullable[0]) : q`(${isNull(left)}) <> (${isNull(right)})`]);
}
