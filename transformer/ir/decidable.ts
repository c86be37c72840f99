import { isComputed } from '../../runtime/helpers/formulas.js';
import { byObject } from '../../runtime/remember.js';
import { childrenOf, someNode } from './make.js';
import type { Input, Node, Row } from './nodes.js';

/** Which nodes may be known when the expression is built, because they read only arguments and outer values. */

/** A formula repeats what a node shares, so a larger one is left to SQL. */
const LARGEST = 200;

const isGivenRow = (row: Row): boolean => row.kind === 'input' || (row.kind === 'part' && isGivenRow(row.of));

/** An input, or a field of an argument. */
export const isGiven = (node: Node): boolean =>
  node.kind === 'input' ||
  (node.kind === 'read' &&
    isGivenRow(node.row) &&
    !!node.stored &&
    !node.args &&
    !node.asDate &&
    node.type.kind !== 'other');

/** Whether JavaScript can compute it, provided that no input turns out to be SQL or a placeholder. */
export const isComputable: (node: Node) => boolean = byObject((node: Node): boolean => {
  if (node.size > LARGEST) return false;
  switch (node.kind) {
    case 'literal':
      return true;
    case 'is':
      return isComputable(node.test ?? node.operand);
    case 'call':
      return isComputed(node.operation) && node.args.every((arg) => arg.type.kind !== 'bigint' && isComputable(arg));
    case 'and':
    case 'or':
    case 'not':
    case 'coalesce':
    case 'case':
    case 'compare':
    case 'isNull':
    case 'in':
    case 'lookup':
      return childrenOf(node).every(isComputable);
    default:
      return isGiven(node);
  }
});

/** Whether a test may have its answer when the expression is built. */
export const mayBeDecided: (test: Node) => boolean = byObject((test: Node): boolean => {
  if (test.kind === 'literal') return false;
  if (isComputable(test)) return true;
  switch (test.kind) {
    case 'and':
    case 'or':
    case 'not':
    case 'case':
      return childrenOf(test).some(mayBeDecided);
    case 'is':
      return !!test.test && mayBeDecided(test.test);
    // A list may be empty.
    case 'anyItem':
      return true;
    case 'in':
      return 'from' in test.among;
    // A method may decide by an object or a list that it is given.
    case 'read':
      return !!test.args?.some(({ kind }) => kind === 'given');
    default:
      return false;
  }
});

/** Such as `x is not null`, which is decided as a whole, and otherwise has SQL of its own. */
const isSimpleNegation = (node: Node): boolean => node.kind === 'not' && isComputable(node) && !isGuard(node.operand);

/** Whether the runtime may leave out a part of this very node. */
export const isGuard = (node: Node): boolean =>
  node.kind === 'case'
    ? mayBeDecided(node.type.kind === 'boolean' ? node : node.test) ||
      (node.otherwise.kind === 'case' && isGuard(node.otherwise))
    : ['and', 'or', 'not', 'anyItem'].includes(node.kind) && mayBeDecided(node) && !isSimpleNegation(node);

/** The same of it or of any node under it. */
export const hasGuard: (node: Node) => boolean = byObject(
  (node: Node): boolean => isGuard(node) || childrenOf(node).some(hasGuard),
);

export const readsOuterValue = (node: Node): boolean =>
  someNode(node, (inner) => inner.kind === 'input' && inner.input.from === 'outer');

function inputsIn(node: Node): readonly Input[] {
  if (node.kind === 'input' || node.kind === 'lookup') return [node.input];
  if (node.kind === 'anyItem') return [node.list];
  if (node.kind === 'in') return 'from' in node.among ? [node.among] : [];
  const passed = node.kind === 'read' || node.kind === 'handWritten' ? (node.args ?? []) : [];
  return passed.flatMap((arg) => (arg.kind === 'given' ? arg.input : []));
}

/** The names of the items of bound lists that a node reads, other than those of lists that it tests itself. */
export const itemsReadBy: (node: Node) => readonly string[] = byObject((node: Node): readonly string[] => {
  const own = inputsIn(node).flatMap((input) => (input.from === 'outer' && input.items) || []);
  const names = new Set([...own, ...childrenOf(node).flatMap(itemsReadBy)]);
  return [...names].filter((name) => node.kind !== 'anyItem' || name !== node.name);
});
