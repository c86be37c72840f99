import type ts from 'typescript';
import { NULLISH } from '../../../runtime/shape.js';
import { refuse } from '../../diagnostics/finding.js';
import { kindTraits } from '../../ir/kinds.js';
import { and, askRuntime, coalesce, cond, dereferenced, not, or } from '../../ir/logic.js';
import {
  argsOf,
  BOOLEAN,
  can,
  childrenOf,
  constantOf,
  FALSE,
  literal,
  make,
  TRUE,
  typeOfShape,
} from '../../ir/make.js';
import type { Node, Row, ValueType } from '../../ir/nodes.js';
import { concat, length, substring } from '../../ir/strings.js';
import { isClassType } from '../../model/collections.js';
import { isScalarType, itemsOf, kindOf } from '../../model/declared.js';
import { rowTypeOf } from '../../model/row-type.js';
import { callbackArguments } from '../calls/invoke.js';
import { absent, choose, nounFor, scalar, toTest, toText, valid } from '../coerce.js';
import { itemsOfArray } from '../lists/items.js';
import { asList, jsonIncludes } from '../lists/json.js';
import {
  exists,
  extremeOf,
  filtered,
  itemAt,
  joined,
  mapped,
  NOBODY,
  reopened,
  reversed,
  sampleOf,
} from '../lists/relations.js';
import { sortedRows, termsOf } from '../lists/sorting.js';
import { accumulatorFor, extremeIn, totalOf, type TotalStep } from '../lists/totals.js';
import { quote } from '../lowering.js';
import { usesNewRule } from '../outer/guards.js';
import { inputShape } from '../outer/inputs.js';
import { boundValue } from '../outer/outer-values.js';
import { rowValue } from '../rows/rows.js';
import { knownPresent } from '../syntax/logical.js';
import { itemOfArray } from '../syntax/properties.js';
import { isArray, operate } from '../syntax/type-tests.js';
import { joinParts, partAt } from '../text/split.js';
import {
  type ArrayValue,
  type Bound,
  is,
  isScalar,
  type Item,
  type Rows,
  type Value,
  type ValueOf,
} from '../values.js';
import type { Call, CallRule } from './call.js';

type Form = 'array' | 'rows' | 'split' | 'json' | 'bound';

/** A rule for each kind of array that the method works on. */
export function by(
  count: number,
  rules: { readonly [F in Form]?: (call: Call, array: ValueOf<F>) => Value | undefined },
): CallRule {
  const apply = (call: Call, array: Value): Value | undefined =>
    isScalar(array)
      ? undefined
      : (rules[array.form as Form] as ((call: Call, array: Value) => Value) | undefined)?.(call, array);
  return (call) =>
    apply(call.takes(count), call.receiver) ??
    (is(call.receiver, 'json') || is(call.receiver, 'split')
      ? apply(call, asList(call.cx, call.receiver, call.node, call.subject))
      : undefined) ??
    refuse(
      'unknown-call',
      call.node,
      `calls ${call.name.replace(/.*\./, '')}() on ${quote(call.subject)}, which is ${nounFor(call.receiver)}, and that has no SQL`,
      'Use a method that docs/language.md lists for it',
    );
}

/** The items of an array literal, each with its index if no filter has moved it. */
export function indexed({ items }: ArrayValue): (Item & { index?: Node })[] {
  const moved = items.findIndex(({ when }) => when !== TRUE);
  return items.map((item, i) => ({ ...item, index: moved < 0 || i <= moved ? literal(i) : undefined }));
}

/** How `join` prints an item: nothing for null and undefined. */
function printed(item: Value, at: ts.Node): Node {
  const node = scalar(item, at);
  if (node.type.kind === 'none') return literal('');
  return cond(absent(node), literal(''), toText(node.kind === 'input' ? node : dereferenced(node), at));
}

const separatorOf = (call: Call): Node => call.optional(0, toText, () => literal(',')) ?? literal(',');

