import { DATE_RANGE } from '../../runtime/format.js';
import { SQL_NULL } from '../../runtime/shape.js';
import {
  among,
  dateColumnTests,
  falseIfNull,
  isEquality,
  type Notation,
  type Operator,
  type StringOperand,
  stringTest,
  wholeBoundFor,
} from '../../runtime/sql/comparison-rules.js';
import type { Range } from '../../runtime/tables/column-types.js';
import { HOUR } from '../ir/calendar.js';
import { isCollated } from '../ir/kinds.js';
import { and, compare, MIRRORED } from '../ir/logic.js';
import { argsOf, can, constantOf, literal, retype, SAFE, within } from '../ir/make.js';
import type { Node, NodeOf } from '../ir/nodes.js';
import { add, clamp, isInteger, isIntegral, negate, number, rounded, subtract, toInteger } from '../ir/numbers.js';
import { storedForm } from './base.js';
import type { Renderer } from './dialect.js';
import { around, array, closure, data, kit, list, sql, type Template } from './template.js';

/** Comparisons that are exact, never NULL, and still use an index. */

/** A little past a number: more than a float column or a long decimal can differ from what JavaScript reads. */
export const slack = (value: number, side: 'lower' | 'upper'): number =>
  Math.max(
    -1e300,
    Math.min(1e300, Number((value + (side === 'lower' ? -1 : 1) * Math.abs(value) * 1e-4).toPrecision(6))),
  ) + 0;

const isConstant = (node: Node): boolean => node.rows.length === 0;
const columnIn = (r: Renderer, node: Node): NodeOf<'read'> | undefined =>
  node.kind === 'read' && r.isBare(node) ? node : undefined;
const isDateColumn = (r: Renderer, node: Node): boolean =>
  !!columnIn(r, node) && (node.original ?? node).type.kind === 'date' && within(node.type.range, DATE_RANGE);

/** A date column is compared in its stored form, so the other side must be a whole millisecond that has one. */
function onMilliseconds(r: Renderer, { operator, left, right }: NodeOf<'compare'>): Node | undefined {
  if (!isDateColumn(r, left) || !isConstant(right) || operator === '<>') return undefined;
  if (isInteger(right) && within(right.type.range, DATE_RANGE)) return undefined;
  const [first, last] = DATE_RANGE.map((end) => literal(end));
  const time = retype(right, { kind: 'number' });
  const limit = (whole: Node): Node => retype(toInteger(clamp(whole, DATE_RANGE)), { range: DATE_RANGE });
  const [floor, ceil] = [rounded('floor', time), rounded('ceil', time)];
  if (operator === '=') return and(compare('=', left, limit(floor)), compare('=', limit(floor), time));
  // The limit is clamped to the years that the database has. The second test covers a time beyond those.
  if (operator === '<' || operator === '<=') {
    const most = operator === '<' ? subtract(ceil, literal(1)) : floor;
    return and(compare('<=', left, limit(most)), compare('>=', most, first));
  }
  const least = operator === '>' ? add(floor, literal(1)) : ceil;
  return and(compare('>=', left, limit(least)), compare('<=', least, last));
}

/** The runtime's rules of comparison, writing templates. */
const notationOf = ({ dialect }: Renderer): Notation<Template> => ({
  dialect: dialect.runtime,
  sql,
  text: (text) => sql`${text}`,
  join: list,
  fill: around,
});

function stringOperand(r: Renderer, node: Node): StringOperand<Template> {
  const known = constantOf(node);
  return {
    sql: r.value(node),
    literal: node.kind === 'literal' ? String(known) : undefined,
    hasCollation: node.kind === 'read' || node.kind === 'input' || node.kind === 'subquery',
  };
}

/** A string that makes any comparison with it exact. */
export function exactString(r: Renderer, node: Node): Template {
  const operand = stringOperand(r, node);
  return notationOf(r).fill(r.dialect.runtime.strings.exactly(operand, undefined, false), operand.sql);
}

