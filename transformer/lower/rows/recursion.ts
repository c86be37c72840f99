import type ts from 'typescript';
import { refuse } from '../../diagnostics/finding.js';
import { isUnchanged } from '../../ir/make.js';
import { isScalarType } from '../../model/declared.js';
import type { Field } from '../../model/row-type.js';
import { lineageOf } from '../../model/schema.js';
import { parametersOf } from '../calls/invoke.js';
import type { Lowering } from '../lowering.js';
import { isScalar, type RowValue, type Value } from '../values.js';

/**
 * Notes a hybrid's reading itself on the row of a to-one relation, which the runtime makes a recursive CTE of. Any other
 * way back to itself is a cycle, and is refused as one.
 */
export function noteRecursion(cx: Lowering, owner: RowValue, field: Field, args: readonly Value[], at: ts.Node): void {
  const { root, path } = owner.route;
  const [name] = path;
  const { subject } = cx;
  if (field.is !== 'hybrid' || field.member.name !== subject.name || subject.declaration !== cx.body) return;
  if (root.kind !== 'self' || path.length !== 1 || typeof name !== 'string' || !isScalarType(field.declared)) return;
  const relation = cx.thisType.field(name);
  if (relation.is !== 'relation' || relation.many || (cx.shared.recursion.along ?? name) !== name) return;
  if (field.member !== subject) {
    // An override reads what it overrides, which leads back to it if the relation's target is a `oneOf`.
    const overrides = lineageOf(cx, cx.thisType.type).includes(field.member.owner);
    if (overrides && !field.method && cx.database.correlatesRecursion) cx.shared.recursion.along = name;
    return;
  }

  if (!cx.database.correlatesRecursion) {
    const cause = `reads itself through '${name}', and on ${cx.database.title} a recursive query cannot start from each row`;
    refuse('cycle', at, cause, 'Store it in a column');
  }
  const isHandedOn = (arg: Value, i: number): boolean =>
    isScalar(arg) && arg.kind === 'input' && isUnchanged(arg) && arg.input.from === 'argument' && arg.input.index === i;
  if (!args.every(isHandedOn) || args.length < parametersOf(cx.body as ts.MethodDeclaration).length)
    refuse(
      'cycle',
      at,
      `calls itself on '${name}' with other arguments than its own`,
      'Hand each argument on as it is',
    );
  cx.shared.recursion.along = name;
  cx.shared.recursion.reads.add(at);
}
