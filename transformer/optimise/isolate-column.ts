import { wholeBoundFor } from '../../runtime/sql/comparison-rules.js';
import { isSame } from '../ir/identity.js';
import { kindTraits } from '../ir/kinds.js';
import { compare, MIRRORED } from '../ir/logic.js';
import { isNullLiteral, retype, someNode } from '../ir/make.js';
import type { Node, NodeOf } from '../ir/nodes.js';
import { isWhole, rounded } from '../ir/numbers.js';
import { isClock, isColumn, isDateColumn, type Summand, summandsOf, sumOf } from './linear.js';
import { asNullableAs, rewrite } from './rewrite.js';

/** Moves arithmetic off a column, so that `now - at < week` is `at > now - week` and can use the index of `at`. */

function isolated({ operator, left, right }: NodeOf<'compare'>): Node | undefined {
  if (![left, right].every(({ type }) => kindTraits(type).holdsNumber) || isNullLiteral(left) || isNullLiteral(right))
    return undefined;
  const isTurned = !isWhole(left) || (left.rows.length === 0 && right.rows.length > 0);
  const [own, other, how] = isTurned ? [right, left, MIRRORED[operator]] : [left, right, operator];
  if (!isWhole(own) || how === '<>' || (!isWhole(other) && (how === '=' || other.rows.length > 0))) return undefined;
  if (isColumn(own) && (other.rows.length === 0 || isColumn(other)) && !someNode(other, isClock)) return undefined;
  const summands = [...summandsOf(own), ...summandsOf(rounded(wholeBoundFor(how), other), -1)];
  const varying = summands.filter(({ node }) => node.rows.length > 0);
  const [column, second] = varying.length === 1 ? varying : varying.filter(({ node }) => isDateColumn(node));
  if (!column || !isColumn(column.node) || (varying.length > 1 && second?.sign !== -column.sign)) return undefined;
  const rest = summands
    .filter((summand) => summand !== column)
    .map(({ node, sign }) => ({ node, sign: (-sign * column.sign) as Summand['sign'] }));
  // The other date comes first and its offset second, which is the form that a dialect can keep as dates.
  const base = rest.find(({ node, sign }) => sign > 0 && (isClock(node) || isDateColumn(node)));
  const offset = sumOf(rest.filter((summand) => summand !== base));
  const bound = !base ? offset : sumOf([base, { node: offset, sign: 1 }]);
  if (isColumn(own) && isSame(bound, other)) return undefined;
  return compare(
    column.sign > 0 ? how : MIRRORED[how],
    asNullableAs(retype(column.node, { kind: 'number' }), left, right),
    asNullableAs(bound, left, right),
  );
}

export const isolateColumn = (root: Node): Node =>
  rewrite(root, (node) => (node.kind === 'compare' ? isolated(node) : undefined));
