import type ts from 'typescript';
import { UNDEFINED } from '../../../runtime/shape.js';
import { refuse } from '../../diagnostics/finding.js';
import { and } from '../../ir/logic.js';
import { can, constantOf, FALSE, literal, TRUE, without } from '../../ir/make.js';
import type { Node } from '../../ir/nodes.js';
import { isOnlyFilledIn, namesAssignedIn } from '../../model/ownership.js';
import { isNone, nounFor, nullnessOf, scalar, toTest } from '../coerce.js';
import { asList } from '../lists/json.js';
import { exists, filtered, itemAt, NOBODY, reopened, sampleOf } from '../lists/relations.js';
import { setOf } from '../lists/slices.js';
import { accumulatorFor, readsTotal, totalOf, type TotalStep } from '../lists/totals.js';
import { assuming, type Lowering, narrowed, quote, withVariable } from '../lowering.js';
import {
  andThen,
  branch,
  type Ending,
  endsSo,
  mapEndings,
  mergedState,
  normally,
  type Outcome,
  pruned,
} from '../outcome.js';
import { type ArrayValue, is, isScalar, type Item, type Rows, type State, THIS, type Value } from '../values.js';
import { declare, runDeclarations } from './declarations.js';
import { knownPresent } from './logical.js';

/** Loops. One over known items is written out. One over rows must come down to totals, a list, or a search. */

/** The most rounds of a counting loop that are written out. */
const MOST_ROUNDS = 64;

type Round = (state: State, item: Value, index?: Node) => Outcome;

const resumed = (outcome: Outcome, exit: Ending['exit']): Outcome =>
  mapEndings(outcome, (ending) => (ending.exit === exit ? normally(ending.state) : ending));

function overItems(state: State, { items }: ArrayValue, round: Round, at: ts.Node): Outcome {
  const isDense = items.every(({ when }) => when === TRUE);
  const next = (entry: State, { value, when }: Item, i: number): Outcome => {
    const inside = assuming(entry, when, true);
    return branch(
      when,
      () => resumed(round(inside, narrowed(inside, value), isDense ? literal(i) : undefined), 'continue'),
      () => normally(assuming(entry, when, false)),
    );
  };
  return resumed(
    items.reduce<Outcome>((before, item, i) => andThen(before, (entry) => next(entry, item, i), at), normally(state)),
    'break',
  );
}

const leaves = ({ exit }: Ending): boolean => exit === 'break' || exit === 'return' || exit === 'throw';

/** The first item of rows that are known not to be empty. */
function foundItem(cx: Lowering, rows: Rows, at: ts.Node): Value {
  const [sample, first] = [sampleOf(rows), itemAt(cx, rows, 0, at)];
  if (isScalar(first)) return isScalar(sample) && !can(sample, UNDEFINED) ? without(first, UNDEFINED) : first;
  return nullnessOf(sample) ? first : knownPresent(first);
}

/** A loop that changes nothing until it finds a row and ends. */
function searching(cx: Lowering, state: State, rows: Rows, round: Round, at: ts.Node): Outcome {
  const hits = filtered(rows, (item, where, index) => endsSo(round(assuming(state, where, true), item, index), leaves));
  const found = exists(cx, hits);
  const entry = assuming(state, found, true);
  const { item, sources, index } = rows.open(NOBODY);
  const sample = pruned(round(state, item, index), leaves) as Outcome;
  const isFixed = (value: Value | undefined): boolean =>
    !value || (isScalar(value) && !sources.some(({ row }) => value.rows.includes(row)));
  const changed = (after: State): [object, Value][] =>
    [...after.variables].filter(([key, value]) => state.variables.has(key) && state.variables.get(key) !== value);
  // Where it does not matter which row is found, the rows need no order.
  const ending: Outcome =
    'exit' in sample && isFixed(sample.value) && changed(sample.state).every(([, value]) => isFixed(value))
      ? { ...sample, state: { ...entry, variables: new Map([...state.variables, ...changed(sample.state)]) } }
      : (pruned(round(entry, foundItem(cx, hits, at)), leaves) as Outcome);
  return resumed(
    branch(
      found,
      () => ending,
      () => normally(assuming(state, found, false)),
    ),
    'break',
  );
}

