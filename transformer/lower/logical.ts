import type ts from 'typescript';
import { NULLISH } from '../../runtime/shape.js';
import { and, cond, either, not, or, orIfNullish } from '../ir/logic.js';
import { FALSE, can, literal } from '../ir/make.js';
import { absent, choose, sameKind, toTest, undefinedTest } from './coerce.js';
import { assuming, narrowed, type Lowering } from './lowering.js';
import { is, isScalar, type State, type Value } from './values.js';

/** `&&`, `||` and `??`, which give one of their operands. */
export function logical(cx: Lowering, state: State, node: ts.BinaryExpression, operator: string): Value {
  const left = cx.expression(state, node.left);
  const keepsLeft =
    operator === '??'
      ? not(absent(left, node.left))
      : operator === '||'
        ? toTest(left, node.left)
        : not(toTest(left, node.left));
  const right = cx.expression(assuming(state, keepsLeft, false), node.right);
  if (
    isScalar(left) &&
    isScalar(right) &&
    sameKind(left, right) &&
    left.type.kind !== 'other' &&
    right.type.kind !== 'other'
  ) {
    if (operator === '??') return orIfNullish(left, right);
    if (operator === '||') return either(left, right);
    if (left.type.kind === 'boolean' && !can(left, NULLISH)) return cond(left, right, FALSE);
  }
  if (operator !== '&&' && is(left, 'json') && is(right, 'array') && right.items.length === 0) {
    return { ...left, orEmpty: true, nullness: undefined, reads: new Map() };
  }
  if (operator !== '&&' && is(left, 'rows') && is(right, 'array') && right.items.length === 0) {
    return { ...left, emptyWhen: left.nullness?.absent ?? left.emptyWhen, nullness: undefined };
  }
  let kept = narrowed(assuming(state, keepsLeft, true), left);
  // An object or a date is falsy only by being absent.
  if (operator === '&&' && (isScalar(left) ? left.type.kind === 'date' : !is(left, 'invalid'))) {
    kept = cond(undefinedTest(left, node.left), literal(undefined), literal(null));
  }
  const chosen = choose(keepsLeft, kept, right, node);
  if (!is(chosen, 'invalid') || !chosen.truthy || operator === '??') return chosen;
  return {
    ...chosen,
    truthy:
      operator === '||' ? or(keepsLeft, toTest(right, node.right)) : and(not(keepsLeft), toTest(right, node.right)),
  };
}
