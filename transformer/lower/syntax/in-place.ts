import type ts from 'typescript';
import { refuse } from '../../diagnostics/finding.js';
import { unwrapped } from '../../model/context.js';
import { libraryNamedBy, libraryOf } from '../../model/library.js';
import { CHANGES_ITS_RECEIVER, isFresh, isLastUse, isOwned } from '../../model/ownership.js';
import { parametersOf } from '../calls/invoke.js';
import { type Lowering, quote } from '../lowering.js';
import type { Frame, State } from '../values.js';

/** When a date or a list may be changed in place: only if no other code can see the change. */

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
export function changedBy({ ts }: Lowering, call: ts.Expression): ts.Expression {
  let node = unwrapped(ts, call);
  while (
    ts.isCallExpression(node) &&
    ts.isPropertyAccessExpression(node.expression) &&
    CHANGES_ITS_RECEIVER.test(node.expression.name.text)
  )
    node = unwrapped(ts, node.expression.expression);
  return node;
}

/**
 * Refuses a change in place, such as `date.setHours(0)`, that other code could see. A change that nothing else sees can
 * be lowered as making a new value.
 */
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
