import { NULLISH, SQL_NULL } from '../../runtime/shape.js';
import { isComputable, isGiven, isGuard, readsOuterValue } from '../ir/decidable.js';
import { and, coalesce, compare, cond, isSqlNull, not } from '../ir/logic.js';
import { can, FALSE, make, retype, without } from '../ir/make.js';
import type { Node, NodeOf } from '../ir/nodes.js';
import { asNullableAs, rewrite } from './rewrite.js';

/** Brings what inputs may decide to the top of a test, where the runtime leaves it out and an index can answer the rest. */

/** What is written into both branches of a choice must be no larger than this. */
const REPEATABLE = 30;

/** `a ?? b` as a choice, so that `b` is read only if `a` is missing. */
function asChoice(first: Node, rest: Node): Node {
  if (first.kind === 'case' && isGuard(first) && rest.size <= REPEATABLE) {
    const [then, otherwise] = [first.then, first.otherwise].map((branch) => asChoice(branch, rest));
    return cond(first.test, then, otherwise);
  }
  const plain = coalesce(first, rest);
  if (plain.kind !== 'coalesce' || !isComputable(first) || (isComputable(rest) && !readsOuterValue(rest))) return plain;
  return make({ kind: 'case', test: isSqlNull(first), then: rest, otherwise: without(first, SQL_NULL) }, plain.type, {
    when: plain.when,
  });
}

function ofCoalesce(node: Node, args: readonly Node[]): Node | undefined {
  if (!args.slice(0, -1).some((arg) => isComputable(arg) || isGuard(arg))) return undefined;
  const choice = args.reduceRight((rest, first) => asChoice(first, rest));
  return choice.kind === 'coalesce' ? undefined : retype(choice, node.type, node.when);
}

const isRequiredArgument = (node: Node): boolean =>
  node.kind === 'input' && node.input.from === 'argument' && !node.input.isOptional;

/** `test` of one side of a comparison, made for each branch that inputs may choose. */
function ofSide(side: Node, other: Node, test: (side: Node) => Node): Node | undefined {
  if (isComputable(other) && isComputable(side)) return undefined;
  if (side.kind === 'case' && isGuard(side) && side.size + other.size <= REPEATABLE) {
    const [then, otherwise] = [side.then, side.otherwise].map((branch) => {
      const { kind } = side.type;
      if (branch.type.kind === 'none') return FALSE;
      const part = branch.type.kind === kind ? branch : retype(branch, { kind });
      return test(can(side.original ?? side, SQL_NULL) ? part : asNullableAs(part, side));
    });
    return cond(side.test, then, otherwise);
  }
  // `user?.id === row.ownerId` is false without a user.
  const mayBeMissing = isGiven(side) && !isRequiredArgument(side) && can(side.original ?? side, NULLISH);
  return mayBeMissing && can(side, SQL_NULL) ? and(not(isSqlNull(side)), test(without(side, SQL_NULL))) : undefined;
}

function ofComparison({ operator, left, right }: NodeOf<'compare'>): Node | undefined {
  const again = (a: Node, b: Node): Node => {
    const test = compare(operator, a, b);
    return (test.kind === 'compare' && ofComparison(test)) || test;
  };
  // The index of a string is searched only if its column comes first.
  if (
    operator === '=' &&
    left.type.kind === 'string' &&
    left.kind === 'read' &&
    isGiven(left) &&
    right.kind === 'read' &&
    !isGiven(right)
  )
    return again(right, left);
  return ofSide(left, right, (side) => again(side, right)) ?? ofSide(right, left, (side) => again(left, side));
}

export const withGuardsRaised = (root: Node): Node =>
  rewrite(root, (node) =>
    node.kind === 'coalesce' ? ofCoalesce(node, node.args) : node.kind === 'compare' ? ofComparison(node) : undefined,
  );
