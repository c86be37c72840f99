import { DATE_RANGE } from '../../runtime/format.js';
import { except, FRACTION, NAN } from '../../runtime/shape.js';
import type { Range } from '../../runtime/tables/column-types.js';
import { and, compare, cond } from './logic.js';
import { ALL_DATES, call, integer, literal, retype, STRING, within, without } from './make.js';
import type { Node } from './nodes.js';
import { abs, add, divide, multiply, remainder, rounded, subtract, toInteger } from './numbers.js';
import type { Operation } from './operations.js';
import { concat, substring } from './strings.js';

/** JavaScript's dates, which are milliseconds. Its calendar goes far beyond any database's. */

/** 400 years, after which the calendar repeats, weekdays too. */
const CYCLE = 146_097 * 86_400_000;

export const timeOf = (date: Node): Node => retype(date, { kind: 'number' });

/** `new Date(milliseconds)` */
export function dateAt(milliseconds: Node): Node {
  const isValid = within(milliseconds.type.range, ALL_DATES);
  const inRange = and(
    compare('>=', milliseconds, literal(ALL_DATES[0])),
    compare('<=', milliseconds, literal(ALL_DATES[1])),
  );
  const whole = rounded('trunc', isValid ? milliseconds : cond(inRange, without(milliseconds, NAN), literal(NaN)));
  const range = within(whole.type.range, ALL_DATES) ? whole.type.range : ALL_DATES;
  return retype(toInteger(whole.kind === 'literal' ? whole : retype(whole, { range })), { kind: 'date', range });
}

const isNear = (date: Node): boolean => within(date.type.range, DATE_RANGE);

/** What is left of a time after whole periods, never negative. No step passes 2^53, as a SQLite parameter may be a real. */
const intoPeriod = (date: Node, period: number): Node =>
  remainder(add(remainder(timeOf(date), literal(period)), literal(period)), literal(period));

/** A date that every database has, with the same fields but for the year. */
const nearby = (date: Node): Node => (isNear(date) ? date : dateAt(intoPeriod(date, CYCLE)));

export const dateField = (operation: Operation, range: Range, date: Node): Node =>
  call(operation, [nearby(date)], integer(range));

export function yearOf(date: Node): Node {
  const near = nearby(date);
  const year = call('year', [near], integer([1, 9999]));
  if (near === date) return year;
  const cycles = divide(subtract(timeOf(date), timeOf(near)), literal(CYCLE));
  const whole =
    cycles.kind === 'literal'
      ? cycles
      : retype(cycles, { shape: except(cycles.type.shape, FRACTION), range: [-686, 686] });
  return add(year, multiply(toInteger(whole), literal(400)));
}

/** Counted from a whole second before the date, so that the remainder is never negative. */
export const millisecondsOf = (date: Node): Node =>
  isNear(date) ? remainder(add(timeOf(date), literal(-DATE_RANGE[0])), literal(1000)) : intoPeriod(date, 1000);

export function isoString(date: Node): Node {
  const text = call('isoString', [nearby(date)], STRING);
  if (isNear(date)) return text;
  const year = yearOf(date);
  const sign = cond(
    compare('<', year, literal(0)),
    literal('-'),
    cond(compare('>', year, literal(9999)), literal('+'), literal('')),
  );
  const digits = concat(literal('00000'), call('integerText', [abs(year)], STRING));
  const width = cond(compare('=', sign, literal('')), literal(4), literal(6));
  return concat(sign, call('right', [digits, width], STRING), substring(text, literal(4)));
}
