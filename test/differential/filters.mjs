// The ways to filter and sort by a hybrid: the SQL of each, and its meaning for the rows' values.
import { Column, eq, gte, inArray, is, lt } from 'drizzle-orm';
import { same } from './contract.mjs';

function order(left, right) {
  if (typeof left === 'string') return Buffer.compare(Buffer.from(left), Buffer.from(right));
  return left < right ? -1 : left > right ? 1 : 0;
}

const below = (left, right) => left !== null && right !== null && order(left, right) < 0;
const atLeast = (left, right) => left !== null && right !== null && order(left, right) >= 0;
const among = (value, ...others) => others.some((other) => same(value, other));

/** Each takes the hybrid or its value, and two values of other rows. */
const exact = {
  eq: { sql: (hybrid, a) => hybrid.eq(a), holds: same },
  ne: { sql: (hybrid, a) => hybrid.ne(a), holds: (value, a) => !same(value, a) },
  lt: { sql: (hybrid, a) => hybrid.lt(a), holds: below },
  gte: { sql: (hybrid, a) => hybrid.gte(a), holds: atLeast },
  in: { sql: (hybrid, a, b) => hybrid.in([a, b]), holds: among },
  between: {
    sql: (hybrid, a, b) => hybrid.between(a, b),
    holds: (value, a, b) => atLeast(value, a) && atLeast(b, value),
  },
};

/** Drizzle's own operators are SQL's, so a NULL passes neither the filter nor its negation. */
const drizzle = (own, sql) => ({ ...exact[own], sql, own, threeValued: true });

export const filters = {
  ...exact,
  "Drizzle's eq": drizzle('eq', eq),
  "Drizzle's lt": drizzle('lt', lt),
  "Drizzle's gte": drizzle('gte', gte),
  "Drizzle's inArray": drizzle('in', (hybrid, a, b) => inArray(hybrid, [a, b])),
};

const isFarBelow = (value) => typeof value === 'bigint' && value < Number.MIN_SAFE_INTEGER;

/** The named filter, or the hybrid's own operator where docs/api.md says that Drizzle's means something else. */
export function filterFor(dialect, name, hybrid, values) {
  // A text column is ordered by its own collation, in a filter as in a sort. test/runtime/collation holds the two together.
  const isText = is(hybrid.decoder, Column) && values.some((value) => typeof value === 'string');
  if (isText && /lt|gte|between/.test(name)) return filters.in;
  const { own } = filters[name];
  const differs =
    values.includes(null) ||
    is(hybrid.decoder, Column) ||
    (dialect === 'sqlite' && own === 'in' && values.some(isFarBelow));
  return filters[own && differs ? own : name];
}

/** Whether `orderBy` is promised to sort a hybrid with these values as JavaScript would. */
export const sortsExactly = (dialect, hybrid, values) =>
  !is(hybrid.decoder, Column) && !(dialect === 'sqlite' && values.some(isFarBelow));

/** The first of some values that is less than the one before it. Each database has its own place for NULL. */
export const outOfOrder = (values) =>
  values.filter((value) => value !== null).find((value, index, all) => index > 0 && below(value, all[index - 1]));
