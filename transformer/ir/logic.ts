import { DOUBLE, except, INTEGER, NAN, NULLISH, only, type Shape, SQL_NULL } from '../../runtime/shape.js';
import { COMPARED, type Operator } from '../../runtime/sql/comparison-rules.js';
import { kindTraits } from './kinds.js';
import {
  argsOf,
  BOOLEAN,
  call,
  can,
  constantOf,
  FALSE,
  isNullLiteral,
  literal,
  make,
  MERGEABLE,
  retype,
  TRUE,
  without,
} from './make.js';
import type { Node, ValueType, WhyNull } from './nodes.js';

const truth = (value: boolean): Node => (value ? TRUE : FALSE);

export function not(operand: Node): Node {
  const known = constantOf(operand);
  if (known !== undefined) return truth(!known);
  return operand.kind === 'not' ? operand.operand : make({ kind: 'not', operand }, BOOLEAN);
}

function connect(kind: 'and' | 'or', tests: readonly Node[]): Node {
  const decisive = kind === 'or';
  const args = new Map<number, Node>();
  for (const test of tests.flatMap((t) => (t.kind === kind ? t.args : [t]))) {
    if (constantOf(test) === decisive) return truth(decisive);
    if (constantOf(test) === undefined && !args.has(test.id)) args.set(test.id, test);
  }
  const list = [...args.values()];
  return list.length > 1 ? make({ kind, args: list }, BOOLEAN) : (list[0] ?? truth(!decisive));
}

export const and = (...tests: readonly Node[]): Node => connect('and', tests);
export const or = (...tests: readonly Node[]): Node => connect('or', tests);

/** Whether it is NULL in SQL. */
export function isSqlNull(operand: Node): Node {
  if (!can(operand, SQL_NULL)) return FALSE;
  return operand.kind === 'literal' ? TRUE : make({ kind: 'isNull', operand }, BOOLEAN);
}

const answers = new WeakMap<WhyNull, Map<number, Node | undefined>>();

/** Whether it is null, undefined or NaN, as `bits` ask. Undefined if SQL cannot tell. */
export function isNullAs(operand: Node, bits: Shape): Node | undefined {
  const asked = only(operand.type.shape, bits);
  if (!asked) return FALSE;
  if (asked === only(operand.type.shape, SQL_NULL)) return isSqlNull(operand);
  const { when } = operand;
  if (!when) return undefined;
  // Branches share their operands, and would otherwise ask each of them once for every path.
  const known = answers.get(when) ?? new Map<number, Node | undefined>();
  answers.set(when, known);
  if (!known.has(asked)) {
    const test = when(asked);
    const isFinal = !test || test.kind === 'literal' || (test.kind === 'is' && test.operand.id === operand.id);
    known.set(asked, isFinal ? test : make({ kind: 'is', operand, bits: asked, test }, BOOLEAN, { size: 0 }));
  }
  return known.get(asked);
}

/** The `when` of a member or an input, which only the runtime knows. */
export const askRuntime = (operand: Node, bits: Shape): Node =>
  make({ kind: 'is', operand, bits }, BOOLEAN, { size: 1 });

/** `x == null` */
export function isNullish(node: Node): Node {
  const test = isNullAs(node, NULLISH);
  if (!test) throw new Error(`A ${node.kind} cannot tell null from NaN.`);
  return test;
}

export const MIRRORED: Record<Operator, Operator> = {
  '=': '=',
  '<>': '<>',
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};

/** The answer of an order comparison, if the ranges of its sides settle it. */
function settled(operator: Operator, { type: { range: a } }: Node, { type: { range: b } }: Node): boolean | undefined {
  if (!a || !b || operator === '=' || operator === '<>') return undefined;
  const [first, second] = [COMPARED[operator](a[0], b[1]), COMPARED[operator](a[1], b[0])];
  return first === second ? first : undefined;
}

/** A test of a count against none or some needs only the first row. */
function existence(operator: Operator, count: Node, other: Node): Node | undefined {
  const n = constantOf(other);
  if (count.kind !== 'subquery' || count.select.kind !== 'count' || typeof n !== 'number') return undefined;
  const [none, one, many] = [0, 1, Infinity].map((rows) => COMPARED[operator](rows, n));
  if (none === one || one !== many || (n !== 0 && (operator === '=' || operator === '<>'))) return undefined;
  const { sources, where } = count;
  const exists = make({ kind: 'subquery', sources, where, select: { kind: 'exists' } }, BOOLEAN);
  return one ? exists : not(exists);
}

/** Compares two values of one kind. It is false if either is NULL. */
export function compare(operator: Operator, left: Node, right: Node): Node {
  if (isNullLiteral(left) || isNullLiteral(right)) return FALSE;
  const [a, b] = [constantOf(left), constantOf(right)];
  if (a !== undefined && b !== undefined) return truth(COMPARED[operator](a, b));
  // A column's range is only what its type suggests, so it does not settle what the user asks.
  const known =
    left.kind === 'read' || right.kind === 'read' || left.kind === 'input' || right.kind === 'input'
      ? undefined
      : settled(operator, left, right);
  if (known !== undefined) return known ? and(not(isSqlNull(left)), not(isSqlNull(right))) : FALSE;
  return (
    existence(operator, left, right) ??
    existence(MIRRORED[operator], right, left) ??
    make({ kind: 'compare', operator, left, right }, BOOLEAN)
  );
}

