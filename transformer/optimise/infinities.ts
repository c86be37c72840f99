import { NEGATIVE, PADDED, POSITIVE, ROUNDED, type Signs } from '../../runtime/helpers/infinity.js';
import { byName, byObject } from '../../runtime/remember.js';
import { DOUBLE, NAN, SQL_NULL } from '../../runtime/shape.js';
import type { Operator } from '../../runtime/sql/comparison-rules.js';
import { isGiven } from '../ir/decidable.js';
import { infinity, infinityOf } from '../ir/infinity.js';
import { compare, cond, isSqlNull, MIRRORED, not } from '../ir/logic.js';
import { argsOf, call, can, constantOf, FALSE, literal, make, retype, someNode, without } from '../ir/make.js';
import type { Node, NodeOf } from '../ir/nodes.js';
import { extreme, isBigint, isDouble, isWhole, nan, toDouble } from '../ir/numbers.js';
import { mapChildren, onEach, rewrite } from './rewrite.js';

/**
 * Gives `Infinity` its meaning in comparisons, `Math.min` and `Math.max`. One in the source is folded away. An input is
 * marked with the infinities that the runtime may bind as the largest double.
 */

/** Called with the index of an `Infinity` in the source that may give another answer than JavaScript's. */
type OnLost = (index: number) => void;

const BOTH = POSITIVE | NEGATIVE;

/** The operands through which an infinity comes out as one. */
function carriersOf(node: Node): readonly Node[] {
  if (node.kind === 'case') return [node.then, node.otherwise];
  if (node.kind === 'coalesce') return node.args;
  return argsOf(node, 'least', 'greatest', 'negate', 'abs', 'toDouble', 'floor', 'ceil', 'trunc', 'nullIf') ?? [];
}

function carries(isSource: (node: Node) => boolean): (node: Node) => boolean {
  const known: (node: Node) => boolean = byObject((node: Node) => isSource(node) || carriersOf(node).some(known));
  return known;
}

function mayBeBoundInfinity(given: Node): boolean {
  const node = given.original ?? given;
  if (node.type.kind !== 'number' || !can(node, DOUBLE) || infinityOf(node) || 'signs' in node) return false;
  return node.kind === 'lookup' || (isGiven(node) && can(node, NAN));
}

const carriesConstant = carries((node) => !!infinityOf(node));
const carriesRounding = carries((node) => !!argsOf(node, 'floor', 'ceil', 'trunc'));
const carriesInput = carries((node) => mayBeBoundInfinity(node) || 'signs' in node);

/** Whether it reads a float or a decimal, whose index is searched with a margin around the other operand. */
const readsInexactColumn = (node: Node): boolean =>
  someNode(node, (inner) => inner.kind === 'read' && /^(float32|decimal)/.test(inner.stored ?? ''));

/** `use` of each value that a node chooses from, so that it meets an `Infinity` by itself. */
function ofEachValue(node: Node, use: (value: Node) => Node): Node {
  if (!carriesConstant(node) || infinityOf(node)) return use(node);
  if (node.kind === 'case') return cond(node.test, ofEachValue(node.then, use), ofEachValue(node.otherwise, use));
  if (node.kind === 'coalesce') {
    const from = ([first, ...rest]: readonly Node[]): Node =>
      ofEachValue(first, (value) =>
        rest.length === 0 || infinityOf(value)
          ? use(value)
          : cond(isSqlNull(value), from(rest), use(without(value, SQL_NULL))),
      );
    return from(node.args);
  }
  const [operand, ...others] = argsOf(node, 'toDouble', 'floor', 'ceil', 'trunc', 'nullIf') ?? [];
  if (!operand || node.kind !== 'call') return use(node);
  return ofEachValue(operand, (value) => {
    if (infinityOf(value)) return use(value);
    return use(call(node.operation, [node.operation === 'nullIf' ? value : toDouble(value), ...others], node.type));
  });
}

function comparedWithInfinity(operator: Operator, left: Node, right: Node, onLost: OnLost): Node {
  const [a, b] = [left, right].map((side) => infinityOf(side));
  if (!b) return a ? comparedWithInfinity(MIRRORED[operator], right, left, onLost) : compare(operator, left, right);
  const sign = Math.sign(b.value);
  if (carriesInput(left)) return compare(operator, left, literal(sign * Number.MAX_VALUE));
  // A computed infinity is NULL, and cannot be told from NaN.
  if (!a && left.kind !== 'literal' && can(left, NAN)) onLost(b.index);
  const holds = compare(operator, literal(a ? Math.sign(a.value) : 0), literal(sign));
  return a || holds === FALSE ? holds : not(isSqlNull(left));
}

