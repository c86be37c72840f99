import { scaleOf } from '../../../runtime/drizzle/internals.js';
import { decimalsKept } from '../../../runtime/rows/stored-column.js';
import { FRACTION } from '../../../runtime/shape.js';
import type { ColumnInfo } from '../../../runtime/tables/table.js';
import { DAY, MINUTE } from '../../ir/calendar.js';
import { argsOf, can, constantOf, isNullLiteral } from '../../ir/make.js';
import type { Node } from '../../ir/nodes.js';
import { number } from '../../ir/numbers.js';
import type { Context } from '../../model/context.js';
import { isDerived, type Member } from '../../model/members.js';
import { builtColumnOf } from '../../model/storage/built-column.js';
import { type Lowered, loweredWays } from './reads.js';

/** What the IR shows of the answers of a getter: their digits, their length and their precision. Each is an upper bound. */

/** One expression that a value can come from, with no choice left at its top. */
export interface StoredAnswer {
  readonly node: Node;
  /** Set if it is a column whose declaration the source shows. */
  readonly column?: ColumnInfo;
  /** The answers of one of its operands. */
  of(operand: Node): readonly StoredAnswer[];
}

/** The operands of which a node gives one, with at most another sign. */
function choicesOf(node: Node): readonly Node[] | undefined {
  if (node.kind === 'case') return [node.then, node.otherwise];
  if (node.kind === 'coalesce') return node.args;
  if (node.kind === 'subquery')
    return 'value' in node.select && /first|min|max/.test(node.select.kind) ? [node.select.value] : undefined;
  return argsOf(node, 'least', 'greatest') ?? argsOf(node, 'nullIf', 'toDouble', 'abs', 'negate')?.slice(0, 1);
}

/** `followed` holds the hybrids that have been looked into, so that each is only once. `own` is the one that the IR is of. */
export function answersOf(
  context: Context,
  { root, readOf }: Lowered,
  followed = new Map<Member, readonly StoredAnswer[] | undefined>(),
  own?: Member,
): readonly StoredAnswer[] {
  const known = new Map<Node, readonly StoredAnswer[]>();
  const find = (node: Node): readonly StoredAnswer[] => {
    if (isNullLiteral(node)) return [];
    const choices = choicesOf(node);
    if (choices) return [...new Set(choices.flatMap(of))];
    const read = node.kind === 'read' && !node.args ? readOf(node) : undefined;
    if (read?.field.is === 'column')
      return [{ node, of, column: builtColumnOf(context, read.owner, read.field.column) }];
    const member = read?.field.is === 'hybrid' && !read.field.overrides?.length ? read.field.member : undefined;
    // A hybrid that reads itself is known there by its type alone.
    if (!read || !isDerived(member) || member === own) return [{ node, of }];
    if (!followed.has(member)) {
      const ways = loweredWays(context, member, read.owner);
      followed.set(
        member,
        ways?.flatMap((way) => answersOf(context, way, followed, member)),
      );
    }
    return followed.get(member) ?? [{ node, of }];
  };
  const of = (node: Node): readonly StoredAnswer[] => {
    if (!known.has(node)) known.set(node, find(node));
    return known.get(node) as StoredAnswer[];
  };
  return of(root);
}

/** Measures each answer once, since one can be an operand many times over. */
function measure(each: (answer: StoredAnswer) => number, join: (a: number, b: number) => number) {
  const known = new WeakMap<StoredAnswer, number>();
  return (answers: readonly StoredAnswer[]): number =>
    answers.reduce((all, answer) => {
      if (!known.has(answer)) known.set(answer, each(answer));
      return join(all, known.get(answer) as number);
    }, 0);
}

const MOST_DECIMALS = 15;

const decimalsWhere = (test: (count: number) => boolean): number =>
  [...Array(MOST_DECIMALS + 1).keys()].find(test) ?? Infinity;

const decimalsIn = (value: number): number => decimalsWhere((count) => Number(value.toFixed(count)) === value);

/**
 * The digits after the point. Only one division rounds as reading a decimal does: `cents / 100` has two, but `0.1 * 3`
 * is 0.30000000000000004. With `takenAsWhole`, the fields of a mixin count as whole, and those that matter are added to it.
 */