/** Up to here an offset in milliseconds cannot take a date out of a database's range. */
const OFFSETS: Range = [-(2 ** 47), 2 ** 47];

/** Every version of PostgreSQL reads a span of up to 2^31 of its unit. */
const isSpan = (by: number): boolean => Number.isInteger(by) && Math.abs(by) < (by % HOUR === 0 ? OFFSETS[1] : 2 ** 31);

/** The `result` of a date, which can stay a date if it is a column or the clock and a constant. */
export function keepingDate(r: Renderer, node: Node, result: Template): Template {
  const [base, offset] = argsOf(node, 'add', 'subtract') ?? [node];
  const by = offset ? (number(offset) ?? NaN) * (argsOf(node, 'add') ? 1 : -1) : 0;
  const isClock = !!argsOf(base, 'now');
  return r.dialect.runtime.searches.shifting && isSpan(by) && (isClock || (offset && isDateColumn(r, base)))
    ? kit('shiftedDate', result, isClock ? data(undefined) : r.value(base), data(by))
    : result;
}

/** A date column against the clock or another date column, perhaps with an offset. The runtime keeps them as dates if it can. */
function asDates(
  r: Renderer,
  operator: Operator,
  left: Node,
  right: Node,
  otherwise: () => Template,
): Template | undefined {
  const [base, offset] = argsOf(right, 'add', 'subtract') ?? [right];
  const isClock = !!argsOf(base, 'now');
  const isFit = !offset || (isInteger(offset) && within(offset.type.range, OFFSETS));
  if (!r.dialect.runtime.searches.laterBy || !isFit || !isDateColumn(r, left) || !(isClock || isDateColumn(r, base)))
    return undefined;
  const signed = offset && (argsOf(right, 'add') ? offset : negate(offset));
  const other = isClock ? data(undefined) : r.value(base);
  return kit(
    'compareDates',
    r.value(left),
    data(operator),
    other,
    signed ? sql`${r.value(signed)}` : data(undefined),
    closure(0, otherwise),
  );
}

function onDateColumn(r: Renderer, operator: Exclude<Operator, '<>'>, column: Node, other: Node): Template[] {
  const value = r.value(column);
  return dateColumnTests(notationOf(r), kit('stored', value), operator, sql`${r.value(other)}`, (time) =>
    kit('probe', value, time),
  );
}

/** A comparison with a double would not use an integer column's index, so the other side is rounded the right way. */
function onIntegers(r: Renderer, { operator, left, right }: NodeOf<'compare'>): Node | undefined {
  if (!r.dialect.runtime.searches.needWholeBounds || operator === '<>') return undefined;
  if (!columnIn(r, left) || left.type.kind !== 'number' || !isInteger(left)) return undefined;
  if (right.type.kind !== 'number' || !isConstant(right) || isInteger(right)) return undefined;
  const whole = toInteger(clamp(rounded(wholeBoundFor(operator), right), SAFE));
  return operator === '=' ? and(compare('=', left, whole), isIntegral(right)) : compare(operator, left, whole);
}

function dayBound(text: string, side: 'lower' | 'upper'): string | undefined {
  const [, year, month = '01', day] = /^([1-9]\d{3})(?:-(\d\d)(?:-(\d\d))?)?/.exec(text) ?? [];
  const date = `${year}-${month}-${day ?? '01'}`;
  const time = Date.parse(date);
  if (Number.isNaN(time) || !new Date(time).toISOString().startsWith(date) || year === '9999') return undefined;
  if (side === 'lower') return `>= '${date}'`;
  return day === undefined ? undefined : `< '${new Date(time + 86_400_000).toISOString().slice(0, 10)}'`;
}