function joinItems(call: Call, { items }: ArrayValue): Node {
  const separator = separatorOf(call);
  const text = ({ value, when }: ArrayValue['items'][number]): Node => printed(call.known(value, when), call.node);
  if (items[0]?.when === TRUE)
    return concat(
      text(items[0]),
      ...items.slice(1).map((item) => cond(item.when, concat(separator, text(item)), literal(''))),
    );
  // Each item brings its separator, and the first is cut off.
  return substring(
    concat(...items.map((item) => cond(item.when, concat(separator, text(item)), literal('')))),
    length(separator),
  );
}

const isSought = (call: Call, item: Value): Node =>
  toTest(
    operate(
      call.cx,
      call.state,
      '===',
      { value: item, at: call.node },
      { value: call.value(0), at: call.at(0) },
      call.node,
    ),
    call.node,
  );

function includesItem(call: Call, { items }: ArrayValue): Node {
  const search = scalar(call.value(0), call.at(0));
  const listed = items.flatMap(({ value, when }) =>
    when === TRUE &&
    isScalar(value) &&
    constantOf(value) !== undefined &&
    value.type.kind === search.type.kind &&
    !kindTraits(value.type).isBoxed
      ? [value]
      : [],
  );
  const among = listed.length > 1 && search.kind !== 'literal' ? listed : [];
  const others = items
    .filter(({ value }) => !among.includes(value as Node))
    .map(({ value, when }) => and(when, isSought(call, value)));
  return or(among.length > 0 ? make({ kind: 'in', operand: search, among }, BOOLEAN) : FALSE, ...others);
}

function includesBound(call: Call, list: ValueOf<'bound'>): Node {
  const search = scalar(call.value(0), call.at(0));
  const items = itemsOf(call.cx, list.declared);
  if (items?.kind !== search.type.kind || kindTraits(items).isBoxed || items.shape) {
    call.refuse(0, 'a list whose items are not all of the type that is sought', 'Use a list of strings or of numbers');
  }
  return search.kind === 'literal' && can(search, NULLISH)
    ? FALSE
    : make({ kind: 'in', operand: search, among: list.input() }, BOOLEAN, { size: 10 });
}

const passing = (call: Call, rows: Rows): Rows => filtered(rows, (...item) => call.test(...item));

export function checked(rows: Rows): Value {
  sampleOf(rows);
  return rows;
}

/** Whether the callback gives `wanted` for any item of a list that is known when the expression is built. */
function anyBound(call: Call, list: Bound, wanted: boolean): Node | undefined {
  const { cx } = call;
  const items = itemsOf(cx, list.declared);
  const row: Row = { kind: 'related' };
  // An instance of a class is read as a row, so that its hybrids can be called. Any other item is an outer value.
  if (items && !isClassType(cx, items) && usesNewRule(cx)) {
    const name = `item${++cx.found.listsTested}`;
    const test = call.test(
      boundValue(cx, items, `${list.name}[…]`, () => ({ kind: 'item', name })),
      TRUE,
    );
    const form = { kind: 'anyItem', list: list.input(), item: 'row', name, row } as const;
    return make({ ...form, test: wanted ? test : not(test) }, BOOLEAN, { size: 10 });
  }
  if (!items || (items.kind === 'object' ? items.shape : !isScalarType(items))) return undefined;
  const type = items.kind === 'object' ? 'row' : typeOfShape(kindOf(items), inputShape(cx, items, false));
  const scalarItem = (of: ValueType): Node => {
    const node: Node = make({ kind: 'element', row, part: 'value' }, of, { when: (bits) => askRuntime(node, bits) });
    return node;
  };
  const test = call.test(
    type === 'row' ? rowValue(cx, rowTypeOf(cx, items.type), row, { root: row, path: [] }) : scalarItem(type),
    TRUE,
  );
  return make({ kind: 'anyItem', list: list.input(), item: type, row, test: wanted ? test : not(test) }, BOOLEAN, {
    size: 10,
  });
}

