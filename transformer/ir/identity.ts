import { byObject } from '../../runtime/remember.js';
import type { Node, Row } from './nodes.js';

/** Tells whether two nodes that were made apart are the same SQL. */

let lastRow = 0;
const numberOf = byObject<Row, number>(() => ++lastRow);

type Names = ReadonlyMap<Row, string>;

function keyOfRow(row: Row, names: Names): string {
  if (row.kind === 'part') return `${keyOfRow(row.of, names)}.${row.name}${row.viaSuper ? '^' : ''}`;
  return (
    names.get(row) ?? (row.kind === 'self' ? 't' : row.kind === 'input' ? `a${row.input.index}` : `r${numberOf(row)}`)
  );
}

const FACTS = new Set(['id', 'type', 'original', 'when', 'size', 'depth', 'rows', 'hazards', 'labels']);

/** Nodes beyond this size are the same only if they are one node. */
const LARGEST = 300;

/** Equal keys mean equal values. The rows in `names` stand for any row that is given the same name. */
export function keyOf(node: Node, names: Names = new Map()): string {
  if (node.size > LARGEST) return `#${node.id}`;
  const own = node.kind === 'subquery' ? node.sources.map(({ row }) => row) : node.kind === 'anyItem' ? [node.row] : [];
  const inside =
    own.length > 0 ? new Map([...names, ...own.map((row, i) => [row, `b${node.depth}_${i}`] as const)]) : names;
  const describe = (value: unknown): string => {
    if (typeof value !== 'object' || value === null)
      return typeof value === 'string' ? JSON.stringify(value) : `${typeof value}${String(value)}`;
    if (value instanceof Map) return describe([...value]);
    if ('id' in value) return keyOf(value as Node, inside);
    if (/^(self|input|related|part|assigned|merged)$/.test((value as Row).kind ?? ''))
      return keyOfRow(value as Row, inside);
    return fieldsOf(value);
  };
  const fieldsOf = (object: object): string =>
    `{${Object.entries(object).flatMap(([name, value]) => (FACTS.has(name) || value === undefined ? [] : `${name}:${describe(value)}`))}}`;
  return fieldsOf(node);
}

export const isSame = (a: Node, b: Node): boolean =>
  a.id === b.id || (a.kind === b.kind && a.size === b.size && keyOf(a) === keyOf(b));