function overRows(cx: Lowering, state: State, rows: Rows, round: Round, body: ts.Node, at: ts.Node): Outcome {
  const tooMuch = (): never =>
    refuse('loop', at, `has a loop over '${rows.name}' that does more than keep totals, fill a list or find a row`);
  // The first pass finds the totals. It gives each candidate an unknown value, so that no test on one is settled early.
  const assigned = namesAssignedIn(cx, body);
  const isCandidate = (key: object): boolean =>
    key !== THIS && assigned.has((key as ts.VariableDeclaration).name?.getText());
  const unknown = new Map(
    [...state.variables].map(([key, value]) => [
      key,
      isCandidate(key) && isScalar(value) && value.type.kind !== 'none' ? accumulatorFor(value) : value,
    ]),
  );
  const opened = rows.open(NOBODY);
  const probe = round({ ...state, variables: unknown }, opened.item, opened.index);
  const after = mergedState(probe, (ending) => !leaves(ending), at);
  const totals = [...unknown].filter(([key, value]) => after && after.variables.get(key) !== value);
  if (mergedState(probe, () => true, at)?.self !== state.self) tooMuch();
  if (endsSo(probe, leaves) !== FALSE) return totals.length > 0 ? tooMuch() : searching(cx, state, rows, round, at);

  const entry = totals.reduce((next, [key, total]) => withVariable(next, key, total), state);
  const isFilled = ([key]: [object, Value]): boolean => is(state.variables.get(key) as Value, 'array');
  // A list that is being filled looks empty in every round, so the loop must not read it.
  if (totals.some((total) => isFilled(total) && !isOnlyFilledIn(cx, total[0] as ts.Declaration, body))) tooMuch();
  const results = totals.map(([key, total]): [object, Value] => {
    const start = state.variables.get(key) as Value;
    const step: TotalStep = (item, where, index) =>
      mergedState(round(assuming(entry, where, true), item, index), () => true, at)?.variables.get(key) as Value;
    if (!is(start, 'array'))
      return [key, isScalar(start) ? totalOf(cx, rows, scalar(start, at), total as Node, step, at) : tooMuch()];
    const pushed = (...args: Parameters<TotalStep>): Item => {
      const list = step(...args);
      const [one] = start.items.length === 0 && is(list, 'array') && list.items.length === 1 ? list.items : tooMuch();
      return [one.when, one.value].some((part) => isScalar(part) && readsTotal(part)) ? tooMuch() : one;
    };
    const list = reopened(rows, ({ item, where, index }) => {
      const { value, when } = pushed(item, where, index);
      return { item: value, where: and(where, when), index: undefined };
    });
    sampleOf(list);
    return [key, start.isSet ? setOf(list, at) : list];
  });
  return normally(results.reduce((next, [key, value]) => withVariable(next, key, value), state));
}

/** Runs a round for each item of a list. */
export function forEach(cx: Lowering, state: State, given: Value, round: Round, body: ts.Node, at: ts.Node): Outcome {
  const list = asList(cx, given, at);
  if (is(list, 'array')) return overItems(state, list, round, at);
  if (is(list, 'rows')) return overRows(cx, state, list, round, body, at);
  if (isNone(list)) return { exit: 'throw', state };
  if (!is(list, 'choice')) return refuse('loop', at, `has a loop over ${nounFor(list)}`, 'Use some, every or includes');
  const [then, otherwise] = [list.then, list.otherwise].map(
    (one, i) => () => forEach(cx, assuming(state, list.test, i === 0), one, round, body, at),
  );
  return branch(list.test, then, otherwise);
}

export function forOf(cx: Lowering, state: State, loop: ts.ForOfStatement): Outcome {
  const { initializer, expression, statement } = loop;
  if (!cx.ts.isVariableDeclarationList(initializer) || loop.awaitModifier)
    refuse(
      'loop',
      loop,
      `has a loop over ${quote(expression)} that declares no variable or awaits`,
      'Write it as for (const item of …)',
    );
  const round: Round = (entry, item) => cx.run(declare(cx, entry, initializer.declarations[0], item), statement);
  return forEach(cx, state, cx.expression(state, expression), round, statement, loop);
}

/** `for (let i = 0; i < 3; i++)`, whose test is settled in each round. */
export function countedFor(cx: Lowering, state: State, loop: ts.ForStatement): Outcome {
  const { initializer, condition, incrementor, statement } = loop;
  const cannot = (): never => refuse('loop', loop, 'has a loop whose rounds SQL cannot count');
  if (!initializer || !cx.ts.isVariableDeclarationList(initializer) || !condition || !incrementor) return cannot();
  const from = (entry: State, rounds: number): Outcome => {
    const goesOn = constantOf(toTest(cx.expression(entry, condition), condition));
    if (goesOn === undefined || rounds > MOST_ROUNDS) cannot();
    if (!goesOn) return normally(entry);
    const stepped = andThen(
      resumed(cx.run(entry, statement), 'continue'),
      (next) => cx.runEffect(next, incrementor),
      loop,
    );
    return andThen(stepped, (next) => from(next, rounds + 1), loop);
  };
  return resumed(from(runDeclarations(cx, state, initializer), 0), 'break');
}
