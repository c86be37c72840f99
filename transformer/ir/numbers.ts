import { DOUBLE, FRACTION, INTEGER, NAN, SQL_NULL } from '../../runtime/format.js';
import { and, coalesce, compare, cond, not, isNull, or, unite } from './logic.js';
import { FLOAT, INT32, call, can, constantOf, integer, argsOf, literal, make, retype, without } from './make.js';
import type { Node, Range, ValueType } from './nodes.js';
import type { Operation } from './operations.js';

/** JavaScript's arithmetic, on operands that are numbers already: neither null nor undefined. */

const BIGINT: ValueType = { kind: 'bigint', shape: 0 };
/** Integer arithmetic is used only where it cannot overflow 64 bits. Past that, doubles do what JavaScript does. */
const INT63 = 2 ** 62;

export const isBigint = (node: Node): boolean => node.type.kind === 'bigint';
export const isInteger = (node: Node): boolean => !can(node, DOUBLE | FRACTION);
export const isDouble = (node: Node): boolean => can(node, DOUBLE) && !can(node, INTEGER);
export const isWhole = (node: Node): boolean => !can(node, FRACTION);
export const within = (range: Range | undefined, [min, max]: Range): boolean =>
  !!range && range[0] >= min && range[1] <= max;

const nan = (): Node => literal(NaN);
const number = (node: Node): number | undefined =>
  node.kind === 'literal' && typeof node.value === 'number' ? node.value : undefined;
const spanOf = (values: readonly number[]): Range | undefined =>
  values.every(Number.isFinite) ? [Math.min(...values), Math.max(...values)] : undefined;
const double = (whole: boolean, range?: Range): ValueType => (whole ? { kind: 'number', shape: DOUBLE, range } : FLOAT);

export function toDouble(node: Node): Node {
  if (isDouble(node)) return node;
  const type = { ...double(isWhole(node), node.type.range), shape: (node.type.shape & (FRACTION | SQL_NULL)) | DOUBLE };
  return node.kind === 'literal'
    ? make({ kind: 'literal', value: Number(node.value) }, type)
    : call('toDouble', [node], type);
}

/** Truncates. */
export function toInteger(node: Node): Node {
  if (isInteger(node)) return node;
  const known = number(node);
  if (known !== undefined && Number.isSafeInteger(Math.trunc(known))) return literal(Math.trunc(known));
  const whole = rounded('trunc', node);
  return call(
    'toInteger',
    [whole],
    integer(within(whole.type.range, [-INT63, INT63]) ? (whole.type.range as Range) : [-INT63, INT63]),
  );
}

/** One double among the operands makes the operation one on doubles. A literal is the cheapest to make one. */
function asDoubles(a: Node, b: Node): [Node, Node] {
  if (isDouble(a) || isDouble(b)) return [a, b];
  return b.kind === 'literal' ? [a, toDouble(b)] : [toDouble(a), b];
}

function arithmetic(operation: Operation, apply: (a: number, b: number) => number, a: Node, b: Node): Node {
  if (isBigint(a)) {
    const [x, y] = [constantOf(a), constantOf(b)];
    return x !== undefined && y !== undefined
      ? literal(apply(x as number, y as number))
      : call(operation, [a, b], BIGINT);
  }
  const [x, y] = [number(a), number(b)];
  if (x !== undefined && y !== undefined) return literal(apply(x, y));
  const range =
    a.type.range &&
    b.type.range &&
    spanOf(a.type.range.flatMap((i) => (b.type.range as Range).map((j) => apply(i, j))));
  if (isInteger(a) && isInteger(b) && within(range, [-INT63, INT63]))
    return call(operation, [a, b], integer(range as Range));
  return call(operation, asDoubles(a, b), double(isWhole(a) && isWhole(b), range));
}

export function add(a: Node, b: Node): Node {
  if (number(b) === 0 && a.kind !== 'literal') return a;
  return number(a) === 0 && b.kind !== 'literal' ? b : arithmetic('add', (x, y) => x + y, a, b);
}

export const subtract = (a: Node, b: Node): Node =>
  number(b) === 0 ? a : arithmetic('subtract', (x, y) => x - y, a, b);
export const multiply = (a: Node, b: Node): Node => arithmetic('multiply', (x, y) => x * y, a, b);

