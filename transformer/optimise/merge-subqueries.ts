import { keyOf } from '../ir/identity.js';
import { childrenOf, make, someNode, TRUE } from '../ir/make.js';
import type { Node, NodeOf } from '../ir/nodes.js';
import { canOverflow, isInteger } from '../ir/numbers.js';
import type { Capabilities } from '../lower/capabilities.js';
import { mapChildren, onEach } from './rewrite.js';

/** Reads a relation once for all that one expression needs of it: an average's sum and count, or the columns of a parent. */

type Query = NodeOf<'subquery'>;

/** Nothing inside a merged expression is computed ahead, so it must be small. */
const LARGEST = 200;
const DEEPEST = 9;

const PLAIN: ReadonlySet<Node['kind']> = new Set([
  'call',
  'compare',
  'case',
  'and',
  'or',
  'not',
  'isNull',
  'coalesce',
  'is',
]);

const isAsked = (node: Node): boolean => node.kind === 'is' && !node.test;

/**
 * Whether a node can stand around merged aggregates. A branch that the runtime decides cannot: it may drop the branch
 * with its aggregates, and the subquery would then give many rows.
 */
export const isPlainNode = (node: Node): boolean =>
  PLAIN.has(node.kind) && !isAsked(node) && !(node.kind === 'case' && isAsked(node.test));

/** The subqueries of an expression that are in no other, once for each use. */
const exposed = (node: Node): Query[] =>
  node.kind === 'subquery' ? [node] : isPlainNode(node) ? childrenOf(node).flatMap(exposed) : [];

export const isOfOneRow = ({ select }: Query): boolean => select.kind === 'first' && !select.order;

const filterOf = ({ where, sources: [{ row }] }: Query): string => keyOf(where, new Map([[row, 'row']]));

function areOnOneRelation({ sources: [a] }: Query, { sources: [b] }: Query): boolean {
  return a.kind === 'relation' && b.kind === 'relation' && a.name === b.name && a.from === b.from;
}

/** The members of a group that can share one pass over the rows. */
function mergeable(group: readonly Query[], sumsDoubles: boolean): Query[] {
  if (group.some(isOfOneRow)) return group.filter((query) => isOfOneRow(query) || query.select.kind === 'exists');
  const reads = ({ select }: Query): boolean =>
    ['count', 'min', 'max'].includes(select.kind) ||
    (select.kind === 'sum' && (sumsDoubles || isInteger(select.value)));
  // An `exists` stops at its first row, so it joins only those that read the rows anyway.
  const widest = group.find((query) => reads(query) && query.where.id === TRUE.id) ?? group.find(reads);
  return group.filter(
    (query) =>
      widest &&
      (reads(query) || query.select.kind === 'exists') &&
      (widest.where.id === TRUE.id || filterOf(query) === filterOf(widest)),
  );
}

function merged(node: Node, sumsDoubles: boolean): Node | undefined {
  if (
    node.size > LARGEST ||
    node.depth > DEEPEST ||
    !isPlainNode(node) ||
    canOverflow(node) ||
    node.type.kind === 'none'
  )
    return undefined;
  const isFlat = (query: Query): boolean =>
    !childrenOf(query).some((child) => someNode(child, ({ kind }) => kind === 'subquery'));
  if (!exposed(node).every(isFlat)) return undefined;
  const all = exposed(node).filter(({ sources }) => sources.length === 1);
  for (const first of all) {
    const members = mergeable(
      all.filter((query) => areOnOneRelation(first, query)),
      sumsDoubles,
    );
    const holding = childrenOf(node).filter((child) => exposed(child).some((query) => members.includes(query)));
    // Another test beside these may have an index, which it could not use inside the subquery.
    const hidesTest = (node.kind === 'and' || node.kind === 'or') && holding.length < node.args.length;
    if (holding.length < 2 || hidesTest) continue;
    const { where } = members.find((query) => query.where.id === TRUE.id) ?? members[0];
    const lead = members.find((query) => query.where === where) as Query;
    return make(
      { kind: 'merged', operand: node, members: [lead, ...members.filter((query) => query !== lead)] },
      node.type,
      { when: node.when },
    );
  }
  return undefined;
}

export const mergeSubqueries = (root: Node, { sumsDoubles }: Capabilities): Node =>
  onEach((node, recurse) => merged(node, sumsDoubles) ?? mapChildren(node, recurse))(root);
