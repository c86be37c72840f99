import type ts from 'typescript';
import { refuse } from '../../diagnostics/finding.js';
import { FALSE } from '../../ir/make.js';
import type { Node } from '../../ir/nodes.js';
import { unwrapped } from '../../model/context.js';
import { libraryNamedBy, libraryOf } from '../../model/library.js';
import { nameAt } from '../../model/names.js';
import { CHANGES_ITS_RECEIVER, isFresh, isLastUse, isOwned } from '../../model/ownership.js';
import { afterWrite, runAssignment } from './assignments.js';
import { absent, toTest, valid } from '../coerce.js';
import { bindParameters, callbackArguments, parametersOf } from '../calls/invoke.js';
import { forEach } from './loops.js';
import { assuming, type Lowering, quote, withVariable } from '../lowering.js';
import { branch, mapEndings, normally, type Outcome } from '../outcome.js';
import { type Effect, type Frame, is, type State, type Value } from '../values.js';

/** Calls that stand as statements, and the methods that change a date or a list in place. */

const parametersGivenFresh = (cx: Lowering, { node, call }: Frame): Set<ts.Node> =>
  new Set(
    call
      ? parametersOf(node as ts.SignatureDeclaration).filter(
          (_, i) => call.arguments?.[i] && isFresh(cx, call.arguments[i]),
        )
      : [],
  );

export const isOnlyName = (cx: Lowering, state: State, name: ts.Identifier): boolean =>
  isOwned(cx, name, cx.ts.isFunctionLike(state.frame.node) ? parametersGivenFresh(cx, state.frame) : new Set());

/** What a chain of calls that change their receiver starts from. */
function changedBy({ ts }: Lowering, call: ts.Expression): ts.Expression {
  let node = unwrapped(ts, call);
  while (
    ts.isCallExpression(node) &&
    ts.isPropertyAccessExpression(node.expression) &&
    CHANGES_ITS_RECEIVER.test(node.expression.name.text)
  )
    node = unwrapped(ts, node.expression.expression);
  return node;
}

/** Refuses a change in place that other code could see. What is left is the same as making a new value. */
export function requireOwned(
  cx: Lowering,
  state: State,
  call: ts.CallExpression | ts.NewExpression,
  fix: string,
): void {
  const { ts } = cx;
  const receiver = (call.expression as ts.PropertyAccessExpression).expression;
  const subject = changedBy(cx, receiver);
  const isOwn = ts.isIdentifier(subject)
    ? (!libraryOf(subject) && !!libraryNamedBy(cx, subject)) ||
      (isOnlyName(cx, state, subject) &&
        (state.effect?.target === subject || !!libraryOf(call) || isLastUse(cx, subject, call)))
    : isFresh(cx, subject);
  if (!isOwn)
    refuse(
      'side-effect',
      call,
      `changes ${quote(subject)} in ${quote(call)}, where other code can see the change`,
      fix,
    );
}

function runForEach(cx: Lowering, state: State, node: ts.CallExpression, list: ts.Expression): Outcome {
  const { ts } = cx;
  const callback = unwrapped(ts, node.arguments[0]);
  if (!ts.isArrowFunction(callback)) refuse('loop', callback, `passes ${quote(callback)} to forEach()`, 'Use for…of');
  const { body } = callback;
  const round = (entry: State, item: Value, index?: Node): Outcome => {
    const inside = bindParameters(cx, entry, callback, callbackArguments(item, index, callback));
    const outcome = ts.isBlock(body) ? cx.run(inside, body) : runEffect(cx, inside, unwrapped(ts, body));
    return mapEndings(outcome, (ending) => (ending.exit === 'return' ? normally(ending.state) : ending));
  };
  const items = cx.expression(state, list);
  const missing = (node.expression as ts.PropertyAccessExpression).questionDotToken ? absent(items) : FALSE;
  return branch(
    missing,
    () => normally(assuming(state, missing, true)),
    () => forEach(cx, assuming(state, missing, false), items, round, body, node),
  );
}

function runCall(cx: Lowering, state: State, node: ts.CallExpression): Outcome {
  const { ts } = cx;
  const callee = node.expression;
  if (ts.isPropertyAccessExpression(callee) && callee.name.text === 'forEach' && node.arguments.length === 1)
    return runForEach(cx, state, node, callee.expression);
  const subject = changedBy(cx, node);
  const key = subject !== node && ts.isIdentifier(subject) ? nameAt(cx, subject)?.key : undefined;
  const before = key && state.variables.get(key);
  const isChanged =
    before &&
    !is(before, 'row') &&
    !is(before, 'bound') &&
    !(is(before, 'object') && before.made?.by.library?.library !== 'moment');
  const effect: Effect = { call: node, target: isChanged ? subject : undefined };
  const result = valid(cx.expression({ ...state, effect }, node));
  if (key && isChanged) return normally(withVariable(state, key, result));
  // These are called for what they check.
  if (!effect.outcome && (libraryOf(node) || callee.getText() === 'JSON.parse')) return normally(state);
  const isMade = !!effect.outcome && !ts.isOptionalChain(node) && effect.calls === 1;
  if (!isMade) refuse('side-effect', node, `runs ${quote(node)} for its effect, which SQL cannot do`, 'Remove it');
  // Its own variables end with it. What it has assigned, and learnt by not throwing, stays.
  return mapEndings(effect.outcome as Outcome, ({ exit, state: { self, ruledOut, reached } }) => ({
    exit: exit === 'throw' ? exit : 'normal',
    state: {
      ...state,
      self,
      ruledOut,
      reached,
      variables: self === state.self ? state.variables : afterWrite(state, [], node),
    },
  }));
}

/** An expression that stands as a statement. */
export function runEffect(cx: Lowering, state: State, node: ts.Expression): Outcome {
  const { ts } = cx;
  if (ts.isCallExpression(node)) return runCall(cx, state, node);
  if (!ts.isBinaryExpression(node) || node.operatorToken.kind !== ts.SyntaxKind.AmpersandAmpersandToken)
    return runAssignment(cx, state, node);
  const test = toTest(cx.expression(state, node.left), node.left);
  return branch(
    test,
    () => runEffect(cx, assuming(state, test, true), unwrapped(ts, node.right)),
    () => normally(assuming(state, test, false)),
  );
}
