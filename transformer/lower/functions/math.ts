import { DOUBLE, NAN } from '../../../runtime/shape.js';
import { and, compare, dereferenced, isSqlNull, not } from '../../ir/logic.js';
import { call as primitive, can, FALSE, FLOAT, literal, SAFE } from '../../ir/make.js';
import type { Node } from '../../ir/nodes.js';
import * as numbers from '../../ir/numbers.js';
import type { Operation } from '../../ir/operations.js';
import { exp, partial, power } from '../../ir/powers.js';
import { absent, scalar, toNumber, toTest, toText } from '../coerce.js';
import { itemsOfArray } from '../lists/items.js';
import { asList } from '../lists/json.js';
import { extremeOf } from '../lists/relations.js';
import { withExtreme } from '../lists/totals.js';
import { is, type Rows } from '../values.js';
import type { Call, CallRule } from './call.js';
import { fixed, parseDecimal, parseInteger } from './parsing.js';

const of =
  (apply: (x: Node) => Node): CallRule =>
  (call) =>
    apply(call.takes(1).number(0));

const approximate =
  (rule: CallRule): CallRule =>
  (call) => {
    call.cx.found.differences.add('lastDigit');
    return rule(call);
  };

const transcendental = (operation: Operation, inDomain?: (x: Node) => Node): CallRule =>
  approximate(of((x) => partial(operation, x, inDomain)));

const positive = (x: Node): Node => compare('>', x, literal(0));
const withinOne = (x: Node): Node => compare('<=', numbers.abs(x), literal(1));

function extreme(kind: 'min' | 'max'): CallRule {
  const operation = kind === 'min' ? 'least' : 'greatest';
  return (call) => {
    const { cx } = call;
    const fixed: Node[] = [];
    const spread: Rows[] = [];
    call.args.forEach((argument, i) => {
      if (!cx.ts.isSpreadElement(argument)) return void fixed.push(call.number(i));
      const items = asList(cx, cx.expression(call.state, argument.expression), argument);
      if (is(items, 'rows')) return void spread.push(items);
      if (!is(items, 'array'))
        return call.refuse(i, 'a spread that is no relation or array literal', 'List the values');
      return void fixed.push(...itemsOfArray(items, argument).map((item) => toNumber(item, argument)));
    });
    if (fixed.length === 0) {
      if (spread.length > 1) call.refuse(1, 'several spreads and no plain value', 'Add a plain value, such as 0');
      return spread.length === 0 ? literal(NaN) : extremeOf(cx, spread[0], kind, call.node).node;
    }
    return spread.reduce(
      (best, rows) => withExtreme(cx, best, rows, kind, call.node),
      numbers.extreme(operation, fixed),
    );
  };
}

function atan2(call: Call): Node {
  const args = [call.takes(2).number(0), call.number(1)];
  const signed = args.findIndex((arg) => numbers.mayBeNegativeZero(arg));
  if (signed >= 0) call.refuse(signed, 'a value that can be -0', 'Use a column, or a sum or difference such as 0 - x');
  return primitive('atan2', args.map(numbers.toDouble), FLOAT);
}

/** A test that is false of whatever is not a number. */
const ofNumber =
  (test: (x: Node) => Node): CallRule =>
  (call) => {
    const x = scalar(call.takes(1).value(0), call.at(0));
    return x.type.kind === 'number' ? and(not(absent(x)), test(dereferenced(x))) : FALSE;
  };

const isFinite = (x: Node): Node =>
  can(x, DOUBLE) && x.kind !== 'literal' ? compare('<=', numbers.abs(x), literal(Number.MAX_VALUE)) : not(isSqlNull(x));

function toBigint(call: Call): Node {
  const given = dereferenced(scalar(call.takes(1).value(0), call.at(0)));
  if (given.type.kind === 'bigint') return given;
  if (!['number', 'boolean', 'none'].includes(given.type.kind)) call.refuse(0, 'what is not a number', 'Pass a number');
  // JavaScript throws on a fraction, so those rows have no answer to match.
  const whole = numbers.toInteger(toNumber(given, call.at(0)));
  return whole.kind === 'literal' && !can(whole, NAN)
    ? literal(BigInt(whole.value as number))
    : primitive('toBigint', [whole], { kind: 'bigint', shape: 0 });
}

const print: CallRule = (call) => toText(call.takes(0).self, call.node);

export const numberFunctions: Record<string, CallRule> = {
  'Math.abs': of(numbers.abs),
  'Math.sign': of(numbers.sign),
  'Math.round': of(numbers.round),
  'Math.floor': of((x) => numbers.rounded('floor', x)),
  'Math.ceil': of((x) => numbers.rounded('ceil', x)),
  'Math.trunc': of((x) => numbers.rounded('trunc', x)),
  'Math.min': extreme('min'),
  'Math.max': extreme('max'),
  'Math.sqrt': of((x) => partial('sqrt', x, (y) => compare('>=', y, literal(0)))),
  'Math.pow': approximate((call) => power(call.takes(2).number(0), call.number(1))),
  'Math.exp': approximate(of(exp)),
  'Math.log': transcendental('ln', positive),
  'Math.log10': transcendental('log10', positive),
  'Math.log2': approximate(of((x) => numbers.divide(partial('ln', x, positive), literal(Math.LN2)))),
  'Math.sin': transcendental('sin'),
  'Math.cos': transcendental('cos'),
  'Math.tan': transcendental('tan'),
  'Math.asin': transcendental('asin', withinOne),
  'Math.acos': transcendental('acos', withinOne),
  'Math.atan': transcendental('atan'),
  'Math.atan2': approximate(atan2),
  'Number.isInteger': ofNumber(numbers.isIntegral),
  'Number.isSafeInteger': ofNumber((x) => and(numbers.isIntegral(x), compare('<=', numbers.abs(x), literal(SAFE[1])))),
  'Number.isFinite': ofNumber(isFinite),
  'Number.isNaN': ofNumber((x) => not(compare('=', x, x))),
  isNaN: (call) => {
    const x = call.takes(1).number(0);
    return not(compare('=', x, x));
  },
  isFinite: (call) => isFinite(call.takes(1).number(0)),
  parseInt: parseInteger,
  'Number.parseInt': parseInteger,
  parseFloat: parseDecimal,
  'Number.parseFloat': parseDecimal,
  'Number.prototype.toFixed': fixed,
  'Number.prototype.valueOf': (call) => call.takes(0).self,
  'Number.prototype.toString': print,
  'BigInt.prototype.toString': print,
  'Boolean.prototype.toString': print,
  Number: (call) => (call.args.length === 0 ? literal(0) : call.takes(1).typed(0).number(0)),
  String: (call) => (call.args.length === 0 ? literal('') : call.takes(1).typed(0).text(0)),
  Boolean: (call) => toTest(call.takes(1).value(0), call.at(0)),
  BigInt: toBigint,
};
