import type { Kind } from '../../runtime/format.js';
import { DOUBLE, INTEGER, mayBe, NULLISH, only, UNDEFINED } from '../../runtime/shape.js';
import { sqlTypeOf } from '../../runtime/sql/steps.js';
import { shapeOf } from '../ir/make.js';
import type { NodeOf } from '../ir/nodes.js';
import { exactString, keyForm, stringIsAmong, twoValuedTest } from './comparisons.js';
import type { Renderer } from './dialect.js';
import { literalText } from './literals.js';
import type { References } from './references.js';
import { assumed, closure, data, helper, KIT, kit, list, SELF, sql, type Template } from './template.js';

/** Searching a list or an object, whose items may be known only when the expression is built. */

export function inList(r: Renderer, references: References, node: NodeOf<'in'>, loose: boolean): Template {
  const { operand, among: others } = node;
  const isString = operand.type.kind === 'string';
  const test = (all: () => Template[]): Template =>
    twoValuedTest(r, [operand], loose, () => ({ all: all(), mayBeNull: false }));
  if (!('from' in others)) {
    return test(() =>
      isString
        ? stringIsAmong(r, operand, others)
        : [sql`${keyForm(r, operand)} in (${list(others.map((item) => r.value(item)))})`],
    );
  }
  const [given, kind, name] = [references.given(others), data(operand.type.kind), data(others.name)];
  const type = data(sqlTypeOf(operand.type.kind as Kind, operand.type.shape));
  const items = helper('listItems', KIT, SELF, given, kind, type, name);
  const seek = isString && operand.kind === 'read' && r.isBare(operand) ? r.value(operand) : undefined;
  const exact = (bound: Template): Template =>
    sql`${isString ? exactString(r, operand) : keyForm(r, operand)} in (${bound})`;
  const search = closure(
    1,
    (bound) => sql`${test(() => [seek ? kit('textAmong', seek, items, data([]), exact(bound)) : exact(bound)])}`,
  );
  return kit('among', items, sql`(1 = 0)`, search);
}

export function lookup(r: Renderer, references: References, node: NodeOf<'lookup'>): Template {
  const { key, input, entries, asked } = node;
  const { kind, shape } = entries;
  // Whatever the entries are, the result has the type that the shape says.
  const type = { kind, shape: UNDEFINED | (mayBe(shape, INTEGER) ? 0 : only(shape, DOUBLE)) };
  const missing = asked
    ? r.dialect.runtime.literals.boolean((asked & UNDEFINED) !== 0)
    : literalText(r.dialect, { ...node, kind: 'literal', value: undefined, type });
  return r.reusing([key], () => {
    const arm = closure(
      2,
      (name, value) =>
        sql` when ${exactString(r, key)} = ${name} then ${asked ? kit('is', value, data(asked)) : value}`,
    );
    const table = [references.table(node), data(kind), assumed(shapeOf(entries) | NULLISH), data(input.name)];
    const each = sql`case when 1 = 0 then ${missing}${kit('entries', ...table, arm)}${asked ? sql` else ${missing}` : ''} end`;
    if (r.dialect.capabilities.longestLookup === Infinity) return each;
    return kit(
      'lookUpIn',
      ...table,
      data(asked ?? 0),
      sql`${exactString(r, key)}`,
      closure(0, () => each),
    );
  });
}

export function anyItem(
  r: Renderer,
  references: References,
  { list: given, item, row, test }: NodeOf<'anyItem'>,
): Template {
  const [kind, shape] = item === 'row' ? [item, 0] : [item.kind, shapeOf(item)];
  const each = closure(1, (value) => references.withRow(row, value, () => sql`${r.value(test)}`));
  return kit('anyItem', references.given(given), data(kind), assumed(shape), data(given.name), each);
}