/** Bounds on the stored form of a column that is converted before it is compared. */
function indexBounds(r: Renderer, operator: Operator, left: Node, right: Node): Template[] {
  const column = columnIn(r, argsOf(left, 'decimalNumber')?.[0] ?? left);
  const converted =
    right.type.kind === 'number'
      ? /^(float32|decimal)/.test(column?.stored ?? '')
      : right.type.kind === 'string' && column?.stored === 'date-text';
  if (!column || !converted || !isConstant(right) || !r.isBare(right) || operator === '<>') return [];
  const known = constantOf(right);
  if (typeof known === 'number' && Math.abs(known) > 1e30) return [];
  const sides =
    operator === '='
      ? (['lower', 'upper'] as const)
      : operator.startsWith('>')
        ? (['lower'] as const)
        : (['upper'] as const);
  const stored = storedForm(r, column);
  return sides.flatMap((side) => {
    if (typeof known !== 'string') return r.dialect.bound(r, stored, column, side, right) ?? [];
    const bound = dayBound(known, side);
    return bound ? sql`${stored} ${bound}` : [];
  });
}

/** Whether the column's own type finds exactly this literal: a label of its enum, or a uuid. */
function findsExactly(r: Renderer, column: NodeOf<'read'>, other: Node): boolean {
  const text = constantOf(other);
  if (typeof text !== 'string' || !r.dialect.enumsAreTypes) return false;
  return column.stored === 'uuid'
    ? /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/.test(text)
    : (column.labels?.includes(text) ?? false);
}

/** Tests that a string is one of some others. */
export function stringIsAmong(r: Renderer, operand: Node, others: readonly Node[]): Template[] {
  const column = columnIn(r, operand);
  const notation = notationOf(r);
  if (column && others.every((other) => findsExactly(r, column, other)))
    return [
      among(
        notation,
        storedForm(r, column),
        others.map((other) => r.value(other)),
      ),
    ];
  // Two columns of one row have no use for an index, and may have collations that cannot be compared.
  const seeks =
    column && others.every((other) => r.isBare(other) && !other.rows.some((row) => column.rows.includes(row)));
  const exact = (narrowing?: Template): Template =>
    stringTest(
      notation,
      stringOperand(r, operand),
      '=',
      others.map((other) => stringOperand(r, other)),
      narrowing,
    );
  if (!seeks) return [exact()];
  const known = others.map((other) => (other.kind === 'literal' ? constantOf(other) : undefined));
  const sought = array(others.map((other) => sql`${r.value(other)}`));
  return [kit('textAmong', r.value(column), sought, data(known), sql`${exact(sql``)}`)];
}

export const keyForm = (r: Renderer, node: Node): Template =>
  node.type.kind === 'number' &&
  columnIn(r, node) &&
  (node.original ?? node).type.kind === 'number' &&
  r.dialect.castsIntegerColumns
    ? kit('key', r.value(node))
    : r.value(node);

/** Whether the database may look `other` up in the index of an integer column, and round it to do so. */
export const isRoundedInLookup = (r: Renderer, column: Node, other: Node): boolean =>
  !!r.dialect.runtime.searches.roundsLookups &&
  !!columnIn(r, column) &&
  column.type.kind === 'number' &&
  isInteger(column) &&
  !isInteger(other) &&
  !other.rows.some((row) => column.rows.includes(row));

