/** Luxon 3, in the system's zone or in UTC. */
import {
  between,
  calendarMonths,
  DAY,
  daysInMonth,
  field,
  HOUR,
  instantOf,
  later,
  LENGTHS,
  MINUTE,
  nextStart,
  SECOND,
  startOfWall,
  wallOf,
  type Unit,
} from './calendar.js';
import {
  assumeSetting,
  floorTo,
  isKnownWhole,
  isUtc,
  plainText,
  plusMonths,
  read,
  shift,
  toWall,
  tokensOf,
  unsupported,
} from './intrinsics.js';
import { none, unitOf } from './wrapper.js';

type Amounts = Partial<Record<`${Exclude<Unit, 'quarter'>}${'' | 's'}`, number>>;

/** A fraction of a unit of the calendar counts as time, with months of 30 days and years of 365. */
const fraction = (amount: number): number => (isKnownWhole(amount) ? 0 : amount - Math.trunc(amount));

/** The result of `diff`. It has its length in one unit. */
class Span {
  constructor(
    private readonly length: number,
    private readonly unit: Unit,
  ) {}

  as(name: string): number {
    const unit = unitOf(name);
    if (unit === this.unit) return this.length;
    const size = this.unit === 'millisecond' ? LENGTHS[unit] : undefined;
    return size ? inUnits(this.length, size) : unsupported(`${name} of a difference in another unit`);
  }

  private get(unit: Unit): number {
    return unit === this.unit ? this.length : 0;
  }

  toMillis(): number {
    return this.as('milliseconds');
  }

  get years(): number {
    return this.get('year');
  }

  get months(): number {
    return this.get('month');
  }

  get days(): number {
    return this.get('day');
  }

  get hours(): number {
    return this.get('hour');
  }

  get minutes(): number {
    return this.get('minute');
  }

  get seconds(): number {
    return this.get('second');
  }

  get milliseconds(): number {
    return this.get('millisecond');
  }
}

/** It divides the whole units and the rest apart, which can change the last digit. */
function inUnits(milliseconds: number, size: number): number {
  const rest = milliseconds % size;
  return (milliseconds - rest) / size + rest / size;
}

export class DateTime {
  constructor(
    private readonly instant: Date,
    private readonly inUtc: boolean,
  ) {}

  static fromJSDate(date: Date, options?: { zone?: string }): DateTime {
    if (options === undefined) assumeSetting('default zone', "(DateTime) => DateTime.now().zone.type === 'system'");
    else if (Object.keys(options).join() !== 'zone' || !['utc', 'UTC'].includes(options.zone as string))
      unsupported("options other than { zone: 'utc' }");
    return new DateTime(read(date, true), options !== undefined);
  }

  static fromISO(text: string, options?: unknown): DateTime {
    none(options, 'options');
    return DateTime.fromJSDate(readIso(text));
  }

  static fromMillis(milliseconds: number, options?: object): DateTime {
    return DateTime.fromJSDate(new Date(milliseconds), options);
  }

  static fromSeconds(seconds: number, options?: object): DateTime {
    return DateTime.fromMillis(seconds * 1000, options);
  }

  static now(): DateTime {
    return DateTime.fromJSDate(new Date());
  }

  static local(year?: unknown): DateTime {
    none(year, 'arguments');
    return DateTime.now();
  }

  static utc(year?: unknown): DateTime {
    none(year, 'arguments');
    return new DateTime(new Date(), true);
  }

  private get wall(): Date {
    return wallOf(this.instant, this.inUtc);
  }

  /** Of a time that the clocks repeat, it takes the one with the offset that it has. */
  private atWall(wall: Date): DateTime {
    if (this.inUtc || isUtc()) return new DateTime(wall, this.inUtc);
    const guess = shift(wall, between(this.instant, this.wall));
    return new DateTime(toWall(guess).getTime() === wall.getTime() ? guess : instantOf(wall, false), false);
  }

  private moved(amounts: Amounts, sign: number): DateTime {
    if (typeof amounts === 'number') return new DateTime(later(this.instant, sign * amounts), this.inUtc);
    const of = (unit: Exclude<Unit, 'quarter'>): number => sign * (amounts[unit] ?? amounts[`${unit}s`] ?? 0);
    const units = Object.keys(amounts).map((name) => unitOf(name));
    const months = Math.trunc(of('year')) * 12 + Math.trunc(of('month'));
    const days = Math.trunc(of('day')) + Math.trunc(of('week')) * 7;
    const onCalendar = units.some((unit) => (LENGTHS[unit] ?? DAY) >= DAY)
      ? this.atWall(shift(plusMonths(this.wall, months), days * DAY))
      : this;
    const rest =
      (fraction(of('year')) * 365 + fraction(of('month')) * 30 + fraction(of('week')) * 7 + fraction(of('day'))) * DAY;
    const time = rest + of('hour') * HOUR + of('minute') * MINUTE + of('second') * SECOND + of('millisecond');
    return new DateTime(later(onCalendar.instant, time), this.inUtc);
  }

