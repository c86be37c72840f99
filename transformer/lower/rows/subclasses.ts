import type ts from 'typescript';
import { NULL } from '../../../runtime/shape.js';
import { coalesce } from '../../ir/logic.js';
import { BOOLEAN, FALSE, make, retype } from '../../ir/make.js';
import type { Node, Row } from '../../ir/nodes.js';
import { unwrapped } from '../../model/context.js';
import { declaredAt } from '../../model/declared.js';
import { instancesOf, rowTypeOf } from '../../model/row-type.js';
import { lineageOf } from '../../model/schema.js';
import type { Lowering } from '../lowering.js';
import { projected, routeTo } from './rows.js';
import type { Bound, RowValue } from '../values.js';
import { firstOf } from '../../model/types.js';

/** Rows that may be of several classes. The runtime knows which, so the builder asks it. */

/** `row instanceof Class` */
export function rowIsInstance(cx: Lowering, owner: RowValue, type: Bound, declaration: ts.Node): Node {
  const { index } = type.input();
  cx.found.testedClasses.set(declaration, index);
  const test = owner.project((row) => make({ kind: 'instanceOf', row, index }, BOOLEAN, { size: 4 }));
  return owner.row ? test : coalesce(retype(test, { shape: NULL }), FALSE);
}

/**
 * After `row instanceof Dog`, the row as a `Dog`, if only that class has the member. `at` is the expression for the
 * row.
 */
export function withMember(cx: Lowering, owner: RowValue, name: string, at: ts.Expression): RowValue {
  if (!owner.type.isModel || name.startsWith('#') || owner.type.field(name).is !== 'missing') return owner;
  // A cast is taken off, since it proves nothing.
  const type = rowTypeOf(cx, declaredAt(cx, unwrapped(cx.ts, at)).type);
  // A row with no class has only what its table gives it, whatever a parameter's type adds.
  const hasNoClass = !type.isModel && lineageOf(cx, firstOf(owner.type.type)).length === 0;
  if (hasNoClass || type.field(name).is === 'missing') return owner;
  const [index] = lineageOf(cx, type.type).flatMap((node) =>
    instancesOf(cx, node).field(name).is === 'missing' ? [] : (cx.found.testedClasses.get(node) ?? []),
  );
  const key = `as ${type.name} ${index}`;
  if (!owner.reads.has(key)) {
    const narrow = (of: Row): Row => (index === undefined ? of : { kind: 'part', of, name: index, viaSuper: false });
    const row = owner.row && narrow(owner.row);
    const project: RowValue['project'] = (read) => (row ? read(row) : projected(cx, owner, (of) => read(narrow(of))));
    const route = index === undefined ? owner.route : routeTo(owner, index);
    owner.reads.set(key, { form: 'row', type, route, row, project, reads: new Map() });
  }
  return owner.reads.get(key) as RowValue;
}
