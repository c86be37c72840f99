import type ts from 'typescript';
import { NAN, NULL, NULLISH, type Shape, UNDEFINED } from '../../../runtime/shape.js';
import type { Operator } from '../../../runtime/sql/comparison-rules.js';
import { refuse } from '../../diagnostics/finding.js';
import { bitwise, shift, toInt32 } from '../../ir/bits.js';
import { kindTraits } from '../../ir/kinds.js';
import { and, compare, cond, dereferenced, isNullish, isSqlNull, not, or } from '../../ir/logic.js';
import { can, constantOf, FALSE, literal, make, retype } from '../../ir/make.js';
import type { Node } from '../../ir/nodes.js';
import * as numbers from '../../ir/numbers.js';
import { power } from '../../ir/powers.js';
import { concat } from '../../ir/strings.js';
import {
  absent,
  isUntyped,
  nounFor,
  nullTest,
  scalar,
  toNumber,
  toNumeric,
  toTest,
  toText,
  undefinedTest,
  valid,
} from '../coerce.js';
import { type Lowering, quote } from '../lowering.js';
import { requireBigintFits } from '../outer/inputs.js';
import { is, isScalar, type Value } from '../values.js';

/** An operand, with the expression that it came from. */
export interface Side {
  readonly value: Value;
  readonly at: ts.Node;
}

const isNoneLiteral = (value: Value): value is Node =>
  isScalar(value) && value.kind === 'literal' && value.type.kind === 'none';

/** `===`, or `==` if `loose`. */
export function equal(left: Side, right: Side, at: ts.Node, loose = false): Node {
  if (isNoneLiteral(left.value) && !isNoneLiteral(right.value)) return equal(right, left, at, loose);
  if (isNoneLiteral(right.value)) {
    return loose
      ? absent(left.value)
      : can(right.value, NULL)
        ? nullTest(left.value, left.at)
        : undefinedTest(left.value, left.at);
  }
  if (!isScalar(left.value) || !isScalar(right.value)) {
    for (const { value, at: place } of [left, right]) {
      if ((is(value, 'json') || is(value, 'bound')) && isUntyped(value)) scalar(value, place);
      valid(value);
    }
    // An object is never a string or a number.
    const other = [left.value, right.value].find(isScalar);
    if (other && !loose && !can(other, NULLISH) && !kindTraits(other.type).isBoxed && other.type.kind !== 'other')
      return FALSE;
    refuse(
      'identity-comparison',
      at,
      `compares objects in ${quote(at)}, which JavaScript does by identity`,
      'Compare their keys or parts',
    );
  }
  const [a, b] = [scalar(left.value, left.at), scalar(right.value, right.at)];
  if (kindTraits(a.type).isBoxed && a.type.kind === b.type.kind) {
    refuse(
      'identity-comparison',
      at,
      `compares dates in ${quote(at)}, which JavaScript does by identity and not by time`,
    );
  }
  const comparable = a.type.kind === b.type.kind;
  if (loose && !comparable && a.type.kind !== 'none' && b.type.kind !== 'none') {
    refuse('mixed-types', at, `compares ${nounFor(a)} with ${nounFor(b)} by ==`, 'Convert one of them and use ===');
  }
  const both = (bits: Shape): boolean => can(a, bits) && can(b, bits);
  const bothAbsent = loose
    ? both(NULLISH)
      ? and(isNullish(a), isNullish(b))
      : FALSE
    : or(
        both(NULL) ? and(nullTest(a, left.at), nullTest(b, right.at)) : FALSE,
        both(UNDEFINED) ? and(undefinedTest(a, left.at), undefinedTest(b, right.at)) : FALSE,
      );
  if (a.type.kind === 'boolean' && comparable && b.kind === 'literal')
    return b.value ? toTest(a, at) : and(not(isSqlNull(a)), not(toTest(a, at)));
  return or(comparable ? compare('=', a, b) : FALSE, bothAbsent);
}

function ordered(cx: Lowering, operator: Operator, left: Side, right: Side): Node {
  const [a, b] = [scalar(left.value, left.at), scalar(right.value, right.at)];
  const numeric = (): Node => compare(operator, operandOf(a, left.at), operandOf(b, right.at));
  if (a.type.kind !== 'string' || b.type.kind !== 'string') {
    // JavaScript compares null as 0. Against a constant, `x < 5 or x is null` says that and keeps the index, which
    // `coalesce(x, 0) < 5` would lose.
    const [column, other] = can(a, NULL) ? [a, b] : [b, a];
    const asNumber = (node: Node): Node => (node.type.kind === 'date' ? retype(node, { kind: 'number' }) : node);
    const plain = [a, b].every((node) => kindTraits(node.type).holdsNumber);
    if (
      !plain ||
      column.kind !== 'read' ||
      can(column, UNDEFINED | NAN) ||
      !can(column, NULL) ||
      can(other, NULLISH) ||
      other.rows.length > 0
    )
      return numeric();
    const ifNull =
      column === a ? compare(operator, literal(0), asNumber(b)) : compare(operator, asNumber(a), literal(0));
    return or(compare(operator, asNumber(a), asNumber(b)), and(isSqlNull(column), ifNull));
  }
  cx.found.differences.add('codePoints');
  const strings = compare(operator, a, b);
  // A null is compared as 0 with what the other string parses to.
  return can(a, NULL) || can(b, NULL) ? or(strings, and(or(isSqlNull(a), isSqlNull(b)), numeric())) : strings;
}

