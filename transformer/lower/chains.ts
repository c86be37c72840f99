import type ts from 'typescript';
import { UNDEFINED } from '../../runtime/shape.js';
import { refuse } from '../diagnostics/finding.js';
import { cond, isAny, or, propagatesNull } from '../ir/logic.js';
import { FALSE, TRUE, literal, retype } from '../ir/make.js';
import type { Node, WhyNull } from '../ir/nodes.js';
import { callFunction, callMethod } from './calls.js';
import { absent, nullnessOf, scalar, valid } from './coerce.js';
import { assuming, narrowed, quote, type Lowering } from './lowering.js';
import { element, property } from './properties.js';
import { afterChain } from './rows.js';
import { is, isScalar, type State, type Value } from './values.js';

type Access = ts.PropertyAccessExpression | ts.ElementAccessExpression | ts.CallExpression;

/** A chain of accesses so far, with the values at which a `?.` may have ended it. */
interface Link {
  readonly value: Value;
  readonly state: State;
  readonly optional: readonly { readonly value: Value; readonly absent: Node }[];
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
  if (access.questionDotToken && !is(before.value, 'bound')) {
    const test = absent(before.value, access.expression);
    const inside = assuming(before.state, test, false);
    const optional = test === FALSE ? before.optional : [...before.optional, { value: before.value, absent: test }];
    before = { value: narrowed(inside, before.value), state: inside, optional };
  }
  const object = valid(before.value);
  // Here the chain has ended, or JavaScript throws, or the code cannot be reached.
  if (isScalar(object) && object.type.kind === 'none') return { ...before, value: literal(undefined) };
  const name = ts.isPropertyAccessExpression(access) ? access.name : undefined;
  if (name && ts.isPrivateIdentifier(name))
    refuse('not-a-column', name, `reads ${quote(name)}, a private member that the database does not have`);

  let value: Value;
  if (ts.isCallExpression(node))
    value = callee ? callMethod(cx, before.state, object, callee, node) : callFunction(cx, before.state, object, node);
  else if (ts.isPropertyAccessExpression(node)) value = property(cx, object, node.name.text, node);
  else value = element(cx, object, cx.expression(before.state, node.argumentExpression), node);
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
    return is(base, 'row') && (cx.projections.get(node.id)?.some(({ project }) => project === base.project) ?? false);
  });
}

function ended(cx: Lowering, { value, optional }: Link, at: ts.Node): Value {
  if (optional.length === 0) return value;
  const broken = or(...optional.map((step) => step.absent));
  if (is(value, 'row') || is(value, 'rows') || is(value, 'json') || is(value, 'split')) {
    return { ...value, nullness: afterChain(broken, nullnessOf(value)) };
  }
  const result = isScalar(value) ? value : scalar(value, at);
  const open = optional.filter((step) => !followsNull(cx, result, step.value));
  const when: WhyNull = (bits) => {
    const rest = isAny(result, bits);
    return rest && cond(broken, bits & UNDEFINED ? TRUE : FALSE, rest);
  };
  const guarded = cond(or(...open.map((step) => step.absent)), literal(undefined), result);
  return retype(guarded, { shape: guarded.type.shape | UNDEFINED }, when);
}

/** Properties, indexes and calls, with `?.`. */
export function lowerChain(cx: Lowering, state: State, node: Access): Value {
  return ended(cx, link(cx, state, node), node);
}
