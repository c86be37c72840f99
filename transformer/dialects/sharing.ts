import { childrenOf } from '../ir/make.js';
import type { Node } from '../ir/nodes.js';

/** Up to this many operations, an operand is simply written again. */
const SMALL = 3;

export const isLarge = (node: Node): boolean => node.size > SMALL && node.kind !== 'literal';

/**
 * For each node under `root`, the large nodes that more than one of its operands need. Computing those once, there, keeps
 * the SQL as long as the source, however often a local is used.
 */
export function sharedUnder(root: Node): (node: Node) => Node[] {
  const uses = new Map<number, number>();
  let reused = false;
  const count = (node: Node): void => {
    if (!isLarge(node)) return;
    const before = uses.get(node.id) ?? 0;
    uses.set(node.id, before + 1);
    if (before === 0) childrenOf(node).forEach(count);
    else reused = true;
  };
  count(root);
  if (!reused) return () => [];

  const reached = new Map<number, ReadonlyMap<number, Node>>();
  const repeatedIn = (node: Node): ReadonlyMap<number, Node> => {
    let found = reached.get(node.id);
    if (!found) {
      const own: [number, Node][] =
        isLarge(node) && (uses.get(node.id) ?? 0) > 1 ? [[node.id, node.original ?? node]] : [];
      found = new Map([...own, ...childrenOf(node).flatMap((child) => [...repeatedIn(child)])]);
      reached.set(node.id, found);
    }
    return found;
  };

  return (node) => {
    const children = childrenOf(node);
    if (children.length < 2 || repeatedIn(node).size === 0) return [];
    const operands = new Map<number, number>();
    for (const child of children)
      for (const id of repeatedIn(child).keys()) operands.set(id, (operands.get(id) ?? 0) + 1);
    const shared = [...repeatedIn(node).values()].filter(({ id }) => (operands.get(id) ?? 0) > 1);
    // A value that is repeated only inside another shared value is shared there, not here.
    const needed = (candidate: Node): boolean => {
      const seen = new Set<number>();
      const reaches = (from: Node): boolean => {
        if (from.id === candidate.id) return true;
        if (seen.has(from.id) || !repeatedIn(from).has(candidate.id) || shared.some(({ id }) => id === from.id))
          return false;
        seen.add(from.id);
        return childrenOf(from).some(reaches);
      };
      return children.some(reaches);
    };
    return shared.filter(needed).sort((a, b) => a.id - b.id);
  };
}
