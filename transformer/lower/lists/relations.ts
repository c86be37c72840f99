import type ts from 'typescript';
import { NAN, only, SQL_NULL, UNDEFINED } from '../../../runtime/shape.js';
import { refuse } from '../../diagnostics/finding.js';
import { kindTraits } from '../../ir/kinds.js';
import { and, coalesce, cond, isNullAs, isSqlNull, not } from '../../ir/logic.js';
import { BOOLEAN, can, FALSE, integer, literal, retype, SAFE, STRING, TRUE } from '../../ir/make.js';
import type { Aggregate, Node, Row, Term, ValueType, WhyNull } from '../../ir/nodes.js';
import { add } from '../../ir/numbers.js';
import { once } from '../../ir/once.js';
import { concat, length, substring } from '../../ir/strings.js';
import { absent, anyScalar, choose, toNumber, undefinedTest, valid } from '../coerce.js';
import { type Lowering, quote } from '../lowering.js';
import { projected, subquery } from '../rows/rows.js';
import {
  type ArrayValue,
  is,
  type Json,
  type ObjectValue,
  type Opened,
  type Rows,
  type RowValue,
  type Value,
} from '../values.js';
import { arrayOf } from './items.js';
import { fromJsonText, jsonText } from './json-text.js';

/** To-many relations as correlated subqueries. */

type Selection = { readonly select: Aggregate; readonly type: ValueType };

/** What an aggregate gives for no rows, unless that is NULL. */
function ofNoRows({ select, type }: Selection): Node | undefined {
  if (select.kind === 'count' || select.kind === 'sum' || select.kind === 'distinct')
    return literal(kindTraits(type).fromInteger?.(0) ?? 0);
  return select.kind === 'exists' ? FALSE : select.kind === 'concat' ? literal('') : undefined;
}

/** Stands for the owner of rows that have none, or that are only looked at. */
export const NOBODY: Row = { kind: 'related' };

export function aggregate(cx: Lowering, rows: Rows, select: (item: Value, opened: Opened) => Selection): Node {
  let ofNone: Node | undefined;
  const over = (from: Row): Node => {
    const opened = rows.open(from);
    const selection = select(opened.item, opened);
    ofNone = ofNoRows(selection);
    if (opened.where === FALSE && ofNone) return ofNone;
    return subquery(opened.sources, opened.where, selection.select, selection.type);
  };
  const node = rows.owner ? projected(cx, rows.owner, over) : over(NOBODY);
  if (!rows.emptyWhen || !ofNone) return node;
  return can(node, NAN)
    ? cond(rows.emptyWhen(), ofNone, node)
    : coalesce(retype(node, { shape: node.type.shape | NAN }), ofNone);
}

export const exists = (cx: Lowering, rows: Rows): Node =>
  aggregate(cx, rows, () => ({ select: { kind: 'exists' }, type: BOOLEAN }));

export function count(cx: Lowering, rows: Rows): Node {
  const type = integer([0, SAFE[1]]);
  const { distinctOf } = rows;
  if (!distinctOf) return aggregate(cx, rows, () => ({ select: { kind: 'count' }, type }));
  const different = aggregate(cx, distinctOf, (item) => ({ select: { kind: 'distinct', value: item as Node }, type }));
  if (!can(sampleOf(distinctOf) as Node, SQL_NULL)) return different;
  // `count(distinct …)` skips NULL, but a Set counts it once.
  return add(
    different,
    cond(
      exists(
        cx,
        filtered(distinctOf, (item) => isSqlNull(item as Node)),
      ),
      literal(1),
      literal(0),
    ),
  );
}

/** Other rows from the same sources. */
export const reopened = (rows: Rows, change: (opened: Opened, from: Row) => Partial<Opened>): Rows => ({
  ...rows,
  nullness: undefined,
  distinctOf: undefined,
  isSet: false,
  open(from, row) {
    const opened = rows.open(from, row);
    return { ...opened, ...change(opened, from) };
  },
});

export const filtered = (rows: Rows, test: (item: Value, where: Node, index?: Node) => Node): Rows =>
  reopened(rows, ({ item, where, index }) => ({ where: and(where, test(item, where, index)), index: undefined }));

export const mapped = (rows: Rows, map: (item: Value, where: Node, index?: Node) => Value): Rows =>
  reopened(rows, ({ item, where, index }) => ({ item: valid(map(item, where, index)) }));

const turned = (order: readonly Term[]): Term[] => order.map((term) => ({ ...term, descending: !term.descending }));

export const reversed = (rows: Rows): Rows =>
  reopened(rows, ({ order }) => ({ order: turned(order), index: undefined }));

/** The order, with the primary key's for a relation that has none. */
export const orByKey = (order: readonly Term[]): Term[] =>
  order.map((term) => ('row' in term ? { ...term, byKey: true } : term));

/** Runs the callbacks once, so that what they may not do is refused even if nothing reads their result. */
export const sampleOf = (rows: Rows): Value => rows.open(NOBODY).item;

