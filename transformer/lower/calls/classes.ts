import type ts from 'typescript';
import { refuse } from '../../diagnostics/finding.js';
import { nameOf } from '../../model/context.js';
import { elementOf, type FunctionNode, parentOf } from '../../model/functions.js';
import { isStatic } from '../../model/members.js';
import { across } from '../coerce.js';
import { codeOf } from '../rows/following.js';
import { argumentsOf, bindParameters, type CodeUse, inFrame, invoke } from './invoke.js';
import { type Lowering, withVariable } from '../lowering.js';
import { andThen, mergedState, normally, type Outcome } from '../outcome.js';
import {
  type FunctionValue,
  is,
  type ObjectValue,
  type State,
  THIS,
  UNREACHED,
  type Value,
  type ValueOf,
} from '../values.js';

/** Instances of plain classes, which are objects whose getters and methods can be followed. */

type Class = ValueOf<'class'>;

export const withField = (object: ObjectValue, key: string, value: Value): ObjectValue => ({
  ...object,
  fields: new Map(object.fields).set(key, value),
});

/** Runs a class's field initializers and its constructor on `start`. */
function initialised(
  cx: Lowering,
  state: State,
  made: Class,
  start: ObjectValue,
  args: readonly Value[],
  use: CodeUse,
): Value {
  const { ts } = cx;
  const { node, library } = made;
  const constructor = node.members.find(
    (one): one is ts.ConstructorDeclaration & FunctionNode => ts.isConstructorDeclaration(one) && !!one.body,
  );
  const parent = parentOf(cx, node);
  const statements = [...(constructor?.body.statements ?? [])];
  const superCall = parent && constructor ? (statements.shift() as ts.ExpressionStatement).expression : undefined;
  if (
    parent === null ||
    (superCall && !(ts.isCallExpression(superCall) && superCall.expression.kind === ts.SyntaxKind.SuperKeyword))
  )
    refuse('unknown-call', use.at, `uses ${use.name}, whose base class SQL cannot follow`, 'Use a plain object');

  return inFrame(cx, state, { node: constructor ?? node, receiver: start, library }, use, (blank) => {
    const framed = { ...blank, frame: { ...blank.frame, assignsThis: true } };
    let entry = constructor ? bindParameters(cx, framed, constructor, args) : framed;
    if (parent) {
      const passed = superCall ? argumentsOf(cx, entry, superCall as ts.CallExpression) : args;
      entry = withVariable(
        entry,
        THIS,
        initialised(cx, entry, { ...made, node: parent }, start, passed, { ...use, call: undefined }),
      );
    }
    const set = (name: string, value: Value): void => {
      const object = entry.variables.get(THIS) as Value;
      entry = withVariable(
        entry,
        THIS,
        across(entry, object, (one) => (is(one, 'object') ? withField(one, name, value) : one), use.at),
      );
    };
    for (const parameter of constructor?.parameters ?? [])
      if (ts.isParameterPropertyDeclaration(parameter, constructor as ts.Node))
        set(parameter.name.text, entry.variables.get(parameter) as Value);
    for (const field of node.members.filter(ts.isPropertyDeclaration))
      if (field.initializer && !isStatic(cx, field))
        set(nameOf(ts, field.name) ?? field.name.getText(), cx.expression(entry, field.initializer));
    const outcome = statements.reduce<Outcome>(
      (before, statement) => andThen(before, (next) => cx.run(next, statement), statement),
      normally(entry),
    );
    const built = mergedState(outcome, ({ exit }) => exit !== 'throw', use.at);
    return built?.variables.get(THIS) ?? UNREACHED;
  });
}

/** `new Class(…)` */
export function construct(cx: Lowering, state: State, by: Class, args: readonly Value[], use: CodeUse): Value {
  const object = initialised(cx, state, by, { form: 'object', fields: new Map(), made: { by } }, args, use);
  return across(
    state,
    object,
    (one) => (is(one, 'object') ? { ...one, made: { by, args: by.library ? undefined : args } } : one),
    use.at,
  );
}

/** A getter's value or a method, of an instance or of a library's class. Undefined if the class has none by that name. */
export function classMember(
  cx: Lowering,
  state: State,
  receiver: ObjectValue | Class,
  name: string,
  at: ts.Node,
): Value | undefined {
  const by = is(receiver, 'class') ? receiver : receiver.made?.by;
  const element = by && elementOf(cx, by.node, name, by === receiver);
  const node = element && codeOf(cx, element);
  if (!by || !element || !node) return undefined;
  const fn: FunctionValue = { form: 'function', node, receiver, library: by.library };
  return cx.ts.isGetAccessor(node) ? invoke(cx, state, fn, [], { at, name: `'${name}'` }) : fn;
}

/** What an operator computes with: the `valueOf()` of an instance that has one. */
export function primitiveOf(cx: Lowering, state: State, value: Value, at: ts.Node): Value {
  const method = is(value, 'object') ? classMember(cx, state, value, 'valueOf', at) : undefined;
  return method && is(method, 'function') ? invoke(cx, state, method, [], { at, name: 'valueOf()' }) : value;
}