/** An operation that keeps the kind of number, and maps each end of its range. */
function unary(operation: Operation, node: Node, map: (range: Range) => Range): Node {
  const operand = isBigint(node) || isInteger(node) ? node : toDouble(node);
  return call(operation, [operand], { ...operand.type, range: operand.type.range && map(operand.type.range) });
}

export function negate(node: Node): Node {
  if (node.kind === 'literal') return literal(-(node.value as number));
  return unary('negate', node, ([min, max]) => [-max, -min]);
}

export const abs = (node: Node): Node => unary('abs', node, ([min, max]) => [0, Math.max(-min, max)]);

export const sign = (node: Node): Node => call('sign', [node], integer([-1, 1]));

/** Makes a zero divisor NULL, where a database would fail. */
function divisor(node: Node): Node {
  const { range } = node.type;
  if (node.kind === 'literal') return node.value ? node : nan();
  if (range && (range[0] > 0 || range[1] < 0)) return node;
  return call('nullIf', [node, literal(0)], { ...node.type, shape: node.type.shape | NAN });
}

export function divide(a: Node, b: Node): Node {
  if (isBigint(a)) return call('quotient', [a, divisor(b)], BIGINT);
  const [x, y] = [number(a), number(b)];
  return x !== undefined && y !== undefined ? literal(x / y) : call('divide', asDoubles(a, divisor(b)), FLOAT);
}

export function remainder(a: Node, b: Node): Node {
  if (isBigint(a)) return call('modulo', [a, divisor(b)], BIGINT);
  const [x, y] = [number(a), number(b)];
  if (x !== undefined && y !== undefined) return literal(x % y);
  if (isWhole(a) && isWhole(b)) {
    const [left, right] = [toInteger(a), toInteger(b)];
    const bound = Math.max(0, Math.max(...(right.type.range as Range).map(Math.abs)) - 1);
    return call(
      'modulo',
      [left, divisor(right)],
      integer([within(left.type.range, [0, Infinity]) ? 0 : -bound, bound]),
    );
  }
  if (isWhole(b)) return call('remainderByWhole', [toDouble(a), divisor(toInteger(b))], FLOAT);
  // Scaling by a power of two is exact, and makes a divisor such as 0.25 or 2.5 whole.
  const scale = y === undefined ? undefined : [2, 4, 8, 16].find((factor) => Number.isInteger(y * factor));
  if (scale) return divide(remainder(multiply(a, literal(scale)), multiply(b, literal(scale))), literal(scale));
  return call('remainder', [toDouble(a), divisor(toDouble(b))], { ...FLOAT, shape: FLOAT.shape | NAN });
}

export function rounded(operation: 'floor' | 'ceil' | 'trunc', node: Node): Node {
  if (isWhole(node)) return node;
  const known = number(node);
  return known === undefined ? call(operation, [toDouble(node)], double(true)) : literal(Math[operation](known));
}

/** Halves go up. Unlike `floor(x + 0.5)` this is exact for every double. */
export function round(node: Node): Node {
  return isWhole(node) ? node : rounded('ceil', divide(rounded('floor', multiply(node, literal(2))), literal(2)));
}

export function extreme(operation: 'least' | 'greatest', nodes: readonly Node[]): Node {
  const pick = operation === 'least' ? Math.min : Math.max;
  const known = nodes.map(number);
  if (known.every((value) => value !== undefined)) return literal(pick(...known));
  const ranges = nodes.map(({ type }) => type.range ?? [-Infinity, Infinity]);
  const bounds: Range = [pick(...ranges.map(([min]) => min)), pick(...ranges.map(([, max]) => max))];
  // An operand that can never win need not be written.
  const contenders = nodes.filter(
    (node, i) =>
      node.kind !== 'literal' ||
      can(node, NAN) ||
      !nodes.some(
        (other, j) =>
          other.kind !== 'literal' &&
          other.kind !== 'read' &&
          other.kind !== 'input' &&
          (operation === 'least' ? ranges[j][1] <= ranges[i][0] : ranges[j][0] >= ranges[i][1]),
      ),
  );
  if (contenders.length === 1) return contenders[0];
  const type = contenders.map((node) => node.type).reduce(unite);
  return call(operation, contenders, { ...type, range: type.shape & FRACTION ? undefined : spanOf(bounds) });
}