/** `reduce((best, item) => (item.x > best.x ? item : best))`, as the first or the last of a sort. */
function bestOf(call: Call, rows: Rows): Value | undefined {
  const keepsFirst = (a: Value, b: Value, where: Node): Node | undefined => {
    const result = call.invoke(call.value(0), [a, b], call.at(0), where);
    if (!is(result, 'choice')) return undefined;
    return result.then === a && result.otherwise === b
      ? result.test
      : result.then === b && result.otherwise === a
        ? not(result.test)
        : undefined;
  };
  const [a, b] = [rows.open(NOBODY), rows.open(NOBODY)];
  if (!keepsFirst(a.item, b.item, TRUE)) return undefined;
  // A tie keeps the first of two items both ways round, or neither way.
  const order = (keepsTies: boolean) => (x: Value, y: Value, where: Node) => {
    const [first, second] = [keepsFirst(x, y, where) as Node, keepsFirst(y, x, where) as Node];
    const tie = keepsTies ? and(first, second) : not(or(first, second));
    return cond(tie, literal(0), cond(first, literal(-1), literal(1)));
  };
  const keepsTies = !!termsOf(order(true)(a.item, b.item, TRUE), a, b);
  return itemAt(call.cx, sortedRows(keepsTies ? rows : reversed(rows), order(keepsTies), call.at(0)), 0, call.node);
}

function reduceRows(call: Call, rows: Rows): Value {
  const sample = sampleOf(rows);
  const hasStart = call.args.length > 1;
  const best = hasStart || isScalar(sample) ? undefined : bestOf(call, rows);
  if (best) return knownPresent(best);
  const given = hasStart ? call.value(1) : sample;
  if (!isScalar(valid(given)))
    refuse(
      'loop',
      call.node,
      `builds ${nounFor(given)} with reduce() over '${rows.name}', which has no SQL`,
      'Use map, filter, or one reduce() for each total',
    );
  const total = accumulatorFor(scalar(given, call.at(1)));
  const step: TotalStep = (item, where, index) =>
    call.invoke(call.value(0), [total, ...callbackArguments(item, index, call.at(0))], call.at(0), where);
  if (hasStart) return totalOf(call.cx, rows, given as Node, total, step, call.node);
  // With no initial value, `reduce` starts from the first item. That equals starting from an empty total, provided the
  // step uses each item unchanged.
  const once = step(sample, TRUE);
  const operands = isScalar(once) ? childrenOf(once.kind === 'case' ? once.test : once).map(({ id }) => id) : [];
  if (
    total.type.kind !== 'number' ||
    can(sample as Node, NULLISH) ||
    String(operands.toSorted()) !== String([total.id, (sample as Node).id].toSorted()) ||
    argsOf(once as Node, 'subtract')
  )
    call.refuse(0, 'no initial value', 'Give one');
  const kind = extremeIn(once as Node, total)?.kind;
  return totalOf(call.cx, rows, literal(kind ? (kind === 'min' ? Infinity : -Infinity) : 0), total, step, call.node);
}

const findItem = (call: Call, items: ReturnType<typeof indexed>): Value =>
  items.reduceRight<Value>((rest, { value, when, index }) => {
    const found = and(when, call.test(value, when, index));
    return choose(found, call.known(value, found), rest, call.node);
  }, literal(undefined));

/** The index of the first item that passes a test, or -1. */
function position(test: (call: Call, item: Value, index?: Node) => Node): CallRule {
  return by(1, {
    array: (call, array) =>
      itemsOfArray(array, call.node).reduceRight<Node>(
        (rest, item, i) => cond(test(call, item, literal(i)), literal(i), rest),
        literal(-1),
      ),
    rows(call, rows) {
      if (!rows.open(NOBODY).index) return undefined;
      const places = reopened(rows, ({ item, where, index }) => ({
        item: index,
        where: and(where, test(call, item, index)),
      }));
      return coalesce(extremeOf(call.cx, places, 'min', call.node).node, literal(-1));
    },
  });
}

