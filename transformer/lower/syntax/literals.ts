import type ts from 'typescript';
import { refuse } from '../../diagnostics/finding.js';
import { nameOf, unwrapped } from '../../model/context.js';
import type { FunctionNode } from '../../model/functions.js';
import { across, choose, isNone, nounFor, valid } from '../coerce.js';
import { arrayOf } from '../lists/items.js';
import { asList } from '../lists/json.js';
import { type Lowering, quote } from '../lowering.js';
import { type Choice, is, isScalar, type ObjectValue, type State, type Value } from '../values.js';
import { withKnownKeys } from '../rows/plain.js';

/** One list after another. */
export function concatenation(cx: Lowering, parts: readonly Value[], at: ts.Node): Value {
  const lists = parts.map((part) => asList(cx, part, at)).filter((part) => !is(part, 'array') || part.items.length > 0);
  const [only] = lists;
  if (lists.length === 1 && is(only, 'rows')) return { ...only, isSet: false, nullness: undefined };
  const choice = lists.findIndex((list) => is(list, 'choice'));
  if (choice >= 0) {
    const { test, then, otherwise } = lists[choice] as Choice;
    if ([then, otherwise].some(isNone))
      return concatenation(cx, lists.with(choice, isNone(then) ? otherwise : then), at);
    const [a, b] = [then, otherwise].map((one) => concatenation(cx, lists.with(choice, one), at));
    return choose(test, a, b, at);
  }
  if (lists.length === 1 && is(only, 'bound') && only.declared.kind === 'array') return only;
  const items = lists.flatMap((list) =>
    is(list, 'array')
      ? list.items
      : refuse(
          'unsupported-syntax',
          at,
          `joins ${nounFor(list)} with other items in ${quote(at)}, and its length is not known`,
          'Use each list on its own',
        ),
  );
  return { form: 'array', items };
}

export function arrayLiteral(cx: Lowering, state: State, node: ts.ArrayLiteralExpression): Value {
  const parts = node.elements.map((element) =>
    cx.ts.isSpreadElement(element)
      ? cx.expression(state, element.expression)
      : arrayOf([cx.expression(state, element)]),
  );
  return concatenation(cx, parts, node);
}

export function objectLiteral(cx: Lowering, state: State, node: ts.ObjectLiteralExpression): Value {
  const { ts } = cx;
  const extended = (object: Value, fields: Iterable<readonly [string, Value]>): Value =>
    across(
      state,
      object,
      (one) => ({ form: 'object', fields: new Map([...(one as ObjectValue).fields, ...fields]) }),
      node,
    );
  return node.properties.reduce<Value>(
    (object, property) => {
      if (ts.isSpreadAssignment(property)) {
        const add = (spread: Value): Value => {
          if (is(valid(spread), 'object')) return extended(object, (spread as ObjectValue).fields);
          if (
            isScalar(spread) &&
            spread.type.kind !== 'other' &&
            (spread.type.kind !== 'string' || spread.kind === 'literal' || isFalsySide(property))
          )
            return object;
          return refuse(
            'unsupported-syntax',
            property,
            `spreads ${quote(property.expression)}, whose keys are not known`,
            'Give each key by name',
          );
        };
        return across(
          state,
          withKnownKeys(cx, state, cx.expression(state, property.expression), property),
          add,
          property,
        );
      }
      const { name } = property;
      const computed = ts.isComputedPropertyName(name) ? valid(cx.expression(state, name.expression)) : undefined;
      const key =
        computed && isScalar(computed) && computed.kind === 'literal' ? String(computed.value) : nameOf(ts, name);
      if (key === undefined || key === '__proto__' || ts.isAccessor(property))
        refuse('unsupported-syntax', property, `has ${quote(property)} in an object`, 'Give each key by name');
      const value: Value = ts.isMethodDeclaration(property)
        ? { form: 'function', node: property as FunctionNode, closure: state }
        : cx.expression(state, ts.isPropertyAssignment(property) ? property.initializer : property.name);
      return extended(object, [[key, value]]);
    },
    { form: 'object', fields: new Map() },
  );

  /** In `...(text && { text })` only an empty string is spread. */
  function isFalsySide({ expression }: ts.SpreadAssignment): boolean {
    const inner = unwrapped(ts, expression);
    return ts.isBinaryExpression(inner) && inner.operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken;
  }
}
