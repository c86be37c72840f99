import { and, compare, cond, or } from './logic.js';
import { argsOf, call, literal, make, STRING } from './make.js';
import type { Node } from './nodes.js';
import {
  abs,
  add,
  divide,
  isInteger,
  isWhole,
  multiply,
  number,
  rounded,
  subtract,
  toDouble,
  toInteger,
} from './numbers.js';
import { concat } from './strings.js';

/** `toFixed`, which rounds the exact value of a double: 1.005 is a little less than it looks, and gives 1.00. */

/** Up to here the scale has few enough bits for the products below to be exact. */
export const MOST_DIGITS = 11;

const numbers = new WeakMap<Node, () => Node>();

/** `Number(x.toFixed(n))` without the text, if the node is such text. */
export const numberOfFixed = (text: Node): Node | undefined => numbers.get(text.original ?? text)?.();

/** Text that is only ever parsed back into this number. */
export function textOfNumber(value: Node): Node {
  const text = make({ kind: 'printed', operand: value }, STRING);
  numbers.set(text, () => value);
  return text;
}

/** The size of the number in units of its last digit, rounded. */
function scaled(value: Node, scale: number): Node {
  // In `(cents / 100).toFixed(2)` the quotient is the double nearest to the decimal, so the digits are those of
  // `cents`.
  const [dividend, divisor] = argsOf(value, 'divide') ?? [];
  const whole = dividend && (argsOf(dividend, 'toDouble')?.[0] ?? dividend);
  if (whole && isInteger(whole) && scale % (number(divisor) ?? NaN) === 0 && (number(divisor) as number) >= 1)
    return scale === number(divisor) ? abs(whole) : multiply(abs(whole), literal(scale / (number(divisor) as number)));

  const size = abs(toDouble(value));
  const product = multiply(size, literal(scale));
  const below = rounded('floor', product);
  const rest = subtract(product, below);
  // The product is rounded, which matters only if it lands on a half. Splitting the number shows which way it went.
  const spread = multiply(size, literal(2 ** 27 + 1));
  const head = subtract(spread, subtract(spread, size));
  const error = add(subtract(multiply(head, literal(scale)), product), multiply(subtract(size, head), literal(scale)));
  const half = literal(0.5);
  const goesUp =
    scale === 1
      ? compare('>=', rest, half)
      : or(compare('>', rest, half), and(compare('=', rest, half), compare('>=', error, literal(0))));
  return add(below, cond(goesUp, literal(1), literal(0)));
}

const digitsOf = (whole: Node): Node => call('integerText', [toInteger(whole)], STRING);

export function toFixed(value: Node, digits: number): Node {
  if (number(value) !== undefined) return literal((number(value) as number).toFixed(digits));
  if (isWhole(value)) return concat(digitsOf(value), literal((0).toFixed(digits).slice(1)));
  const scale = 10 ** digits;
  const units = toInteger(scaled(value, scale));
  const isNegative = compare('<', value, literal(0));
  const sign = cond(isNegative, literal('-'), literal(''));
  const text = concat(sign, digits === 0 ? digitsOf(units) : call('decimalText', [units, literal(digits)], STRING));
  numbers.set(text, () => {
    const signed = multiply(scaled(value, scale), call('sign', [value], { ...units.type, range: [-1, 1] }));
    return digits === 0 ? signed : divide(signed, literal(scale));
  });
  return text;
}
