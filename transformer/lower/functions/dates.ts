import { NAN } from '../../../runtime/format.js';
import { refuse } from '../../diagnostics/finding.js';
import { and, compare, cond } from '../../ir/logic.js';
import { DATE_RANGE, STRING, call as primitive, constantOf, integer, literal, retype, without } from '../../ir/make.js';
import type { Node, Range } from '../../ir/nodes.js';
import { add, remainder, rounded, subtract, toInteger, within } from '../../ir/numbers.js';
import type { Operation } from '../../ir/operations.js';
import { scalar } from '../coerce.js';
import { quote } from '../lowering.js';
import type { Call, Rule } from './call.js';

const field =
  (operation: Operation, range: Range): Rule =>
  (call) =>
    primitive(operation, [call.takes(0).self], integer(range));

const time = (call: Call): Node => retype(call.takes(0).self, { kind: 'number' });

function now(call: Call): Node {
  call.takes(0).cx.differences.add('clock');
  return primitive('now', [], integer(DATE_RANGE));
}

/** A date a century or so beyond one in range is not worth a test on every row. */
const NEAR_RANGE: Range = [DATE_RANGE[0] - 2 ** 42, DATE_RANGE[1] + 2 ** 42];

function dateAt(milliseconds: Node): Node {
  const inRange = and(
    compare('>=', milliseconds, literal(DATE_RANGE[0])),
    compare('<=', milliseconds, literal(DATE_RANGE[1])),
  );
  const valid = within(milliseconds.type.range, NEAR_RANGE)
    ? milliseconds
    : cond(inRange, without(milliseconds, NAN), literal(NaN));
  const whole = rounded('trunc', valid);
  return retype(toInteger(whole.kind === 'literal' ? whole : retype(whole, { range: DATE_RANGE })), {
    kind: 'date',
    range: DATE_RANGE,
  });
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

export const dateFunctions: Record<string, Rule> = {
  'new Date': newDate,
  'Date.now': now,
  'Date.UTC': utc,
  'Date.prototype.getTime': time,
  'Date.prototype.valueOf': time,
  'Date.prototype.getUTCFullYear': field('year', [0, 10000]),
  'Date.prototype.getUTCMonth': (call) => subtract(field('month', [1, 12])(call) as Node, literal(1)),
  'Date.prototype.getUTCDate': field('day', [1, 31]),
  'Date.prototype.getUTCDay': field('weekday', [0, 6]),
  'Date.prototype.getUTCHours': field('hour', [0, 23]),
  'Date.prototype.getUTCMinutes': field('minute', [0, 59]),
  'Date.prototype.getUTCSeconds': field('second', [0, 59]),
  // Counted from a whole second before the year 1, so that the remainder is never negative.
  'Date.prototype.getUTCMilliseconds': (call) => remainder(add(time(call), literal(-DATE_RANGE[0])), literal(1000)),
  'Date.prototype.toISOString': (call) => primitive('isoString', [call.takes(0).self], STRING),
};
