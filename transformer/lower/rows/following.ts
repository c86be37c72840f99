import type ts from 'typescript';
import { refuse } from '../../diagnostics/finding.js';
import type { Node } from '../../ir/nodes.js';
import { evaluate } from '../../model/constants.js';
import { hasModifier, nameOf } from '../../model/context.js';
import { codeHeldBy, type FunctionNode, hasBody, isReassigned } from '../../model/functions.js';
import { isStatic } from '../../model/members.js';
import type { RowType } from '../../model/row-type.js';
import { lineageOf } from '../../model/schema.js';
import { firstOf } from '../../model/types.js';
import { type CodeUse, invoke } from '../calls/invoke.js';
import { addCheck, type Lowering } from '../lowering.js';
import { constantValue } from '../outer/inputs.js';
import { isScalar, type RowValue, type State, type Value } from '../values.js';
import { projected, rowValue } from './rows.js';

/** The members of a row whose bodies are written into the hybrid that reads them. */

/** The code of a getter, a method or a setter. A field counts if it is a constant or a function. */
export function codeOf(cx: Lowering, declaration: ts.Node, side: 'get' | 'set' = 'get'): FunctionNode | undefined {
  const { ts } = cx;
  const isSide = side === 'get' ? ts.isGetAccessor : ts.isSetAccessor;
  const { name, parent } = declaration as ts.ClassElement;
  const found = ts.isAccessor(declaration)
    ? (parent as ts.ClassLikeDeclaration).members.find(
        (other) =>
          isSide(other) &&
          other.name?.getText() === name?.getText() &&
          isStatic(cx, other) === isStatic(cx, declaration),
      )
    : side === 'get' && codeHeldBy(cx, declaration);
  return found && hasBody(cx, found) ? found : undefined;
}

/** Whether a row is of the very class that the member is declared in, or of a subclass, which the compiler checks. */
const isOwnClass = (cx: Lowering, { route, type }: RowValue): boolean =>
  cx.subject.role !== 'inline' && type === cx.thisType && route.root.kind === 'self' && route.path.length === 0;

/** How many of a type's classes define a name. With any more at run time, one of them is an override. */
export function definitionsSeen(cx: Lowering, { type }: RowType, name: string): number {
  const defines = ({ members }: ts.ClassLikeDeclaration): boolean =>
    members.some((element) => nameOf(cx.ts, element.name) === name && !isStatic(cx, element) && hasBody(cx, element));
  return Math.max(lineageOf(cx, firstOf(type)).filter(defines).length, 1);
}

/** Has the runtime check that no subclass overrides the member, which the SQL would not follow. */
export function noteFollowed(cx: Lowering, owner: RowValue, name: string): void {
  const { route, type, viaSuper } = owner;
  if (viaSuper || name.startsWith('#')) return;
  const isOwn = isOwnClass(cx, owner);
  if (isOwn) cx.found.followed.add(name);
  // The check for overrides runs at the top of the builder, where an item of a list argument cannot be reached.
  if (route.root.kind === 'related')
    refuse(
      'plain-member',
      cx.body,
      `reads '${name}' of an item of a list that it is given`,
      `Add @hybrid to '${name}'`,
    );
  const count = isOwn ? 0 : definitionsSeen(cx, type, name);
  addCheck(cx, { method: 'following', row: route.root, args: [route.path, name, count] });
}

export function followMember(
  cx: Lowering,
  state: State,
  owner: RowValue,
  name: string,
  node: FunctionNode,
  use: CodeUse,
  args: readonly Value[] = [],
): Value {
  noteFollowed(cx, owner, name);
  const on = (receiver: RowValue): Value => invoke(cx, state, { form: 'function', node, receiver }, args, use);
  if (owner.row) return on(owner.viaSuper ? { ...owner, type: cx.thisType, viaSuper: false } : owner);
  const present = { ...owner, nullness: undefined };
  // One value is computed inside the subquery, so that the row is found once.
  const sample = on(rowValue(cx, owner.type, { kind: 'related' }, owner.route));
  return isScalar(sample) && sample.type.kind !== 'none'
    ? projected(cx, owner, (row) => on(rowValue(cx, owner.type, row, owner.route)) as Node)
    : on(present);
}

/** A `readonly` field that only its initializer assigns, such as a limit. */
export function constantField(
  cx: Lowering,
  owner: RowValue,
  name: string,
  declaration: ts.Declaration,
): Value | undefined {
  const { ts } = cx;
  if (!ts.isPropertyDeclaration(declaration) || !declaration.initializer || isReassigned(cx, declaration, cx.place))
    return undefined;
  const known =
    isOwnClass(cx, owner) && hasModifier(ts, declaration, ts.SyntaxKind.ReadonlyKeyword)
      ? evaluate(cx, declaration.initializer)
      : undefined;
  if (!known?.certain || typeof known.value === 'object') return undefined;
  cx.found.followed.add(name);
  return constantValue(cx, known.value, declaration);
}
