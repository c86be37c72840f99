import type ts from 'typescript';
import { refuse } from '../diagnostics/finding.js';
import { dereferenced } from '../ir/logic.js';
import { literal } from '../ir/make.js';
import { constructedFields } from '../model/composites.js';
import { parameterShapes } from '../model/declared.js';
import { scalar, valid } from './coerce.js';
import { fieldOf, readMember } from './fields.js';
import { Call } from './functions/call.js';
import { explainUnknown, functions } from './functions/index.js';
import { quote, type Lowering } from './lowering.js';
import { checkNullness, toOperand } from './operands.js';
import { is, isScalar, type RowValue, type State, type Value } from './values.js';

type Invocation = ts.CallExpression | ts.NewExpression;

function callBuiltIn(cx: Lowering, state: State, key: string, receiver: Value, node: Invocation, name: ts.Node): Value {
  if (!Object.hasOwn(functions, key)) explainUnknown(key, name);
  return functions[key](new Call(cx, state, key, receiver, node));
}

function callMember(cx: Lowering, state: State, owner: RowValue, name: ts.MemberName, node: ts.CallExpression): Value {
  const field = fieldOf(cx, owner, name.text, name);
  if ((field.is !== 'hybrid' && field.is !== 'open') || !field.method)
    refuse('unknown-call', name, `calls '${name.text}', which is no hybrid method`);
  const shapes = parameterShapes(cx, node);
  const args = node.arguments.map((argument, i) => {
    const value = cx.expression(state, argument);
    checkNullness(value, shapes[i] ?? 0, argument);
    return toOperand(value, argument);
  });
  return readMember(cx, owner, name.text, field, name, args);
}

/** What the function table calls a receiver. Whatever has items is an array. */
function familyOf(receiver: Value): string {
  if (isScalar(receiver))
    return (
      { string: 'String', date: 'Date', number: 'Number', bigint: 'BigInt', boolean: 'Boolean' }[
        receiver.type.kind as string
      ] ?? 'Object'
    );
  if (is(receiver, 'bound'))
    return { array: 'Array', set: 'Set', regex: 'RegExp' }[receiver.declared.kind as string] ?? 'Object';
  return is(receiver, 'regex') ? 'RegExp' : is(receiver, 'object') || is(receiver, 'function') ? 'Object' : 'Array';
}

export function callMethod(
  cx: Lowering,
  state: State,
  receiver: Value,
  callee: ts.PropertyAccessExpression,
  node: ts.CallExpression,
): Value {
  const { name } = callee;
  if (is(receiver, 'row')) return callMember(cx, state, receiver, name, node);
  if (is(receiver, 'global')) return callBuiltIn(cx, state, `${receiver.name}.${name.text}`, receiver, node, name);
  const family = familyOf(receiver);
  const subject = isScalar(receiver) ? dereferenced(scalar(receiver, callee.expression)) : receiver;
  if (family === 'Object') refuse('unknown-call', name, `calls ${quote(callee)}, whose body SQL cannot run`);
  if (family === 'Number' && !(name.text in Number.prototype)) {
    const cause = `calls ${name.text}() on ${quote(callee.expression)}, which is a number whatever its type says`;
    refuse('mixed-types', name, cause, 'Convert it with String()');
  }
  return callBuiltIn(cx, state, `${family}.prototype.${name.text}`, subject, node, name);
}

export function callFunction(cx: Lowering, state: State, callee: Value, node: ts.CallExpression): Value {
  if (is(callee, 'global')) return callBuiltIn(cx, state, callee.name, callee, node, node.expression);
  if (is(callee, 'function')) {
    return new Call(cx, state, 'function', callee, node).invoke(
      callee,
      node.arguments.map((argument) => cx.expression(state, argument)),
      node.expression,
    );
  }
  return refuse('unknown-call', node.expression, `calls ${quote(node.expression)}, whose body SQL cannot run`);
}

export function lowerNew(cx: Lowering, state: State, node: ts.NewExpression): Value {
  const fields = constructedFields(cx, node.expression);
  const args = node.arguments ?? [];
  if (fields && args.length === fields.length) {
    return {
      form: 'object',
      fields: new Map(fields.map((field, i) => [field, cx.expression(state, args[i])])),
      opaque: true,
    };
  }
  const callee = valid(cx.expression(state, node.expression));
  if (!is(callee, 'global')) refuse('unknown-call', node, `uses ${quote(node)}, whose constructor SQL cannot run`);
  return callBuiltIn(cx, state, `new ${callee.name}`, literal(undefined), node, node);
}
