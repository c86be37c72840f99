import { DATE_RANGE, READS_CLOCK } from '../../runtime/format.js';
import { DAY, HOUR, MINUTE, SECOND } from '../ir/calendar.js';
import { argsOf, within } from '../ir/make.js';
import type { Node, NodeOf } from '../ir/nodes.js';
import { isInteger, number } from '../ir/numbers.js';
import type { Operation } from '../ir/operations.js';
import type { CalendarOperation, Renderer } from './dialect.js';
import { data, having, kit, sql, type Template } from './template.js';

const UNITS = { [DAY]: 'day', [HOUR]: 'hour', [MINUTE]: 'minute', [SECOND]: 'second' } as const;

type WallRule = (r: Renderer, args: readonly Node[]) => Template;

const inZone =
  (way: 'toLocal' | 'fromLocal'): WallRule =>
  (r, [date]) =>
    kit('inZone', data(way), sql`${r.wall(date)}`);

const RULES: Readonly<Record<CalendarOperation, WallRule>> = {
  parseIso: (r, [text]) => r.dialect.calendar.parseIso(r, text),
  startOfYear: (r, [date]) => r.dialect.calendar.startOf(r.wall(date), 'year'),
  startOfMonth: (r, [date]) => r.dialect.calendar.startOf(r.wall(date), 'month'),
  startOfPeriod: (r, [date, period]) => r.dialect.calendar.startOf(r.wall(date), UNITS[number(period) as number]),
  addMonths: (r, [date, months]) => r.dialect.calendar.addMonths(r.wall(date), r.value(months)),
  toLocal: inZone('toLocal'),
  fromLocal: inZone('fromLocal'),
};

export const isOnCalendar = (operation: Operation): operation is CalendarOperation => Object.hasOwn(RULES, operation);

const isTime = (node: Node): boolean =>
  (node.original ?? node).type.kind === 'date' ||
  !!argsOf(node, 'now') ||
  (argsOf(node, 'add', 'subtract')?.slice(0, 1).some(isTime) ?? false);

/** A date plus or minus some milliseconds. */
export const shiftedWall = (r: Renderer, { operation, args }: NodeOf<'call'>): Template | undefined =>
  r.dialect.calendar.shift(r.wall(args[0]), operation === 'add' ? '+' : '-', r.value(args[1]));

/** A date in the database's own form, if it can be written so without going through milliseconds. */
export function nativeWall(r: Renderer, node: Node): Template | undefined {
  if (node.kind !== 'call') return undefined;
  const { operation, args } = node;
  const { calendar } = r.dialect;
  if (isOnCalendar(operation)) return RULES[operation](r, args);
  if (operation === 'now') return having(READS_CLOCK, calendar.now);
  const isShift =
    argsOf(node, 'add', 'subtract') && isInteger(node) && isTime(args[0]) && within(args[0].type.range, DATE_RANGE);
  return isShift ? r.rules.pick(shiftedWall)(r, node) : undefined;
}
