import { DATE_RANGE } from '../../runtime/format.js';
import { INTEGER } from '../../runtime/shape.js';
import { dateField, timeOf, yearOf } from './dates.js';
import { isSame } from './identity.js';
import { and, compare, cond } from './logic.js';
import { argsOf, call, isNullLiteral, literal, retype } from './make.js';
import type { Node, ValueType } from './nodes.js';
import { add, extreme, multiply, negate, number, subtract, toInteger } from './numbers.js';

/**
 * Arithmetic on the calendar, in UTC. Its results are taken to stay in the years 1 to 9999, as columns do, so that they
 * need no guard.
 */

export const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];

export const DATE: ValueType = { kind: 'date', shape: INTEGER, range: DATE_RANGE };

export function asDate(time: Node): Node {
  return retype(time, {
    kind: 'date',
    range: time.kind === 'literal' && !isNullLiteral(time) ? time.type.range : DATE_RANGE,
  });
}

/** A count of days or months as JavaScript takes one: truncated. */
export function wholeCount(count: Node): Node {
  const whole = toInteger(count);
  const [min = -Infinity, max = Infinity] = whole.type.range ?? [];
  // More than this many of any unit is no date, so the product is known to fit 64 bits.
  return Math.max(-min, max) > 2 ** 32 && whole.kind !== 'literal'
    ? retype(whole, { range: [-(2 ** 32), 2 ** 32] })
    : whole;
}

const times = (count: Node, unit: number): Node =>
  unit === 1 ? toInteger(count) : multiply(wholeCount(count), literal(unit));

/** A date that is some whole milliseconds later. */
export function shifted(date: Node, by: Node): Node {
  const [inner, earlier] = argsOf(date, 'add', 'subtract') ?? [];
  const [first, second] = [earlier && number(earlier), number(by)];
  if (first !== undefined && second !== undefined)
    return shifted(inner, literal(second + (argsOf(date, 'add') ? first : -first)));
  return asDate(
    second !== undefined && second < 0 ? subtract(timeOf(date), literal(-second)) : add(timeOf(date), toInteger(by)),
  );
}

const onLiteral = (date: Node, change: (date: Date) => number): Node | undefined =>
  number(date) === undefined ? undefined : asDate(literal(change(new Date(number(date) as number))));

/** The length of the longest period whose start a date is known to be. */
function alignmentOf(date: Node): number {
  const [base, amount] = argsOf(date, 'add', 'subtract', 'startOfPeriod', 'addMonths') ?? [];
  if (argsOf(date, 'startOfYear', 'startOfMonth')) return DAY;
  if (argsOf(date, 'startOfPeriod')) return number(amount) as number;
  if (!base) return [DAY, HOUR, MINUTE, SECOND].find((period) => (number(date) ?? NaN) % period === 0) ?? 1;
  const factor = argsOf(amount, 'multiply')?.[1] ?? amount;
  return argsOf(date, 'addMonths') ? alignmentOf(base) : Math.min(alignmentOf(base), alignmentOf(factor));
}

export function startOfPeriod(date: Node, period: number): Node {
  if (alignmentOf(date) >= period) return date;
  return (
    onLiteral(date, (known) => Math.floor(+known / period) * period) ??
    call('startOfPeriod', [date, literal(period)], DATE)
  );
}

function isStartOfMonth(date: Node): boolean {
  const base = argsOf(date, 'addMonths')?.[0];
  return base ? isStartOfMonth(base) : !!argsOf(date, 'startOfYear', 'startOfMonth');
}

export const startOfMonth = (date: Node): Node =>
  isStartOfMonth(date)
    ? date
    : (onLiteral(date, (known) => Math.floor(known.setUTCDate(1) / DAY) * DAY) ??
      call('startOfMonth', [argsOf(date, 'startOfPeriod')?.[0] ?? date], DATE));

export const startOfYear = (date: Node): Node =>
  onLiteral(date, (known) => Math.floor(known.setUTCMonth(0, 1) / DAY) * DAY) ?? call('startOfYear', [date], DATE);

/** Of a date that is the start of a month. */
export function monthsLater(start: Node, months: Node): Node {
  const count = wholeCount(months);
  const known = number(count);
  if (known === 0) return start;
  const folded =
    known === undefined ? undefined : onLiteral(start, (date) => date.setUTCMonth(date.getUTCMonth() + known));
  const [base, before] = argsOf(start, 'addMonths') ?? [];
  return folded ?? (base ? monthsLater(base, add(before, count)) : call('addMonths', [start, count], DATE));
}

const since = (date: Node, start: Node): Node => (start === date ? literal(0) : subtract(timeOf(date), timeOf(start)));

