import { byObject } from '../../runtime/remember.js';
import { argsOf, childrenOf, constantOf } from './make.js';
import type { Node } from './nodes.js';

/**
 * PostgreSQL and MySQL fail a query whose arithmetic leaves the doubles. A guard on every product would cost everyone
 * for data that nobody has, but `exp` and `**` reach those ends from ordinary data. So only what comes from them, or
 * from a constant that is as far out, is guarded.
 */

const ORDINARY = 1e100;

/** A power of an ordinary number to at most this is taken to be ordinary. */
const SMALL_EXPONENT = 4;

const isFarOut = (value: unknown): boolean =>
  typeof value === 'number' && value !== 0 && (Math.abs(value) > ORDINARY || Math.abs(value) < 1 / ORDINARY);

/** Whether a number can be near the largest or the least double, although no column or argument is. */
export const isExtreme: (node: Node) => boolean = byObject((node: Node): boolean => {
  const { kind, range } = node.type;
  if (kind !== 'number') return false;
  if (range) return range.some(isFarOut);
  if (node.kind === 'literal') return isFarOut(node.value);
  if (argsOf(node, 'exp') || (node.kind === 'read' && node.hazards.isExtreme)) return true;
  if (argsOf(node, 'ln', 'log10', 'cos', 'acos')) return false;
  const exponent = argsOf(node, 'power')?.[1];
  if (exponent && !(Math.abs(Number(constantOf(exponent))) <= SMALL_EXPONENT)) return true;
  return childrenOf(node).some(isExtreme);
});
