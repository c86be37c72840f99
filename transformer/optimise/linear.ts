import { argsOf, literal, retype, someNode } from '../ir/make.js';
import type { Node } from '../ir/nodes.js';
import { add, isInteger, isWhole, negate, number, subtract } from '../ir/numbers.js';

/** Whole-number arithmetic as a list of terms. */

export interface Summand {
  readonly node: Node;
  readonly sign: 1 | -1;
}

export const isColumn = (node: Node): boolean => node.kind === 'read' && node.stored !== undefined && isInteger(node);
export const isDateColumn = (node: Node): boolean => isColumn(node) && (node.original ?? node).type.kind === 'date';
export const isClock = (node: Node): boolean => !!argsOf(node, 'now');

/** Without the conversions that keep a whole number as it is. */
export function withoutToDouble(node: Node): Node {
  const [inner] = argsOf(node, 'toDouble') ?? [];
  return inner && inner.type.kind !== 'bigint' ? withoutToDouble(inner) : node;
}

const LONGEST = 60;

export function summandsOf(given: Node, sign: 1 | -1 = 1): Summand[] {
  const node = withoutToDouble(given);
  const [left, right] = argsOf(node, 'add', 'subtract', 'negate') ?? [];
  if (!left || !isWhole(node) || node.size > LONGEST || (node.rows.length === 0 && !someNode(node, isClock)))
    return [{ node, sign }];
  const other = -sign as 1 | -1;
  return right
    ? [...summandsOf(left, sign), ...summandsOf(right, argsOf(node, 'add') ? sign : other)]
    : summandsOf(left, other);
}

const asNumber = (node: Node): Node => (node.type.kind === 'date' ? retype(node, { kind: 'number' }) : node);

export function sumOf(summands: readonly Summand[]): Node {
  const known = summands.reduce((total, { node, sign }) => total + sign * (number(node) ?? 0), 0);
  const [first, ...rest] = summands
    .filter(({ node }) => number(node) === undefined)
    .toSorted((a, b) => b.sign - a.sign);
  if (!first) return literal(known);
  const start = first.sign > 0 ? asNumber(first.node) : negate(asNumber(first.node));
  const total = rest.reduce((sum, { node, sign }) => (sign > 0 ? add : subtract)(sum, asNumber(node)), start);
  return known < 0 ? subtract(total, literal(-known)) : add(total, literal(known));
}