export function decimalsOf(answers: readonly StoredAnswer[], takenAsWhole?: Set<string>): number {
  const decimals: (some: readonly StoredAnswer[]) => number = measure(({ node, column, of }) => {
    if (!can(node, FRACTION)) return 0;
    if (takenAsWhole && node.kind === 'read' && node.open) {
      takenAsWhole.add(node.name);
      return 0;
    }
    if (column) return column.storage.type === 'float32' ? Infinity : decimalsKept(column);
    if (number(node) !== undefined) return decimalsIn(number(node) as number);
    if (node.kind !== 'call') return Infinity;
    const [left, right] =
      node.operation === 'multiply' && node.args[0].kind === 'literal' ? [...node.args].reverse() : node.args;
    if (node.operation === 'decimalNumber')
      return Math.max(...of(left).map((text) => (text.column ? scaleOf(text.column.column) : Infinity)));
    if (!right || decimals(of(left)) > 0) return Infinity;
    const by = number(right) ?? NaN;
    switch (node.operation) {
      case 'add':
      case 'subtract':
        return decimals(of(right)) === 0 ? 0 : Infinity;
      case 'multiply':
        // A factor such as 0.5 or 1.25 is exact in binary.
        return Number.isInteger(by * 1024) ? decimalsIn(by) : decimals(of(right)) === 0 ? 0 : Infinity;
      case 'divide':
        return Number.isInteger(by) ? decimalsWhere((count) => 10 ** count % by === 0) : Infinity;
      case 'movePoint':
        return Math.max(0, -by);
      default:
        return Infinity;
    }
  }, Math.max);
  return decimals(answers);
}

/** The `n` of `varchar(n)` or `char(n)`. Other text has no limit, or none that its database holds it to. */
export const lengthKept = ({ column }: ColumnInfo): number =>
  Number(/^(?:var)?char\((\d+)/.exec(column.getSQLType())?.[1] ?? (column.getSQLType() === 'char' ? 1 : Infinity));

/** The longest text of a number, a uuid or a time. A decimal has no more digits than its precision. */
const LONGEST_SCALAR = 36;

function lengthOfColumn(info: ColumnInfo): number {
  const { column, storage } = info;
  if (storage.type === 'decimalText') return Number(/\d+/.exec(column.getSQLType())?.[0] ?? Infinity) + 3;
  if (column.getSQLType() === 'date') return 10;
  return storage.type === 'text' || storage.type === 'char' ? lengthKept(info) : LONGEST_SCALAR;
}

const most = (count: Node | undefined): number => count?.type.range?.[1] ?? Infinity;

/** The characters of a string. */
export const lengthOf: (answers: readonly StoredAnswer[]) => number = measure(({ node, column, of }) => {
  const length = (operand: Node): number => lengthOf(of(operand));
  if (node.kind === 'read' && node.labels?.length) return Math.max(...node.labels.map((label) => label.length));
  if (column) return lengthOfColumn(column);
  if (node.kind === 'literal') return [...String(node.value)].length;
  if (node.kind === 'printed') return LONGEST_SCALAR;
  if (node.kind === 'captured') return length(node.operand);
  if (node.kind === 'substitute') {
    const isShort = node.replacement.every((part) => typeof part === 'string') && node.replacement.join('').length <= 1;
    return isShort ? length(node.operand) : Infinity;
  }
  if (node.kind !== 'call') return Infinity;
  const [first, second, third] = node.args;
  switch (node.operation) {
    case 'concat':
      return node.args.reduce((sum, part) => sum + length(part), 0);
    case 'substring':
      return Math.min(length(first), most(third));
    case 'right':
      return Math.min(length(first), most(second));
    case 'repeat':
      return length(first) * most(second) || 0;
    case 'replaceAll':
      return length(third) <= String(constantOf(second) ?? '').length ? length(first) : Infinity;
    case 'integerText':
      return Math.max(...(first.type.range ?? [-(2 ** 63)]).map((end) => String(end).length));
    case 'decimalText':
      return 21;
    case 'isoString':
      return 24;
    default:
      return /^(lower|upper|trim|substringFrom|lastPart|part|skipCharacters)/.test(node.operation)
        ? length(first)
        : Infinity;
  }
}, Math.max);

const commonDivisor = (a: number, b: number): number => (b === 0 ? a : commonDivisor(b, a % b));

/** The milliseconds between the times that a date's column can hold. */
export const stepKept = ({ column, storage }: ColumnInfo): number =>
  column.getSQLType() === 'date' ? DAY : (storage.resolution ?? 1);

/** The largest part of a day, in milliseconds, of which a date or a span is always a multiple. Of no answers it is 0. */
export const stepOf: (answers: readonly StoredAnswer[]) => number = measure(({ node, column, of }) => {
  const step = (operand: Node): number => stepOf(of(operand));
  if (can(node, FRACTION)) return 1;
  if (column) return stepKept(column);
  if (number(node) !== undefined) return commonDivisor(DAY, Math.abs(number(node) as number));
  if (node.kind !== 'call') return 1;
  const [first, second] = node.args;
  switch (node.operation) {
    case 'add':
    case 'subtract':
    case 'modulo':
      return commonDivisor(step(first), step(second));
    case 'multiply':
      return commonDivisor(DAY, step(first) * step(second));
    case 'toInteger':
    case 'addMonths':
      return step(first);
    case 'toLocal':
    case 'fromLocal':
      return commonDivisor(step(first), MINUTE);
    case 'startOfPeriod':
      return step(second);
    default:
      return argsOf(node, 'startOfYear', 'startOfMonth') ? DAY : 1;
  }
}, commonDivisor);
