import { Column, is } from 'drizzle-orm';
import type { RuntimeDialect } from '../dialects/dialect.js';
import { type Comparison, rulesOf } from '../kinds.js';
import { byObject } from '../remember.js';
import { DOUBLE, INTEGER, SQL_NULL, mayBe, only } from '../shape.js';
import {
  among,
  dateColumnTests,
  falseIfNull,
  isEquality,
  stringTest,
  wholeBoundFor,
  type Notation,
  type Operator,
  type StringOperand,
} from './comparison-rules.js';
import { fill, join, q, text, type Fragment, type SqlValue } from './fragment.js';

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

/** Converts `other` to the form in which the column `value` is stored, so that the column's index can be searched. */
export const probe = (value: SqlValue, other: Fragment): Fragment => fill(value.origin?.storage.probe, other);

const notationOf = /* @__PURE__ */ byObject((dialect: RuntimeDialect): Notation<Fragment> => ({
  dialect,
  sql: q,
  text,
  join,
  fill,
}));

/**
 * The start of an exact string test that lets the column's index narrow the rows, whatever its collation. Empty if the
 * value is no such column.
 */
export function seek(
  dialect: RuntimeDialect,
  value: SqlValue,
  others: readonly (Fragment & Pick<SqlValue, 'isList' | 'eachAs'>)[],
): Fragment {
  if (!value.origin?.storage.probe || value.origin.given || others.length === 0) return text('');
  const probes = others.map((other) => other.eachAs?.(value.origin?.storage.probe) ?? probe(value, other));
  return q`${among(notationOf(dialect), stored(value), probes, others[0].isList)} and `;
}

function stringOperand(value: SqlValue): StringOperand<Fragment> {
  const isColumn = value.parts.length === 1 && is(value.parts[0], Column);
  return { sql: value, isList: value.isList, hasCollation: !value.source, indexed: isColumn ? 'column' : 'expression' };
}

function compareStrings(
  dialect: RuntimeDialect,
  left: SqlValue,
  operator: Operator,
  others: readonly SqlValue[],
): Fragment {
  const narrowing = operator === '=' && others.every(({ source }) => source) ? seek(dialect, left, others) : undefined;
  return stringTest(
    notationOf(dialect),
    stringOperand(left),
    operator,
    others.map(stringOperand),
    narrowing?.size ? narrowing : undefined,
  );
}

/** Whether a column is compared with a bound value, in a way that its index could answer. */
const isSearch = (left: SqlValue, operator: Operator, right: SqlValue): operator is Exclude<Operator, '<>'> =>
  !!left.origin && !!right.source && operator !== '<>';

type Compare = (dialect: RuntimeDialect, ...operands: Parameters<Comparer>) => Fragment;

const asComputed: Compare = (_dialect, left, operator, right) => q`${left} ${text(operator)} ${right}`;

/** Each kind names one of these as its `comparison`. */
const COMPARISONS: Readonly<Record<Comparison, Compare>> = {
  asComputed,
  asStored: (_dialect, left, operator, right) => q`${stored(left)} ${text(operator)} ${stored(right)}`,
  byCodePoint: (dialect, left, operator, right) => compareStrings(dialect, left, operator, [right]),

  asInstants(dialect, left, operator, right) {
    if (!isSearch(left, operator, right)) return asComputed(dialect, left, operator, right);
    const tests = dateColumnTests(notationOf(dialect), stored(left), operator, right, (time) => probe(left, time));
    return join(tests, ' and ');
  },

  asNumbers(dialect, left, operator, right) {
    const { needWholeBounds, roundsLookups } = dialect.searches;
    const isMixed = mayBe(left.shape, INTEGER) && mayBe(right.shape, DOUBLE);
    const plain = q`${key(left)} ${text(operator)} ${key(right)}`;
    if (isMixed && roundsLookups && left.origin && isEquality(operator))
      return q`${plain} and ${left} + 0 ${text(operator)} ${right}`;
    if (!isMixed || !needWholeBounds || !isSearch(left, operator, right)) return plain;
    // An integer column keeps its index if the double is rounded to an integer first: `n < 2.5` becomes `n < 3`.
    const whole = fill(`${wholeBoundFor(operator)}(greatest(least(#, 9e18), -9e18))`, right);
    const test = q`${left} ${text(operator)} ${fill(dialect.parameters.casts.integer, whole)}`;
    return operator === '=' ? q`${test} and ${left} = ${right}` : test;
  },
};

/** How JavaScript compares. */
export function exactly(dialect: RuntimeDialect): Comparer {
  return (left, operator, right) => COMPARISONS[rulesOf(left.kind).comparison](dialect, left, operator, right);
}

/** Whether a value is one of some bound ones, of which none is NULL. It is never NULL itself. */
export function isAmong(dialect: RuntimeDialect, value: SqlValue, others: readonly SqlValue[]): Fragment {
  if (others.length === 0) return any([]);
  const notation = notationOf(dialect);
  const { comparison } = rulesOf(value.kind);
  const test =
    comparison === 'byCodePoint'
      ? compareStrings(dialect, value, '=', others)
      : among(notation, comparison === 'asNumbers' ? key(value) : value, others, others[0].isList);
  return falseIfNull(notation, [test], mayBe(value.shape, SQL_NULL) ? [stored(value)] : []);
}

export const isNull = (value: SqlValue): Fragment => q`${stored(value)} is null`;

/** A comparison that is never NULL: null equals null, differs from all else, and is neither less nor greater. */
export function twoValued(
  dialect: RuntimeDialect,
  compare: Comparer,
  left: SqlValue,
  operator: Operator,
  right: SqlValue,
): Fragment {
  const nullable = [left, right].filter((value) => only(value.shape, SQL_NULL));
  if (right.source && right.source.value == null) {
    return operator === '=' ? q`(${isNull(left)})` : operator === '<>' ? q`(not ${all([isNull(left)])})` : any([]);
  }
  const present = falseIfNull(notationOf(dialect), [compare(left, operator, right)], nullable.map(stored));
  if (operator === '=' && nullable.length === 2) return any([present, all(nullable.map(isNull))]);
  if (operator !== '<>' || nullable.length === 0) return present;
  return any([present, nullable.length === 1 ? isNull(nullable[0]) : q`(${isNull(left)}) <> (${isNull(right)})`]);
}
