import type ts from 'typescript';
import { INTEGER, NULLISH } from '../../../runtime/shape.js';
import { refuse } from '../../diagnostics/finding.js';
import { kindTraits } from '../../ir/kinds.js';
import { dereferenced, isSqlNull, not } from '../../ir/logic.js';
import { literal, make, typeOfShape } from '../../ir/make.js';
import type { Node, WhyNull } from '../../ir/nodes.js';
import { kindOf, parameterShapes } from '../../model/declared.js';
import { type FunctionNode, hasBody, mapTypesOf } from '../../model/functions.js';
import { libraryNamedBy } from '../../model/library.js';
import { signatureOf } from '../../model/types.js';
import { across, isNone, scalar, toNumber, toTest, toText, valid } from '../coerce.js';
import { Call } from '../functions/call.js';
import { explainUnknown, functions } from '../functions/index.js';
import { intrinsics } from '../functions/intrinsics.js';
import { holdsArray } from '../lists/json.js';
import { type Lowering, narrowed, quote } from '../lowering.js';
import { mayThrow } from '../outcome.js';
import { refuseType } from '../outer/inputs.js';
import { orOuterCall } from '../outer/outer-calls.js';
import { boundProperty, heldIn } from '../outer/outer-values.js';
import { handWrittenShape } from '../rows/assumptions.js';
import { derivedCode, mustFollow, readMember, requireCode, usableField } from '../rows/fields.js';
import { followMember } from '../rows/following.js';
import { noteRecursion } from '../rows/recursion.js';
import { type Bound, is, isScalar, type RowValue, type State, UNREACHED, type Value } from '../values.js';
import { classMember, construct } from './classes.js';
import { argumentsOf, type CodeUse, invoke } from './invoke.js';
import { checkChange } from './library-changes.js';
import { libraryExport, libraryProperty, notInLibrary } from './libraries.js';
import { canBePassed, checkNullness, toOperand } from './operands.js';

type Invocation = ts.CallExpression | ts.NewExpression;

/** These throw for some values, which SQL does not notice. */
const THROWS = /\.(toISOString|repeat|reduce)$|^BigInt$/;

function callBuiltIn(cx: Lowering, state: State, key: string, receiver: Value, node: Invocation, name: ts.Node): Value {
  const table = key.startsWith('intrinsic.') ? intrinsics : functions;
  if (!Object.hasOwn(table, key)) explainUnknown(key, name);
  if (state.catcher?.isTry && THROWS.test(key) && !(key.endsWith('reduce') && node.arguments?.length === 2))
    refuse(
      'unsupported-syntax',
      name,
      `calls ${quote(name)} in a try, and SQL cannot tell when that throws`,
      'Move it out of the try',
    );
  return cx.rules.entry('functions', key, table[key])(new Call(cx, state, key, receiver, node));
}

const useOf = (node: Invocation): CodeUse => {
  const callee = node.expression as ts.Expression & { name?: ts.Node };
  return { at: node, name: `${(callee.name ?? callee).getText().slice(0, 40)}()`, call: node };
};

function callMember(cx: Lowering, state: State, owner: RowValue, name: ts.MemberName, node: ts.CallExpression): Value {
  const field = usableField(cx, owner, name.text, name);
  const values = argumentsOf(cx, state, node);
  noteRecursion(cx, owner, field, values, name);
  const follow = (code: FunctionNode): Value => followMember(cx, state, owner, name.text, code, useOf(node), values);
  if (field.is === 'plain' || field.is === 'data') return follow(requireCode(cx, owner, name.text, field, name));
  if ((field.is !== 'hybrid' && field.is !== 'open') || !field.method)
    refuse(
      'unknown-call',
      name,
      `calls '${name.text}', which is no method of ${owner.type.name}`,
      'Declare it as a method',
    );
  const code = derivedCode(cx, field);
  if (code && (mustFollow(cx, state, field, name) || !values.every(canBePassed))) return follow(code);
  const shapes = parameterShapes(cx, node);
  const args = values.map((value, i) => {
    checkNullness(value, shapes[i] ?? 0, node.arguments[i] ?? node);
    return toOperand(value, node.arguments[i] ?? node);
  });
  return readMember(cx, owner, name.text, field, name, args);
}

const FAMILIES: Readonly<Record<string, string | undefined>> = {
  array: 'Array',
  set: 'Set',
  regex: 'RegExp',
};

/** What the function table calls a receiver. Whatever has items is an array. */
function familyOf(cx: Lowering, receiver: Value): string {
  if (isScalar(receiver)) return kindTraits(receiver.type).family;
  if (is(receiver, 'bound'))
    return (
      FAMILIES[receiver.declared.kind] ??
      (mapTypesOf(cx, receiver.declared) ? 'Map' : kindTraits(receiver.declared).family)
    );
  if (is(receiver, 'json')) return receiver.declared.kind === 'object' ? 'Object' : 'Array';
  if ('isSet' in receiver && receiver.isSet) return 'Set';
  return is(receiver, 'regex') ? 'RegExp' : is(receiver, 'object') || is(receiver, 'function') ? 'Object' : 'Array';
}

