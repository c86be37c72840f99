import { byObject } from '../../runtime/remember.js';
import { NAN, SQL_NULL } from '../../runtime/shape.js';
import { can, childrenOf, isNode, make, retype } from '../ir/make.js';
import type { Form, Node } from '../ir/nodes.js';

/** A node with other operands. It is the same node if none has changed. */
export function mapChildren(node: Node, map: (child: Node) => Node): Node {
  if (childrenOf(node).every((child) => map(child) === child)) return node;
  const children = new Set(childrenOf(node));
  const mapped = (part: unknown): unknown => {
    if (typeof part !== 'object' || part === null) return part;
    if (isNode(part)) return children.has(part) ? map(part) : part;
    if (Array.isArray(part)) return part.map(mapped);
    // A row is known by its identity, so only what holds operands is copied.
    const holdsNodes = 'value' in part || 'json' in part || 'order' in part;
    return holdsNodes && !('of' in part)
      ? Object.fromEntries(Object.entries(part).map(([key, value]) => [key, mapped(value)]))
      : part;
  };
  const form = Object.fromEntries(
    Object.entries(node).flatMap(([key, value]) => (FACTS.has(key) ? [] : [[key, mapped(value)]])),
  );
  const own = node.size - [...childrenOf(node)].reduce((size, child) => size + child.size, 0);
  return make(form as Form, node.type, { when: node.when, size: Math.max(own, 0) });
}

const FACTS = new Set(['id', 'type', 'original', 'when', 'size', 'depth', 'rows']);

/**
 * Wraps `change` so that it runs once for a node and its retyped copies. Their results then share an id, as they did.
 */
export function onEach(change: (node: Node, recurse: (child: Node) => Node) => Node): (node: Node) => Node {
  const changed = new Map<number, Node | undefined>();
  const recurse = byObject((node: Node): Node => {
    const first = node.original ?? node;
    if (!changed.has(node.id)) {
      // The operand of these is what the runtime is asked about, so it stays as it is.
      const result = node.kind === 'printed' || (node.kind === 'is' && !node.test) ? first : change(first, recurse);
      changed.set(node.id, result === first ? undefined : result);
    }
    const result = changed.get(node.id);
    return !result ? node : node === first ? result : retype(result, node.type, node.when);
  });
  return recurse;
}

/** Rewrites from the leaves up. A rule gives undefined for a node that it leaves alone. */
export const rewrite = (root: Node, rule: (node: Node) => Node | undefined): Node =>
  onEach((node, recurse) => {
    const inner = mapChildren(node, recurse);
    return rule(inner) ?? inner;
  })(root);

/** After `?.` only the result says that it can be NULL. A part that is taken out of it must say so itself. */
export const asNullableAs = (part: Node, ...wholes: readonly Node[]): Node =>
  wholes.some((whole) => can(whole, SQL_NULL)) && part.kind !== 'literal' && !can(part, SQL_NULL)
    ? retype(part, { shape: part.type.shape | NAN })
    : part;
