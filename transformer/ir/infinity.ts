import { DOUBLE, NAN } from '../../runtime/shape.js';
import { argsOf, make } from './make.js';
import type { Node } from './nodes.js';

/**
 * An `Infinity` in the source. As a literal it would be NULL, and fold away like NaN. So it is an input, until
 * optimise/infinities.ts sees how it is used.
 */
export const infinity = (value: number, index: number): Node =>
  make(
    { kind: 'input', input: { from: 'infinity', index, name: String(value), value } },
    { kind: 'number', shape: DOUBLE | NAN },
  );

export const infinityOf = (node: Node): { readonly value: number; readonly index: number } | undefined =>
  node.kind === 'input' && node.input.from === 'infinity' ? node.input : undefined;

/** The value of `Infinity` or `-Infinity`, in either of the forms that it has before that pass. */
export function infiniteValue(node: Node): unknown {
  const [negated] = argsOf(node, 'negate') ?? [];
  return node.kind === 'literal' ? node.value : negated ? -Number(infinityOf(negated)?.value) : infinityOf(node)?.value;
}
