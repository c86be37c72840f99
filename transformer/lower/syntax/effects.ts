import type ts from 'typescript';
import { refuse } from '../../diagnostics/finding.js';
import { FALSE } from '../../ir/make.js';
import type { Node } from '../../ir/nodes.js';
import { unwrapped } from '../../model/context.js';
import { libraryOf } from '../../model/library.js';
import { nameAt } from '../../model/names.js';
import { bindParameters, callbackArguments } from '../calls/invoke.js';
import { absent, toTest, valid } from '../coerce.js';
import { assuming, type Lowering, quote, withVariable } from '../lowering.js';
import { branch, mapEndings, normally, type Outcome } from '../outcome.js';
import { type Effect, is, type State, type Value } from '../values.js';
import { afterWrite, runAssignment } from './assignments.js';
import { changedBy } from './in-place.js';
import { forEach } from './loops.js';

/** Expressions that stand as statements: calls, assignments, and `test && effect`. */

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
  // A library's call or `JSON.parse(text)` stands alone only to throw on bad input, and lowering it has noted that.
  if (!effect.outcome && (libraryOf(node) || callee.getText() === 'JSON.parse')) return normally(state);
  const isMade = !!effect.outcome && !ts.isOptionalChain(node) && effect.calls === 1;
  if (!isMade) refuse('side-effect', node, `runs ${quote(node)} for its effect, which SQL cannot do`, 'Remove it');
  // The callee's variables end with the call. The caller keeps what it assigned to `this`, and what is known because it
  // did not throw.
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
