/** The methods that dayjs and moment share. */
import {
  between,
  daysInMonth,
  endOfWall,
  field,
  instantOf,
  LENGTHS,
  MONTHS,
  startOfWall,
  wallOf,
  wholeMonths,
  type Unit,
} from './calendar.js';
import { assumeSetting, plainText, read, tokensOf, unsupported } from './intrinsics.js';

const UNITS: Readonly<Record<string, Unit | undefined>> = {
  ms: 'millisecond',
  millisecond: 'millisecond',
  milliseconds: 'millisecond',
  s: 'second',
  second: 'second',
  seconds: 'second',
  m: 'minute',
  minute: 'minute',
  minutes: 'minute',
  h: 'hour',
  hour: 'hour',
  hours: 'hour',
  d: 'day',
  day: 'day',
  days: 'day',
  w: 'week',
  week: 'week',
  weeks: 'week',
  M: 'month',
  month: 'month',
  months: 'month',
  y: 'year',
  year: 'year',
  years: 'year',
};

/** A unit that is no constant would need the SQL of every one. */
export function unitOf(name: string | undefined): Unit {
  const known = tokensOf(name ?? 'ms').join('');
  return UNITS[known] ?? unsupported(`the unit ${known}`);
}

function firstDay(unit: Unit): number {
  if (unit === 'week') assumeSetting('first day of the week', "(f) => f().startOf('week').day() === 0");
  return 0;
}

export const dateOf = (value: unknown): Date =>
  value instanceof Wrapper ? value.instant : value === undefined ? new Date() : read(value, true);

export function none(extra: unknown, what: string): void {
  if (extra !== undefined) unsupported(what);
}

export abstract class Wrapper {
  constructor(
    readonly instant: Date,
    readonly inUtc: boolean,
  ) {}

  abstract at(instant: Date, inUtc: boolean): this;
  abstract add(amount: number, unit?: string): this;

  get wall(): Date {
    return wallOf(this.instant, this.inUtc);
  }

  subtract(amount: number, unit?: string): this {
    return this.add(-amount, unit);
  }

  protected startOfWall(name: string): Date {
    return startOfWall(this.wall, unitOf(name), firstDay(unitOf(name)));
  }

  startOf(name: string): this {
    return this.at(instantOf(this.startOfWall(name), this.inUtc), this.inUtc);
  }

  endOf(name: string): this {
    return this.at(instantOf(endOfWall(this.wall, unitOf(name), firstDay(unitOf(name))), this.inUtc), this.inUtc);
  }

  diff(value: unknown, name?: string, exact?: boolean): number {
    const [other, unit] = [dateOf(value), unitOf(name)];
    const months = MONTHS[unit];
    if (value instanceof Wrapper && value.inUtc !== this.inUtc && unit !== 'millisecond')
      unsupported('one date in UTC and one in local time');
    if (months && exact) unsupported('a fraction of a month');
    if (months)
      return months === 1
        ? wholeMonths(this.instant, other, this.inUtc)
        : Math.trunc(wholeMonths(this.instant, other, this.inUtc) / months);
    const span =
      unit === 'day' || unit === 'week' ? between(this.wall, wallOf(other, this.inUtc)) : between(this.instant, other);
    if (unit === 'millisecond') return span;
    return exact ? span / (LENGTHS[unit] as number) : Math.trunc(span / (LENGTHS[unit] as number));
  }

  private first(name: string | undefined): Date {
    return unitOf(name) === 'millisecond' ? this.instant : this.startOf(name as string).instant;
  }

  private last(name: string | undefined): Date {
    return unitOf(name) === 'millisecond' ? this.instant : this.endOf(name as string).instant;
  }

  isBefore(value: unknown, name?: string): boolean {
    return this.last(name) < dateOf(value);
  }

  isAfter(value: unknown, name?: string): boolean {
    return this.first(name) > dateOf(value);
  }

  isSameOrBefore(value: unknown, name?: string): boolean {
    return this.first(name) <= dateOf(value);
  }

  isSameOrAfter(value: unknown, name?: string): boolean {
    return this.last(name) >= dateOf(value);
  }

  isSame(value: unknown, name?: string): boolean {
    return this.isSameOrBefore(value, name) && this.isSameOrAfter(value, name);
  }

  isValid(): boolean {
    return !isNaN(this.instant.getTime());
  }

  format(pattern?: string): string {
    const { wall } = this;
    return tokensOf(pattern ?? unsupported('no format'))
      .map(
        (token) =>
          plainText(token, '[]') ??
          field(wall, token, 'Y', 'D') ??
          (token === 'T' ? token : unsupported(`${token} in its format`)),
      )
      .join('');
  }

  private part(value: number, given: unknown): number {
    none(given, 'a new value');
    return value;
  }

  year(given?: unknown): number {
    return this.part(this.wall.getUTCFullYear(), given);
  }

  month(given?: unknown): number {
    return this.part(this.wall.getUTCMonth(), given);
  }

  date(given?: unknown): number {
    return this.part(this.wall.getUTCDate(), given);
  }

  day(given?: unknown): number {
    return this.part(this.wall.getUTCDay(), given);
  }

  hour(given?: unknown): number {
    return this.part(this.wall.getUTCHours(), given);
  }

  minute(given?: unknown): number {
    return this.part(this.wall.getUTCMinutes(), given);
  }

  second(given?: unknown): number {
    return this.part(this.wall.getUTCSeconds(), given);
  }

  daysInMonth(): number {
    return daysInMonth(this.wall);
  }

  utc(keepsTime?: unknown): this {
    none(keepsTime, 'an argument');
    return this.at(this.instant, true);
  }

  local(keepsTime?: unknown): this {
    none(keepsTime, 'an argument');
    return this.at(this.instant, false);
  }

  clone(): this {
    return this.at(this.instant, this.inUtc);
  }

  toDate(): Date {
    return this.instant;
  }

  toISOString(keepsOffset?: unknown): string {
    none(keepsOffset, 'an argument');
    return this.instant.toISOString();
  }

  valueOf(): number {
    return this.instant.getTime();
  }

  unix(): number {
    return Math.floor(this.instant.getTime() / 1000);
  }
}

export function utcDateOf(value: unknown, format: unknown): Date {
  none(format, 'a format');
  return typeof value === 'string' ? unsupported('text') : dateOf(value);
}