/** The tests that must all hold. Any may be NULL where an operand is. */
function tests(r: Renderer, operator: Operator, left: Node, right: Node): { all: Template[]; mayBeNull: boolean } {
  if (isDateColumn(r, left) && isConstant(right) && operator !== '<>')
    return { all: onDateColumn(r, operator, left, right), mayBeNull: false };
  const all = indexBounds(r, operator, left, right);
  if (isCollated(left.type)) {
    const searchable = operator !== '<>' && columnIn(r, left) && isConstant(right);
    if (operator === '=') all.push(...stringIsAmong(r, left, [right]));
    else if (searchable && r.dialect.ordersColumnsAtRunTime)
      all.push(kit('inOrder', r.value(left), data(operator), sql`${r.value(right)}`));
    else all.push(stringTest(notationOf(r), stringOperand(r, left), operator, [stringOperand(r, right)]));
    return { all, mayBeNull: false };
  }
  // PostgreSQL takes NaN for the greatest number, and for equal to itself. So `NaN > 1`, `NaN <> 1` and `NaN = NaN` need a
  // guard, and `NaN < 1` is false already.
  const spoils = (node: Node, other: Node, op: Operator): boolean =>
    r.dialect.holdsNaN(node) &&
    (op === '<>' || op.startsWith('>') || (op === '=' && node === left && r.dialect.holdsNaN(other)));
  const guards: Template[] = [];
  let mayBeNull = false;
  const side = (node: Node, other: Node, op: Operator): Template => {
    if (!spoils(node, other, op)) return keyForm(r, node);
    if (r.isBare(node)) guards.push(sql`${r.value(node)} <> ${r.dialect.nan}`);
    else mayBeNull = true;
    return r.isBare(node) ? r.value(node) : sql`nullif(${r.value(node)}, ${r.dialect.nan})`;
  };
  all.push(sql`${side(left, right, operator)} ${operator} ${side(right, left, MIRRORED[operator])}`, ...guards);
  // No index answers a sum, so this test is made on each row that the first one finds.
  const again = (column: Node, other: Node): Template[] =>
    r.rules.pick(isRoundedInLookup)(r, column, other)
      ? [sql`${r.value(column)} + 0 ${operator} ${r.value(other)}`]
      : [];
  if (isEquality(operator)) all.push(...again(left, right), ...again(right, left));
  return { all, mayBeNull };
}

/** Makes tests two-valued. */
export function twoValuedTest(
  r: Renderer,
  operands: readonly Node[],
  loose: boolean,
  build: () => { all: Template[]; mayBeNull: boolean },
): Template {
  const indexed = operands.some((node) => columnIn(r, argsOf(node, 'decimalNumber')?.[0] ?? node));
  const nullable = loose ? [] : operands.filter((node) => can(node, SQL_NULL));
  const guarded = indexed && nullable.every((node) => r.isBare(node) || isConstant(node));
  const repeated = operands.some((node) => isDateColumn(r, node))
    ? operands.filter(isConstant)
    : guarded
      ? nullable
      : [];
  return r.reusing(repeated, () => {
    const { all, mayBeNull } = build();
    if (loose || (!mayBeNull && (guarded || nullable.length === 0))) {
      return falseIfNull(
        notationOf(r),
        all,
        nullable.map((node) => storedForm(r, node)),
      );
    }
    return sql`coalesce(${list(all, ' and ')}, ${r.dialect.runtime.literals.boolean(false)})`;
  });
}

/** The comparison with its column on the left, or an equivalent test that the database does better. */
export function normalised(r: Renderer, node: NodeOf<'compare'>): Node {
  const { operator, left, right } = node;
  const turned = (isConstant(left) && !isConstant(right)) || (left.kind === 'literal' && right.kind !== 'literal');
  const comparison = turned ? { ...node, operator: MIRRORED[operator], left: right, right: left } : node;
  const better =
    onMilliseconds(r, comparison) ??
    (isDateColumn(r, comparison.left) ? undefined : onIntegers(r, comparison)) ??
    comparison;
  // It stays a comparison, since ORDER BY and GROUP BY take no bare literal.
  return better.kind === 'literal'
    ? { ...node, operator: '=', left: literal(1), right: literal(Number(better.value)) }
    : better;
}

export const comparison = (r: Renderer, { operator, left, right }: NodeOf<'compare'>, loose: boolean): Template =>
  twoValuedTest(r, [left, right], loose, () => {
    const { all, mayBeNull } = tests(r, operator, left, right);
    const native = asDates(r, operator, left, right, () => list(all, ' and '));
    return { all: native ? [native] : all, mayBeNull };
  });
