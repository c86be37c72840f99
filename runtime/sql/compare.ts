import { SQL_NULL } from '../format.js';
import { fill, join, q, text, type Fragment, type Value } from './fragment.js';
import { EXACT } from './public-form.js';

export type Operator = '=' | '<>' | '<' | '<=' | '>' | '>=';

/** Compares two values that are not NULL. */
export type Comparison = (left: Value, operator: Operator, right: Value) => Fragment;

export const all = (tests: readonly Fragment[]): Fragment =>
  tests.length ? q`(${join(tests, ' and ')})` : text('(1 = 1)');
export const any = (tests: readonly Fragment[]): Fragment =>
  tests.length ? q`(${join(tests, ' or ')})` : text('(1 = 0)');

export const stored = (value: Value): Fragment => value.origin?.stored ?? value;

/** A number in the form to compare it by: the column itself, unless reading changes its value. */
export const key = (value: Value): Fragment => (value.origin?.storage.probe ? value.origin.stored : value);

/** `other` in the stored form of `value`. */
export const probe = (value: Value, other: Fragment): Fragment => fill(value.origin?.storage.probe, other);

/**
 * The start of an exact string test that lets the column's index narrow the rows, whatever its collation. Empty if the
 * value is no such column.
 */
export function seek(value: Value, others: readonly Fragment[]): Fragment {
  if (!value.origin?.storage.probe || others.length === 0) return text('');
  const probes = others.map((other) => probe(value, other));
  return probes.length === 1
    ? q`${stored(value)} = ${probes[0]} and `
    : q`${stored(value)} in (${join(probes, ', ')}) and `;
}

/** How JavaScript compares. */
export function exactly(dialect: string): Comparison {
  return (left, operator, right) => {
    const op = text(operator);
    if (left.kind === 'string') {
      const narrow = operator === '=' && right.source ? seek(left, [right]) : text('');
      return q`${narrow}${fill(EXACT[dialect], left)} ${op} ${fill(EXACT[dialect], right)}`;
    }
    if (left.kind === 'date' && left.origin && right.source && operator !== '<>') {
      // The column can hold microseconds, which a Date drops. So each bound is the start of a millisecond.
      const from = (ms: Fragment): Fragment => q`${stored(left)} >= ${probe(left, ms)}`;
      const before = (ms: Fragment): Fragment => q`${stored(left)} < ${probe(left, ms)}`;
      const next = q`(${right} + 1)`;
      const tests = {
        '=': q`${from(right)} and ${before(next)}`,
        '<': before(right),
        '<=': before(next),
        '>': from(next),
        '>=': from(right),
      };
      return tests[operator];
    }
    if (left.kind === 'other') return q`${stored(left)} ${op} ${stored(right)}`;
    return left.kind === 'number' ? q`${key(left)} ${op} ${key(right)}` : q`${left} ${op} ${right}`;
  };
}

export const isNull = (value: Value): Fragment => q`${stored(value)} is null`;

/** A comparison that is never NULL: null equals null, differs from all else, and is neither less nor greater. */
export function twoValued(compare: Comparison, left: Value, operator: Operator, right: Value): Fragment {
  const nullable = [left, right].filter((value) => value.shape & SQL_NULL);
  if (right.source && right.source.value == null) {
    return operator === '=' ? q`(${isNull(left)})` : operator === '<>' ? q`(not ${all([isNull(left)])})` : any([]);
  }
  const present = all([compare(left, operator, right), ...nullable.map((value) => q`${stored(value)} is not null`)]);
  if (operator === '=' && nullable.length === 2) return any([present, all(nullable.map(isNull))]);
  if (operator !== '<>' || nullable.length === 0) return present;
  return any([present, nullable.length === 1 ? isNull(nullable[0]) : q`(${isNull(left)}) <> (${isNull(right)})`]);
}
