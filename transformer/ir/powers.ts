import { SQL_NULL } from '../../runtime/shape.js';
import { isExtreme } from './extremes.js';
import { and, compare, cond, or } from './logic.js';
import { FLOAT, call, literal, within, without } from './make.js';
import type { Node } from './nodes.js';
import { abs, clamp, divisor, double, isIntegral, isWhole, multiply, nan, number, toDouble } from './numbers.js';
import type { Operation } from './operations.js';

/** Powers and the other functions that a database fails on outside their domains. */

/** A function of a double, which is NaN where `inDomain` does not hold. */
export function partial(operation: Operation, node: Node, inDomain?: (x: Node) => Node): Node {
  const x = toDouble(node);
  return call(operation, [inDomain ? cond(inDomain(node), without(x, SQL_NULL), nan()) : x], FLOAT);
}

/** Beyond these, exp() is infinite or zero, and databases fail. */
const MAX_EXPONENT = 709.782712893384;
const MIN_EXPONENT = -745.1332;

export function exp(x: Node): Node {
  const finite = partial('exp', x, (power) =>
    and(compare('<=', power, literal(MAX_EXPONENT)), compare('>=', power, literal(MIN_EXPONENT))),
  );
  return cond(compare('<', x, literal(MIN_EXPONENT)), literal(0), finite);
}

export function power(base: Node, exponent: Node): Node {
  const [x, y] = [number(base), number(exponent)];
  if (x !== undefined && y !== undefined) return literal(x ** y);
  if (y === 0) return literal(1);
  if (y === 1) return base;
  if (y === 2 && base.type.range) return multiply(base, base);
  const zero = literal(0);
  const magnitude =
    x === undefined ? call('ln', [divisor(abs(toDouble(base)))], FLOAT) : literal(Math.log(Math.abs(x)));
  // The exponent is clamped. That changes no result, since a far smaller one already overflows for any base but 1.
  const logarithm = multiply(isExtreme(exponent) ? clamp(exponent, [-1e30, 1e30]) : exponent, magnitude);
  const real = isWhole(exponent) ? literal(true) : or(compare('>', base, zero), isIntegral(exponent));
  const defined = and(real, compare('<', logarithm, literal(MAX_EXPONENT)));
  const whole = isWhole(base) && isWhole(exponent) && within(exponent.type.range, [0, Infinity]);
  // The guard is inside the call, where no planner can move it.
  const safeBase = cond(and(defined, compare('>=', logarithm, literal(MIN_EXPONENT))), toDouble(base), nan());
  const vanishes = or(
    and(compare('=', base, zero), compare('>', exponent, zero)),
    and(real, compare('<', logarithm, literal(MIN_EXPONENT))),
  );
  return cond(
    compare('=', exponent, zero),
    literal(1),
    cond(vanishes, zero, call('power', [safeBase, toDouble(exponent)], double(whole))),
  );
}
