import { Column, is } from 'drizzle-orm';
import type { RuntimeDialect } from '../dialects/dialect.js';
import { byObject } from '../remember.js';
import { DOUBLE, INTEGER, SQL_NULL, mayBe, only } from '../shape.js';
import {
  among,
  dateColumnTests,
  falseIfNull,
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

/** `other` in the stored form of `value`. */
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
  others: readonly (Fragment & { isList?: boolean })[],
): Fragment {
  if (!value.origin?.storage.probe || value.origin.given || others.length === 0) return text('');
  const probes = others.map((other) => probe(value, other));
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

/** How JavaScript compares. */
export function exactly(dialect: RuntimeDialect): Comparer {
  return (left, operator, right) => {
    const op = text(operator);
    if (left.kind === 'string') return compareStrings(dialect, left, operator, [right]);
    if (left.origin && right.source && operator !== '<>') {
      if (left.kind === 'date')
        return join(
          dateColumnTests(notationOf(dialect), stored(left), operator, right, (time) => probe(left, time)),
          ' and ',
        );
      if (dialect.searches.needWholeBounds && mayBe(left.shape, INTEGER) && mayBe(right.shape, DOUBLE)) {
        const whole = fill(`${wholeBoundFor(operator)}(greatest(least(#, 9e18), -9e18))`, right);
        const test = q`${left} ${op} ${fill(dialect.parameters.casts.integer, whole)}`;
        return operator === '=' ? q`${test} and ${left} = ${right}` : test;
      }
    }
    if (left.kind === 'other') return q`${stored(left)} ${op} ${stored(right)}`;
    return left.kind === 'number' ? q`${key(left)} ${op} ${key(right)}` : q`${left} ${op} ${right}`;
  };
}

/** Whether a value is one of some bound ones, of which none is NULL. It is never NULL itself. */
export function isAmong(dialect: RuntimeDialect, value: SqlValue, others: readonly SqlValue[]): Fragment {
  if (others.length === 0) return any([]);
  const notation = notationOf(dialect);
  const test =
    value.kind === 'string'
      ? compareStrings(dialect, value, '=', others)
      : among(notation, value.kind === 'number' ? key(value) : value, others, others[0].isList);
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