function extremeWithInfinity(operation: 'least' | 'greatest', args: readonly Node[], whole: Node): Node {
  const at = args.findIndex(carriesConstant);
  const asWhole = (node: Node): Node => (isDouble(whole) ? toDouble(node) : node);
  if (at < 0 || args.length === 1) return asWhole(args.length === 1 ? args[0] : extreme(operation, args));
  const rest = extremeWithInfinity(operation, args.toSpliced(at, 1), whole);
  return ofEachValue(args[at], (value) => {
    const sign = infinityOf(value)?.value;
    if (sign && sign > 0 === (operation === 'least')) return rest;
    return ofEachValue(rest, (other) => {
      if (sign) return infinityOf(other) ? value : cond(isSqlNull(other), nan(), value);
      return infinityOf(other)
        ? extremeWithInfinity(operation, [other, value], whole)
        : asWhole(extreme(operation, [value, other]));
    });
  });
}

function folded(node: Node, onLost: OnLost): Node | undefined {
  if (node.kind === 'compare' && [node.left, node.right].some(carriesConstant)) {
    const { operator, left, right } = node;
    return ofEachValue(left, (a) => ofEachValue(right, (b) => comparedWithInfinity(operator, a, b, onLost)));
  }
  if (node.kind === 'isNull' && carriesConstant(node.operand))
    return ofEachValue(node.operand, (value) => (infinityOf(value) ? FALSE : isSqlNull(value)));
  if (node.kind !== 'call' || !carriesConstant(node)) return undefined;
  const known = infinityOf(node.args[0]);
  if (known && node.operation === 'negate') return infinity(-known.value, known.index);
  if (node.operation !== 'least' && node.operation !== 'greatest') return undefined;
  return retype(extremeWithInfinity(node.operation, node.args, node), node.type, node.when);
}

/** `Number.isFinite` and `Number.isInteger` need an infinity to be NULL. */
const testsNumber = ({ left, right }: NodeOf<'compare'>): boolean =>
  !!argsOf(right, 'nearWhole') || (!!argsOf(left, 'abs') && constantOf(right) === Number.MAX_VALUE);

/** The infinities for which the largest double may stand in an operand, given those for which it may in the node. */
function signsIn(node: Node, operand: Node, signs: Signs): Signs {
  if (node.kind === 'isNull') return BOTH;
  if (node.kind === 'compare') {
    // What an integer is compared with may be rounded, so that its index can be searched.
    const other = operand === node.left ? node.right : node.left;
    const isRounded = (isWhole(other) && !isBigint(other)) || carriesRounding(operand);
    // One number must stand for the infinities of both sides, and a constant's is the largest double.
    const isPadded = Math.abs(Number(constantOf(other))) !== Number.MAX_VALUE && readsInexactColumn(node);
    return BOTH | (other.rows.length > 0 && isRounded ? ROUNDED : 0) | (isPadded ? PADDED : 0);
  }
  if (!carriersOf(node).includes(operand)) return 0;
  if (argsOf(node, 'negate'))
    return (signs & ~BOTH) | (signs & POSITIVE ? NEGATIVE : 0) | (signs & NEGATIVE ? POSITIVE : 0);
  if (argsOf(node, 'abs')) return signs & POSITIVE ? signs | BOTH : 0;
  const losesToFinite = argsOf(node, 'least', 'greatest')?.some((other) => !carriesInput(other));
  return signs | (!losesToFinite ? 0 : argsOf(node, 'least') ? POSITIVE : NEGATIVE);
}

function marked(root: Node, onLost: OnLost): Node {
  const allowing: (signs: string) => (node: Node) => Node = byName((key: string) =>
    onEach((node) => {
      const signs = Number(key);
      const constant = infinityOf(node);
      if (constant) {
        onLost(constant.index);
        return make({ kind: 'literal', value: NaN }, node.type);
      }
      if (node.kind === 'compare' && testsNumber(node)) return node;
      // A method is given an input as it is, and decides for itself.
      const isPassed = (operand: Node): boolean =>
        (node.kind === 'read' || node.kind === 'handWritten') && isGiven(operand);
      const inner = mapChildren(node, (operand) =>
        isPassed(operand) ? operand : allowing(String(signsIn(node, operand, signs)))(operand),
      );
      // It is another value than the input as it is, so it gets another id.
      return mayBeBoundInfinity(node) ? ({ ...inner, signs, id: literal(0).id } as Node) : inner;
    }),
  );
  return allowing('0')(root);
}

export function withInfinities(root: Node, onLost: OnLost): Node {
  const hasConstant = someNode(root, (node) => !!infinityOf(node));
  if (!hasConstant && !someNode(root, mayBeBoundInfinity)) return root;
  return marked(hasConstant ? rewrite(root, (node) => folded(node, onLost)) : root, onLost);
}
