import { DOUBLE, except, FRACTION, INTEGER, mayBe, NAN, only, SQL_NULL } from '../../runtime/shape.js';
import type { Range } from '../../runtime/tables/column-types.js';
import { isExtreme } from './extremes.js';
import { compare, cond, isSqlNull, not, unite } from './logic.js';
import {
  argsOf,
  call,
  can,
  constantOf,
  FLOAT,
  integer,
  isNullLiteral,
  literal,
  make,
  retype,
  someNode,
  within,
} from './make.js';
import type { Hazards, Node, ValueType } from './nodes.js';
import type { Operation } from './operations.js';

/** JavaScript's arithmetic, on operands that are numbers already: neither null nor undefined. */

const BIGINT: ValueType = { kind: 'bigint', shape: 0 };
/** Integer arithmetic is used only where it cannot overflow 64 bits. Past that, doubles do what JavaScript does. */
export const INT63 = 2 ** 62;

/** The integers that leave room for one more addition. */
export const ROOMY: Range = [-INT63, INT63];

export const isBigint = (node: Node): boolean => node.type.kind === 'bigint';
export const isInteger = (node: Node): boolean => !can(node, DOUBLE | FRACTION);
export const isDouble = (node: Node): boolean => can(node, DOUBLE) && !can(node, INTEGER);
export const isWhole = (node: Node): boolean => !can(node, FRACTION);

export const nan = (): Node => literal(NaN);
export const number = (node: Node): number | undefined =>
  node.kind === 'literal' && typeof node.value === 'number' ? node.value : undefined;
const spanOf = (values: readonly number[]): Range | undefined =>
  values.every(Number.isFinite) ? [Math.min(...values), Math.max(...values)] : undefined;
export const double = (whole: boolean, range?: Range): ValueType =>
  whole ? { kind: 'number', shape: DOUBLE, range } : FLOAT;

export function toDouble(node: Node): Node {
  if (isDouble(node)) return node;
  const type = {
    ...double(isWhole(node), node.type.range),
    shape: only(node.type.shape, FRACTION | SQL_NULL) | DOUBLE,
  };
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
    integer(within(whole.type.range, ROOMY) ? (whole.type.range as Range) : [-2 * INT63, 2 * INT63]),
  );
}

/** One double among the operands makes the operation one on doubles. A literal is the cheapest to make one. */
function asDoubles(a: Node, b: Node): [Node, Node] {
  if (isDouble(a) || isDouble(b)) return [a, b];
  return b.kind === 'literal' ? [a, toDouble(b)] : [toDouble(a), b];
}

function bounded(operation: Operation, a: Node, b: Node, { shape }: ValueType): Node {
  return call(operation, [toDouble(a), toDouble(b)], { kind: 'number', shape: shape | NAN });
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
  if (isInteger(a) && isInteger(b) && within(range, ROOMY)) return call(operation, [a, b], integer(range as Range));
  const type = double(isWhole(a) && isWhole(b), range);
  if (!range && operation === 'multiply' && (isExtreme(a) || isExtreme(b)))
    return bounded('boundedMultiply', a, b, type);
  // Adding an ordinary number cannot overflow: beside the largest double it is rounded away.
  if (!range && isExtreme(a) && isExtreme(b))
    return bounded('boundedAdd', a, operation === 'subtract' ? negate(b) : b, type);
  return call(operation, asDoubles(a, b), type);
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
  if (isNullLiteral(node)) return node;
  if (node.kind === 'literal') return literal(-(node.value as number));
  return unary('negate', node, ([min, max]) => [-max, -min]);
}

export const abs = (node: Node): Node => unary('abs', node, ([min, max]) => [0, Math.max(-min, max)]);

export const sign = (node: Node): Node => call('sign', [node], integer([-1, 1]));

/** Makes a zero divisor NULL, where a database would fail. */
export function divisor(node: Node): Node {
  const { range } = node.type;
  if (node.kind === 'literal') return node.value ? node : nan();
  if (range && (range[0] > 0 || range[1] < 0)) return node;
  return call('nullIf', [node, literal(0)], { ...node.type, shape: node.type.shape | NAN });
}

export function divide(a: Node, b: Node): Node {
  if (isBigint(a)) return call('quotient', [a, divisor(b)], BIGINT);
  const [x, y] = [number(a), number(b)];
  if (x !== undefined && y !== undefined) return literal(x / y);
  if (isExtreme(a) || isExtreme(b)) return bounded('boundedDivide', a, divisor(b), FLOAT);
  return call('divide', asDoubles(a, divisor(b)), FLOAT);
}

