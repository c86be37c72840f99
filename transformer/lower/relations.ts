import type ts from 'typescript';
import { NAN, SQL_NULL, UNDEFINED, only } from '../../runtime/shape.js';
import { refuse } from '../diagnostics/finding.js';
import { and, coalesce, cond, isAny, not } from '../ir/logic.js';
import {
  BOOLEAN,
  FALSE,
  FLOAT,
  SAFE,
  STRING,
  TRUE,
  argsOf,
  can,
  constantOf,
  integer,
  literal,
  make,
  retype,
  someNode,
  within,
} from '../ir/make.js';
import type { Aggregate, Node, Row, ValueType, WhyNull } from '../ir/nodes.js';
import { add, isBigint, isWhole, negate, toDouble, toInteger } from '../ir/numbers.js';
import { once } from '../ir/once.js';
import { concat, length, substring } from '../ir/strings.js';
import { absent, anyScalar, nounFor, toNumber, undefinedTest, valid } from './coerce.js';
import { quote, type Lowering } from './lowering.js';
import { projected, subquery } from './rows.js';
import { is, isScalar, type Rows, type Value } from './values.js';

/** To-many relations as correlated subqueries. */

type Selection = { readonly select: Aggregate; readonly type: ValueType };

/** What an aggregate gives for no rows, unless that is NULL. */
function ofNoRows({ select, type }: Selection): Node | undefined {
  if (select.kind === 'count' || select.kind === 'sum') return literal(type.kind === 'bigint' ? 0n : 0);
  return select.kind === 'exists' ? FALSE : select.kind === 'concat' ? literal('') : undefined;
}

function aggregate(cx: Lowering, rows: Rows, select: (item: Value) => Selection): Node {
  let ofNone: Node | undefined;
  const node = projected(cx, rows.owner, (from) => {
    const row: Row = { kind: 'related' };
    const { item, where } = rows.each(row);
    const selection = select(item);
    ofNone = ofNoRows(selection);
    return subquery(from, rows.name, row, where, selection.select, selection.type);
  });
  if (!rows.emptyWhen || !ofNone) return node;
  return can(node, NAN)
    ? cond(rows.emptyWhen(), ofNone, node)
    : coalesce(retype(node, { shape: node.type.shape | NAN }), ofNone);
}

export const count = (cx: Lowering, rows: Rows): Node =>
  aggregate(cx, rows, () => ({ select: { kind: 'count' }, type: integer([0, SAFE[1]]) }));

export const exists = (cx: Lowering, rows: Rows): Node =>
  aggregate(cx, rows, () => ({ select: { kind: 'exists' }, type: BOOLEAN }));

export function filtered(rows: Rows, test: (item: Value, where: Node) => Node): Rows {
  const each: Rows['each'] = (row) => {
    const { item, where } = rows.each(row);
    return { item, where: and(where, test(item, where)) };
  };
  return { ...rows, each, nullness: undefined };
}

export function mapped(rows: Rows, map: (item: Value, where: Node) => Value): Rows {
  const each: Rows['each'] = (row) => {
    const { item, where } = rows.each(row);
    return { item: valid(map(item, where)), where };
  };
  return { ...rows, each, nullness: undefined };
}

/** Runs the callbacks once, so that what they may not do is refused even if nothing reads their result. */
export const sampleOf = (rows: Rows): Value => rows.each({ kind: 'related' }).item;

function requireOrder(cx: Lowering, rows: Rows, at: ts.Node): void {
  cx.rowsRead.add('ordered');
  if (rows.ordered === false)
    refuse('needs-order', at, `depends on the order of '${rows.name}' in ${quote(at)}, but that relation has none`);
}

