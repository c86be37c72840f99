import type ts from 'typescript';
import { DATE_RANGE } from '../../../runtime/format.js';
import { NAN, NULLISH, SQL_NULL } from '../../../runtime/shape.js';
import { refuse } from '../../diagnostics/finding.js';
import { infiniteValue } from '../../ir/infinity.js';
import { kindTraits } from '../../ir/kinds.js';
import { and, coalesce, cond, not, or } from '../../ir/logic.js';
import {
  argsOf,
  can,
  childrenOf,
  constantOf,
  FLOAT,
  literal,
  make,
  retype,
  SAFE,
  someNode,
  within,
} from '../../ir/make.js';
import type { Node } from '../../ir/nodes.js';
import { add, extreme, isBigint, isWhole, negate, toDouble, toInteger } from '../../ir/numbers.js';
import { concat } from '../../ir/strings.js';
import { nounFor, toNumber, valid } from '../coerce.js';
import type { Lowering } from '../lowering.js';
import { isScalar, type Rows, type Value } from '../values.js';
import { aggregate, exists, extremeOf, filtered, joined, mapped, orByKey, reopened, sampleOf } from './relations.js';
import { isLeading } from './slices.js';

/** What `reduce`, or a loop, makes of the rows of a subquery: a sum, an extreme, a flag or a string. */

/**
 * Whether a node reads the running total of any sum. SQL's sum() has no running total, so a term that does is refused.
 */
export const readsTotal = (node: Node): boolean => someNode(node, ({ kind }) => kind === 'accumulator');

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
  make(
    { kind: 'accumulator' },
    start.type.kind === 'number'
      ? FLOAT
      : { ...start.type, range: start.type.kind === 'date' ? DATE_RANGE : undefined },
  );