/** The type of a value that is either. The two have one kind, or one has none. */
export function unite(a: ValueType, b: ValueType): ValueType {
  const [first, second] = [a.kind === 'none' ? b : a, b.kind === 'none' ? a : b];
  const isDouble = ({ shape }: ValueType): boolean => only(shape, INTEGER | DOUBLE) === DOUBLE;
  // A database makes the whole a double if one branch is.
  const shape = (a.shape | b.shape) & (isDouble(first) || isDouble(second) ? ~INTEGER : ~0);
  const [x, y] = [first.range, second.range];
  const range = x && y && ([Math.min(x[0], y[0]), Math.max(x[1], y[1])] as const);
  return { kind: first.kind, shape, range: range?.every(Number.isFinite) ? range : undefined };
}

/** The first that is not NULL in SQL. */
export function coalesce(first: Node, second: Node): Node {
  if (!can(first, SQL_NULL) || first === second) return first;
  if (first.kind === 'literal') return second;
  const type = unite({ ...first.type, shape: except(first.type.shape, SQL_NULL) }, second.type);
  const when: WhyNull = (bits) => {
    const rest = isNullAs(second, bits);
    return rest && and(isSqlNull(first), rest);
  };
  if (isNullLiteral(second) || type.kind === 'none')
    return retype(
      first,
      { ...type, shape: except(first.type.shape, SQL_NULL) | only(second.type.shape, SQL_NULL) },
      when,
    );
  const args = [first, second].flatMap((node) =>
    node.kind === 'coalesce' && node.args.length < MERGEABLE ? node.args : [node],
  );
  return make({ kind: 'coalesce', args }, type, { when });
}

const isTest = (node: Node): boolean => node.type.kind === 'boolean' && !can(node, SQL_NULL);

export function cond(test: Node, then: Node, otherwise: Node): Node {
  const known = constantOf(test);
  if (known !== undefined) return known ? then : otherwise;
  if (test.kind === 'not') return cond(test.operand, otherwise, then);
  const type = unite(then.type, otherwise.type);
  const when: WhyNull = (bits) => {
    const [a, b] = [isNullAs(then, bits), isNullAs(otherwise, bits)];
    return a && b && cond(test, a, b);
  };
  if (then === otherwise || (then.kind === 'literal' && otherwise.kind === 'literal' && then.value === otherwise.value))
    return then;
  if (then.id === otherwise.id) return retype(then, type, when);
  if (isTest(then) && isTest(otherwise)) {
    if (then.kind === 'literal') return then.value ? or(test, otherwise) : and(not(test), otherwise);
    if (otherwise.kind === 'literal') return otherwise.value ? or(not(test), then) : and(test, then);
  }
  if (test.kind === 'isNull' && test.operand.id === otherwise.id && test.operand.type.kind === otherwise.type.kind) {
    return coalesce(test.operand, then);
  }
  return make({ kind: 'case', test, then, otherwise }, type, { when });
}

/** `left ?? right`, which keeps a NaN. */
export function orIfNullish(left: Node, right: Node): Node {
  if (!can(left, NULLISH)) return left;
  return can(left, NAN) ? cond(isNullish(left), right, without(left, NULLISH)) : coalesce(left, right);
}

export function truthy(node: Node): Node {
  const { kind } = node.type;
  const { isBoxed, falsy } = kindTraits(node.type);
  if (node.kind === 'literal' && !isBoxed) return truth(Boolean(node.value));
  if (kind === 'boolean') return can(node, SQL_NULL) ? retype(coalesce(node, FALSE), BOOLEAN) : node;
  if (falsy !== undefined) return compare('<>', node, literal(falsy));
  return not(isNullish(node));
}

/** `left || right`, with `left` written once. */
export function either(left: Node, right: Node): Node {
  const { kind } = left.type;
  if (left.kind === 'literal' || kind === 'boolean') return cond(truthy(left), kind === 'boolean' ? TRUE : left, right);
  const { falsy } = kindTraits(left.type);
  if (falsy === undefined) return orIfNullish(left, right);
  return coalesce(call('nullIf', [left, literal(falsy)], { ...left.type, shape: left.type.shape | NAN }), right);
}

/** What nodes cannot be once a test has come out this way: the bits of their shapes, by their ids. */
export function ruledOut(
  test: Node,
  outcome: boolean,
  found = new Map<number, number>(),
  seen = new Set<Node>(),
): Map<number, number> {
  if (seen.has(test)) return found;
  seen.add(test);
  const exclude = ({ id }: Node, bits: Shape): void => void found.set(id, (found.get(id) ?? 0) | bits);
  if (test.kind === 'not') ruledOut(test.operand, !outcome, found, seen);
  else if ((test.kind === 'and' && outcome) || (test.kind === 'or' && !outcome))
    for (const arg of test.args) ruledOut(arg, outcome, found, seen);
  else if (test.kind === 'isNull' && !outcome) exclude(test.operand, SQL_NULL);
  else if (test.kind === 'compare' && outcome) for (const side of [test.left, test.right]) exclude(side, SQL_NULL);
  else if (test.kind === 'is') {
    if (!outcome) exclude(test.operand, test.bits);
    if (test.test) ruledOut(test.test, outcome, found, seen);
  }
  return found;
}

/** Whether `node` is NULL wherever one of the nodes that `isCause` picks is. */
export function propagatesNull(node: Node, isCause: (node: Node) => boolean, budget = 6): boolean {
  if (isCause(node)) return true;
  if (budget === 0 || node.kind !== 'call' || argsOf(node, 'least', 'greatest', 'repeat', 'parseNumber')) return false;
  return propagatesNull(node.args[0] ?? TRUE, isCause, budget - 1);
}

/** A value that is used where JavaScript would throw if it were nullish, so that those rows have no answer to match. */
export const dereferenced = (node: Node): Node => without(node, NULLISH);