/** The item at an index, which counts from the end if it is negative. */
export function itemAt(cx: Lowering, rows: Rows, index: number, at: ts.Node): Value {
  requireOrder(cx, rows, at);
  const order = index < 0 !== rows.reverse ? 'reverse' : 'forward';
  const offset = index < 0 ? -index - 1 : index;
  const first = (read: (item: Value) => Node): Node =>
    aggregate(cx, rows, (item) => {
      const value = read(item);
      return { select: { kind: 'first', value, order, offset }, type: value.type };
    });
  /** A test of the item that holds if there is none, too. */
  const noneOr = (test: (item: Value) => Node, sample: Value): Node => {
    if (offset === 0 && test(sample) === FALSE) return not(exists(cx, rows));
    const found = first(test);
    return coalesce(retype(found, { shape: UNDEFINED }), TRUE);
  };

  const sample = sampleOf(rows);
  if (is(sample, 'row')) {
    const nullness = {
      absent: once(() => noneOr((item) => absent(item, at), sample)),
      isUndefined: once(() => noneOr((item) => undefinedTest(item, at), sample)),
    };
    const project = (read: (row: Row) => Node): Node => first((item) => (item as typeof sample).project(read));
    return { form: 'row', type: sample.type, mapped: sample.mapped, project, nullness, reads: new Map() };
  }
  const found = first((item) => anyScalar(item, at));
  const when: WhyNull = (bits) => {
    const test = (item: Value): Node => isAny(anyScalar(item, at), bits) as Node;
    if (!isAny(anyScalar(sample, at), bits)) return undefined;
    return bits & UNDEFINED ? noneOr(test, sample) : coalesce(retype(first(test), { shape: UNDEFINED }), FALSE);
  };
  return retype(found, { shape: found.type.shape | UNDEFINED }, when);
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
  const all = aggregate(cx, rows, (item) => {
    const value = concat(separator, print(item));
    return {
      select: { kind: 'concat', value, reverse: rows.reverse },
      type: { ...STRING, shape: only(value.type.shape, NAN) },
    };
  });
  return substring(all, length(separator));
}

/** Whether it reads a total. No term may, not even another sum's. */
const readsTotal = (node: Node): boolean => someNode(node, ({ kind }) => kind === 'accumulator');

/** What one step adds to the total, if adding is all that it does. */
function termOf(step: Node, total: Node, zero: Node): Node | undefined {
  if (step.id === total.id) return zero;
  // Adding NaN has been folded to NaN.
  if (step.kind === 'literal' && can(step, NAN)) return step;
  if (step.kind === 'case' && !readsTotal(step.test)) {
    const [then, otherwise] = [termOf(step.then, total, zero), termOf(step.otherwise, total, zero)];
    return then && otherwise && cond(step.test, then, otherwise);
  }
  if (step.kind !== 'call' || !argsOf(step, 'add', 'subtract')) return undefined;
  const [left, right] =
    step.operation === 'add' && !readsTotal(step.args[0]) ? [step.args[1], step.args[0]] : step.args;
  const before = readsTotal(right) ? undefined : termOf(left, total, zero);
  const term = step.operation === 'add' ? right : negate(right);
  if (before === zero) return term;
  // (total + a) + b is not total + (a + b) for fractions.
  return before && isWhole(before) && isWhole(term) ? add(before, term) : undefined;
}

/** Stands for the total while a step is lowered. As a double, it leaves the other operand of `+` as it is. */
export const accumulatorFor = (start: Node): Node =>
  make({ kind: 'accumulator' }, isBigint(start) ? start.type : FLOAT);

/** `start` plus what `step` adds to `total` for each row. */
export function summed(
  cx: Lowering,
  rows: Rows,
  start: Node,
  total: Node,
  step: (item: Value, where: Node) => Value,
  at: ts.Node,
): Node {
  const zero = literal(isBigint(start) ? 0n : 0);
  if ((start.type.kind !== 'number' && !isBigint(start)) || can(start, SQL_NULL & ~NAN)) {
    refuse(
      'loop',
      at,
      `accumulates ${nounFor(start)} over '${rows.name}', and only sums have SQL`,
      'Use some, every, find, join, or Math.min and Math.max',
    );
  }
  const terms = mapped(rows, (item, where) => {
    const result = valid(step(item, where));
    const term = isScalar(result) ? termOf(result, total, zero) : undefined;
    return (
      term ??
      refuse(
        'loop',
        at,
        `does more with its total than add one term for each row of '${rows.name}'`,
        'Write the step as total + (…)',
      )
    );
  });
  let whole = true;
  const sum = aggregate(cx, terms, (item) => {
    const term = item as Node;
    whole = isWhole(term);
    const exact = whole && within(term.type.range, SAFE);
    const value = isBigint(term) ? term : exact ? toInteger(term) : toDouble(term);
    return {
      select: { kind: 'sum', value, reverse: rows.reverse },
      type: { ...value.type, range: exact ? SAFE : undefined },
    };
  });
  if (constantOf(start) !== constantOf(zero) && !(whole && isWhole(start))) {
    refuse(
      'loop',
      at,
      'adds fractions to a total that does not start at 0, which rounds otherwise than SQL can',
      'Start at 0 and add the rest afterwards',
    );
  }
  if (!whole && rows.ordered === false) {
    cx.warnings.push({
      name: 'unordered-sum',
      node: at,
      cause: `adds fractions over '${rows.name}', which has no order. SQL adds them by primary key, and another order can change the last digit`,
    });
  }
  return constantOf(start) === constantOf(zero) ? sum : add(start, sum);
}
