import type { Range } from '../../../runtime/column-types.js';
import { refuse } from '../../diagnostics/finding.js';
import { dateAt, fieldOf, isoString, millisecondsOf, timeOf, yearOf } from '../../ir/dates.js';
import { call as primitive, constantOf, integer, literal } from '../../ir/make.js';
import type { Node } from '../../ir/nodes.js';
import { subtract } from '../../ir/numbers.js';
import type { Operation } from '../../ir/operations.js';
import { scalar } from '../coerce.js';
import { quote } from '../lowering.js';
import type { Call, CallRule } from './call.js';

const of =
  (apply: (date: Node) => Node): CallRule =>
  (call) =>
    apply(call.takes(0).self);

const field = (operation: Operation, range: Range): CallRule => of((date) => fieldOf(operation, range, date));

/** From 1970 to the year 3084, so that a date some centuries from now needs no guard. */
const CLOCK: Range = [0, 2 ** 45];

function now(call: Call): Node {
  call.takes(0).cx.differences.add('clock');
  return primitive('now', [], integer(CLOCK));
}

function newDate(call: Call): Node {
  const local = (fix: string): never =>
    refuse('local-time', call.node, `uses ${quote(call.node)}, which depends on the process's time zone`, fix);
  if (call.args.length === 0) return dateAt(now(call));
  if (call.args.length > 1) local('Use new Date(Date.UTC(…))');
  const given = scalar(call.value(0), call.at(0));
  if (given.type.kind !== 'string') return dateAt(call.number(0));
  const text = constantOf(given);
  if (typeof text !== 'string') call.refuse(0, 'text that is not a literal', "Give the column mode: 'date'");
  if (!/^\d{4}(-\d\d){0,2}(T[\d:.]+(Z|[+-]\d\d:\d\d))?$/.test(text))
    local("Write it in ISO form with its zone, as in '2030-01-01T00:00:00Z'");
  return dateAt(literal(Date.parse(text)));
}

function utc(call: Call): Node {
  const parts = call.args.map(
    (_, i) => (constantOf(call.number(i)) as number | undefined) ?? call.refuse(i, 'an argument that is not a literal'),
  );
  return literal(Date.UTC(...(parts as [number, number])));
}

export const dateFunctions: Record<string, CallRule> = {
  'new Date': newDate,
  'Date.now': now,
  'Date.UTC': utc,
  'Date.prototype.getTime': of(timeOf),
  'Date.prototype.valueOf': of(timeOf),
  'Date.prototype.getUTCFullYear': of(yearOf),
  'Date.prototype.getUTCMonth': of((date) => subtract(fieldOf('month', [1, 12], date), literal(1))),
  'Date.prototype.getUTCDate': field('day', [1, 31]),
  'Date.prototype.getUTCDay': field('weekday', [0, 6]),
  'Date.prototype.getUTCHours': field('hour', [0, 23]),
  'Date.prototype.getUTCMinutes': field('minute', [0, 59]),
  'Date.prototype.getUTCSeconds': field('second', [0, 59]),
  'Date.prototype.getUTCMilliseconds': of(millisecondsOf),
  'Date.prototype.toISOString': of(isoString),
};