/** The function under a name of an object, a class or a library, unless it is a built-in one. */
function methodOf(cx: Lowering, state: State, receiver: Value, callee: ts.PropertyAccessExpression): Value | undefined {
  const { text } = callee.name;
  if (is(receiver, 'library')) return libraryProperty(cx, state, receiver, text, callee.name);
  if (is(receiver, 'object') || is(receiver, 'class')) {
    const found =
      (is(receiver, 'object') && receiver.fields.get(text)) || classMember(cx, state, receiver, text, callee.name);
    const library = is(receiver, 'object') && receiver.made?.by.library;
    if (!found && library) notInLibrary(library.library, `${text}()`, callee.name);
    return found && is(found, 'function') ? { ...found, receiver } : found;
  }
  if (!is(receiver, 'bound') || familyOf(cx, receiver) !== 'Object' || text === 'hasOwnProperty') return undefined;
  const named = libraryNamedBy(cx, callee.name as ts.Identifier);
  if (named && !receiver.held)
    notInLibrary(named.library, `${text}() on an object from outside the hybrid`, callee.name);
  const held = heldIn(cx, receiver, text);
  return held && hasBody(cx, held)
    ? { form: 'function', node: held, receiver }
    : boundProperty(cx, state, receiver, text, callee);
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
  const method = methodOf(cx, state, receiver, callee);
  if (method) {
    const result = callFunction(cx, state, method, node);
    checkChange(cx, state, receiver, result, node);
    return result;
  }
  const family = familyOf(cx, receiver);
  const subject = isScalar(receiver) ? dereferenced(scalar(receiver, callee.expression)) : receiver;
  if (family === 'Object' && name.text !== 'hasOwnProperty') unknownFunction(callee, name);
  if (family === 'Number' && !(name.text in Number.prototype)) {
    const cause = `calls ${name.text}() on ${quote(callee.expression)}, which is a number whatever its type says`;
    refuse('mixed-types', name, cause, 'Convert it with String()');
  }
  if (is(subject, 'json') && family === 'Array' && state.catcher?.isTry)
    mayThrow(state, not(holdsArray(subject)), node);
  return callBuiltIn(cx, state, `${family}.prototype.${name.text}`, subject, node, name);
}

const unknownFunction = (callee: ts.Node, at = callee): never =>
  refuse(
    'unknown-call',
    at,
    `calls ${quote(callee)} for each row, and the source does not show for good what that does`,
    'Give the function SQL with hybrid.function',
  );

/** A call of a `hybrid.function`. */
function callWritten(cx: Lowering, callee: Bound, args: readonly Value[], at: ts.Node): Node {
  const declared = signatureOf(cx, callee.declared).result;
  if (declared.kind === 'any' || declared.kind === 'mixed') refuseType(cx, declared, at);
  cx.found.rowsRead.add('others');
  const form = { kind: 'handWritten', callee: callee.input(), args: args.map((arg) => toOperand(arg, at)) } as const;
  const shape = handWrittenShape(declared) & ~(declared.kind === 'number' ? INTEGER : 0);
  const when: WhyNull = (bits) => ((bits & NULLISH) === NULLISH ? isSqlNull(node) : undefined);
  const node: Node = make(form, typeOfShape(kindOf(declared), shape), { size: 20, when });
  return node;
}

function callValue(cx: Lowering, state: State, callee: Value, args: readonly Value[], use: CodeUse): Value {
  if (is(callee, 'choice'))
    return across(state, callee, (one, inside) => callValue(cx, inside, one, args, use), use.at);
  if (isNone(callee)) return UNREACHED;
  if (is(callee, 'function')) return invoke(cx, state, callee, args, use);
  if (is(callee, 'library')) return callValue(cx, state, libraryExport(cx, state, callee, use.at), args, use);
  if (is(callee, 'bound') && callee.hasSql) {
    const { length } = signatureOf(cx, callee.declared);
    return callWritten(cx, callee, use.call ? args : args.slice(0, length), use.at);
  }
  if (is(callee, 'bound') && callee.held && hasBody(cx, callee.held))
    return invoke(cx, state, { form: 'function', node: callee.held }, args, use);
  valid(callee);
  return unknownFunction(use.call?.expression ?? use.at);
}

const CONVERSIONS = new Map([
  ['Boolean', toTest],
  ['Number', toNumber],
  ['String', toText],
]);

/** Calls a callback. */
export function applyCallback(cx: Lowering, state: State, callee: Value, args: readonly Value[], at: ts.Node): Value {
  const convert = is(callee, 'global') ? CONVERSIONS.get(callee.name) : undefined;
  return convert
    ? convert(narrowed(state, args[0]), at)
    : callValue(cx, state, callee, args, { at, name: `${at.getText().slice(0, 40)}()` });
}

export function callFunction(cx: Lowering, state: State, callee: Value, node: ts.CallExpression): Value {
  if (is(callee, 'global')) return callBuiltIn(cx, state, callee.name, callee, node, node.expression);
  return callValue(cx, state, callee, argumentsOf(cx, state, node), useOf(node));
}

export function lowerNew(cx: Lowering, state: State, node: ts.NewExpression): Value {
  return orOuterCall(cx, state, node, () => {
    const callee = valid(cx.expression(state, node.expression));
    if (is(callee, 'global')) return callBuiltIn(cx, state, `new ${callee.name}`, literal(undefined), node, node);
    const held = is(callee, 'bound') && callee.held && cx.ts.isClassLike(callee.held) ? callee.held : undefined;
    const made: Value = held && is(callee, 'bound') ? { form: 'class', node: held, bound: callee } : callee;
    if (!is(made, 'class'))
      refuse(
        'unknown-call',
        node,
        `uses ${quote(node)}, whose constructor is not in the project's source`,
        'Use a plain object',
      );
    return construct(cx, state, made, argumentsOf(cx, state, node), {
      ...useOf(node),
      name: `new ${useOf(node).name}`,
    });
  });
}
