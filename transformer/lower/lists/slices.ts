import type ts from 'typescript';
import { only, SQL_NULL } from '../../../runtime/shape.js';
import { refuse } from '../../diagnostics/finding.js';
import { kindTraits } from '../../ir/kinds.js';
import { and, compare, isSqlNull, not, or } from '../../ir/logic.js';
import { BOOLEAN, FALSE, TRUE } from '../../ir/make.js';
import type { Node } from '../../ir/nodes.js';
import { sameKind, scalar } from '../coerce.js';
import { type Lowering, quote } from '../lowering.js';
import { subquery } from '../rows/rows.js';
import { type ArrayValue, is, isScalar, type Opened, type Rows, type Value } from '../values.js';
import { asList } from './json.js';
import { filtered, NOBODY, orByKey, reopened, requireOrder, reversed, sampleOf } from './relations.js';

/** Rows that depend on their places among other rows: slices, sets and flattened lists. */

/** Whether an item is among the first `count` of `all`, which is the same rows opened a second time. */
export function isLeading(item: Opened, all: Opened, count: number, byKey = false): Node {
  if (count === 0) return FALSE;
  const others = item.sources.map(({ row }) => row);
  return subquery(
    all.sources,
    all.where,
    { kind: 'leading', others, order: byKey ? orByKey(all.order) : all.order, count },
    BOOLEAN,
  );
}

export function sliced(cx: Lowering, rows: Rows, start: number, end: number | undefined, at: ts.Node): Rows {
  if (start === 0 && end === undefined) return reopened(rows, () => ({}));
  requireOrder(cx, rows, at);
  const { longestSlice, title } = cx.database;
  if (Math.max(Math.abs(start), Math.abs(end ?? 0)) > longestSlice)
    refuse(
      'unsupported-on-dialect',
      at,
      `counts more than ${longestSlice} items in ${quote(at)}, which ${title} cannot`,
      'Filter by a column',
    );
  return reopened(rows, (opened, from) => {
    const isBefore = (index: number): Node =>
      index < 0 ? not(isLeading(opened, reversed(rows).open(from), -index)) : isLeading(opened, rows.open(from), index);
    return {
      where: and(opened.where, not(isBefore(start)), end === undefined ? TRUE : isBefore(end)),
      index: undefined,
    };
  });
}

function requireComparable(item: Value, at: ts.Node): Node {
  const node = isScalar(item) && !kindTraits(item.type).isBoxed ? scalar(item, at) : undefined;
  const reasons = only(node?.type.shape ?? 0, SQL_NULL);
  if (!node)
    refuse(
      'identity-comparison',
      at,
      `makes a set of objects in ${quote(at)}, which JavaScript tells apart by identity`,
      'Make it of their keys',
    );
  if (reasons & (reasons - 1))
    refuse(
      'ambiguous-null',
      at,
      `makes a set in ${quote(at)} of values that can be missing in several ways`,
      'Give them a value with ??',
    );
  return node;
}

const areSame = (a: Node, b: Node): Node =>
  sameKind(a, b) ? or(compare('=', a, b), and(isSqlNull(a), isSqlNull(b))) : FALSE;

/** `new Set(list)`: the first of each value. */
export function setOf(list: Rows | ArrayValue, at: ts.Node): Value {
  if (is(list, 'array')) {
    const nodes = list.items.map(({ value }) => requireComparable(value, at));
    const isNew = (i: number): Node =>
      not(or(...list.items.slice(0, i).map(({ when }, j) => and(when, areSame(nodes[j], nodes[i])))));
    return {
      form: 'array',
      isSet: true,
      items: list.items.map(({ value, when }, i) => ({ value, when: and(when, isNew(i)) })),
    };
  }
  requireComparable(sampleOf(list), at);
  const firsts = reopened(list, (opened, from) => {
    const equal = filtered(list, (item) => areSame(item as Node, opened.item as Node));
    return { where: and(opened.where, isLeading(opened, equal.open(from), 1, true)), index: undefined };
  });
  return { ...firsts, distinctOf: list, isSet: true };
}

/** Rows whose items are lists, as the items of those. */
export function flattened(cx: Lowering, rows: Rows, at: ts.Node): Rows {
  const innerOf = (item: Value): Rows => {
    const inner = asList(cx, item, at);
    return is(inner, 'rows') && (!inner.owner || inner.owner.row)
      ? inner
      : refuse(
          'unsupported-argument',
          at,
          `flattens ${quote(at)}, whose items are not each a relation or a JSON array`,
          'Use filter and map',
        );
  };
  const { ordered } = innerOf(sampleOf(rows));
  const flat = reopened(rows, ({ sources, where, order, item }) => {
    const list = innerOf(item);
    const inner = list.open(list.owner?.row ?? NOBODY);
    return {
      sources: [...sources, ...inner.sources],
      where: and(where, inner.where),
      order: [...order, ...inner.order],
      item: inner.item,
      index: undefined,
    };
  });
  return ordered === false ? { ...flat, ordered, name: innerOf(sampleOf(rows)).name } : flat;
}
