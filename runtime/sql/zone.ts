import { building } from '../rows/building.js';
import { factsOf } from '../drizzle/internals.js';
import { fail } from '../errors.js';
import type { Scope } from '../rows/scope.js';
import { INTEGER } from '../shape.js';
import { columnValue, fill, type Fragment, type SqlValue, valueOf } from './fragment.js';
import { Misfit, OtherCase } from './misfit.js';

/** Local time, in the zone that the process has when an expression is built. */

/** Node still gives these places their old names, which PostgreSQL does not know on newer systems. */
const RENAMED: Readonly<Record<string, string>> = {
  Asmera: 'Asmara',
  Buenos_Aires: 'Argentina/Buenos_Aires',
  Calcutta: 'Kolkata',
  Catamarca: 'Argentina/Catamarca',
  Coral_Harbour: 'Atikokan',
  Cordoba: 'Argentina/Cordoba',
  Enderbury: 'Kanton',
  Faeroe: 'Faroe',
  Godthab: 'Nuuk',
  Indianapolis: 'Indiana/Indianapolis',
  Jujuy: 'Argentina/Jujuy',
  Katmandu: 'Kathmandu',
  Kiev: 'Kyiv',
  Louisville: 'Kentucky/Louisville',
  Mendoza: 'Argentina/Mendoza',
  Ponape: 'Pohnpei',
  Rangoon: 'Yangon',
  Saigon: 'Ho_Chi_Minh',
  Truk: 'Chuuk',
};

let last: { readonly setting: unknown; readonly name: string } | undefined;

/** Asking `Intl` is slow, and the answer changes only with the variable TZ. */
function zoneName(): string {
  const setting = (globalThis as { process?: { env?: { TZ?: string } } }).process?.env?.TZ;
  if (!last || last.setting !== setting) {
    const name = new Intl.DateTimeFormat().resolvedOptions().timeZone ?? 'Etc/Unknown';
    const isUtc = /^(Etc\/)?(UTC|GMT|Unknown)$|^\+00:00$/.test(name) && new Date().getTimezoneOffset() === 0;
    last = {
      setting,
      name: isUtc ? 'UTC' : name.replace(/\/(.*)/, (_, place: string) => `/${RENAMED[place] ?? place}`),
    };
  }
  return last.name;
}

export function isInUtc({ ddl }: Scope): boolean {
  if (ddl)
    fail(`${building.stack[0]} depends on the process's time zone, which a definition may not. Use the UTC methods.`);
  building.outerReads++;
  return zoneName() === 'UTC';
}

export const zoneMisfit = ({ dialect }: Scope): OtherCase =>
  new OtherCase(
    `it uses local time, and ${dialect.title} cannot compute in the process's zone, ${zoneName()}`,
    `Run with TZ=UTC${dialect.zones ? ' or a zone such as Europe/Paris' : ''} or use the UTC methods`,
  );

export function inZone(scope: Scope, way: 'toLocal' | 'fromLocal', wall: Fragment): Fragment {
  const { dialect } = scope;
  // A database takes a name such as CET for a fixed offset.
  if (!dialect.zones || !/^(?!Etc\/Unknown)\w+\//.test(zoneName())) throw zoneMisfit(scope);
  // It is a literal, since PostgreSQL does not see that an expression in GROUP BY is the selected one if it has a parameter.
  return dialect.zones[way](wall, dialect.literals.string(zoneName()));
}

/**
 * A date or timestamp column in string mode, as the date that its text stands for. Text without a zone is local time,
 * but `new Date` takes a day alone for UTC.
 */
export function textAsDate(scope: Scope, { origin, shape }: SqlValue, name: string, isDayLocal: boolean): SqlValue {
  if (origin?.storage.type !== 'dateText') throw new Misfit(`'${name}' is no date column here`);
  const facts = factsOf(origin.column);
  const isDay = facts.sqlType === 'date';
  const type = isDay ? 'day' : 'timestamp';
  const storage = { ...scope.dialect.columns.mapping(type, facts), type, kind: 'date', shape: INTEGER } as const;
  const date = { ...columnValue(origin.column, storage, origin.typed ?? origin.stored), shape: shape | INTEGER };
  if ((isDay ? !isDayLocal : facts.withTimezone) || isInUtc(scope)) return date;
  const instant = inZone(scope, 'fromLocal', fill(storage.wall, origin.typed ?? origin.stored));
  // A timestamp without a zone is read as UTC.
  const { read } = scope.dialect.columns.mapping('timestamp', { ...facts, withTimezone: false }) ?? {};
  return valueOf(fill(read, instant), 'date', date.shape);
}
