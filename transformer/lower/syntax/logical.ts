import type ts from 'typescript';
import { NULLISH } from '../../../runtime/shape.js';
import { kindTraits } from '../../ir/kinds.js';
import { and, coalesce, cond, either, not, or, orIfNullish } from '../../ir/logic.js';
import { can, FALSE, literal, TRUE } from '../../ir/make.js';
import { absent, choose, isNone, isUntyped, sameKind, toTest, undefinedTest } from '../coerce.js';
import { assuming, type Lowering, narrowed, skipsDeadCode } from '../lowering.js';
import { is, isScalar, type Json, type State, UNREACHED, type Value } from '../values.js';

function isEmptyLike({ declared }: Json, other: Value): boolean {
  return declared.kind === 'array'
    ? is(other, 'array') && other.items.length === 0
    : declared.kind === 'object' && is(other, 'object') && !other.made && other.fields.size === 0;
}

/** A value where it is known to be neither null nor undefined. */
export function knownPresent(value: Value): Value {
  if (!is(value, 'choice'))
    return isScalar(value) || !('nullness' in value) || is(value, 'match') ? value : { ...value, nullness: undefined };
  const [then, otherwise] = [value.then, value.otherwise].map((one) => (isNone(one) ? UNREACHED : knownPresent(one)));
  return choose(value.test, then, otherwise, value.at);
}

/** `&&`, `||` and `??`, which give one of their operands. */
export function logical(cx: Lowering, state: State, node: ts.BinaryExpression, operator: string): Value {
  const left = cx.expression(state, node.left);
  const keepsLeft =
    operator === '??' ? not(absent(left)) : operator === '||' ? toTest(left, node.left) : not(toTest(left, node.left));
  if (keepsLeft === TRUE && skipsDeadCode(cx, state)) return left;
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
  if (operator !== '&&' && is(left, 'json') && isEmptyLike(left, right)) {
    return { ...left, orEmpty: true, nullness: undefined, reads: new Map() };
  }
  if (operator !== '&&' && is(left, 'rows') && is(right, 'array') && right.items.length === 0) {
    return { ...left, emptyWhen: left.nullness?.absent ?? left.emptyWhen, nullness: undefined };
  }
  let kept = narrowed(assuming(state, keepsLeft, true), left);
  if (operator === '??' && isScalar(left) && left.type.kind === 'other' && isNone(right)) return coalesce(left, right);
  const isObject = (value: Value): boolean =>
    is(value, 'choice')
      ? [value.then, value.otherwise].every((one) => isNone(one) || isObject(one))
      : isScalar(value)
        ? kindTraits(value.type).isBoxed
        : !is(value, 'invalid') && !(is(value, 'json') && isUntyped(value));
  if (operator !== '&&') kept = knownPresent(kept);
  else if (isObject(left)) {
    // An object or a date is falsy only by being absent.
    kept = cond(undefinedTest(left, node.left), literal(undefined), literal(null));
  }
  const chosen = choose(keepsLeft, kept, right, node);
  if (!is(chosen, 'choice') || chosen.test !== keepsLeft || operator === '??') return chosen;
  return {
    ...chosen,
    truthy: () =>
      operator === '||' ? or(keepsLeft, toTest(right, node.right)) : and(not(keepsLeft), toTest(right, node.right)),
  };
}
