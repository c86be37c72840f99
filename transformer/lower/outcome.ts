import type ts from 'typescript';
import { cond } from '../ir/logic.js';
import { FALSE, TRUE, constantOf } from '../ir/make.js';
import type { Node } from '../ir/nodes.js';
import { choose } from './coerce.js';
import type { State, Value } from './values.js';

/** One way in which running some statements can end. */
export interface Ending {
  readonly exit: 'normal' | 'break' | 'continue' | 'return';
  readonly state: State;
  readonly value?: Value;
}

/** Every way in which they can end, as a tree of the tests that decide. */
export type Outcome = Ending | { readonly test: Node; readonly then: Outcome; readonly otherwise: Outcome };

export const normally = (state: State): Ending => ({ exit: 'normal', state });

export function branch(test: Node, then: () => Outcome, otherwise: () => Outcome): Outcome {
  // Both are lowered even when the test is settled, so that what compiles does not depend on a constant's value.
  const [a, b] = [then(), otherwise()];
  const known = constantOf(test);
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
