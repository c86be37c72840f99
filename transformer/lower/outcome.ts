import type ts from 'typescript';
import { refuse } from '../diagnostics/finding.js';
import { and, cond, or } from '../ir/logic.js';
import { constantOf, FALSE, literal, TRUE } from '../ir/make.js';
import type { Node } from '../ir/nodes.js';
import { choose } from './coerce.js';
import { quote } from './lowering.js';
import type { State, Value } from './values.js';

/** One way in which running some statements can end. */
export interface Ending {
  readonly exit: 'normal' | 'break' | 'continue' | 'return' | 'throw';
  readonly state: State;
  readonly value?: Value;
}

/** Every way in which they can end, as a tree of the tests that decide. */
export type Outcome = Ending | { readonly test: Node; readonly then: Outcome; readonly otherwise: Outcome };

export const normally = (state: State): Ending => ({ exit: 'normal', state });

/** `skipsDead` leaves out a branch that a settled test never takes. */
export function branch(test: Node, then: () => Outcome, otherwise: () => Outcome, skipsDead = true): Outcome {
  const known = constantOf(test);
  if (known !== undefined && skipsDead) return known ? then() : otherwise();
  const [a, b] = [then(), otherwise()];
  return known === undefined ? { test, then: a, otherwise: b } : known ? a : b;
}

/** Combines what `pick` gives for each ending. A branch for which it gives nothing is left out. */
export function fold<T>(
  outcome: Outcome,
  pick: (ending: Ending) => T | undefined,
  combine: (test: Node, then: T, otherwise: T) => T,
): T | undefined {
  if ('exit' in outcome) return pick(outcome);
  const [then, otherwise] = [fold(outcome.then, pick, combine), fold(outcome.otherwise, pick, combine)];
  return then !== undefined && otherwise !== undefined ? combine(outcome.test, then, otherwise) : (then ?? otherwise);
}

const rebuild = (test: Node, then: Outcome, otherwise: Outcome): Outcome => ({ test, then, otherwise });

export const mapEndings = (outcome: Outcome, map: (ending: Ending) => Outcome): Outcome =>
  fold(outcome, map, rebuild) as Outcome;

/** The one state that stands for those of the endings that `pick` takes. */
export function mergedState(outcome: Outcome, pick: (ending: Ending) => boolean, at: ts.Node): State | undefined {
  return fold<State>(
    outcome,
    (ending) => (pick(ending) ? ending.state : undefined),
    (test, a, b) => {
      const shared = [...a.variables].flatMap(([key, value]) => {
        const other = b.variables.get(key);
        return other ? [[key, choose(test, value, other, at)] as const] : [];
      });
      return {
        ...a,
        reached: () => or(a.reached(), b.reached()),
        variables: new Map(shared),
        self: a.self === b.self ? a.self : { kind: 'merged', test, then: a.self, otherwise: b.self },
        ruledOut: new Map([...a.ruledOut].map(([id, bits]) => [id, bits & (b.ruledOut.get(id) ?? 0)])),
      };
    },
  );
}

/** Runs `next` wherever the outcome ends normally. It is lowered once, however many paths lead there. */
export function andThen(outcome: Outcome, next: (state: State) => Outcome, at: ts.Node): Outcome {
  const isNormal = (ending: Ending): boolean => ending.exit === 'normal';
  const paths = fold(
    outcome,
    (ending) => Number(isNormal(ending)),
    (_test, a, b) => a + b,
  ) as number;
  if (paths <= 1) return mapEndings(outcome, (ending) => (isNormal(ending) ? next(ending.state) : ending));
  const rest = next(mergedState(outcome, isNormal, at) as State);
  const early = fold<Outcome>(outcome, (ending) => (isNormal(ending) ? undefined : ending), rebuild);
  return early
    ? rebuild(fold(outcome, (ending) => (isNormal(ending) ? FALSE : TRUE), cond) as Node, early, rest)
    : rest;
}

/** The condition under which the code ends in one of the ways that `pick` accepts. */
export const endsSo = (outcome: Outcome, pick: (ending: Ending) => boolean): Node =>
  fold(outcome, (ending) => (pick(ending) ? TRUE : FALSE), cond) as Node;

/** The outcome without the endings that `pick` rejects. */
export const pruned = (outcome: Outcome, pick: (ending: Ending) => boolean): Outcome | undefined =>
  fold<Outcome>(outcome, (ending) => (pick(ending) ? ending : undefined), rebuild);

/** What a function returns. */
export function resultOf(outcome: Outcome, at: ts.Node): Value {
  const valueOf = ({ exit, value, state }: Ending): Value =>
    exit === 'throw' ? { form: 'never', marked: !state.catcher } : (value ?? literal(undefined));
  return fold(outcome, valueOf, (test, a, b) => choose(test, a, b, at)) as Value;
}

/** Notes that the code throws here where the test holds, for a `try` or a setter around it. */
export function mayThrow(state: State, test: Node, at: ts.Node): void {
  if (!state.catcher || test === FALSE) return;
  const thrown = and(state.reached(), test);
  if (thrown.rows.some(({ kind }) => kind === 'related'))
    refuse(
      'side-effect',
      at,
      `can throw in ${quote(at)} for one item of a list, which SQL cannot catch`,
      'Test the list first, with some()',
    );
  state.catcher.thrown.push(thrown);
}
