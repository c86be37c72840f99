import type { Node } from './nodes.js';

const idioms = new WeakMap<Node, () => Node>();

/**
 * Notes a shorter way to write a node, which the `idioms` pass puts in its place. Definitions are not optimised, so
 * their text stays.
 */
export function withIdiom(node: Node, idiom: () => Node): Node {
  if (node.kind !== 'literal' && !node.original) idioms.set(node, idiom);
  return node;
}

export const idiomOf = (node: Node): Node | undefined => idioms.get(node)?.();
