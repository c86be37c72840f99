import type ts from 'typescript';
import type { RowsRead } from '../../runtime/format.js';
import type { Shape } from '../../runtime/shape.js';
import type { DiagnosticName } from '../diagnostics/catalogue.js';
import type { Difference } from '../diagnostics/differences.js';
import { Refusal } from '../diagnostics/finding.js';
import { and, not, ruledOut } from '../ir/logic.js';
import { without } from '../ir/make.js';
import type { Hazards, Input, Node, Row, Stored, ValueType } from '../ir/nodes.js';
import type { Context } from '../model/context.js';
import type { Subject } from '../model/inlines.js';
import type { Member } from '../model/members.js';
import type { OuterValue } from '../model/outer.js';
import type { RowType } from '../model/row-type.js';
import type { Capabilities } from './capabilities.js';
import type { Outcome } from './outcome.js';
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
  /** Set if it gives an object or a list. Readers then follow its body. */
  readonly isStructured: boolean;
  /** Set if JavaScript computes with its arguments when the expression is built. Readers follow that too. */
  readonly runsArguments: boolean;
  /** Set if it is arithmetic on one date column. A reader that compares it can then use that column's index. */
  readonly isOnTimeline: boolean;
  /** Set if it just returns a JSON or array column: how that is stored. */
  readonly json?: Stored;
}

export interface Reliance {
  readonly member: Member;
  readonly viaSuper: boolean;
  readonly shape: Shape;
}

/** A call on the runtime's kit that makes a builder give up. */
export interface Check {
  readonly method: 'form' | 'zone' | 'following' | 'assume' | 'inQueries' | 'inlined';
  readonly row?: Row;
  readonly args: readonly unknown[];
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

  get isForQueries(): boolean {
    return !this.isDefinition;
  }

  allowsNewForm(): boolean {
    this.hasNewForm ||= !this.isDefinition;
    return !this.isDefinition;
  }
}

/** Where a hybrid reads itself on a related row. */
export interface SelfReads {
  /** The to-one relation that leads there. */
  along?: string;
  readonly reads: Set<ts.Node>;
}

/** One translation of one body, and what it finds on the way. */
export interface Lowering extends Context {
  readonly subject: Subject;
  /** Where its compiled code will stand: in the member's class, or in place of the function given to `inline`. */
  readonly place: ts.Node;
  readonly recursion: SelfReads;
  /** The classes that it has tested a row for, each with its index among the outer values. */
  readonly testedClasses: Map<ts.Node, number>;
  /** Set if it tests the rows of a relation one by one: that relation. */
  filters?: string;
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
  /** What else the builder tests before it writes any SQL, by a key that keeps each from being there twice. */
  readonly checks: Map<string, Check>;
  /** Which way this translation takes at each fork, if not the first. */
  readonly ways: ReadonlyMap<string, number>;
  /** The forks that it has met, each with its number of ways, and whether all must compile. */
  readonly forks: Map<string, { readonly count: number; readonly required: boolean }>;
  /** The members of `this` whose bodies are written into this one. */
  readonly followed: Set<string>;
  /** Set while looking for every cause of a refusal. It collects them. */
  readonly refusals?: Refusal[];
  /** Of a setter: the tests of its throwing. */
  readonly thrown: Node[];
  /** How often a function that it follows has read something from outside that can change. */
  settingsRead: number;
  /** Set if the body just returns a JSON or array column. */
  json?: Stored;
  readonly warnings: Warning[];
  readonly differences: Set<Difference>;
  /** What it assumes of the hybrids that it reads on `this` and `super`. */
  readonly reliances: Reliance[];
  readonly rowsRead: Set<RowsRead>;
  /** The names that it reads on `this`. */
  readonly selfReads: Map<string, ts.Node>;
  /** Undefined if the member has no derived SQL. */
  summaryOf(member: Member, at: ts.Node): Summary | undefined;
  /** Refuses unless the member can be assigned in SQL. Tells whether its setter can throw. */
  requireSetter(member: Member, at: ts.Node): boolean;
  /** The member's outer values so far, by their indexes. */
  readonly outer: OuterValue[];
  expression(state: State, node: ts.Expression): Value;
  /** Calls a function of any form with values. */
  apply(state: State, callee: Value, args: readonly Value[], at: ts.Node): Value;
  run(state: State, statement: ts.Statement): Outcome;
}

export function cautious(cx: Lowering, level: Caution): boolean {
  cx.wanted.add(level);
  return cx.caution >= level;
}

/**
 * Where the SQL depends on what only the runtime knows, such as whether an argument is a list, the body is translated once
 * for each way. The caller adds the check that picks this one.
 */
export function fork(cx: Lowering, key: string, count: number, required = true): number {
  cx.forks.set(key, { count, required });
  return cx.ways.get(key) ?? 0;
}

export function check(cx: Lowering, added: Check): void {
  cx.checks.set(
    JSON.stringify([added.method, added.row?.kind === 'input' && added.row.input.index, added.args]),
    added,
  );
}

/** Whether a branch that a constant rules out is left alone. If the constant can change, that branch must compile too. */
export const skipsDeadCode = (cx: Lowering, state: State): boolean =>
  cx.assumed.size === 0 || cx.forks.size > 0 || state.frame.trail.length > 0 || !!state.frame.library;

/** The state in which a test has come out this way. */
export function assuming(state: State, test: Node, outcome: boolean): State {
  const reached = (): Node => and(state.reached(), outcome ? test : not(test));
  return { ...state, ruledOut: ruledOut(test, outcome, new Map(state.ruledOut)), reached };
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

/** Stands for what cannot be used. Only a use of it is refused. */
export const invalid = (...refusal: ConstructorParameters<typeof Refusal>): Value => ({
  form: 'invalid',
  refusal: new Refusal(...refusal),
});

/** Runs `work`. While every cause is being looked for, a refusal is noted, and `instead` stands for the result. */
export function noting<T>(cx: Lowering, state: State, work: () => T, instead: (refused: Value) => T): T {
  if (!cx.refusals || state.frame.trail.length > 0 || state.frame.library) return work();
  try {
    return work();
  } catch (refusal) {
    if (!(refusal instanceof Refusal)) throw refusal;
    if (!cx.refusals.some(({ node }) => node === refusal.node)) cx.refusals.push(refusal);
    return instead({ form: 'invalid', refusal, reported: true });
  }
}
