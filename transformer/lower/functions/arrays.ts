import type ts from 'typescript';
import { NULLISH } from '../../../runtime/shape.js';
import { refuse } from '../../diagnostics/finding.js';
import { and, cond, dereferenced, not, or } from '../../ir/logic.js';
import { BOOLEAN, FALSE, TRUE, can, constantOf, literal, make } from '../../ir/make.js';
import type { Node } from '../../ir/nodes.js';
import { concat, length, substring } from '../../ir/strings.js';
import { itemsOf } from '../../model/declared.js';
import { absent, choose, nounFor, scalar, toText } from '../coerce.js';
import { jsonIncludes } from '../json.js';
import { quote } from '../lowering.js';
import { equal } from '../operators.js';
import { itemsOfArray } from '../properties.js';
import * as relations from '../relations.js';
import { joinParts, partAt } from '../split.js';
import { isScalar, type ArrayValue, type Value, type ValueOf } from '../values.js';
import type { Call, CallRule } from './call.js';

type Form = 'array' | 'rows' | 'split' | 'json' | 'bound';

/** A rule for each kind of array that the method works on. */
function by(count: number, rules: { readonly [F in Form]?: (call: Call, array: ValueOf<F>) => Value }): CallRule {
  return (call) => {
    const { receiver } = call.takes(count);
    const rule = isScalar(receiver)
      ? undefined
      : (rules[receiver.form as Form] as ((call: Call, array: Value) => Value) | undefined);
    return rule
      ? rule(call, receiver)
      : refuse('unknown-call', call.node, `calls ${quote(call.node)} on ${nounFor(receiver)} for which it has no SQL`);
  };
}

