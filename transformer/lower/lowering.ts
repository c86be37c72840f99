import type ts from 'typescript';
import { Refusal } from '../diagnostics/finding.js';
import { and, not, ruledOut } from '../ir/logic.js';
import { without } from '../ir/make.js';
import type { Hazards, Node, Stored, ValueType } from '../ir/nodes.js';
import type { Context } from '../model/context.js';
import type { Subject } from '../model/inlines.js';
import type { Member } from '../model/members.js';
import type { OuterValue } from '../model/outer.js';
import type { RowType } from '../model/row-type.js';
import type { Capabilities } from './capabilities.js';
import type { Caution } from './caution.js';
import type { Check, Found } from './found.js';
import type { Outcome } from './outcome.js';
import type { RuleBook } from './rule-book.js';
import { isScalar, type State, type Value } from './values.js';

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

/** Where a hybrid reads itself on a related row. */
export interface SelfReads {
  /** The to-one relation that leads there. */
  along?: string;
  readonly reads: Set<ts.Node>;
}

/** What one translation of one body is given before it starts. */
export interface Setup extends Context {
  readonly subject: Subject;
  /** Where its compiled code will stand: in the member's class, or in place of the function given to `inline`. */
  readonly place: ts.Node;
  readonly database: Capabilities;
  readonly rules: RuleBook;
  readonly thisType: RowType;
  /** The declaration whose locals are the body's own. */
  readonly body: ts.Node;
  readonly caution: Caution;
  /** The bits that caution may add to a shape. A body that has no SQL for all of them is tried with fewer. */
  readonly doubts: number;
  /**
   * Whether it is a setter, or a getter that a setter of its file reads. Only these get a builder for
   * `Caution.assigned`: other getters seldom run in an update, and one more builder for each would slow every build.
   */
  readonly inUpdates: boolean;
  /** Which way this translation takes at each fork, if not the first. */
  readonly ways: ReadonlyMap<string, number>;
  /** Undefined if the member has no derived SQL. */
  summaryOf(member: Member, at: ts.Node): Summary | undefined;
  /** Refuses unless the member can be assigned in SQL. Tells whether its setter can throw. */
  requireSetter(member: Member, at: ts.Node): boolean;
  /** The caller's collections. They outlive this translation, which adds to them. */
  readonly shared: {
    /** The member's outer values so far, by their indexes. All of its builders use the one list. */
    readonly outer: OuterValue[];
    readonly recursion: SelfReads;
    /** Set while looking for every cause of a refusal. It collects them. */
    readonly refusals?: Refusal[];
  };
}

/**
 * The ways back into the syntax. A construct holds other constructs, and lowers them through these, so that its file need
 * not import the files that import it. `startLowering` in bodies.ts ties them to their functions.
 */
export interface Descent {
  expression(state: State, node: ts.Expression): Value;
  /** Reads `object[key]`. */
  property(state: State, object: Value, key: string, at: ts.Node): Value;
  /** Calls a function of any form with values. */
  apply(state: State, callee: Value, args: readonly Value[], at: ts.Node): Value;
  run(state: State, statement: ts.Statement): Outcome;
  /** Runs an expression that stands as a statement. */
  runEffect(state: State, node: ts.Expression): Outcome;
}

/** One translation of one body. */
export interface Lowering extends Setup, Descent {
  readonly found: Found;
}

export function cautious(cx: Lowering, level: Caution): boolean {
  cx.found.wanted.add(level);
  return cx.caution >= level;
}

/**
 * Where the SQL depends on what only the runtime knows, such as whether an argument is a list, the body is translated once
 * for each way. The caller adds the check that picks this one.
 */
export function fork(cx: Lowering, key: string, count: number, required = true): number {
  cx.found.forks.set(key, { count, required });
  return cx.ways.get(key) ?? 0;
}

export function addCheck(cx: Lowering, added: Check): void {
  cx.found.checks.set(
    JSON.stringify([added.method, added.row?.kind === 'input' && added.row.input.index, added.args]),
    added,
  );
}

/**
 * Whether to skip a branch that a constant rules out, as in `if (DEBUG) …`. If the constant can change, that branch
 * must compile too.
 */
export const skipsDeadCode = (cx: Lowering, state: State): boolean =>
  cx.found.assumed.size === 0 || cx.found.forks.size > 0 || state.frame.trail.length > 0 || !!state.frame.library;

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
  if (!cx.shared.refusals || state.frame.trail.length > 0 || state.frame.library) return work();
  try {
    return work();
  } catch (refusal) {
    if (!(refusal instanceof Refusal)) throw refusal;
    if (!cx.shared.refusals.some(({ node }) => node === refusal.node)) cx.shared.refusals.push(refusal);
    return instead({ form: 'invalid', refusal, reported: true });
  }
}