/** `start` plus what `step` adds to `total` for each row. */
function summed(cx: Lowering, rows: Rows, start: Node, total: Node, step: TotalStep, at: ts.Node): Node {
  const { fromInteger } = kindTraits(start.type);
  if (!fromInteger || can(start, SQL_NULL & ~NAN)) {
    refuse(
      'loop',
      at,
      `accumulates ${nounFor(start)} over '${rows.name}', which has no SQL`,
      'Use some, every, find, join, or Math.min and Math.max',
    );
  }
  const zero = literal(fromInteger(0));
  const terms = mapped(rows, (item, where, index) => {
    const result = valid(step(item, where, index));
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
  const sumOf = (all: Rows): Node =>
    aggregate(cx, all, (item, { order }) => {
      const term = item as Node;
      const exact = isWhole(term) && within(term.type.range, SAFE);
      const value = isBigint(term) ? term : exact ? toInteger(term) : toDouble(term);
      return {
        select: { kind: 'sum', value, order: orByKey(order) },
        type: { ...value.type, range: exact ? SAFE : undefined },
      };
    });
  const sum = sumOf(terms);
  const whole = isWhole(sum);
  const key = !whole && cx.database.stepsThroughSums && cx.thisType.dialect ? rows.unindexedKey?.() : undefined;
  if (key !== undefined) {
    const cause = `adds fractions over '${rows.name}' in the order of '${key}'. ${cx.database.title} looks up each next row, and without an index that is slow on long lists`;
    cx.found.warnings.push({ name: 'unindexed-sum', node: at, cause });
  }
  if (!whole && rows.ordered === false) {
    cx.found.warnings.push({
      name: 'unordered-sum',
      node: at,
      cause: `adds fractions over '${rows.name}', which has no order. SQL adds them by primary key, and another order can change the last digit`,
    });
  }
  if (constantOf(start) === constantOf(zero)) return sum;
  if (whole && isWhole(start)) return add(start, sum);
  // Fractions round at each step, so the start is added to the first term and not to the sum.
  const fromStart = reopened(terms, (opened, from) => ({
    item: cond(isLeading(opened, terms.open(from), 1, true), add(start, opened.item as Node), opened.item as Node),
  }));
  return cond(exists(cx, terms), sumOf(fromStart), start);
}

export type TotalStep = (item: Value, where: Node, index?: Node) => Value;

/** The other operands of a step that combines the total with something, once. */
function besideTotal(operands: readonly Node[] | undefined, total: Node): Node[] | undefined {
  const others = operands?.filter((operand) => operand.id !== total.id);
  return others && operands?.length === others.length + 1 && !others.some(readsTotal) ? others : undefined;
}

/** A step that keeps the greater or the lesser: `Math.max(total, x)`, or `x > total ? x : total`. */
export function extremeIn(step: Node, total: Node): { kind: 'min' | 'max'; term: Node } | undefined {
  const operation = argsOf(step, 'least') ? 'least' : 'greatest';
  const others = besideTotal(argsOf(step, operation), total);
  if (others) return { kind: operation === 'least' ? 'min' : 'max', term: extreme(operation, others) };
  if (step.kind !== 'case') return undefined;
  const [term] = besideTotal([step.then, step.otherwise], total) ?? [];
  const { test } = step;
  if (!term || test.kind !== 'compare' || !/[<>]/.test(test.operator) || test.operator === '<>') return undefined;
  const [other] = besideTotal([test.left, test.right], total) ?? [];
  if (!other || other.id !== term.id || can(term, SQL_NULL)) return undefined;
  const isGreater = test.operator.startsWith('>') === (test.left === other);
  return { kind: isGreater === (step.then === term) ? 'max' : 'min', term };
}

/** `start`, after `step` has run for each row. `total` stands for its value so far. */
export function totalOf(cx: Lowering, rows: Rows, start: Node, total: Node, step: TotalStep, at: ts.Node): Node {
  // A start that is null or undefined is the result for no rows, and otherwise counts as its number.
  if (start.type.kind === 'number' && can(start, NULLISH))
    return cond(exists(cx, rows), summed(cx, rows, toNumber(start, at), total, step, at), start);
  const steps = mapped(rows, step);
  const sample = sampleOf(steps);
  const each = (part: (node: Node) => Value): Rows => mapped(steps, (item) => part(item as Node));
  if (!isScalar(sample) || can(start, NULLISH)) return summed(cx, rows, start, total, step, at);
  const best = extremeIn(sample, total);
  if (best && kindTraits(start.type).holdsNumber) {
    const terms = each((node) => extremeIn(node, total)?.term as Node);
    const result = withExtreme(cx, retype(start, { kind: 'number' }), terms, best.kind, at);
    return retype(result, { kind: start.type.kind });
  }
  if ((sample.kind === 'or' || sample.kind === 'and') && besideTotal(sample.args, total)) {
    const others = (node: Node): Node[] => besideTotal(childrenOf(node), total) as Node[];
    const decides = (item: Value): Node =>
      sample.kind === 'or' ? or(...others(item as Node)) : not(and(...others(item as Node)));
    const found = exists(cx, filtered(steps, decides));
    return sample.kind === 'or' ? or(start, found) : and(start, not(found));
  }
  if (start.type.kind === 'string' && suffixIn(sample, total))
    return concat(
      start,
      joined(
        cx,
        each((node) => suffixIn(node, total) as Node),
        literal(''),
        (item) => item as Node,
        at,
      ),
    );
  return summed(cx, rows, start, total, step, at);
}

/** What a step appends to a string. */
function suffixIn(step: Node, total: Node): Node | undefined {
  if (step.id === total.id) return literal('');
  if (step.kind === 'case' && !readsTotal(step.test)) {
    const [then, otherwise] = [suffixIn(step.then, total), suffixIn(step.otherwise, total)];
    return then && otherwise && cond(step.test, then, otherwise);
  }
  const [first, ...rest] = argsOf(step, 'concat') ?? [];
  const before = first && !rest.some(readsTotal) ? suffixIn(first, total) : undefined;
  return before && concat(before, ...rest);
}

/** The least or the greatest of a number and some rows. */
export function withExtreme(cx: Lowering, best: Node, rows: Rows, kind: 'min' | 'max', at: ts.Node): Node {
  const operation = kind === 'min' ? 'least' : 'greatest';
  const { node, onlyIfEmpty } = extremeOf(cx, rows, kind, at);
  // A start of Infinity is NULL, as the aggregate of no rows is.
  if (infiniteValue(best) === (kind === 'min' ? Infinity : -Infinity)) return node;
  return onlyIfEmpty
    ? extreme(operation, [best, coalesce(node, best)])
    : cond(exists(cx, rows), extreme(operation, [best, node]), best);
}