export function clamp(node: Node, [min, max]: Range): Node {
  if (within(node.type.range, [min, max])) return node;
  const low = within(node.type.range, [min, Infinity]) ? node : extreme('greatest', [node, literal(min)]);
  const clamped = within(node.type.range, [-Infinity, max]) ? low : extreme('least', [low, literal(max)]);
  return isWhole(clamped) && !clamped.type.range ? retype(clamped, { range: [min, max] }) : clamped;
}

/** A function of a double, which is NaN where `inDomain` does not hold. */
export function partial(operation: Operation, node: Node, inDomain?: (x: Node) => Node): Node {
  const x = toDouble(node);
  return call(operation, [inDomain ? cond(inDomain(node), without(x, SQL_NULL), nan()) : x], FLOAT);
}

/** Beyond these, exp() is infinite or zero, and databases fail. */
const MAX_EXPONENT = 709.782712893384;
const MIN_EXPONENT = -744.44;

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
  const logarithm = multiply(exponent, magnitude);
  const real = isWhole(exponent)
    ? literal(true)
    : or(compare('>', base, zero), compare('=', exponent, rounded('floor', exponent)));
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

const UINT32: Range = [0, 2 ** 32 - 1];

const bits = (operation: Operation, a: Node, b: Node, range: Range): Node => call(operation, [a, b], integer(range));

export function toUint32(node: Node): Node {
  const known = number(node);
  if (known !== undefined) return literal(known >>> 0);
  const whole = coalesce(toInteger(node), literal(0));
  return within(whole.type.range, UINT32) ? whole : bits('bitAnd', whole, literal(UINT32[1]), UINT32);
}

export function toInt32(node: Node): Node {
  const known = number(node);
  if (known !== undefined) return literal(known | 0);
  const whole = coalesce(toInteger(node), literal(0));
  if (within(whole.type.range, INT32)) return whole;
  const shifted = call('add', [whole, literal(2 ** 31)], integer([-INT63, INT63]));
  return subtract(bits('bitAnd', shifted, literal(UINT32[1]), UINT32), literal(2 ** 31));
}

export const bitwise = (operation: 'bitAnd' | 'bitOr' | 'bitXor', a: Node, b: Node): Node =>
  operation !== 'bitAnd' && number(b) === 0 ? toInt32(a) : bits(operation, toInt32(a), toInt32(b), INT32);

export function shift(operator: '<<' | '>>' | '>>>', a: Node, b: Node): Node {
  const known = number(b);
  const by = known === undefined ? bits('bitAnd', toUint32(b), literal(31), [0, 31]) : literal(known & 31);
  const right = (node: Node): Node => (number(by) === 0 ? node : bits('shiftRight', node, by, UINT32));
  if (operator === '>>>') return right(toUint32(a));
  if (operator === '<<')
    return toInt32(
      multiply(
        toInt32(a),
        known === undefined ? bits('shiftLeft', literal(1), by, [1, 2 ** 31]) : literal(2 ** (known & 31)),
      ),
    );
  // Databases differ on shifting a negative number, so it is moved above zero and back.
  const offset = known === undefined ? right(literal(2 ** 31)) : literal(2 ** (31 - (known & 31)));
  return retype(subtract(right(add(toInt32(a), literal(2 ** 31))), offset), { range: INT32 });
}

/** `Number.isInteger` */
export const isIntegral = (node: Node): Node =>
  isWhole(node) ? not(isNull(node)) : compare('=', node, rounded('floor', node));

/** Whether JavaScript could get -0 here, where an integer in SQL has only 0. */
export function mayBeNegativeZero(node: Node, budget = 8): boolean {
  if (node.kind === 'literal') return Object.is(node.value, -0);
  const causes =
    node.kind === 'case'
      ? [node.then, node.otherwise]
      : node.kind === 'coalesce'
        ? node.args
        : argsOf(node, 'add', 'subtract', 'toDouble')?.slice(0, 1);
  if (causes) return budget === 0 || causes.some((cause) => mayBeNegativeZero(cause, budget - 1));
  return node.kind === 'call' && !argsOf(node, 'abs', 'length', 'sqrt', 'exp', 'cos');
}
