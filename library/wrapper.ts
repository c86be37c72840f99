/** The methods that dayjs and moment share. */
import {
  between,
  daysInMonth,
  endOfWall,
  instantOf,
  LENGTHS,
  MONTHS,
  startOfWall,
  wallOf,
  wholeMonths,
  type Unit,
} from './calendar.js';
import { isInvalid, rewritten, setting, unsupported } from './intrinsics.js';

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
  const known = rewritten(name ?? 'ms', '^$', '');
  return UNITS[known] ?? unsupported(`the unit ${known}`);
}

const firstDay = (unit: Unit): number =>
  unit === 'week' ? setting('first day of the week', "(f) => f(0).startOf('week').day()", 0) : 0;

/** `read` is how the library reads what is not one of its own objects. */
export const dateOf = (value: unknown, read: (value: unknown) => Date): Date =>
  value instanceof Wrapper ? value.instant : value === undefined ? new Date() : read(value);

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
  /** The date of an argument. */
  protected abstract dateOf(value: unknown): Date;
  /** Whether it counts the days and months to an argument in UTC. */
  protected abstract countsInUtc(value: unknown): boolean;
  /** Whether the months to or from an invalid date are 0, and not NaN. */
  protected abstract countsInvalidAsZero(): boolean;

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
    if (unitOf(name) === 'millisecond') return this.clone();
    return this.at(instantOf(this.startOfWall(name), this.inUtc), this.inUtc);
  }

  endOf(name: string): this {
    if (unitOf(name) === 'millisecond') return this.clone();
    return this.at(instantOf(endOfWall(this.wall, unitOf(name), firstDay(unitOf(name))), this.inUtc), this.inUtc);
  }

  diff(value: unknown, name?: string, exact?: boolean): number {
    const [other, unit, inUtc] = [this.dateOf(value), unitOf(name), this.countsInUtc(value)];
    const months = MONTHS[unit];
    if (months && exact) unsupported('a fraction of a month');
    if (months) {
      const all = wholeMonths(this.instant, other, inUtc);
      const count = months === 1 ? all : Math.trunc(all / months);
      return this.countsInvalidAsZero() && (isInvalid(this.instant) || isInvalid(other)) ? 0 : count;
    }
    const span =
      unit === 'day' || unit === 'week'
        ? between(wallOf(this.instant, inUtc), wallOf(other, inUtc))
        : between(this.instant, other);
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
    return this.last(name) < this.dateOf(value);
  }

  isAfter(value: unknown, name?: string): boolean {
    return this.first(name) > this.dateOf(value);
  }

  isSameOrBefore(value: unknown, name?: string): boolean {
    return this.first(name) <= this.dateOf(value);
  }

  isSameOrAfter(value: unknown, name?: string): boolean {
    return this.last(name) >= this.dateOf(value);
  }

  isSame(value: unknown, name?: string): boolean {
    return this.isSameOrBefore(value, name) && this.isSameOrAfter(value, name);
  }

  isValid(): boolean {
    return !isNaN(this.instant.getTime());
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

  valueOf(): number {
    return this.instant.getTime();
  }

  unix(): number {
    return Math.floor(this.instant.getTime() / 1000);
  }
}