  plus(amounts: Amounts): DateTime {
    return this.moved(amounts, 1);
  }

  minus(amounts: Amounts): DateTime {
    return this.moved(amounts, -1);
  }

  startOf(name: string, options?: unknown): DateTime {
    none(options, 'options');
    return this.atWall(startOfWall(this.wall, unitOf(name), 1));
  }

  endOf(name: string, options?: unknown): DateTime {
    none(options, 'options');
    const unit = unitOf(name);
    if (this.inUtc || isUtc()) return new DateTime(shift(nextStart(this.startOf(name).instant, unit), -1), this.inUtc);
    return this.plus({ [unit]: 1 })
      .startOf(name)
      .minus({ milliseconds: 1 });
  }

  hasSame(other: DateTime, name: string, options?: unknown): boolean {
    none(options, 'options');
    return startOfWall(this.wall, unitOf(name), 1).getTime() === startOfWall(other.wall, unitOf(name), 1).getTime();
  }

  /** From `from`, which is not later: the whole units that fit, and the rest as a part of the next one. */
  private since(from: DateTime, unit: Unit): number {
    const [own, other] = [this.wall, from.wall];
    const days = Math.trunc(between(floorTo(own, 'day'), floorTo(other, 'day')) / DAY);
    const most =
      unit === 'day'
        ? days
        : unit === 'month'
          ? calendarMonths(own, other)
          : own.getUTCFullYear() - other.getUTCFullYear();
    const guess = from.plus({ [unit]: most }).instant;
    const isOver = guess > this.instant;
    const count = isOver ? most - 1 : most;
    const reached = from.plus({ [unit]: count });
    const next = isOver ? guess : reached.plus({ [unit]: 1 }).instant;
    return count + between(this.instant, reached.instant) / between(next, reached.instant);
  }

  diff(other: DateTime, name?: string, options?: unknown): Span {
    none(options, 'options');
    const unit = typeof name === 'object' ? unsupported('several units') : unitOf(name);
    const span = between(this.instant, other.instant);
    if (unit === 'week') unsupported('weeks');
    if (unit === 'millisecond') return new Span(span, unit);
    if ((LENGTHS[unit] ?? DAY) < DAY || (unit === 'day' && ((this.inUtc && other.inUtc) || isUtc())))
      return new Span(inUnits(span, LENGTHS[unit] as number), unit);
    if (this.inUtc !== other.inUtc) unsupported('one date in UTC and one in local time');
    const [earlier, latest] = span < 0 ? [this, other] : [other, this];
    return new Span((span < 0 ? -1 : 1) * latest.since(earlier, unit), unit);
  }

  diffNow(name?: string, options?: unknown): Span {
    return this.diff(new DateTime(new Date(), this.inUtc), name, options);
  }

  toUTC(offset?: unknown): DateTime {
    none(offset, 'an offset');
    return new DateTime(this.instant, true);
  }

  toFormat(pattern: string, options?: unknown): string {
    none(options, 'options');
    const { wall } = this;
    return tokensOf(pattern)
      .map(
        (token) =>
          plainText(token, "''") ??
          field(wall, token === 'LL' ? 'MM' : token, 'y', 'd') ??
          unsupported(`${token} in its format`),
      )
      .join('');
  }

  toISODate(options?: unknown): string | null {
    return this.isValid ? this.toFormat('yyyy-MM-dd', options) : null;
  }

  toJSDate(): Date {
    return this.instant;
  }

  toMillis(): number {
    return this.instant.getTime();
  }

  valueOf(): number {
    return this.instant.getTime();
  }

  toSeconds(): number {
    return this.instant.getTime() / 1000;
  }

  get isValid(): boolean {
    return !isNaN(this.instant.getTime());
  }

  get year(): number {
    return this.wall.getUTCFullYear();
  }

  get month(): number {
    return this.wall.getUTCMonth() + 1;
  }

  get day(): number {
    return this.wall.getUTCDate();
  }

  get weekday(): number {
    return ((this.wall.getUTCDay() + 6) % 7) + 1;
  }

  get hour(): number {
    return this.wall.getUTCHours();
  }

  get minute(): number {
    return this.wall.getUTCMinutes();
  }

  get second(): number {
    return this.wall.getUTCSeconds();
  }

  get daysInMonth(): number {
    return daysInMonth(this.wall);
  }
}

/** It does not take the space that a database puts before the time. */
const readIso = (text: string): Date => (text?.includes(' ') ? new Date(NaN) : read(text, true));
