import type ts from 'typescript';
import { Refusal, refuse } from '../../diagnostics/finding.js';
import { kindTraits } from '../../ir/kinds.js';
import { not } from '../../ir/logic.js';
import { constantOf, literal } from '../../ir/make.js';
import type { Row } from '../../ir/nodes.js';
import { unwrapped } from '../../model/context.js';
import { declaredAt } from '../../model/declared.js';
import type { FunctionNode } from '../../model/functions.js';
import { nameAt } from '../../model/names.js';
import { functionOf } from '../../model/ownership.js';
import { instancesOf } from '../../model/row-type.js';
import { withField } from '../calls/classes.js';
import { bindParameters, inFrame, runFunction } from '../calls/invoke.js';
import { checkNullness, toOperand } from '../calls/operands.js';
import { absent, across, scalar, toNumeric, toTest } from '../coerce.js';
import { itemsOfArray } from '../lists/items.js';
import { assuming, type Lowering, quote, withVariable } from '../lowering.js';
import { branch, mergedState, normally, type Outcome } from '../outcome.js';
import { writeCustom } from '../rows/custom-writes.js';
import { usableField } from '../rows/fields.js';
import { codeOf, noteFollowed } from '../rows/following.js';
import { is, isScalar, type State, THIS, type Value } from '../values.js';
import { isOnlyName } from './in-place.js';
import { binary } from './operators.js';
import { property } from './properties.js';
import { operate } from './type-tests.js';

const pathOf = (row: Row): string[] | undefined =>
  row.kind === 'part' && typeof row.name === 'string' ? [...(pathOf(row.of) ?? []), row.name] : undefined;

/**
 * After `const p = this.point; this.x = 1`, JavaScript's `p.x` is 1, since a composite is a view of the instance. The
 * SQL kept for `p` would give the old value, so such a variable becomes unusable. Assigning the whole composite is the
 * exception: it detaches the old view.
 */
export function afterWrite(state: State, path: readonly string[], at: ts.Node): State['variables'] {
  const stale = (value: Value): boolean =>
    is(value, 'row') && !value.isThis && value.row?.kind !== 'input' && !value.detached;
  return new Map(
    [...state.variables].map(([key, value]): [object, Value] => {
      if (!stale(value) || !is(value, 'row')) return [key, value];
      if (value.row && String(pathOf(value.row)) === String(path)) return [key, { ...value, detached: true }];
      return [
        key,
        {
          form: 'invalid',
          refusal: new Refusal(
            'side-effect',
            at,
            `keeps a composite or a related row in a variable across ${quote(at)}`,
            { fix: 'Keep its parts' },
          ),
        },
      ];
    }),
  );
}

/** `object.key = value`, on the instance that a constructor is making or on an object that has no other name. */
function writeField(
  cx: Lowering,
  state: State,
  target: ts.AccessExpression,
  value: Value,
  at: ts.Node,
): State | undefined {
  const { ts } = cx;
  const owner = unwrapped(ts, target.expression);
  const isThis = owner.kind === ts.SyntaxKind.ThisKeyword;
  const key = isThis ? THIS : ts.isIdentifier(owner) ? nameAt(cx, owner)?.key : undefined;
  const object = key && state.variables.get(key);
  if (!key || !object || !(is(object, 'object') || is(object, 'choice'))) return undefined;
  const name = ts.isPropertyAccessExpression(target)
    ? target.name.text
    : constantOf(scalar(cx.expression(state, target.argumentExpression), at));
  const isOwn = isThis ? ts.isConstructorDeclaration(state.frame.node) : isOnlyName(cx, state, owner as ts.Identifier);
  const change = (one: Value): Value =>
    name !== undefined &&
    isOwn &&
    is(one, 'object') &&
    (isThis || !one.made) &&
    !(one.made && hasSetter(cx, one.made.by.node, String(name)))
      ? withField(one, String(name), value)
      : refuse(
          'side-effect',
          at,
          `assigns to ${quote(target)}, which SQL cannot follow`,
          'Make a new object with all its keys',
        );
  return withVariable(state, key, across(state, object, change, at));
}

const hasSetter = (cx: Lowering, node: ts.ClassLikeDeclaration, name: string): boolean =>
  node.members.some((element) => cx.ts.isSetAccessor(element) && element.name.getText() === name);

