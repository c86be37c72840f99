import { DATE_RANGE, SQL_NULL } from '../../runtime/format.js';
import { booleanLiteral } from '../../runtime/sql/literal.js';
import { MIRRORED, and, compare } from '../ir/logic.js';
import { argsOf, can, constantOf, literal, retype, within } from '../ir/make.js';
import type { Comparison, Node, NodeOf } from '../ir/nodes.js';
import { add, clamp, isInteger, rounded, subtract, toInteger } from '../ir/numbers.js';
import { storedForm } from './base.js';
import type { Renderer } from './dialect.js';
import { array, kit, list, sql, type Template } from './template.js';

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
  // The second test is for a time beyond the end at which the limit stops.
  if (operator === '<' || operator === '<=') {
    const most = operator === '<' ? subtract(ceil, literal(1)) : floor;
    return and(compare('<=', left, limit(most)), compare('>=', most, first));
  }
  const least = operator === '>' ? add(floor, literal(1)) : ceil;
  return and(compare('>=', left, limit(least)), compare('<=', least, last));
}

function onDateColumn(r: Renderer, operator: Comparison, column: Node, other: Node): Template[] {
  const value = r.value(column);
  const stored = kit('stored', value);
  const at = (offset?: string): Template =>
    kit('probe', value, offset ? sql`(${r.value(other)} + ${offset})` : sql`${r.value(other)}`);
  // The column can hold microseconds, which a Date drops.
  if (operator === '=') return [sql`${stored} >= ${at()}`, r.dialect.upTo(stored, '<=', at)];
  return [
    operator === '<=' || operator === '>' ? r.dialect.upTo(stored, operator, at) : sql`${stored} ${operator} ${at()}`,
  ];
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
function indexBounds(r: Renderer, operator: Comparison, left: Node, right: Node): Template[] {
  const column = columnIn(r, argsOf(left, 'decimalNumber')?.[0] ?? left);
  const converted =
    right.type.kind === 'number'
      ? /^(float32|decimal)/.test(column?.stored ?? '')
      : right.type.kind === 'string' && column?.stored === 'date-text';
  if (!column || !converted || !r.dialect.bound || !isConstant(right) || !r.isBare(right) || operator === '<>')
    return [];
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
    if (typeof known !== 'string') return r.dialect.bound?.(r, stored, column, side, right) ?? [];
    const bound = dayBound(known, side);
    return bound ? sql`${stored} ${bound}` : [];
  });
}

/** Whether the column's own type finds exactly this literal: a label of its enum, or a uuid. */
function findsExactly(r: Renderer, column: NodeOf<'read'>, other: Node): boolean {
  const text = constantOf(other);
  if (typeof text !== 'string' || r.dialect.name !== 'pg') return false;
  return column.stored === 'uuid'
    ? /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/.test(text)
    : (column.labels?.includes(text) ?? false);
}

/** Tests that a string is one of some others. */
export function stringIsAmong(r: Renderer, operand: Node, others: readonly Node[]): Template[] {
  const column = columnIn(r, operand);
  const among = (left: Template, items: readonly Template[]): Template =>
    items.length === 1 ? sql`${left} = ${items[0]}` : sql`${left} in (${list(items)})`;
  if (column && others.every((other) => findsExactly(r, column, other)))
    return [
      among(
        storedForm(r, column),
        others.map((other) => r.value(other)),
      ),
    ];
  // Two columns of one row have no use for an index, and may have collations that cannot be compared.
  const seeks =
    column && others.every((other) => r.isBare(other) && !other.rows.some((row) => column.rows.includes(row)));
  const form = (seeks && r.dialect.exactAfterSeek) || r.dialect.exact;
  const exact = among(
    form(r, operand),
    others.map((other) => form(r, other, operand)),
  );
  return [
    seeks ? sql`${kit('seek', r.value(column), array(others.map((other) => sql`${r.value(other)}`)))}${exact}` : exact,
  ];
}

export const keyForm = (r: Renderer, node: Node): Template =>
  node.type.kind === 'number' &&
  columnIn(r, node) &&
  (node.original ?? node).type.kind === 'number' &&
  r.dialect.name === 'mysql'
    ? kit('key', r.value(node))
    : r.value(node);

/** The tests that must all hold. Any may be NULL where an operand is. */
function tests(r: Renderer, operator: Comparison, left: Node, right: Node): { all: Template[]; mayBeNull: boolean } {
  if (isDateColumn(r, left) && isConstant(right) && operator !== '<>')
    return { all: onDateColumn(r, operator, left, right), mayBeNull: false };
  const all = indexBounds(r, operator, left, right);
  if (left.type.kind === 'string') {
    const searchable = operator !== '<>' && columnIn(r, left) && isConstant(right);
    if (operator === '=') all.push(...stringIsAmong(r, left, [right]));
    else if (searchable && r.dialect.inOrder) all.push(r.dialect.inOrder(r, left, operator, right));
    else all.push(sql`${r.dialect.exact(r, left)} ${operator} ${r.dialect.exact(r, right, left)}`);
    return { all, mayBeNull: false };
  }
  // NaN is the greatest, so it can only spoil the side that is said to be greater, or that need only differ.
  const spoils = (node: Node, other: Node, op: Comparison): boolean =>
    !!r.dialect.holdsNaN?.(node) &&
    (op === '<>' || op.startsWith('>') || (op === '=' && node === left && !!r.dialect.holdsNaN(other)));
  const guards: Template[] = [];
  let mayBeNull = false;
  const side = (node: Node, other: Node, op: Comparison): Template => {
    if (!spoils(node, other, op)) return keyForm(r, node);
    if (r.isBare(node)) guards.push(sql`${r.value(node)} <> 'NaN'::float8`);
    else mayBeNull = true;
    return r.isBare(node) ? r.value(node) : sql`nullif(${r.value(node)}, 'NaN'::float8)`;
  };
  all.push(sql`${side(left, right, operator)} ${operator} ${side(right, left, MIRRORED[operator])}`, ...guards);
  return { all, mayBeNull };
}

/** Makes tests two-valued. `is not null` keeps an index in use, which `coalesce` would not. */
export function twoValued(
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
      return sql`(${list([...all, ...nullable.map((node) => sql`${storedForm(r, node)} is not null`)], ' and ')})`;
    }
    return sql`coalesce(${list(all, ' and ')}, ${booleanLiteral(r.dialect.name, false)})`;
  });
}

/** The comparison with its column on the left, or an equivalent test that the database does better. */
export function normalised(r: Renderer, node: NodeOf<'compare'>): Node {
  const { operator, left, right } = node;
  const turned = (isConstant(left) && !isConstant(right)) || (left.kind === 'literal' && right.kind !== 'literal');
  const comparison = turned ? { ...node, operator: MIRRORED[operator], left: right, right: left } : node;
  const better =
    onMilliseconds(r, comparison) ??
    (isDateColumn(r, comparison.left) ? undefined : r.dialect.rewrite?.(r, comparison)) ??
    comparison;
  // It stays a comparison, since ORDER BY and GROUP BY take no bare literal.
  return better.kind === 'literal'
    ? { ...node, operator: '=', left: literal(1), right: literal(Number(better.value)) }
    : better;
}

export const comparison = (r: Renderer, { operator, left, right }: NodeOf<'compare'>, loose: boolean): Template =>
  twoValued(r, [left, right], loose, () => tests(r, operator, left, right));
