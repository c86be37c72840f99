import type { Node } from './nodes.js';

const idioms = new WeakMap<Node, () => Node>();

/** Notes a shorter way to write a node. Queries take it, and definitions keep the text that they have always had. */
export function withIdiom(node: Node, idiom: () => Node): Node {
  if (node.kind !== 'literal' && !node.original) idioms.set(node, idiom);
  return node;
}

export const idiomOf = (node: Node): Node | undefined => idioms.get(node)?.();
