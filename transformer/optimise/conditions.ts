import { SQL_NULL } from '../../runtime/shape.js';
import { and, not } from '../ir/logic.js';
import { can, constantOf, isNullLiteral } from '../ir/make.js';
import type { Node } from '../ir/nodes.js';
import { rewrite } from './rewrite.js';

/** Turns `x?.test() ?? false` into `x is not null and test`, since no index can answer a CASE. */

const asksForNull = (test: Node): boolean => test.kind === 'isNull' || (test.kind === 'json' && test.ask === 'absent');

function conjunction({ args: [first, second, ...rest] }: Node & { kind: 'coalesce' | 'and' | 'or' }): Node | undefined {
  if (constantOf(second) !== false || rest.length > 0 || first.kind !== 'case') return undefined;
  const { test, then, otherwise } = first;
  return asksForNull(test) && isNullLiteral(then) && !can(otherwise, SQL_NULL) ? and(not(test), otherwise) : undefined;
}

export const conditions = (root: Node): Node =>
  rewrite(root, (node) => (node.kind === 'coalesce' ? conjunction(node) : undefined));
