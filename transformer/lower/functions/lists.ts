import { UNDEFINED } from '../../../runtime/shape.js';
import { refuse } from '../../diagnostics/finding.js';
import { and, compare, cond } from '../../ir/logic.js';
import { can, FALSE, literal } from '../../ir/make.js';
import type { Node } from '../../ir/nodes.js';
import { add } from '../../ir/numbers.js';
import { across, choose, isNone, nounFor, scalar, toNumber, toText } from '../coerce.js';
import { arrayOf, itemsOfArray } from '../lists/items.js';
import { asList } from '../lists/json.js';
import { itemAt, reversed } from '../lists/relations.js';
import { flattened, setOf, sliced } from '../lists/slices.js';
import { sortedRows } from '../lists/sorting.js';
import { quote } from '../lowering.js';
import { concatenation } from '../syntax/literals.js';
import { itemOfArray } from '../syntax/properties.js';
import { isArray } from '../syntax/type-tests.js';
import { partAt } from '../text/split.js';
import { type ArrayValue, is, type Item, type Rows, UNREACHED, type Value } from '../values.js';
import { arrayFunctions, by, checked } from './arrays.js';
import type { Call, CallRule } from './call.js';

/** The methods that make another list from a list, or change one. */

const COPY = 'Change a copy, such as [...list]';

const listIn = (call: Call, index: number): Value =>
  asList(call.cx, call.value(index), call.at(index), call.args[index]);

const reverse = by(0, {
  array: (_call, { items }) => ({ form: 'array', items: items.toReversed() }),
  rows: (_call, rows) => reversed(rows),
});

/** Each place of a sorted literal asks every item for its rank, so the SQL grows with the square. */
const LONGEST_SORTED = 8;

function comparator(call: Call): (a: Value, b: Value, where: Node) => Node {
  const byText = (a: Value, b: Value): Node => {
    const [x, y] = [a, b].map((item) => toText(item, call.node));
    if (can(scalar(a, call.node), UNDEFINED)) call.refuse(0, 'items that can be undefined', 'Filter them out first');
    call.cx.found.differences.add('codePoints');
    return cond(compare('<', x, y), literal(-1), cond(compare('>', x, y), literal(1), literal(0)));
  };
  const byCallback = (a: Value, b: Value, where: Node): Node =>
    toNumber(call.invoke(call.value(0), [a, b], call.at(0), where), call.at(0));
  return call.args.length > 0 ? byCallback : byText;
}

const sort = by(1, {
  rows: (call, rows) => checked(sortedRows(rows, comparator(call), call.at(0))),
  array(call, { items }) {
    if (items.length > LONGEST_SORTED) return undefined;
    const sign = comparator(call);
    const one = (test: Node): Node => cond(test, literal(1), literal(0));
    const precedes = (a: Item, b: Item, isEarlier: boolean): Node => {
      const both = and(a.when, b.when);
      return and(
        a.when,
        compare(isEarlier ? '<=' : '<', sign(call.known(a.value, both), call.known(b.value, both), both), literal(0)),
      );
    };
    const ranks = items.map((item, i) =>
      items.reduce<Node>(
        (rank, other, j) => (i === j ? rank : add(rank, one(precedes(other, item, j < i)))),
        literal(0),
      ),
    );
    const count = items.reduce<Node>((total, { when }) => add(total, one(when)), literal(0));
    const at = (place: number): Value =>
      items.reduceRight<Value>(
        (rest, { value, when }, i) =>
          choose(and(when, compare('=', ranks[i], literal(place))), call.known(value, when), rest, call.node),
        UNREACHED,
      );
    return {
      form: 'array',
      items: items.map((_, place) => ({ value: at(place), when: compare('>', count, literal(place)) })),
    };
  },
});

const inPlace =
  (rule: CallRule, copying: string): CallRule =>
  (call) => {
    call.changes(`Use ${copying}()`);
    return rule(call);
  };

