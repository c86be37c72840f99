import { NULLISH } from '../../../runtime/shape.js';
import type { Range } from '../../../runtime/tables/column-types.js';
import { asDate, dayOf, fromFields, MINUTE, monthOf, withCalendarFields, withClockFields } from '../../ir/calendar.js';
import { dateAt, dateField, isoString, millisecondsOf, timeOf, yearOf } from '../../ir/dates.js';
import { cond, dereferenced, isNullish } from '../../ir/logic.js';
import { call as primitive, can, constantOf, integer, literal } from '../../ir/make.js';
import type { Node } from '../../ir/nodes.js';
import { divide, multiply, rounded, subtract } from '../../ir/numbers.js';
import { primitiveOf } from '../calls/classes.js';
import { across, scalar, toNumber, undefinedTest } from '../coerce.js';
import type { Value } from '../values.js';
import type { Call, CallRule } from './call.js';
import { dateFromText, fromLocal, toLocal } from './zones.js';

const of =
  (apply: (date: Node) => Node): CallRule =>
  (call) =>
    apply(call.takes(0).self);

/** From 1970 to the year 3084, so that a date some centuries from now needs no guard. */
const CLOCK: Range = [0, 2 ** 45];

function now(call: Call): Node {
  call.takes(0).cx.found.differences.add('clock');
  return primitive('now', [], integer(CLOCK));
}

const fieldsIn = (call: Call): Node[] => call.args.map((_, i) => call.number(i));

function utc(call: Call): Node {
  const fields = fieldsIn(call.takes(7));
  const known = fields.map(constantOf);
  return known.includes(undefined) ? timeOf(fromFields(fields)) : literal(Date.UTC(...(known as [number, number])));
}

function newDate(call: Call): Value {
  const { cx, node } = call;
  if (call.args.length === 0) return dateAt(now(call));
  if (call.args.length > 1) return fromLocal(cx, asDate(utc(call)), node);
  const convert = (value: Value): Node => {
    const given = scalar(primitiveOf(cx, call.state, value, node), call.at(0));
    if (given.type.kind !== 'string') return dateAt(toNumber(given, call.at(0)));
    // After this refusal `orOuterCall` leaves the call to JavaScript, which parses outer text of any form.
    if (given.kind === 'input' && given.input.from === 'outer') call.refuse(0, 'text from outside the class');
    const date = dateFromText(cx, dereferenced(given), false, node);
    return can(given, NULLISH)
      ? cond(isNullish(given), cond(undefinedTest(given, node), asDate(literal(NaN)), asDate(literal(0))), date)
      : date;
  };
  return across(call.state, call.value(0), convert, node);
}

const GETTERS: Readonly<Record<string, (date: Node) => Node>> = {
  FullYear: yearOf,
  Month: monthOf,
  Date: dayOf,
  Day: (date) => dateField('weekday', [0, 6], date),
  Hours: (date) => dateField('hour', [0, 23], date),
  Minutes: (date) => dateField('minute', [0, 59], date),
  Seconds: (date) => dateField('second', [0, 59], date),
  Milliseconds: millisecondsOf,
};

/** Each with the number of fields that it takes. */
const SETTERS: Readonly<Record<string, readonly [number, (date: Node, fields: Node[]) => Node]>> = {
  FullYear: [3, (date, [year, month, day]) => withCalendarFields(date, year, month, day)],
  Month: [2, (date, [month, day]) => withCalendarFields(date, undefined, month, day)],
  Date: [1, (date, fields) => withClockFields(date, 0, fields)],
  Hours: [4, (date, fields) => withClockFields(date, 1, fields)],
  Minutes: [3, (date, fields) => withClockFields(date, 2, fields)],
  Seconds: [2, (date, fields) => withClockFields(date, 3, fields)],
  Milliseconds: [1, (date, fields) => withClockFields(date, 4, fields)],
};

const setter =
  (count: number, change: (call: Call) => Node): CallRule =>
  (call) => {
    const isStatement = call.takes(count).changes('Change a copy, made with new Date(…)');
    if (call.args.length === 0) call.refuse(0, 'no value', 'Give one');
    return isStatement ? change(call) : timeOf(change(call));
  };

const local = ({ cx, self, node }: Call): Node => toLocal(cx, self, node);

export const dateFunctions: Record<string, CallRule> = {
  'new Date': newDate,
  'Date.now': now,
  'Date.UTC': utc,
  'Date.parse': (call) => timeOf(dateFromText(call.cx, call.takes(1).text(0), false, call.node)),
  'Date.prototype.getTime': of(timeOf),
  'Date.prototype.valueOf': of(timeOf),
  'Date.prototype.setTime': setter(1, (call) => dateAt(call.number(0))),
  'Date.prototype.toISOString': of(isoString),
  'Date.prototype.getTimezoneOffset': (call) => {
    const wall = local(call.takes(0));
    return wall === call.self
      ? multiply(timeOf(wall), literal(0))
      : rounded('trunc', divide(subtract(timeOf(call.self), timeOf(wall)), literal(MINUTE)));
  },
  ...Object.fromEntries([
    ...Object.entries(GETTERS).flatMap(([name, get]): [string, CallRule][] => [
      [`Date.prototype.getUTC${name}`, of(get)],
      [`Date.prototype.get${name}`, (call) => get(local(call.takes(0)))],
    ]),
    ...Object.entries(SETTERS).flatMap(([name, [count, set]]): [string, CallRule][] => [
      [`Date.prototype.setUTC${name}`, setter(count, (call) => set(call.self, fieldsIn(call)))],
      [
        `Date.prototype.set${name}`,
        setter(count, (call) => fromLocal(call.cx, set(local(call), fieldsIn(call)), call.node)),
      ],
    ]),
  ]),
};