function writeMember(
  cx: Lowering,
  state: State,
  target: ts.PropertyAccessExpression,
  value: Value,
  at: ts.Node,
): State {
  const { ts } = cx;
  const local = writeField(cx, state, target, value, at);
  if (local) return local;
  const path: string[] = [];
  let root: ts.Expression = target;
  for (; ts.isPropertyAccessExpression(root); root = unwrapped(ts, root.expression)) path.unshift(root.name.text);
  const self = cx.expression(state, root);
  if (!state.frame.assignsThis || !is(self, 'row') || !self.isThis) {
    refuse('side-effect', at, `assigns to ${quote(target)}, which SQL cannot do here`);
  }
  const owner = cx.expression(state, target.expression);
  const field =
    is(owner, 'row') && owner.row ? usableField(cx, owner, target.name.text, target.name, 'write') : undefined;
  const inline = (code: FunctionNode): State => {
    noteFollowed(cx, self, target.name.text);
    const row = inFrame(
      cx,
      state,
      { node: code, receiver: self },
      { at: target.name, name: `'${target.name.text}'` },
      (entry) => {
        const outcome = runFunction(
          cx,
          bindParameters(cx, { ...entry, frame: { ...entry.frame, assignsThis: true } }, code, [value]),
          code,
        );
        return mergedState(outcome, ({ exit }) => exit !== 'throw', at)?.self ?? state.self;
      },
    );
    return { ...state, self: row, variables: afterWrite(state, path, at) };
  };
  const plain = field?.is === 'plain' && path.length === 1 ? codeOf(cx, field.declaration, 'set') : undefined;
  if (plain) return inline(plain);
  if (
    !field ||
    field.is === 'plain' ||
    field.is === 'data' ||
    (field.is === 'relation' && field.many) ||
    (field.is === 'hybrid' && !instancesOf(cx, field.member.owner).isModel)
  ) {
    refuse(
      'side-effect',
      at,
      `assigns to ${quote(target)}, which is no column, setter or composite of this row`,
      'Assign a whole column',
    );
  }
  if (field.is === 'hybrid') {
    // If the other setter throws on a row, this setter's own assignments must not reach that row either.
    if (cx.requireSetter(field.member, target.name) && path.length === 1)
      return inline(field.member.setter as FunctionNode);
    // A setter accepts SQL that is NULL on some rows. A literal null is accepted only if its parameter's type allows
    // it.
    const parameter = field.member.setter?.parameters.at(-1);
    if (parameter && isScalar(value) && value.type.kind === 'none' && !declaredAt(cx, parameter).shape)
      checkNullness(value, 0, ts.isBinaryExpression(at) ? at.right : at);
  }
  const column = field.is === 'column' && path.length === 1 ? self.type.column(path[0]) : undefined;
  const row: Row =
    column?.kind === 'custom'
      ? writeCustom(cx, state, path[0], column, value, at)
      : { kind: 'assigned', of: state.self, path, value: toOperand(value, at), viaSuper: !!self.viaSuper };
  return { ...state, self: row, variables: afterWrite(state, path, at) };
}

function write(cx: Lowering, state: State, left: ts.Expression, value: Value, at: ts.Node): State {
  const { ts } = cx;
  const target = unwrapped(ts, left);
  if (ts.isPropertyAccessExpression(target)) return writeMember(cx, state, target, value, at);
  const local = ts.isElementAccessExpression(target) && writeField(cx, state, target, value, at);
  if (local) return local;
  if (ts.isArrayLiteralExpression(target) && !target.elements.some(ts.isSpreadElement)) {
    const items = is(value, 'array')
      ? itemsOfArray(value, at)
      : target.elements.map((_, i) => property(cx, state, value, String(i), at));
    if (items.some((item) => is(item, 'row')))
      refuse('side-effect', at, `swaps composites by destructuring in ${quote(at)}`, 'Use a variable');
    return target.elements.reduce(
      (next, element, i) =>
        ts.isOmittedExpression(element) ? next : write(cx, next, element, items[i] ?? literal(undefined), at),
      state,
    );
  }
  const name = ts.isIdentifier(target) ? nameAt(cx, target) : undefined;
  if (
    !name?.declaration ||
    !state.variables.has(name.key) ||
    functionOf(cx, name.declaration) !== functionOf(cx, target)
  ) {
    refuse('side-effect', at, `assigns to ${quote(target)}, which is not its own variable`);
  }
  return withVariable(state, name.key, value);
}

/** An expression that stands as a statement. Only an assignment has a meaning there. */
export function runAssignment(cx: Lowering, state: State, node: ts.Expression): Outcome {
  const { ts } = cx;
  const side = (at: ts.Expression): { value: Value; at: ts.Node } => ({ value: cx.expression(state, at), at });
  if (
    (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) &&
    /\+\+|--/.test(ts.tokenToString(node.operator) ?? '')
  ) {
    const current = toNumeric(side(node.operand).value, node.operand);
    const one = { value: literal(kindTraits(current.type).fromInteger?.(1) ?? 1), at: node };
    const next = binary(
      cx,
      node.operator === ts.SyntaxKind.PlusPlusToken ? '+' : '-',
      { value: current, at: node },
      one,
      node,
    );
    return normally(write(cx, state, node.operand, next, node));
  }
  const kind = ts.isBinaryExpression(node) ? node.operatorToken.kind : undefined;
  if (
    !ts.isBinaryExpression(node) ||
    kind === undefined ||
    kind < ts.SyntaxKind.FirstAssignment ||
    kind > ts.SyntaxKind.LastAssignment
  ) {
    return refuse('side-effect', node, `runs ${quote(node)} for its effect, which SQL cannot do`);
  }

  const operator = (ts.tokenToString(kind) as string).slice(0, -1);
  const assign = (entry: State): Outcome => {
    const right = unwrapped(ts, node.right);
    // In `a = b = value`, both get the value.
    if (ts.isBinaryExpression(right) && right.operatorToken.kind === ts.SyntaxKind.EqualsToken) {
      const value = cx.expression(entry, right.right);
      return normally(write(cx, write(cx, entry, right.left, value, right), node.left, value, node));
    }
    return normally(write(cx, entry, node.left, cx.expression(entry, node.right), node));
  };
  if (operator === '') return assign(state);
  const left = side(node.left);
  if (operator === '??' || operator === '||' || operator === '&&') {
    const test =
      operator === '??'
        ? absent(left.value)
        : operator === '&&'
          ? toTest(left.value, left.at)
          : not(toTest(left.value, left.at));
    const kept = assuming(state, test, false);
    // After `x ??= 1`, an x that was kept is known not to be null, so later reads need no guard.
    const keep = (): State =>
      ts.isIdentifier(node.left) ? write(cx, kept, node.left, cx.expression(kept, node.left), node) : kept;
    return branch(
      test,
      () => assign(assuming(state, test, true)),
      () => normally(keep()),
    );
  }
  return normally(write(cx, state, node.left, operate(cx, state, operator, left, side(node.right), node), node));
}
