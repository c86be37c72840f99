import type ts from 'typescript';
import type { RowsRead } from '../../runtime/format.js';
import type { Shape } from '../../runtime/shape.js';
import type { DiagnosticName } from '../diagnostics/catalogue.js';
import type { Difference } from '../diagnostics/differences.js';
import { ruledOut } from '../ir/logic.js';
import { without } from '../ir/make.js';
import type { Hazards, Input, Node, Row, ValueType } from '../ir/nodes.js';
import type { Context } from '../model/context.js';
import type { Member } from '../model/members.js';
import type { RowType } from '../model/row-type.js';
import type { Capabilities } from './capabilities.js';
import { isScalar, type RowValue, type State, type Value } from './values.js';

/**
 * A body is translated once for each level that changes what it assumes, and the runtime takes the first builder that fits.
 * The usual case so gets the plainest SQL, and every other case is still right.
 */
export const Caution = {
  /** Numbers that are bound are whole, and members are what their bodies say. */
  none: 0,
  /** Arguments and outer values are anything that their types allow. This level must compile. */
  inputs: 1,
  /** So are members, which a subclass may have overridden, and constants, which may have changed. */
  members: 2,
  /** The fields of a mixin or value class may be nullable columns, whatever their declared types. */
  nullFields: 3,
  /** In the middle of an update, a field holds whatever was assigned to it, even what its column could not. */
  assigned: 4,
} as const;

export type Caution = (typeof Caution)[keyof typeof Caution];

/** What a reader may assume of another hybrid. */
export interface Summary {
  readonly type: ValueType;
  readonly size: number;
  /** Set if it just returns a column. */
  readonly isColumn: boolean;
  readonly hazards: Hazards;
  readonly tellsNullFromUndefined: boolean;
}

export interface Reliance {
  readonly member: Member;
  readonly viaSuper: boolean;
  readonly shape: Shape;
}

export interface Warning {
  readonly name: DiagnosticName;
  readonly node: ts.Node;
  readonly cause: string;
}

/**
 * What `definition()` gives is kept in users' schemas, so its text must stay as format 1 had it. Whoever writes newer SQL
 * asks `allowsNewForm` first. If anyone has, the body is translated once more, for definitions.
 */
export class Purpose {
  hasNewForm = false;

  constructor(private readonly isDefinition: boolean) {}

  allowsNewForm(): boolean {
    this.hasNewForm ||= !this.isDefinition;
    return !this.isDefinition;
  }
}

/** One translation of one body, and what it finds on the way. */
export interface Lowering extends Context {
  readonly member: Member;
  readonly database: Capabilities;
  readonly purpose: Purpose;
  readonly thisType: RowType;
  /** The declaration whose locals are the body's own. */
  readonly body: ts.Node;
  readonly caution: Caution;
  /** The bits that caution may add to a shape. A body that has no SQL for all of them is tried with fewer. */
  readonly doubts: number;
  /** Whether it is a setter, or a setter of its file reads it. Few others run in an update, and all would pay for it. */
  readonly inUpdates: boolean;
  /** The levels at which this body would assume something else. */
  readonly wanted: Set<Caution>;
  readonly rows: Map<Row, RowValue>;
  readonly outerValues: Map<string, Value>;
  /** The outer constants whose values are written into the SQL. A `fixed` one cannot change while a program runs. */
  readonly assumed: Map<number, { readonly input: Input; readonly value: unknown; readonly fixed: boolean }>;
  /** The inputs and members that are taken to be less than their types allow. That is checked even if they fold away. */
  readonly trusted: Node[];
  /** The ids of the subqueries that are NULL when a row is absent. */
  readonly projections: Map<number, RowValue[]>;
  /** The functions of the body that are being lowered. */
  readonly running: Set<ts.Node>;
  readonly warnings: Warning[];
  readonly differences: Set<Difference>;
  /** What it assumes of the hybrids that it reads on `this` and `super`. */
  readonly reliances: Reliance[];
  readonly rowsRead: Set<RowsRead>;
  /** The names that it reads on `this`. */
  readonly selfReads: Map<string, ts.Node>;
  /** Undefined if the member has no derived SQL. */
  summaryOf(member: Member, at: ts.Node): Summary | undefined;
  /** Refuses unless the member can be assigned in SQL. */
  requireSetter(member: Member, at: ts.Node): void;
  outerIndex(expression: ts.Expression): number;
  expression(state: State, node: ts.Expression): Value;
  /** Lowers the body of a function, whose parameters are in the state. */
  functionBody(state: State, body: ts.ConciseBody): Value;
}

export function cautious(cx: Lowering, level: Caution): boolean {
  cx.wanted.add(level);
  return cx.caution >= level;
}

/** The state in which a test has come out this way. */
export function assuming(state: State, test: Node, outcome: boolean): State {
  return { ...state, ruledOut: ruledOut(test, outcome, new Map(state.ruledOut)) };
}

export function narrowed(state: State, value: Value): Value {
  return isScalar(value) ? without(value, state.ruledOut.get(value.id) ?? 0) : value;
}

export function withVariable(state: State, key: object, value: Value): State {
  return { ...state, variables: new Map(state.variables).set(key, value) };
}

/** A node's text, short enough for a message. */
export function quote(node: ts.Node): string {
  const text = node.getText().replace(/\s+/g, ' ');
  return text.length > 50 ? `'${text.slice(0, 47)}…'` : `'${text}'`;
}
