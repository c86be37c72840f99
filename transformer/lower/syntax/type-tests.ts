import type ts from 'typescript';
import { NULLISH, UNDEFINED } from '../../../runtime/shape.js';
import { refuse } from '../../diagnostics/finding.js';
import { kindTraits } from '../../ir/kinds.js';
import { compare, cond, not, or } from '../../ir/logic.js';
import { BOOLEAN, can, FALSE, literal, make, TRUE } from '../../ir/make.js';
import type { Node } from '../../ir/nodes.js';
import { parentOf } from '../../model/functions.js';
import { libraryOf } from '../../model/library.js';
import { applied } from '../../model/outer.js';
import { primitiveOf } from '../calls/classes.js';
import {
  absent,
  across,
  anyScalar,
  byJsonType,
  isNone,
  isUntyped,
  jsonAs,
  nounFor,
  scalar,
  toText,
  undefinedTest,
  valid,
} from '../coerce.js';
import { holdsArray, jsonHas } from '../lists/json.js';
import { type Lowering, narrowed, quote } from '../lowering.js';
import { boundValue, outerInput } from '../outer/outer-values.js';
import { rowIsInstance } from '../rows/subclasses.js';
import { is, isScalar, type State, UNREACHED, type Value } from '../values.js';
import { binary, type Side } from './operators.js';
import { withKnownKeys } from '../rows/plain.js';

/** The operators that ask what a value is, or what it has. */

/** Asks each value that a choice, or JSON of no one type, can be. */
export function ofEach(state: State, value: Value, ask: (value: Value, state: State) => Value, at: ts.Node): Node {
  const each = (one: Value, inside: State): Value =>
    is(one, 'json') && isUntyped(one)
      ? across(inside, byJsonType(one, at), ask, at)
      : is(one, 'never')
        ? UNREACHED
        : ask(one, inside);
  return anyScalar(across(state, valid(value), each, at), at);
}

export function typeOf(state: State, value: Value, at: ts.Node): Node {
  const name = (one: Value): string => {
    if (is(one, 'bound') && isUntyped(one)) anyScalar(one, at);
    const kind = isScalar(one) ? scalar(one, at).type.kind : is(one, 'bound') ? one.declared.kind : one.form;
    return ['class', 'library', 'function'].includes(kind) ? 'function' : kindTraits({ kind }).typeOf;
  };
  return ofEach(
    state,
    value,
    (one) => {
      const missing =
        isScalar(one) && !can(one, UNDEFINED)
          ? literal('object')
          : cond(undefinedTest(one, at), literal('undefined'), literal('object'));
      return cond(absent(one), missing, literal(name(one)));
    },
    at,
  );
}

export const isArray = (state: State, value: Value, at: ts.Node): Node =>
  ofEach(
    state,
    value,
    (one) => {
      // Code uses this test to validate JSON, so ask the stored value and do not trust its declared type.
      if (is(one, 'json') && !libraryOf(at)) return holdsArray(one);
      if (is(one, 'bound') && isUntyped(one)) anyScalar(one, at);
      const isList =
        is(one, 'bound') || is(one, 'json')
          ? one.declared.kind === 'array'
          : is(one, 'split') || is(one, 'match') || ((is(one, 'array') || is(one, 'rows')) && !one.isSet);
      return isList ? not(absent(one)) : FALSE;
    },
    at,
  );

export function isInstance(cx: Lowering, state: State, value: Value, type: Value, at: ts.Node): Node {
  if (is(type, 'global') && type.name === 'Array') return isArray(state, value, at);
  const sought = is(type, 'class') ? type.node : is(type, 'bound') ? type.held : undefined;
  const descends = (node: ts.ClassLikeDeclaration | null | undefined): boolean =>
    !!node && (node === sought || descends(parentOf(cx, node)));
  const ask = (one: Value): Node => {
    if (is(type, 'global') && type.name === 'Date' && !is(one, 'bound'))
      return isScalar(one) && scalar(one, at).type.kind === 'date' ? not(absent(one)) : FALSE;
    if (sought && is(type, 'bound') && is(one, 'row') && one.type.isModel) return rowIsInstance(cx, one, type, sought);
    if (sought && (isScalar(one) || is(one, 'object')))
      return is(one, 'object') && descends(one.made?.by.node) ? TRUE : FALSE;
    return refuse(
      'unsupported-syntax',
      at,
      `asks for a class in ${quote(at)}, which SQL does not know`,
      'Test a column',
    );
  };
  return ofEach(state, value, ask, at);
}

/** `key in object`, and `Object.hasOwn`. */
export function hasKey(cx: Lowering, state: State, object: Value, key: Value, at: ts.Node): Node {
  const text = toText(key, at);
  const ask = (one: Value): Value => {
    if (isScalar(one)) return UNREACHED;
    if (is(one, 'json') && one.declared.kind !== 'array') return jsonHas(one, text);
    if (is(one, 'object') && !one.made)
      return or(...[...one.fields.keys()].map((name) => compare('=', text, literal(name))));
    if (!is(one, 'bound') || one.declared.kind !== 'object')
      return refuse(
        'unsupported-syntax',
        at,
        `looks for a key of ${nounFor(one)} in ${quote(at)}`,
        'Test the value with != null',
      );
    const among = outerInput(cx, { outer: applied('Object.keys', one.outer()), name: one.name, sample: [one.name] });
    return make({ kind: 'in', operand: text, among }, BOOLEAN, { size: 10 });
  };
  return ofEach(state, withKnownKeys(cx, state, object, at), ask, at);
}

/** A binary operator on values of any form. */
export function operate(cx: Lowering, state: State, operator: string, left: Side, right: Side, at: ts.Node): Value {
  const isEquality = /^[=!]==?$/.test(operator);
  const isOpen = (value: Value): boolean =>
    is(value, 'choice') || (isEquality && is(value, 'json') && isUntyped(value));
  const side = (own: Side, other: Side, go: (side: Side, inside: State) => Value): Value | undefined => {
    if (!isOpen(own.value) || (isEquality && isNone(other.value))) return undefined;
    const kind = isScalar(other.value) && !can(other.value, NULLISH) ? other.value.type.kind : undefined;
    if (
      is(own.value, 'json') &&
      operator.length === 3 &&
      (kind === 'string' || kind === 'number' || kind === 'boolean')
    )
      return go({ ...own, value: jsonAs(own.value, kind) }, state);
    const whole = is(own.value, 'json') ? byJsonType(own.value, at) : own.value;
    return across(state, whole, (value, inside) => go({ ...own, value: narrowed(inside, value) }, inside), at);
  };
  const never = [left.value, right.value].find((value) => is(value, 'never'));
  const primitive = (own: Side): Side =>
    isEquality || operator === '+' ? own : { ...own, value: primitiveOf(cx, state, own.value, own.at) };
  return (
    never ??
    side(left, right, (one, inside) => operate(cx, inside, operator, one, right, at)) ??
    side(right, left, (one, inside) => operate(cx, inside, operator, left, one, at)) ??
    binary(cx, operator, primitive(left), primitive(right), at)
  );
}

/** A bound value of no one type as JavaScript prints it. Any other value is as it was. */
export function printable(cx: Lowering, value: Value, convert: 'String' | 'Number' = 'String'): Value {
  if (!is(value, 'bound') || !isUntyped(value)) return value;
  const declared = {
    ...value.declared,
    kind: convert === 'String' ? 'string' : 'number',
    shape: 0,
    whole: false,
  } as const;
  return boundValue(cx, declared, value.name, () => applied(convert, value.outer()));
}
