import type ts from 'typescript';
import { Refusal, refuse } from '../../diagnostics/finding.js';
import { literal } from '../../ir/make.js';
import type { Node } from '../../ir/nodes.js';
import { hasModifier } from '../../model/context.js';
import type { FunctionNode } from '../../model/functions.js';
import { libraryOf } from '../../model/library.js';
import { decoratorsOn, memberAt } from '../../model/members.js';
import { CHANGES_ITS_RECEIVER, isAssigned, referencesTo } from '../../model/ownership.js';
import { valid } from '../coerce.js';
import { arrayOf, itemsOfArray } from '../lists/items.js';
import { invalid, type Lowering, narrowed, quote } from '../lowering.js';
import { type Outcome, resultOf } from '../outcome.js';
import { declare } from '../syntax/declarations.js';
import { type Frame, type FunctionValue, is, type LibraryValue, type State, THIS, type Value } from '../values.js';

/** Calls of functions whose code can be followed. Their bodies are lowered in place, with the arguments as variables. */

/** How often one function may be on the stack. A helper such as `sumBy` can be used inside its own callback. */
const MOST_NESTED = 4;

const callersOf = (state: State): State[] => [state, ...(state.frame.caller ? callersOf(state.frame.caller) : [])];

/** A callback sees the variables as they are now. A function that outlives its maker sees only those that never change. */
function variablesFor(cx: Lowering, state: State, closure: State): State['variables'] {
  const live = callersOf(state).find(({ frame }) => frame === closure.frame);
  if (live) return live.variables;
  const changes = (use: ts.Node): boolean =>
    isAssigned(cx, use) ||
    (cx.ts.isPropertyAccessExpression(use.parent) && CHANGES_ITS_RECEIVER.test(use.parent.name.text));
  return new Map(
    [...closure.variables].filter(([key]) => key === THIS || !referencesTo(cx, key as ts.Declaration).some(changes)),
  );
}

export const parametersOf = (node: ts.SignatureDeclaration): ts.ParameterDeclaration[] =>
  node.parameters.filter((parameter) => parameter.name.getText() !== 'this');

export function bindParameters(
  cx: Lowering,
  entry: State,
  node: ts.SignatureDeclaration,
  args: readonly Value[],
): State {
  return parametersOf(node).reduce(
    (next, parameter, i) =>
      declare(cx, next, parameter, parameter.dotDotDotToken ? arrayOf(args.slice(i)) : (args[i] ?? literal(undefined))),
    entry,
  );
}

/** One use of some code. `name` is what a message calls it. */
export interface CodeUse {
  readonly at: ts.Node;
  readonly name: string;
  readonly call?: Frame['call'];
}

/** A user cannot act on a place in a library's file, so the refusal moves to their own call. */
function atUsersCall({ name, cause, details }: Refusal, use: CodeUse, { library }: LibraryValue): Refusal {
  const what = details.isOfLibrary ? cause : `in a way that has no SQL: it ${cause}`;
  return new Refusal(name, use.at, `uses ${library}'s ${use.name} ${what}`, { fix: details.fix });
}

/** Runs `work` as a call of `fn`. A refusal from inside gets the trail of calls that led to it, for its message. */
export function inFrame<T>(
  cx: Lowering,
  state: State,
  fn: Omit<FunctionValue, 'form' | 'node'> & { node: ts.Node },
  use: CodeUse,
  work: (entry: State) => T,
): T {
  const { node, closure, receiver } = fn;
  const isLibrary = !!libraryOf(node);
  const trail = closure?.frame.trail ?? [
    ...state.frame.trail,
    ...(isLibrary ? [] : [{ name: use.name, call: use.at }]),
  ];
  const again = callersOf(state).filter(({ frame }) => frame.node === node);
  if (again.length >= MOST_NESTED) {
    const refusal = new Refusal('cycle', use.at, `comes back to ${use.name}, and SQL cannot recurse`);
    throw Object.assign(refusal, { trail: again[again.length - 2].frame.caller?.frame.trail });
  }
  const variables = new Map(closure ? variablesFor(cx, state, closure) : []);
  if (!closure || !cx.ts.isArrowFunction(node)) variables.set(THIS, receiver ?? literal(undefined));
  const library = isLibrary ? (fn.library ?? closure?.frame.library ?? state.frame.library) : undefined;
  const assignsThis = state.frame.assignsThis && state.effect?.call === use.call && !!state.effect;
  const frame: Frame = { node, caller: state, trail, call: use.call, assignsThis, library };
  try {
    return work({ ...state, variables, frame, effect: undefined });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (!libraryOf(error.node)) error.trail ??= trail;
    throw library && libraryOf(error.node) && !libraryOf(use.at) ? atUsersCall(error, use, library) : error;
  }
}

/** Runs a function's body. */
export function runFunction(cx: Lowering, entry: State, { body }: FunctionNode): Outcome {
  return cx.ts.isBlock(body)
    ? cx.run(entry, body)
    : { exit: 'return', state: entry, value: cx.expression(entry, body) };
}

export function invoke(cx: Lowering, state: State, fn: FunctionValue, args: readonly Value[], use: CodeUse): Value {
  const { node } = fn;
  if (node.asteriskToken || hasModifier(cx.ts, node, cx.ts.SyntaxKind.AsyncKeyword))
    refuse('unsupported-syntax', use.at, `uses ${use.name}, which is async or a generator`, 'Use a plain function');
  // Another decorator may have replaced it.
  const foreign = cx.ts.isClassElement(node) && !memberAt(cx, node) && decoratorsOn(cx, node)[0];
  if (foreign && !isInert(foreign))
    refuse('plain-member', use.at, `uses ${use.name}, which ${quote(foreign)} may have replaced`, {
      related: node,
      fix: 'Add @hybrid to it',
    });
  return inFrame(cx, state, fn, use, (entry) => {
    const outcome = runFunction(
      cx,
      bindParameters(
        cx,
        entry,
        node,
        args.map((arg) => narrowed(state, arg)),
      ),
      node,
    );
    if (state.effect && state.effect.call === use.call)
      Object.assign(state.effect, { outcome, calls: (state.effect.calls ?? 0) + 1 });
    const result = resultOf(outcome, node.body);
    if (is(result, 'invalid')) result.refusal.trail ??= entry.frame.trail;
    return result;
  });
}

/** The decorators of serializers, validators and API schemas, which only describe a member. */
const isInert = (decorator: ts.Decorator): boolean =>
  /^@(Expose|Exclude|Type|Transform|Api[A-Z]\w*|Field|Is[A-Z]\w*)\b/.test(decorator.getText());

/** The values of a call's arguments, with spreads written out. */
export function argumentsOf(cx: Lowering, state: State, node: ts.CallExpression | ts.NewExpression): Value[] {
  return (node.arguments ?? []).flatMap((argument) => {
    if (!cx.ts.isSpreadElement(argument)) return cx.expression(state, argument);
    const spread = valid(cx.expression(state, argument.expression));
    return is(spread, 'array')
      ? itemsOfArray(spread, argument)
      : refuse(
          'unsupported-argument',
          argument,
          `spreads ${quote(argument.expression)}, whose length is not known`,
          'Pass it as an array',
        );
  });
}

/** What an array method gives its callback. */
export function callbackArguments(item: Value, index: Node | undefined, at: ts.Node): Value[] {
  const lacks = (what: string): Value =>
    invalid('unsupported-argument', at, `uses ${what} in a callback, which SQL does not have there`, {
      fix: 'Use the item alone',
    });
  return [item, index ?? lacks('the index'), lacks('the whole array')];
}
