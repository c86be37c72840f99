import type ts from 'typescript';
import { UNDEFINED } from '../../../runtime/shape.js';
import { refuse } from '../../diagnostics/finding.js';
import { FALSE, literal, TRUE, without } from '../../ir/make.js';
import { nameOf } from '../../model/context.js';
import { absent, choose, undefinedTest } from '../coerce.js';
import { itemsOfArray } from '../lists/items.js';
import { assuming, type Lowering, narrowed, quote, withVariable } from '../lowering.js';
import { mayThrow } from '../outcome.js';
import { is, isScalar, type State, type Value } from '../values.js';
import { withKnownKeys } from '../rows/plain.js';

/** Declaring variables: names, destructuring and defaults. */

function withDefault(cx: Lowering, state: State, value: Value, initializer: ts.Expression): Value {
  const missing = undefinedTest(value, initializer.parent);
  if (missing === FALSE && state.frame.trail.length > 0) return value;
  const given = narrowed(assuming(state, missing, false), value);
  const fallback = cx.expression(state, initializer);
  return choose(missing, fallback, isScalar(given) ? without(given, UNDEFINED) : given, initializer.parent);
}

function restOf(value: Value, index: number, at: ts.Node): Value {
  if (is(value, 'object') && !value.made) {
    const taken = (at.parent as ts.ObjectBindingPattern).elements.map((one) =>
      one === at ? '' : (one.propertyName ?? one.name).getText(),
    );
    return { form: 'object', fields: new Map([...value.fields].filter(([key]) => !taken.includes(key))) };
  }
  if (is(value, 'split')) return { ...value, skipped: value.skipped + index };
  if (is(value, 'array'))
    return {
      form: 'array',
      items: itemsOfArray(value, at)
        .slice(index)
        .map((item) => ({ value: item, when: TRUE })),
    };
  return refuse('unsupported-syntax', at, `collects the rest in ${quote(at)}`, 'Name each item');
}

export function declare(
  cx: Lowering,
  state: State,
  declaration: ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement,
  given: Value,
): State {
  const { ts } = cx;
  const { name, initializer } = declaration;
  const value =
    initializer && !ts.isVariableDeclaration(declaration) ? withDefault(cx, state, given, initializer) : given;
  if (ts.isIdentifier(name)) return withVariable(state, declaration, value);

  if (state.catcher?.isTry) mayThrow(state, absent(value), name);
  return (name.elements as readonly ts.ArrayBindingElement[]).reduce((next, element, index) => {
    if (ts.isOmittedExpression(element)) return next;
    if (element.dotDotDotToken)
      return declare(cx, next, element, restOf(withKnownKeys(cx, next, value, element), index, element));
    const key = ts.isArrayBindingPattern(name) ? String(index) : nameOf(ts, element.propertyName ?? element.name);
    if (key === undefined) refuse('unsupported-syntax', element, `destructures by a computed key in ${quote(element)}`);
    return declare(cx, next, element, cx.property(next, value, key, element));
  }, state);
}

export function runDeclarations(cx: Lowering, state: State, list: ts.VariableDeclarationList): State {
  const { NodeFlags } = cx.ts;
  const kind = list.flags & NodeFlags.BlockScoped;
  if (kind !== NodeFlags.Const && kind !== NodeFlags.Let)
    refuse('unsupported-syntax', list, `declares ${quote(list)}`, 'Use const or let');
  return list.declarations.reduce(
    (next, declaration) =>
      declare(
        cx,
        next,
        declaration,
        declaration.initializer ? cx.expression(next, declaration.initializer) : literal(undefined),
      ),
    state,
  );
}
