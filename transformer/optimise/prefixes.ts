import { isSame } from '../ir/identity.js';
import { and, isSqlNull, not } from '../ir/logic.js';
import { argsOf, BOOLEAN, call, constantOf, retype } from '../ir/make.js';
import type { Node, NodeOf } from '../ir/nodes.js';
import { number } from '../ir/numbers.js';
import { length } from '../ir/strings.js';
import { asNullableAs, rewrite } from './rewrite.js';

/** Turns `startsWith` on a column into the database's own test of a prefix, which an index can answer. */

function prefixTest({ operator, left, right }: NodeOf<'compare'>): Node | undefined {
  const [column, from, count] = argsOf(left, 'substring') ?? [];
  if (operator !== '=' || column?.kind !== 'read' || column.stored !== 'plain' || right.rows.length > 0)
    return undefined;
  if (number(from) !== 1 || !isSame(count, length(right)) || constantOf(right) === '') return undefined;
  return and(
    retype(call('hasPrefix', [column, right], BOOLEAN), BOOLEAN),
    not(isSqlNull(asNullableAs(column, left))),
    not(isSqlNull(right)),
  );
}

export const prefixes = (root: Node): Node =>
  rewrite(root, (node) => (node.kind === 'compare' ? prefixTest(node) : undefined));