export function requireOrder(cx: Lowering, rows: Rows, at: ts.Node): void {
  if (rows.owner) cx.found.rowsRead.add('ordered');
  if (rows.ordered === false)
    refuse('needs-order', at, `depends on the order of '${rows.name}' in ${quote(at)}, but that relation has none`);
}

/** The item at an index, which counts from the end if it is negative. */
export function itemAt(cx: Lowering, rows: Rows, index: number, at: ts.Node): Value {
  const offset = index < 0 ? -index - 1 : index;
  const pick = (read: (item: Value) => Node, byKey: boolean): Node =>
    aggregate(cx, rows, (item, opened) => {
      const value = read(item);
      const order = index < 0 ? turned(opened.order) : opened.order;
      return { select: { kind: 'first', value, order: byKey ? orByKey(order) : order, offset }, type: value.type };
    });
  // Whether there is an item does not depend on the order, so only reading one needs it.
  const first = (read: (item: Value) => Node): Node => (requireOrder(cx, rows, at), pick(read, false));
  /** A test of the item that holds if there is none, too. */
  const noneOr = (test: (item: Value) => Node, sample: Value): Node => {
    if (offset === 0 && test(sample) === FALSE) return not(exists(cx, rows));
    return coalesce(
      retype(test(sample) === FALSE && rows.ordered === false ? pick(test, true) : first(test), { shape: UNDEFINED }),
      TRUE,
    );
  };

  /** `part` picks the same part of any item. Only the item as a whole can be missing. */
  function valueOf(part: (item: Value) => Value, sample: Value, isWhole: boolean): Value {
    const whole = sampleOf(rows);
    const nullness = {
      absent: once(() => noneOr((item) => absent(part(item)), whole)),
      isUndefined: once(() => noneOr((item) => undefinedTest(part(item), at), whole)),
    };
    const orMissing = (value: Value): Value =>
      isWhole
        ? choose(
            noneOr(() => FALSE, whole),
            literal(undefined),
            value,
            at,
          )
        : value;
    if (is(sample, 'row')) {
      const project = (read: (row: Row) => Node): Node => first((item) => (part(item) as RowValue).project(read));
      return {
        form: 'row',
        type: sample.type,
        route: sample.route,
        mapped: sample.mapped,
        project,
        nullness,
        reads: new Map(),
      };
    }
    if (is(sample, 'json')) {
      const text = first((item) => jsonText(part(item) as Json));
      return { ...sample, column: fromJsonText(text), path: [], nullness, reads: new Map() };
    }
    if (is(sample, 'object')) {
      const fieldOf = (key: string) => (item: Value) => (part(item) as ObjectValue).fields.get(key) as Value;
      const fields = new Map([...sample.fields].map(([key, field]) => [key, valueOf(fieldOf(key), field, false)]));
      const args = sample.made?.args?.map((arg, i) =>
        valueOf((item) => (part(item) as ObjectValue).made?.args?.[i] as Value, arg, false),
      );
      return orMissing({ form: 'object', fields, made: sample.made && { by: sample.made.by, args } });
    }
    if (is(sample, 'array') && sample.items.every(({ when }) => when === TRUE))
      return orMissing(
        arrayOf(
          sample.items.map(({ value }, i) =>
            valueOf((item) => (part(item) as ArrayValue).items[i].value, value, false),
          ),
        ),
      );
    const scalarOf = (item: Value): Node => anyScalar(part(item), at);
    const found = first(scalarOf);
    const when: WhyNull = (bits) => {
      const test = (item: Value): Node => isNullAs(scalarOf(item), bits) as Node;
      if (!isNullAs(scalarOf(whole), bits)) return undefined;
      return bits & UNDEFINED ? noneOr(test, whole) : coalesce(retype(first(test), { shape: UNDEFINED }), FALSE);
    };
    return isWhole ? retype(found, { shape: found.type.shape | UNDEFINED }, when) : found;
  }
  return valueOf((item) => item, sampleOf(rows), true);
}

/** NULL if there are no rows, where JavaScript has an infinity. */
export function extremeOf(
  cx: Lowering,
  rows: Rows,
  kind: 'min' | 'max',
  at: ts.Node,
): { node: Node; onlyIfEmpty: boolean } {
  let onlyIfEmpty = true;
  const node = aggregate(cx, rows, (item) => {
    const value = toNumber(item, at);
    onlyIfEmpty = !can(value, NAN);
    return { select: { kind, value }, type: { ...value.type, shape: value.type.shape | NAN } };
  });
  return { node, onlyIfEmpty };
}

export function joined(cx: Lowering, rows: Rows, separator: Node, print: (item: Value) => Node, at: ts.Node): Node {
  requireOrder(cx, rows, at);
  // MySQL takes only a literal as a separator, so each item brings its own and the first is cut off.
  return substring(
    concatenated(cx, rows, (item) => concat(separator, print(item))),
    length(separator),
  );
}

export const concatenated = (cx: Lowering, rows: Rows, print: (item: Value) => Node, byKey = false): Node =>
  aggregate(cx, rows, (item, { order }) => {
    const value = print(item);
    return {
      select: { kind: 'concat', value, order: byKey ? orByKey(order) : order },
      type: { ...STRING, shape: only(value.type.shape, NAN) },
    };
  });
