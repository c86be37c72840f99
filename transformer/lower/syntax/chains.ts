import type ts from 'typescript';
import { UNDEFINED } from '../../../runtime/shape.js';
import { cond, isNullAs, or, propagatesNull } from '../../ir/logic.js';
import { FALSE, literal, retype, TRUE } from '../../ir/make.js';
import type { Node, WhyNull } from '../../ir/nodes.js';
import { callFunction, callMethod } from '../calls/calls.js';
import { absent, across, choose, isNone, nullnessOf, valid } from '../coerce.js';
import { assuming, type Lowering, narrowed } from '../lowering.js';
import { mayThrow } from '../outcome.js';
import { noteUse, usesNewRule } from '../outer/guards.js';
import { orOuterCall } from '../outer/outer-calls.js';
import { afterChain } from '../rows/rows.js';
import { withMember } from '../rows/subclasses.js';
import { is, isScalar, type State, UNREACHED, type Value } from '../values.js';
import { element, property } from './properties.js';

type Access = ts.PropertyAccessExpression | ts.ElementAccessExpression | ts.CallExpression;

/** A chain of accesses so far, with the values at which a `?.` may have ended it. */
interface Link {
  readonly value: Value;
  readonly state: State;
  readonly optional: readonly { readonly value: Value; readonly absent: Node }[];
  /** Set after a `?.` in the path of an outer value, such as `filter?.ids`. JavaScript reads that path as a whole. */
  readonly mayHaveEnded?: boolean;
}

function link(cx: Lowering, state: State, node: ts.Expression): Link {
  const { ts } = cx;
  if (ts.isNonNullExpression(node)) return link(cx, state, node.expression);
  if (!ts.isPropertyAccessExpression(node) && !ts.isElementAccessExpression(node) && !ts.isCallExpression(node)) {
    return { value: cx.expression(state, node), state, optional: [] };
  }
  const callee =
    ts.isCallExpression(node) && ts.isPropertyAccessExpression(node.expression) ? node.expression : undefined;
  const access = callee ?? node;
  let before = link(cx, state, access.expression);
  const isInPath = is(before.value, 'bound') && before.value.expression && !ts.isCallExpression(node);
  const leavesPath =
    !isInPath || (ts.isElementAccessExpression(node) && !ts.isLiteralExpression(node.argumentExpression));
  const mayEnd = access.questionDotToken || before.mayHaveEnded;
  if ((access.questionDotToken && !isInPath) || (mayEnd && leavesPath && usesNewRule(cx))) {
    const test = absent(before.value);
    const inside = assuming(before.state, test, false);
    const optional = test === FALSE ? before.optional : [...before.optional, { value: before.value, absent: test }];
    before = { value: narrowed(inside, before.value), state: inside, optional };
  } else if (mayEnd) before = { ...before, mayHaveEnded: true };
  else if (state.catcher?.isTry) mayThrow(before.state, absent(before.value), node);

  const step = (given: Value, inside: State): Value => {
    const isMember = is(given, 'row') && ts.isPropertyAccessExpression(access);
    const object = isMember ? withMember(cx, given, access.name.text, access.expression) : given;
    // Here the chain has ended, or JavaScript throws, or the code cannot be reached.
    if (isNone(valid(object))) return object === before.value ? literal(undefined) : UNREACHED;
    if (is(object, 'never')) return object;
    if (ts.isCallExpression(node))
      return callee ? callMethod(cx, inside, object, callee, node) : callFunction(cx, inside, object, node);
    if (ts.isPropertyAccessExpression(node)) return property(cx, inside, object, node.name.text, node);
    return element(cx, inside, object, cx.expression(inside, node.argumentExpression), node);
  };
  const lower = (): Value => across(before.state, before.value, step, node);
  const value = ts.isCallExpression(node) ? orOuterCall(cx, before.state, node, lower) : lower();
  // After a `?.`, an input is read only if the chain has not ended.
  if (before.optional.length > 0) noteUse(cx, before.state, value);
  return { ...before, value: narrowed(before.state, value) };
}

/** Whether SQL makes the result NULL by itself wherever `base` is absent. */
function followsNull(cx: Lowering, result: Node, base: Value): boolean {
  return propagatesNull(result, (node) => {
    if (isScalar(base)) return node.id === base.id;
    if (is(base, 'json'))
      return (
        node.kind === 'json' &&
        node.operand.id === base.column.id &&
        ['string', 'number', 'boolean', 'length'].includes(node.ask)
      );
    return (
      is(base, 'row') && (cx.found.projections.get(node.id)?.some(({ project }) => project === base.project) ?? false)
    );
  });
}

function ended(cx: Lowering, { value, optional }: Link, at: ts.Node): Value {
  if (optional.length === 0) return value;
  const broken = or(...optional.map((step) => step.absent));
  if (is(value, 'row') || is(value, 'rows') || is(value, 'json') || is(value, 'split')) {
    return { ...value, nullness: afterChain(broken, nullnessOf(value)) };
  }
  if (!isScalar(value)) return choose(broken, literal(undefined), value, at);
  const open = optional.filter((step) => !followsNull(cx, value, step.value));
  const when: WhyNull = (bits) => {
    const rest = isNullAs(value, bits);
    return rest && cond(broken, bits & UNDEFINED ? TRUE : FALSE, rest);
  };
  const guarded = cond(or(...open.map((step) => step.absent)), literal(undefined), value);
  return retype(guarded, { shape: guarded.type.shape | UNDEFINED }, when);
}

/** Properties, indexes and calls, with `?.`. */
export function lowerChain(cx: Lowering, state: State, node: Access): Value {
  return ended(cx, link(cx, state, node), node);
}