/** How `join` prints an item: nothing for null and undefined. */
function printed(item: Value, at: ts.Node): Node {
  const node = scalar(item, at);
  if (node.type.kind === 'none') return literal('');
  return cond(absent(node, at), literal(''), toText(node.kind === 'input' ? node : dereferenced(node), at));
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
  equal({ value: item, at: call.node }, { value: call.value(0), at: call.at(0) }, call.node);

function includesItem(call: Call, { items }: ArrayValue): Node {
  const search = scalar(call.value(0), call.at(0));
  const listed = items.flatMap(({ value, when }) =>
    when === TRUE &&
    isScalar(value) &&
    constantOf(value) !== undefined &&
    value.type.kind === search.type.kind &&
    value.type.kind !== 'date'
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
  if (items?.kind !== search.type.kind || items.kind === 'date' || items.shape || list.declared.shape) {
    call.refuse(
      0,
      'a list that may be missing, or whose items are not all of the type that is sought',
      'Use a list of strings or of numbers',
    );
  }
  return search.kind === 'literal' && can(search, NULLISH)
    ? FALSE
    : make({ kind: 'in', operand: search, among: list.input() }, BOOLEAN, { size: 10 });
}

const passing = (call: Call, rows: ValueOf<'rows'>): ValueOf<'rows'> =>
  relations.filtered(rows, (item, where) => call.test(item, where));

function checked(rows: ValueOf<'rows'>): Value {
  relations.sampleOf(rows);
  return rows;
}

function reduceRows(call: Call, rows: ValueOf<'rows'>): Node {
  if (call.args.length < 2) call.refuse(0, 'no initial value', 'Start the sum at 0');
  const start = scalar(call.value(1), call.at(1));
  const total = relations.accumulatorFor(start);
  return relations.summed(
    call.cx,
    rows,
    start,
    total,
    (item, where) => call.invoke(call.value(0), [total, item], call.at(0), where),
    call.node,
  );
}

const findItem = (call: Call, items: ArrayValue['items']): Value =>
  items.reduceRight<Value>((rest, { value, when }) => {
    const found = and(when, call.test(value, when));
    return choose(found, call.known(value, found), rest, call.node);
  }, literal(undefined));

const includes = by(1, {
  array: includesItem,
  bound: includesBound,
  json: (call, json) => jsonIncludes(call.cx, json, call.value(0), call.at(0)),
  rows: (call, rows) =>
    relations.exists(
      call.cx,
      relations.filtered(rows, (item) => isSought(call, item)),
    ),
});

export const arrayFunctions: Record<string, CallRule> = {
  'Array.prototype.includes': includes,
  'Set.prototype.has': includes,
  'Array.prototype.some': by(1, {
    array: (call, { items }) => or(...items.map(({ value, when }) => and(when, call.test(value, when)))),
    rows: (call, rows) => relations.exists(call.cx, passing(call, rows)),
  }),
  'Array.prototype.every': by(1, {
    array: (call, { items }) => and(...items.map(({ value, when }) => or(not(when), call.test(value, when)))),
    rows: (call, rows) =>
      not(
        relations.exists(
          call.cx,
          relations.filtered(rows, (item, where) => not(call.test(item, where))),
        ),
      ),
  }),
  'Array.prototype.filter': by(1, {
    array: (call, { items }) => ({
      form: 'array',
      items: items.map(({ value, when }) => ({ value, when: and(when, call.test(value, when)) })),
    }),
    rows: (call, rows) => checked(passing(call, rows)),
  }),
  'Array.prototype.map': by(1, {
    array: (call, { items }) => ({
      form: 'array',
      items: items.map(({ value, when }) => ({ value: call.map(value, when), when })),
    }),
    rows: (call, rows) => checked(relations.mapped(rows, (item, where) => call.map(item, where))),
  }),
  'Array.prototype.find': by(1, {
    array: (call, { items }) => findItem(call, items),
    rows: (call, rows) => relations.itemAt(call.cx, passing(call, rows), 0, call.node),
  }),
  'Array.prototype.findLast': by(1, {
    array: (call, { items }) => findItem(call, [...items].reverse()),
    rows: (call, rows) => relations.itemAt(call.cx, passing(call, rows), -1, call.node),
  }),
  'Array.prototype.at': by(1, {
    array: (call, array) => itemsOfArray(array, call.node).at(call.constant(0)) ?? literal(undefined),
    rows: (call, rows) => relations.itemAt(call.cx, rows, call.constant(0), call.node),
    split: (call, split) => partAt(split, call.constant(0), call.node),
  }),
  'Array.prototype.join': by(1, {
    array: joinItems,
    rows: (call, rows) =>
      relations.joined(call.cx, rows, separatorOf(call), (item) => printed(item, call.node), call.node),
    split: (call, split) => joinParts(split, separatorOf(call), call.node),
  }),
  'Array.prototype.reduce': by(2, {
    array: (call, { items }) => {
      if (call.args.length < 2) call.refuse(0, 'no initial value', 'Give one');
      return items.reduce(
        (total, { value, when }) =>
          choose(when, call.invoke(call.value(0), [total, value], call.at(0), when), total, call.node),
        call.value(1),
      );
    },
    rows: reduceRows,
  }),
  'Array.prototype.slice': by(1, {
    split: (call, split) =>
      call.constant(0) < 0
        ? call.refuse(0, 'a negative index')
        : { ...split, skipped: split.skipped + call.constant(0) },
  }),
  'Array.prototype.pop': by(0, {
    split: (call, split) => {
      // On a variable it would shorten the array for later reads.
      const { ts } = call.cx;
      const fresh =
        ts.isPropertyAccessExpression(call.node.expression) && ts.isCallExpression(call.node.expression.expression);
      return fresh
        ? partAt(split, -1, call.node)
        : refuse('side-effect', call.node, `changes an array in ${quote(call.node)}`, 'Use at(-1)');
    },
  }),
  'Array.prototype.toReversed': by(0, {
    array: (_call, { items }) => ({ form: 'array', items: [...items].reverse() }),
    rows: (_call, rows) => ({ ...rows, reverse: !rows.reverse }),
  }),
};