const includes = by(1, {
  array: includesItem,
  bound: includesBound,
  json: (call, json) => jsonIncludes(call.cx, json, call.value(0), call.at(0)),
  rows: (call, rows) =>
    exists(
      call.cx,
      filtered(rows.distinctOf ?? rows, (item) => isSought(call, item)),
    ),
});

export const arrayFunctions: Record<string, CallRule> = {
  'Array.isArray': (call) => isArray(call.state, call.takes(1).value(0), call.at(0)),
  'Array.prototype.includes': includes,
  'Set.prototype.has': includes,
  'Array.prototype.some': by(1, {
    array: (call, array) =>
      or(...indexed(array).map(({ value, when, index }) => and(when, call.test(value, when, index)))),
    rows: (call, rows) => exists(call.cx, passing(call, rows)),
    bound: (call, list) => anyBound(call, list, true),
  }),
  'Array.prototype.every': by(1, {
    array: (call, array) =>
      and(...indexed(array).map(({ value, when, index }) => or(not(when), call.test(value, when, index)))),
    rows: (call, rows) =>
      not(
        exists(
          call.cx,
          filtered(rows, (...item) => not(call.test(...item))),
        ),
      ),
    bound(call, list) {
      const fails = anyBound(call, list, false);
      return fails && not(fails);
    },
  }),
  'Array.prototype.filter': by(1, {
    array: (call, array) => ({
      form: 'array',
      items: indexed(array)
        .map(({ value, when, index }) => ({ value, when: and(when, call.test(value, when, index)) }))
        .filter(({ when }) => when !== FALSE),
    }),
    rows: (call, rows) =>
      checked(reopened(passing(call, rows), ({ item, where }) => ({ item: call.known(item, where) }))),
  }),
  'Array.prototype.map': by(1, {
    array: (call, array) => ({
      form: 'array',
      items: indexed(array).map(({ value, when, index }) => ({ value: call.map(value, when, index), when })),
    }),
    rows: (call, rows) => checked(mapped(rows, (...item) => call.map(...item))),
  }),
  'Array.prototype.find': by(1, {
    array: (call, array) => findItem(call, indexed(array)),
    rows: (call, rows) => itemAt(call.cx, passing(call, rows), 0, call.node),
  }),
  'Array.prototype.findLast': by(1, {
    array: (call, array) => findItem(call, indexed(array).reverse()),
    rows: (call, rows) => itemAt(call.cx, passing(call, rows), -1, call.node),
  }),
  'Array.prototype.indexOf': position(isSought),
  'Array.prototype.findIndex': position((call, item, index) => call.test(item, TRUE, index)),
  'Array.prototype.at': by(1, {
    array: (call, array) => itemOfArray(array, call.constant(0), call.node),
    rows: (call, rows) => itemAt(call.cx, rows, call.constant(0), call.node),
    split: (call, split) => partAt(split, call.constant(0), call.node),
  }),
  'Array.prototype.join': by(1, {
    array: joinItems,
    rows: (call, rows) => joined(call.cx, rows, separatorOf(call), (item) => printed(item, call.node), call.node),
    split: (call, split) => joinParts(split, separatorOf(call), call.node),
  }),
  'Array.prototype.reduce': by(2, {
    array(call, array) {
      const items = indexed(array);
      if (call.args.length < 2 && items[0]?.when !== TRUE) call.refuse(0, 'no initial value', 'Give one');
      const start = call.args.length < 2 ? (items.shift() as Item).value : call.value(1);
      return items.reduce(
        (total, { value, when, index }) =>
          choose(
            when,
            call.invoke(call.value(0), [total, ...callbackArguments(value, index, call.at(0))], call.at(0), when),
            total,
            call.node,
          ),
        start,
      );
    },
    rows: reduceRows,
  }),
};
