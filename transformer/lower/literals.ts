import type ts from 'typescript';
import { refuse } from '../diagnostics/finding.js';
import { TRUE } from '../ir/make.js';
import { nameOf } from '../model/context.js';
import { quote, type Lowering } from './lowering.js';
import { is, isScalar, type ArrayValue, type State, type Value } from './values.js';

export function arrayLiteral(cx: Lowering, state: State, node: ts.ArrayLiteralExpression): Value {
  const { ts } = cx;
  const spread = (element: ts.SpreadElement): Value => cx.expression(state, element.expression);
  const [only] = node.elements;
  if (node.elements.length === 1 && ts.isSpreadElement(only)) {
    const copy = spread(only);
    if (is(copy, 'rows') || is(copy, 'array')) return copy;
  }
  const items = node.elements.flatMap((element): ArrayValue['items'] => {
    if (!ts.isSpreadElement(element)) return [{ value: cx.expression(state, element), when: TRUE }];
    const array = spread(element);
    return is(array, 'array')
      ? array.items
      : refuse('unsupported-syntax', element, `spreads ${quote(element.expression)}, which is no array literal`);
  });
  return { form: 'array', items };
}

export function objectLiteral(cx: Lowering, state: State, node: ts.ObjectLiteralExpression): Value {
  const { ts } = cx;
  const fields = node.properties.map((property) => {
    const { name } = property;
    const computed = name && ts.isComputedPropertyName(name) ? cx.expression(state, name.expression) : undefined;
    const key =
      computed && isScalar(computed) && computed.kind === 'literal' ? String(computed.value) : nameOf(ts, name);
    const value = ts.isPropertyAssignment(property)
      ? property.initializer
      : ts.isShorthandPropertyAssignment(property)
        ? property.name
        : undefined;
    if (key === undefined || key === '__proto__' || !value)
      refuse('unsupported-syntax', property, `has ${quote(property)} in an object`, 'Give each key by name');
    return [key, cx.expression(state, value)] as const;
  });
  return { form: 'object', fields: new Map(fields) };
}
