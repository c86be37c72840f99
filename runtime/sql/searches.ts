import type { Storage } from '../tables/column-types.js';
import { factsOf } from '../drizzle/internals.js';
import { READS_CLOCK } from '../format.js';
import type { Scope } from '../rows/scope.js';
import { parameterOf } from './bind.js';
import { seek } from './compare.js';
import type { Operator } from './comparison-rules.js';
import { fill, type Fragment, join, q, type SqlValue, text, withTraits } from './fragment.js';

/**
 * Tests whose best SQL depends on what only the runtime knows of a column. The compiler supplies SQL that is always right,
 * and these improve on it where they can. They never do in a definition, whose text must not change.
 */

/** Compares `left` with `right`, or else the current time, plus `offset` ms. Undefined if that needs them as numbers. */
export function datesCompared(
  scope: Scope,
  left: SqlValue,
  operator: Operator,
  right: SqlValue | undefined,
  offset: Fragment | undefined,
): Fragment | undefined {
  const [own, other] = [left.origin, right?.origin];
  const { laterBy } = scope.dialect.searches;
  if (scope.asDefined || !laterBy || !own || own.given || operator === '=' || operator === '<>') return undefined;
  if (right ? !other || other.given || other.storage.wall !== own.storage.wall : !own.storage.clock) return undefined;
  const date = other
    ? fill(other.storage.truncated, other.stored)
    : withTraits(text(own.storage.clock as string), READS_CLOCK);
  // A Date drops the column's microseconds, so `left > x` becomes `left >= x + 1 ms`. Against the clock, which has
  // microseconds too, the operator stays.
  const isPastEnd = other && own.storage.truncated && (operator === '>' || operator === '<=');
  const how = text(!isPastEnd ? operator : operator === '>' ? '>=' : '<');
  // A sum with a whole 1 could overflow the offset's type.
  const by = !isPastEnd ? offset : offset ? q`(${offset} + 1.0)` : text('1');
  return by ? laterBy(own.stored, how, date, by) : q`${own.stored} ${how} ${date}`;
}

/** Lets `date`, which is `column` or else the current time plus `offset` ms, be selected and stored by date arithmetic. */
export function keptAsDate(scope: Scope, date: SqlValue, column: SqlValue | undefined, offset: number): SqlValue {
  const { shifting } = scope.dialect.searches;
  const own = column?.origin;
  if (scope.asDefined || !shifting || (column && (!own || own.given))) return date;
  const asStored = ({ wall, clock }: Storage): Fragment | undefined => {
    if (!clock || (own && own.storage.wall !== wall)) return undefined;
    const start = own
      ? fill(own.storage.truncated, own.stored)
      : withTraits(fill(shifting.truncated, text(clock)), READS_CLOCK);
    return offset === 0
      ? q`(${start})`
      : q`(${start} ${text(offset < 0 ? '-' : '+')} ${shifting.by(Math.abs(offset))})`;
  };
  return { ...date, asStored };
}

/** Whether a text column is one of `others`. `literals` has the text of those that are written into the SQL. */
export function textAmong(
  scope: Scope,
  column: SqlValue,
  others: readonly SqlValue[],
  literals: readonly unknown[],
  exact: Fragment,
): Fragment {
  const { dialect, asDefined } = scope;
  const narrowing = seek(dialect, column, others);
  const { origin } = column;
  if (asDefined || !origin || narrowing.size === 0) return q`${narrowing}${exact}`;
  const isLabel = (other: SqlValue, i: number): boolean =>
    !!origin.storage.labels?.includes((literals[i] ?? other.source?.value) as string);
  // A cast from text to an enum hides a parameter from a partial index, so the parameter goes bare.
  if (others.every(isLabel))
    return q`${origin.stored} in (${join(
      others.map((other) => (other.source ? parameterOf(other) : other)),
      ', ',
    )})`;
  // SQL that is passed as an argument may have a collation of its own.
  const isPlain = others.every((other, i) => other.source || literals[i] !== undefined);
  if (!origin.storage.isExact || !isPlain) return q`${narrowing}${exact}`;
  const list = join(others, ', ');
  return others.length > 1 || others[0].isList ? q`${origin.stored} in (${list})` : q`${origin.stored} = ${list}`;
}

export function arrayHolds(scope: Scope, { origin }: SqlValue, item: Fragment, exact: Fragment): Fragment {
  const narrowing =
    origin &&
    !origin.given &&
    !scope.asDefined &&
    scope.dialect.searches.arrayHolds(factsOf(origin.column), origin.stored, item);
  return narrowing ? q`(${narrowing} and ${exact})` : exact;
}