function longRemainder(a: Node, b: Node): Node {
  const { shape } = double(isWhole(a) && isWhole(b));
  return call('remainder', [toDouble(a), divisor(toDouble(b))], { kind: 'number', shape: shape | NAN });
}

export function remainder(a: Node, b: Node): Node {
  if (isBigint(a)) return call('modulo', [a, divisor(b)], BIGINT);
  const [x, y] = [number(a), number(b)];
  if (x !== undefined && y !== undefined) return literal(x % y);
  if (isExtreme(a) || isExtreme(b)) return longRemainder(a, b);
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
  return longRemainder(a, b);
}

export function rounded(operation: 'floor' | 'ceil' | 'trunc', node: Node): Node {
  if (isWhole(node)) return node;
  const known = number(node);
  return known === undefined ? call(operation, [toDouble(node)], double(true)) : literal(Math[operation](known));
}

/** Halves go up. Unlike `floor(x + 0.5)` this is exact for every double. */
export function round(node: Node): Node {
  if (isWhole(node)) return node;
  const known = number(node);
  if (known !== undefined) return literal(Math.round(known));
  const twice = call('multiply', asDoubles(node, literal(2)), FLOAT);
  const nearest = rounded('ceil', call('divide', [rounded('floor', twice), literal(2)], FLOAT));
  if (!isExtreme(node)) return nearest;
  // A very large number is whole already, and doubling it could overflow.
  const either = cond(compare('<', abs(node), literal(2 ** 52)), nearest, toDouble(node));
  return retype(either, { shape: except(either.type.shape, FRACTION) });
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
  return call(operation, contenders, { ...type, range: mayBe(type.shape, FRACTION) ? undefined : spanOf(bounds) });
}

export function clamp(node: Node, [min, max]: Range): Node {
  if (within(node.type.range, [min, max])) return node;
  const low = within(node.type.range, [min, Infinity]) ? node : extreme('greatest', [node, literal(min)]);
  const clamped = within(node.type.range, [-Infinity, max]) ? low : extreme('least', [low, literal(max)]);
  return isWhole(clamped) && !clamped.type.range ? retype(clamped, { range: [min, max] }) : clamped;
}

/** `Number.isInteger` */
export function isIntegral(node: Node): Node {
  if (isWhole(node)) return not(isSqlNull(node));
  const near = number(node) === undefined ? call('nearWhole', [toDouble(node)], double(true)) : rounded('floor', node);
  return compare('=', node, near);
}

const isUnbounded = (node: Node): boolean =>
  node.kind === 'read'
    ? !!node.hazards.canOverflow
    : isBigint(node) && !!argsOf(node, 'add', 'subtract', 'multiply', 'negate', 'quotient');

/** Whether it computes a bigint that may not fit 64 bits. */
export const canOverflow = (node: Node): boolean => someNode(node, isUnbounded);

function isSquare(node: Node): boolean {
  const [left, right] = argsOf(node, 'multiply', 'boundedMultiply') ?? [];
  const exponent = argsOf(node, 'power')?.[1];
  return exponent ? Number(constantOf(exponent)) % 2 === 0 : !!left && left.id === right.id;
}

/** The operands through which a node can become -0, provided that it cannot make a -0 itself. */
function signedBy(node: Node): readonly Node[] | undefined {
  if (node.kind === 'case') return [node.then, node.otherwise];
  if (node.kind === 'coalesce') return node.args;
  if (isSquare(node)) return [];
  // A sum starts from 0.
  if (node.kind === 'subquery') return 'value' in node.select && node.select.kind !== 'sum' ? [node.select.value] : [];
  return argsOf(node, 'add', 'subtract', 'toDouble', 'sqrt')?.slice(0, 1);
}

/** Whether JavaScript could get -0 here, where an integer in SQL has only 0. */
export function mayBeNegativeZero(node: Node, budget = 8): boolean {
  if (node.type.kind !== 'number') return false;
  if (node.kind === 'literal') return Object.is(node.value, -0);
  if (node.kind === 'read') return node.hazards.negativeZero === true;
  const causes = signedBy(node);
  if (causes) return budget === 0 || causes.some((cause) => mayBeNegativeZero(cause, budget - 1));
  return node.kind === 'call' && !argsOf(node, 'abs', 'length', 'exp', 'cos');
}

export const hazardsOf = (node: Node): Hazards => ({
  canOverflow: canOverflow(node),
  isExtreme: isExtreme(node),
  negativeZero: mayBeNegativeZero(node),
});
