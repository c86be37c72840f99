import type ts from 'typescript';
import { NAN, NULLISH, only } from '../../../runtime/shape.js';
import { refuse } from '../../diagnostics/finding.js';
import { asDate, DATE } from '../../ir/calendar.js';
import { dateAt } from '../../ir/dates.js';
import { and, compare, cond, dereferenced, isSqlNull, not, or } from '../../ir/logic.js';
import { call, constantOf, isNullLiteral, literal, make, TRUE, without } from '../../ir/make.js';
import type { Node, NodeOf } from '../../ir/nodes.js';
import { contains, length, substring } from '../../ir/strings.js';
import { addCheck, fork, type Lowering, quote } from '../lowering.js';
import { subquery } from '../rows/rows.js';

/** Local time. A body that uses it is translated for UTC, and again for a named zone where the database has those. */

export function assumesUtc(cx: Lowering): boolean {
  const isUtc = fork(cx, 'zone', 2, false) === 0;
  addCheck(cx, { method: 'zone', args: [isUtc] });
  cx.found.differences.add('zone');
  return isUtc;
}

function converted(cx: Lowering, operation: 'toLocal' | 'fromLocal', date: Node, at: ts.Node): Node {
  if (assumesUtc(cx)) return date;
  // Without named zones, only the builder for UTC is emitted. In a process in any other zone, the runtime throws and
  // says why.
  if (!cx.database.hasZones) refuse('local-time', at, `uses local time, and ${cx.database.title} has no zones`);
  return call(operation, [date], DATE);
}

/** The date whose UTC fields are the local fields of this one. */
export const toLocal = (cx: Lowering, date: Node, at: ts.Node): Node => converted(cx, 'toLocal', date, at);

export const fromLocal = (cx: Lowering, wall: Node, at: ts.Node): Node => converted(cx, 'fromLocal', wall, at);

/** A date from text that is not null. `new Date` takes a day without a time for UTC, and libraries for local time. */
export function dateFromText(cx: Lowering, text: Node, isDayLocal: boolean, at: ts.Node): Node {
  const known = constantOf(text);
  if (typeof known === 'string') {
    const [, day, time, zone] = /^(\d{4}(?:-\d\d){0,2})([T ][\d:.]+)?(Z|[+-]\d\d:\d\d)?$/.exec(known) ?? [];
    if (!day)
      refuse(
        'local-time',
        at,
        `uses ${quote(at)}, which is no date in ISO form`,
        "Write it as in '2030-01-01T00:00:00Z'",
      );
    const date = dateAt(literal(Date.parse(time ? `${day}T${time.slice(1)}${zone ?? 'Z'}` : day)));
    return zone || (!time && !isDayLocal) ? date : fromLocal(cx, date, at);
  }
  if (text.kind === 'read' && text.stored === 'date-text') {
    const { row, name, viaSuper, hazards, custom, type } = (text.original ?? text) as NodeOf<'read'>;
    const date = make(
      { kind: 'read', row, name, viaSuper, hazards, custom, stored: 'plain', asDate: isDayLocal ? 'local' : 'utc' },
      { ...DATE, shape: DATE.shape | only(type.shape, NULLISH) },
    );
    cx.found.differences.add('zone');
    return without(date, NULLISH);
  }
  const pushedIn =
    text.kind === 'subquery' && text.select.kind === 'first' && text.select.value.kind === 'read'
      ? text.select
      : undefined;
  if (text.kind === 'subquery' && pushedIn) {
    const value = dateFromText(cx, pushedIn.value, isDayLocal, at);
    return subquery(text.sources, text.where, { ...pushedIn, value }, value.type);
  }
  if (text.kind === 'coalesce') {
    const [first, ...rest] = text.args
      .map((arg) => ({ arg, date: dateFromText(cx, dereferenced(arg), isDayLocal, at) }))
      .reverse();
    return rest.reduce((otherwise, { arg, date }) => cond(isSqlNull(arg), otherwise, date), first.date);
  }
  if (text.kind === 'case')
    return cond(
      text.test,
      ...([text.then, text.otherwise].map((one) =>
        isNullLiteral(one) ? asDate(literal(NaN)) : dateFromText(cx, dereferenced(one), isDayLocal, at),
      ) as [Node, Node]),
    );
  cx.found.differences.add('isoText');
  const date = call('parseIso', [text], { ...DATE, shape: DATE.shape | NAN });
  return inProcessZone(cx, text, date, isDayLocal, at);
}

/** The date of ISO text, given the `date` that it would be in a process in UTC. */
export function inProcessZone(cx: Lowering, text: Node, date: Node, isDayLocal: boolean, at: ts.Node): Node {
  if (assumesUtc(cx)) return date;
  const rest = substring(text, literal(11));
  const hasZone = or(...['Z', '+', '-'].map((mark) => contains(rest, literal(mark))));
  const isLocal = and(not(isSqlNull(date)), not(hasZone), isDayLocal ? TRUE : compare('>', length(text), literal(10)));
  return cx.database.hasZones
    ? cond(isLocal, fromLocal(cx, date, at), date)
    : call('zonedOnly', [isLocal, date], date.type);
}