/** As a statement it gives the new list. */
const adding = (add: (items: readonly Item[], more: readonly Item[]) => Item[]): CallRule =>
  by(Infinity, {
    array(call, array) {
      if (!call.changes(COPY))
        refuse('side-effect', call.node, `uses the result of ${quote(call.node)}`, 'Make the call a statement');
      const parts = call.args.map((arg, i) =>
        call.cx.ts.isSpreadElement(arg) ? call.cx.expression(call.state, arg.expression) : arrayOf([call.value(i)]),
      );
      const more = concatenation(call.cx, parts, call.node);
      if (!is(more, 'array')) return array.items.length === 0 ? more : undefined;
      const list: ArrayValue = { form: 'array', items: add(array.items, more.items) };
      // The items that were there stay the same objects, by which two branches are joined again.
      return array.isSet
        ? {
            ...array,
            items: [...array.items, ...(setOf(list, call.node) as ArrayValue).items.slice(array.items.length)],
          }
        : list;
    },
  });

const append = adding((items, more) => [...items, ...more]);

const flatten = (call: Call, list: Value): Value => {
  if (!is(list, 'array')) return checked(flattened(call.cx, list as Rows, call.node));
  const parts = list.items.map(({ value, when }) => choose(when, asItems(call, value), arrayOf([]), call.node));
  return concatenation(call.cx, parts, call.node);
};

const asItems = (call: Call, value: Value): Value =>
  across(call.state, value, (one) => (isArray(call.state, one, call.node) === FALSE ? arrayOf([one]) : one), call.node);

/** `pop` and `shift`, which give an item. On a variable they would also shorten the array for later reads. */
const takingOut = (index: number): CallRule => {
  const rule = by(0, {
    split: (call, split) => partAt(split, index, call.node),
    rows: (call, rows) => itemAt(call.cx, rows, index, call.node),
    array: (call, array) => itemOfArray(array, index, call.node),
  });
  return (call) => {
    call.changes(`Use at(${index})`);
    return rule(call);
  };
};

const endOf = (call: Call): number | undefined => (call.args.length > 1 ? call.constant(1) : undefined);

export const listFunctions: Record<string, CallRule> = {
  'new Set': (call) => {
    const make = (given: Value): Value => {
      const list = isNone(given) ? arrayOf([]) : asList(call.cx, given, call.at(0), call.args[0]);
      return is(list, 'array') || is(list, 'rows')
        ? setOf(list, call.node)
        : call.refuse(0, nounFor(list), 'Use includes() on it');
    };
    return across(call.state, call.takes(1).value(0), make, call.node);
  },
  'Array.from': (call) => concatenation(call.cx, [listIn(call.takes(1), 0)], call.node),
  'Array.prototype.slice': by(2, {
    array: (call, array) =>
      call.args.length === 0 ? array : arrayOf(itemsOfArray(array, call.node).slice(call.constant(0), endOf(call))),
    split: (call, split) =>
      call.constant(0) < 0 || call.args.length > 1
        ? undefined
        : { ...split, skipped: split.skipped + call.constant(0) },
    rows: (call, rows) => sliced(call.cx, rows, call.constant(0), endOf(call), call.node),
  }),
  'Array.prototype.concat': (call) =>
    concatenation(call.cx, [call.receiver, ...call.args.map((_, i) => asItems(call, call.value(i)))], call.node),
  'Array.prototype.flat': by(0, { array: flatten, rows: flatten }),
  'Array.prototype.flatMap': (call) => flatten(call, arrayFunctions['Array.prototype.map'](call)),
  'Array.prototype.toReversed': reverse,
  'Array.prototype.reverse': inPlace(reverse, 'toReversed'),
  'Array.prototype.toSorted': sort,
  'Array.prototype.sort': inPlace(sort, 'toSorted'),
  'Array.prototype.push': append,
  'Set.prototype.add': append,
  'Array.prototype.unshift': adding((items, more) => [...more, ...items]),
  'Array.prototype.pop': takingOut(-1),
  'Array.prototype.shift': takingOut(0),
};