function operandOf(node: Node, at: ts.Node): Node {
  if (node.type.kind !== 'bigint') return toNumber(node, at);
  return can(node, NULLISH)
    ? cond(isNullish(node), cond(undefinedTest(node, at), literal(undefined), literal(0n)), dereferenced(node))
    : node;
}

function bigintPower(base: Node, exponent: Node, at: ts.Node): Node {
  const n = constantOf(exponent);
  if (typeof n !== 'bigint' || n < 0n || n > 64n)
    refuse('unsupported-argument', at, `raises a bigint to a power that is not a literal from 0n to 64n`);
  return Array.from({ length: Number(n) }, () => base).reduce(numbers.multiply, literal(1n));
}

const ARITHMETIC: Readonly<Record<string, (a: Node, b: Node) => Node>> = {
  '+': numbers.add,
  '-': numbers.subtract,
  '*': numbers.multiply,
  '/': numbers.divide,
  '%': numbers.remainder,
  '**': power,
  '&': (a, b) => bitwise('bitAnd', a, b),
  '|': (a, b) => bitwise('bitOr', a, b),
  '^': (a, b) => bitwise('bitXor', a, b),
  '<<': (a, b) => shift('<<', a, b),
  '>>': (a, b) => shift('>>', a, b),
  '>>>': (a, b) => shift('>>>', a, b),
};

function plus(left: Side, right: Side, at: ts.Node): Node | undefined {
  const [a, b] = [scalar(left.value, left.at), scalar(right.value, right.at)];
  const strings = [a, b].filter(({ type }) => kindTraits(type).addsAsText);
  if (strings.length === 0) return undefined;
  // With `null + 1` or `null + null` it would be arithmetic after all.
  if (strings.every((node) => can(node, NULL) || (can(node, UNDEFINED) && strings.length === 1))) {
    refuse(
      'mixed-types',
      at,
      `adds in ${quote(at)} where the string can be missing, so the result is sometimes a number`,
      'Use a template literal, or ?? first',
    );
  }
  const text = concat(toText(a, left.at), toText(b, right.at));
  // Two that are missing, one of them undefined, add up to NaN.
  return strings.length === 2
    ? cond(and(isNullish(a), isNullish(b)), retype(literal(NaN), { kind: 'string', shape: NAN }), text)
    : text;
}

/** Beside a bigint a missing operand throws. On its own, or beside another, it becomes a number. */
function requireOneBigint(sides: readonly Side[], at: ts.Node): void {
  const nodes = sides.map((side) => scalar(side.value, side.at));
  const mayBeMissing = (node: Node): boolean =>
    node.type.kind === 'none' || (numbers.isBigint(node) && can(node, NULLISH));
  if (nodes.some(numbers.isBigint) && nodes.every(mayBeMissing)) {
    refuse(
      'mixed-types',
      at,
      `computes ${quote(at)} where the bigint can be missing, so the result is sometimes a number`,
      'Use ?? first',
    );
  }
}

/** A binary operator that evaluates both sides. */
export function binary(cx: Lowering, operator: string, left: Side, right: Side, at: ts.Node): Node {
  switch (operator) {
    case '===':
    case '==':
      return equal(left, right, at, operator === '==');
    case '!==':
    case '!=':
      return not(equal(left, right, at, operator === '!='));
    case '<':
    case '<=':
    case '>':
    case '>=':
      return ordered(cx, operator, left, right);
  }
  if (!Object.hasOwn(ARITHMETIC, operator))
    refuse('unsupported-syntax', at, `uses the ${operator} operator, which has no SQL`);
  const joined = operator === '+' ? plus(left, right, at) : undefined;
  if (joined) return joined;

  requireOneBigint([left, right], at);
  const [a, b] = [toNumeric(left.value, left.at), toNumeric(right.value, right.at)];
  if (numbers.isBigint(a) !== numbers.isBigint(b)) {
    // JavaScript throws here, so the rows that get this far have no answer to match.
    if ([left, right].some(({ value }) => isScalar(value) && value.type.kind === 'none'))
      return make({ kind: 'literal', value: NaN }, { kind: 'bigint', shape: NAN });
    refuse('mixed-types', at, `mixes a bigint and a number in ${quote(at)}`);
  }
  if (numbers.isBigint(a) && !['+', '-', '*', '/', '%', '**'].includes(operator)) {
    refuse(
      'unsupported-syntax',
      at,
      `uses ${operator} on a bigint, which has no width in JavaScript and 64 bits in SQL`,
      'Use / and %',
    );
  }
  if (operator === '**' && !numbers.isBigint(a)) cx.found.differences.add('lastDigit');
  const result = operator === '**' && numbers.isBigint(a) ? bigintPower(a, b, at) : ARITHMETIC[operator](a, b);
  if (result.kind === 'literal') requireBigintFits(cx, result.value, at);
  return result;
}

export function unary(operator: string, { value, at }: Side): Node {
  if (operator === '!') return not(toTest(value, at));
  if (operator === '+') return toNumber(value, at);
  requireOneBigint([{ value, at }], at);
  const operand = toNumeric(value, at);
  if (operator === '-') return numbers.negate(operand);
  return numbers.isBigint(operand)
    ? numbers.subtract(literal(-1n), operand)
    : numbers.subtract(literal(-1), toInt32(operand));
}
