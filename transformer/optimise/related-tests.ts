import { and, propagatesNull } from '../ir/logic.js';
import { BOOLEAN, childrenOf, make, someNode, TRUE } from '../ir/make.js';
import type { Node, NodeOf, Row } from '../ir/nodes.js';
import { canOverflow } from '../ir/numbers.js';
import { isOfOneRow } from './merge-subqueries.js';
import { mapChildren, onEach } from './rewrite.js';

/**
 * Writes a test that reads a to-one relation several times as one `exists`, which a database turns into a join:
 * `this.part.price > 5 && this.part.stock > 0` is `exists (select 1 from parts where … and price > 5 and stock > 0)`.
 */

type Query = NodeOf<'subquery'>;
type Relation = Extract<Query['sources'][number], { kind: 'relation' }>;

function relationOf(node: Node): Relation | undefined {
  const [source, ...more] = node.kind === 'subquery' && node.where.id === TRUE.id ? node.sources : [];
  return source?.kind === 'relation' && more.length === 0 ? source : undefined;
}

/** The column that a subquery reads from the row of a to-one relation, if that is all it does. */
function columnOf(node: Node): NodeOf<'read'> | undefined {
  const value = node.kind === 'subquery' && isOfOneRow(node) && 'value' in node.select ? node.select.value : undefined;
  const isColumn = value?.kind === 'read' && value.stored !== undefined && value.row === relationOf(node)?.row;
  return isColumn && !value.args ? value : undefined;
}

/** The subqueries of a node that are in no other. */
const queriesIn = (node: Node): Query[] => (node.kind === 'subquery' ? [node] : childrenOf(node).flatMap(queriesIn));

/** Larger tests are left alone, since this pass walks them as trees. */
const LARGEST = 600;

/** A join may try the test on rows that are related to none, so nothing in it may fail on their values. */
const canFailOnARow = (node: Node): boolean =>
  canOverflow(node) ||
  someNode(
    node,
    (inner) => inner.kind === 'json' || inner.kind === 'handWritten' || (inner.kind === 'read' && !inner.stored),
  );

/** Whether a test is false where the row is missing. `reads` tells the subqueries that are NULL or false there. */
function needsRow(test: Node, reads: (node: Node) => boolean): boolean {
  switch (test.kind) {
    case 'and':
      return test.args.some((arg) => needsRow(arg, reads));
    case 'or':
      return test.args.every((arg) => needsRow(arg, reads));
    case 'compare':
      return [test.left, test.right].some((side) => propagatesNull(side, (node) => reads(node) && !!columnOf(node)));
    case 'not':
      return test.operand.kind === 'isNull' && reads(test.operand.operand) && !!columnOf(test.operand.operand);
    default:
      return reads(test) && !columnOf(test);
  }
}

function joined(test: Node, relation: Relation): Node | undefined {
  const reads = (node: Node): boolean => {
    const other = relationOf(node);
    const isSame = other?.name === relation.name && other.from === relation.from;
    return isSame && (!!columnOf(node) || (node as Query).select.kind === 'exists');
  };
  // The other operands of an `and` stay outside, where they can use their own indexes.
  const inside = test.kind === 'and' ? test.args.filter((arg) => queriesIn(arg).some(reads)) : [test];
  const whole = and(...inside);
  if (queriesIn(whole).filter(reads).length < 2 || !needsRow(whole, reads) || canFailOnARow(whole)) return undefined;

  const row: Row = { kind: 'related' };
  const where = onEach((node, recurse) => {
    if (node.kind === 'subquery' && !reads(node)) return node;
    const column = columnOf(node);
    if (column) {
      const { kind, name, viaSuper, stored, labels, custom, hazards, asDate, type } = column;
      return make({ kind, row, name, viaSuper, stored, labels, custom, hazards, asDate }, type);
    }
    if (node.kind === 'subquery') return TRUE;
    return node.kind === 'and' ? and(...node.args.map(recurse)) : mapChildren(node, recurse);
  })(whole);
  const passes = make(
    { kind: 'subquery', sources: [{ ...relation, row }], where, select: { kind: 'passes' } },
    BOOLEAN,
  );
  return test.kind === 'and' ? and(...test.args.filter((arg) => !inside.includes(arg)), passes) : passes;
}

function withJoins(test: Node): Node | undefined {
  if ((test.kind !== 'and' && test.kind !== 'or') || test.size > LARGEST) return undefined;
  for (const query of queriesIn(test).filter(columnOf)) {
    const result = joined(test, relationOf(query) as Relation);
    if (result) return withJoins(result) ?? result;
  }
  return undefined;
}

export const relatedTests = (root: Node): Node =>
  onEach((node, recurse) => withJoins(node) ?? mapChildren(node, recurse))(root);