/** As libraries add months: the last of January becomes the last of February. `isNative` is set if the database does so too. */
export function addMonths(date: Node, months: Node, isNative: boolean): Node {
  if (isStartOfMonth(date) || number(months) === 0) return monthsLater(date, months);
  if (isNative) return call('addMonths', [date, wholeCount(months)], DATE);
  const [month, day] = [startOfMonth(date), startOfPeriod(date, DAY)];
  const sameDay = shifted(monthsLater(month, months), since(day, month));
  const lastDay = shifted(monthsLater(month, add(wholeCount(months), literal(1))), literal(-DAY));
  const clamped = shifted(asDate(extreme('least', [timeOf(sameDay), timeOf(lastDay)])), since(date, day));
  // Every month has these days.
  return cond(compare('<=', dayOf(date), literal(28)), call('addMonths', [date, wholeCount(months)], DATE), clamped);
}

export const monthOf = (date: Node): Node => subtract(dateField('month', [1, 12], date), literal(1));
export const dayOf = (date: Node): Node => dateField('day', [1, 31], date);

/** How far `value` is from `current`, if it is written as `current` plus or minus something. */
function changeFrom(current: Node, value: Node): Node | undefined {
  if (isSame(value, current)) return literal(0);
  const [left, right] = argsOf(value, 'add', 'subtract') ?? [];
  // With a fraction, truncating the sum is not truncating the change.
  if (!left || toInteger(value) !== value) return undefined;
  const [before, isSum] = [changeFrom(current, left), !!argsOf(value, 'add')];
  if (before) return isSum ? add(before, right) : number(before) === 0 ? negate(right) : subtract(before, right);
  return isSum && isSame(right, current) ? left : undefined;
}

const change = (current: Node, value: Node): Node => changeFrom(current, value) ?? subtract(wholeCount(value), current);

const UNITS = [DAY, HOUR, MINUTE, SECOND, 1];

const CLOCK_FIELDS = [
  dayOf,
  (date: Node) => dateField('hour', [0, 23], date),
  (date: Node) => dateField('minute', [0, 59], date),
  (date: Node) => dateField('second', [0, 59], date),
];

/** What `setUTCDate` gives for the field 0, `setUTCHours` for 1, and so on to the milliseconds. */
export function withClockFields(date: Node, first: number, values: readonly Node[]): Node {
  const relative = values.length === 1 && CLOCK_FIELDS[first] && changeFrom(CLOCK_FIELDS[first](date), values[0]);
  if (relative) return shifted(date, times(relative, UNITS[first]));
  const start = first === 0 ? shifted(startOfMonth(date), literal(-DAY)) : startOfPeriod(date, UNITS[first - 1]);
  const set = values.reduce((sum, value, i) => shifted(sum, times(value, UNITS[first + i])), start);
  return shifted(set, since(date, startOfPeriod(date, UNITS[first + values.length - 1])));
}

/** What `setUTCFullYear` or, without a year, `setUTCMonth` gives. A day that the month lacks runs over into the next. */
export function withCalendarFields(
  date: Node,
  year: Node | undefined,
  month: Node | undefined,
  day: Node | undefined,
): Node {
  const ownStart = startOfMonth(date);
  const years = year ? multiply(wholeCount(change(yearOf(date), year)), literal(12)) : literal(0);
  const relative = month ? changeFrom(monthOf(date), month) : literal(0);
  const start = relative
    ? monthsLater(ownStart, add(years, relative))
    : monthsLater(startOfYear(date), add(years, wholeCount(month as Node)));
  if (!day) return shifted(start, since(date, ownStart));
  return shifted(
    shifted(start, times(subtract(wholeCount(day), literal(1)), DAY)),
    since(date, startOfPeriod(date, DAY)),
  );
}

/** The start of a month, which `year` and `month` may say to be some months from that of another date. */
function monthAt(year: Node, month: Node): Node {
  const [other] = argsOf(year, 'year') ?? argsOf(argsOf(year, 'add', 'subtract')?.[0] ?? year, 'year') ?? [];
  const years = other && changeFrom(yearOf(other), year);
  if (!years) {
    const whole = wholeCount(year);
    const isShort = and(compare('>=', whole, literal(0)), compare('<=', whole, literal(99)));
    const sinceEpoch = subtract(cond(isShort, add(whole, literal(1900)), whole), literal(1970));
    return monthsLater(asDate(literal(0)), add(multiply(sinceEpoch, literal(12)), wholeCount(month)));
  }
  const months = changeFrom(monthOf(other), month);
  return monthsLater(
    months ? startOfMonth(other) : startOfYear(other),
    add(multiply(wholeCount(years), literal(12)), months ?? wholeCount(month)),
  );
}

/** `Date.UTC(year, month, …)` */
export function fromFields([year, month = literal(0), day = literal(1), ...clock]: readonly Node[]): Node {
  const start = monthAt(year, month);
  const [other] = argsOf(start, 'startOfMonth') ?? [];
  const days = other && changeFrom(dayOf(other), day);
  const midnight = days
    ? shifted(startOfPeriod(other, DAY), times(days, DAY))
    : shifted(start, times(subtract(wholeCount(day), literal(1)), DAY));
  return clock.slice(0, 4).reduce((sum, value, i) => shifted(sum, times(value, UNITS[i + 1])), midnight);
}
