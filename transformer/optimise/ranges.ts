import { DATE_RANGE } from '../../runtime/format.js';
import { NAN } from '../../runtime/shape.js';
import type { Operator } from '../../runtime/sql/comparison-rules.js';
import {
  asDate,
  DATE,
  DAY,
  fromFields,
  monthsLater,
  shifted,
  startOfMonth,
  startOfPeriod,
  startOfYear,
} from '../ir/calendar.js';
import { timeOf } from '../ir/dates.js';
import { isSame } from '../ir/identity.js';
import { and, compare, cond, MIRRORED } from '../ir/logic.js';
import { argsOf, call, constantOf, isNullLiteral, literal, retype, TRUE, within } from '../ir/make.js';
import type { Node, NodeOf } from '../ir/nodes.js';
import { add, clamp, isBigint, isInteger, isWhole, multiply, number, subtract } from '../ir/numbers.js';
import { isDateColumn, summandsOf, withoutToDouble } from './linear.js';
import { asNullableAs, rewrite } from './rewrite.js';

/** Turns a test of a year, a day or a count of whole days into a range of the time that it was computed from. */

/** A function of a whole number that never falls. Each bound is the least input for which it is at least, or above, `k`. */
interface Rising {
  readonly input: Node;
  atLeast(k: Node): Node;
  above(k: Node): Node;
}

const one = literal(1);
const next = (k: Node): Node => add(k, one);

/** A whole number over constants. A time has so few bits that rounding cannot carry the quotient across a whole number. */
function quotientIn(node: Node): { input: Node; divisor: Node } | undefined {
  let [input, divisor] = [node, 1];
  for (let steps = 0, args; steps < 4 && (args = argsOf(input, 'divide')); steps++) {
    const by = number(args[1]) ?? NaN;
    if (!Number.isSafeInteger(by) || by <= 0) return undefined;
    [input, divisor] = [withoutToDouble(args[0]), divisor * by];
  }
  return input !== node && isInteger(input) && within(input.type.range, [-(2 ** 49), 2 ** 49])
    ? { input, divisor: literal(divisor) }
    : undefined;
}

function scaled(node: Node): Rising | undefined {
  const rounding = node.kind === 'call' && ['floor', 'ceil', 'trunc'].includes(node.operation) ? node : undefined;
  const { input, divisor } = quotientIn(rounding?.args[0] ?? node) ?? {};
  if (!input || !divisor) return undefined;
  const from = (k: Node): Node => multiply(k, divisor);
  const after = (k: Node): Node => next(from(k));
  if (!rounding) return { input, atLeast: from, above: after };
  const atLeast = (k: Node): Node => {
    const up = (): Node => after(subtract(k, one));
    return rounding.operation === 'floor'
      ? from(k)
      : rounding.operation === 'ceil'
        ? up()
        : cond(compare('>', k, literal(0)), from(k), up());
  };
  return { input, atLeast, above: (k) => atLeast(next(k)) };
}

function startOfYearNumbered(year: Node): Node {
  const [other] = argsOf(argsOf(year, 'add', 'subtract')?.[0] ?? year, 'year') ?? [];
  if (other && within(year.type.range, [-100, 10_100])) return timeOf(fromFields([year]));
  const start = monthsLater(asDate(literal(0)), multiply(subtract(clamp(year, [1, 9999]), literal(1970)), literal(12)));
  return cond(compare('>', year, literal(9999)), literal(DATE_RANGE[1] + 1), timeOf(start));
}

function onCalendar(node: Node, k: Node): Rising | undefined {
  const [input, period] = argsOf(node, 'year', 'startOfYear', 'startOfMonth', 'startOfPeriod') ?? [];
  if (!input) return undefined;
  if (argsOf(node, 'year'))
    return { input, atLeast: startOfYearNumbered, above: (year) => startOfYearNumbered(next(year)) };
  if (!isInteger(k) || !within(k.type.range, DATE_RANGE)) return undefined;
  const start = (time: Node): Node =>
    period
      ? startOfPeriod(asDate(time), number(period) as number)
      : argsOf(node, 'startOfYear')
        ? startOfYear(asDate(time))
        : startOfMonth(asDate(time));
  const above = (time: Node): Node =>
    timeOf(
      period ? shifted(start(time), period) : monthsLater(start(time), literal(argsOf(node, 'startOfYear') ? 12 : 1)),
    );
  const isStart = (time: Node): boolean => isSame(start(time), asDate(time));
  return { input, atLeast: (time) => (isStart(time) ? time : above(subtract(time, one))), above };
}

const risingIn = (node: Node, k: Node): Rising | undefined =>
  scaled(withoutToDouble(node)) ?? onCalendar(withoutToDouble(node), k);

const readsDate = (node: Node): boolean => summandsOf(node).some((summand) => isDateColumn(summand.node));

function asRange(operator: Operator, left: Node, k: Node): Node | undefined {
  const rising =
    operator !== '<>' && k.rows.length === 0 && isWhole(k) && !isNullLiteral(k) ? risingIn(left, k) : undefined;
  if (!rising || !readsDate(rising.input)) return undefined;
  const whole = retype(number(k) === undefined ? k : literal(number(k)), { kind: 'number' });
  const test = (how: '>=' | '<', bound: Node): Node =>
    compare(how, asNullableAs(retype(rising.input, { kind: 'number' }), left), bound);
  if (operator === '=') return and(test('>=', rising.atLeast(whole)), test('<', rising.above(whole)));
  return test(
    operator.startsWith('>') ? '>=' : '<',
    operator === '>' || operator === '<=' ? rising.above(whole) : rising.atLeast(whole),
  );
}

/** `toISOString().slice(0, 10) === day`. Text that is no day finds nothing by the test itself, which stays. */
function onIsoDay(test: NodeOf<'compare'>, left: Node, text: Node): Node | undefined {
  const [iso, from, count] = argsOf(left, 'substring') ?? [];
  const [date] = (iso && argsOf(iso, 'isoString')) ?? [];
  if (
    test.operator !== '=' ||
    !date ||
    !isDateColumn(date) ||
    number(from) !== 1 ||
    number(count) !== 10 ||
    text.rows.length > 0
  )
    return undefined;
  const known = constantOf(text);
  const time = typeof known === 'string' ? Date.parse(known) : NaN;
  const isDay = !Number.isNaN(time) && new Date(time).toISOString().slice(0, 10) === known;
  if (known !== undefined && !isDay) return undefined;
  const stored = asNullableAs(timeOf(date), left);
  const start = isDay ? literal(time) : timeOf(call('parseIso', [text], { ...DATE, shape: DATE.shape | NAN }));
  return and(compare('>=', stored, start), compare('<', stored, add(start, literal(DAY))), isDay ? TRUE : test);
}

export const ranges = (root: Node): Node =>
  rewrite(root, (node) => {
    if (node.kind !== 'compare') return undefined;
    const { operator, left, right } = node;
    if (left.type.kind === 'string') return onIsoDay(node, left, right) ?? onIsoDay(node, right, left);
    return isBigint(left) || isBigint(right)
      ? undefined
      : (asRange(operator, left, right) ?? asRange(MIRRORED[operator], right, left));
  });

/** Whether a number or a date is computed from one date column in a way that these passes can undo. */
export function isOnTimeline(node: Node): boolean {
  const summands = summandsOf(risingIn(node, literal(0))?.input ?? node).filter(
    (summand) => summand.node.rows.length > 0,
  );
  return node.kind === 'call' && summands.length === 1 && isDateColumn(summands[0].node);
}
