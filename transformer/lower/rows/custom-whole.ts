import type ts from 'typescript';
import { fitsIn } from '../../../runtime/shape.js';
import type { CustomReading } from '../../../runtime/tables/custom.js';
import { refuse } from '../../diagnostics/finding.js';
import { childrenOf } from '../../ir/make.js';
import type { Node } from '../../ir/nodes.js';
import { isScalar, type Value } from '../values.js';

/** A column of a custom type as a whole: SQL selects it, and Drizzle applies its `fromDriver`. */

/** Why SQL cannot compute with such a column. `cause` follows its name. */
export interface Obstacle {
  readonly name: string;
  readonly cause: string;
  readonly fix: string;
}

const obstacles = new WeakMap<CustomReading, Obstacle>();
const columns = new WeakMap<Value, Node>();

/** The members that give such a column. Their SQL is the stored form, so whoever reads one follows its body. */
export const givingWholeColumns = new WeakSet<object>();

/** The reading of a column that can only be returned or tested for null. */
export function wholeReading(obstacle: Obstacle): CustomReading {
  const reading: CustomReading = { type: 'custom' };
  obstacles.set(reading, obstacle);
  return reading;
}

/** Notes that an object is just what a column's `fromDriver` gives, so that the column can be selected in its place. */
export function standingFor(value: Value, column: Node): Value {
  columns.set(value, column);
  return value;
}

/** The column, if the value is one of a custom type on the row itself, which is selected as it is stored. */
export function wholeCustomColumn(value: Value): Node | undefined {
  const node = isScalar(value) ? value : columns.get(value);
  if (node?.kind !== 'read' || !node.custom || !obstacles.has(node.custom)) return undefined;
  // A copy that is known not to be null is the same column. One that says undefined for null is not.
  const { type } = node.original ?? node;
  return fitsIn(node.type.shape, type.shape) ? (node.original ?? node) : undefined;
}

/** The obstacle of a column whose stored form a node hands on. */
export function obstacleIn(node: Node): Obstacle | undefined {
  if (node.type.kind !== 'other') return undefined;
  if (node.kind === 'read') return node.custom && obstacles.get(node.custom);
  return childrenOf(node).reduce<Obstacle | undefined>((found, child) => found ?? obstacleIn(child), undefined);
}

export const refuseObstacle = ({ name, cause, fix }: Obstacle, at: ts.Node): never =>
  refuse('unsupported-column', at, `computes with '${name}', ${cause}`, fix);
