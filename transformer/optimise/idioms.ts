import { idiomOf } from '../ir/idioms.js';
import type { Node } from '../ir/nodes.js';
import { mapChildren, onEach } from './rewrite.js';

/** Writes what lowering has spelled out, such as a part of a split, with the database's own function for it. */
export const idioms = (root: Node): Node =>
  onEach((node, recurse) => mapChildren(idiomOf(node) ?? node, recurse))(root);
