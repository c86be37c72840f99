/** Luxon 3, in the system's zone or in UTC. */
import {
  between,
  calendarMonths,
  DAY,
  daysInMonth,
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
import { printed } from './format.js';
import {
  assumeSetting,
  floorTo,
  ifValid,
  isInvalid,
  isKnownWhole,
  isText,
  isUtc,
  majorVersion,
  plusMonths,
  rewritten,
  setting,
  shift,
  tokensOf,
  toWall,
  unsupported,
} from './intrinsics.js';
import { readAsDate, readStrictly } from './text.js';
import { none, unitOf } from './wrapper.js';

type Amounts = Partial<Record<`${Exclude<Unit, 'quarter'>}${'' | 's'}`, number>>;

/** A fraction of a unit of the calendar counts as time, with months of 30 days and years of 365. */
const fraction = (amount: number): number => (isKnownWhole(amount) ? 0 : amount - Math.trunc(amount));

function isDefaultUtc(): boolean {
  const inUtc = setting(
    'default zone',
    "(DateTime) => DateTime.now().zoneName === 'UTC' && DateTime.now().zone.type !== 'system'",
    false,
  );
  if (!inUtc)
    assumeSetting(
      "default zone is neither UTC nor the system's",
      "(DateTime) => DateTime.now().zone.type === 'system' || DateTime.now().zoneName === Intl.DateTimeFormat().resolvedOptions().timeZone",
    );
  return inUtc;
}

function isUtcIn(options: { zone?: string } | undefined): boolean {
  if (options === undefined) return isDefaultUtc();
  if (Object.keys(options).join() !== 'zone' || !['utc', 'UTC'].includes(options.zone as string))
    unsupported("options other than { zone: 'utc' }");
  return true;
}

/** Version 3 divides once. */
const converted = (milliseconds: number, size: number): number =>
  majorVersion() < 3 ? inUnits(milliseconds, size) : milliseconds / size;

/** The result of `diff`. It has its length in one unit. */
class Span {
  constructor(
    private readonly length: number,
    private readonly unit: Unit,
  ) {}

  as(name: string): number {
    const unit = unitOf(name);
    if (unit === this.unit)
      return unit === 'millisecond' && isKnownWhole(this.length) ? this.length : regrouped(this.length);
    const size = this.unit === 'millisecond' ? LENGTHS[unit] : undefined;
    return size ? converted(this.length, size) : unsupported(`${name} of a difference in another unit`);
  }

  private get(unit: Unit): number {
    return unit === this.unit || isInvalid(this.length) ? this.length : 0;
  }

  toMillis(): number {
    return this.unit === 'millisecond' ? this.length : unsupported('a difference in another unit');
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

/** It takes the whole units and the rest apart, which can change the last digit. */
const regrouped = (length: number): number => Math.trunc(length) + (length * 1000 - Math.trunc(length) * 1000) / 1000;

/** It divides the whole units and the rest apart, which can change the last digit. */
function inUnits(milliseconds: number, size: number): number {
  const rest = milliseconds % size;
  return (milliseconds - rest) / size + rest / size;
}

export class DateTime {
  /** `exact` is the instant in milliseconds where that may have a fraction, which luxon keeps. */
  constructor(
    private readonly instant: Date,
    private readonly inUtc: boolean,
    private readonly exact?: number,
  ) {}

  static fromJSDate(date: Date, options?: object): DateTime {
    const isDate = !isText(date) && typeof (date ?? new Date(0)) !== 'number';
    return new DateTime(isDate ? readAsDate(date) : new Date(NaN), isUtcIn(options));
  }

  static fromISO(text: string, options?: object): DateTime {
    const inUtc = isUtcIn(options);
    const source = `(DateTime, text) => DateTime.fromISO(text${inUtc ? ", { zone: 'utc' }" : ''}).toJSDate()`;
    // It does not take the space that a database puts before the time.
    return new DateTime(
      text?.includes(' ') ? new Date(NaN) : readStrictly(text, inUtc ? 'none' : 'all', source),
      inUtc,
    );
  }

  static fromMillis(milliseconds: number, options?: object): DateTime {
    const instant = new Date(milliseconds);
    return new DateTime(instant, isUtcIn(options), isKnownWhole(milliseconds) ? undefined : milliseconds);
  }

  static fromSeconds(seconds: number, options?: object): DateTime {
    return DateTime.fromMillis(seconds * 1000, options);
  }

  static now(): DateTime {
    return new DateTime(new Date(), isDefaultUtc());
  }

  static local(year?: unknown): DateTime {
    none(year, 'arguments');
    return DateTime.now();
  }

  static utc(year?: unknown): DateTime {
    none(year, 'arguments');
    return new DateTime(new Date(), true);
  }

  private get time(): number {
    return this.exact === undefined ? this.instant.getTime() : this.exact;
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

  private after(milliseconds: number): DateTime {
    const time = isKnownWhole(milliseconds) ? undefined : this.instant.getTime() + regrouped(milliseconds);
    return new DateTime(later(this.instant, milliseconds), this.inUtc, time);
  }

  private moved(amounts: Amounts, sign: number): DateTime {
    if (typeof amounts === 'number') return this.after(sign * amounts);
    const of = (unit: Exclude<Unit, 'quarter'>): number => sign * (amounts[unit] ?? amounts[`${unit}s`] ?? 0);
    const units = Object.keys(amounts).map((name) => unitOf(name));
    const months = Math.trunc(of('year')) * 12 + Math.trunc(of('month'));
    const days = Math.trunc(of('day')) + Math.trunc(of('week')) * 7;
    const onCalendar = units.some((unit) => (LENGTHS[unit] ?? DAY) >= DAY)
      ? this.atWall(shift(plusMonths(this.wall, months), days * DAY))
      : this;
    const rest =
      fraction(of('year')) * (365 * DAY) +
      fraction(of('month')) * (30 * DAY) +
      fraction(of('week')) * (7 * DAY) +
      fraction(of('day')) * DAY;
    const time = rest + of('hour') * HOUR + of('minute') * MINUTE + of('second') * SECOND + of('millisecond');
    return onCalendar.after(time);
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
    if ((LENGTHS[unitOf(name)] ?? DAY) < DAY && !other.inUtc && !isUtc()) {
      // The two runs of a repeated hour are not the same.
      const own = this.inUtc ? new DateTime(this.instant, false).atWall(this.wall) : this;
      return own.startOf(name).time <= other.time && other.time <= own.endOf(name).time;
    }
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
    const guess = from.plus({ [unit]: most }).time;
    const isOver = guess > this.time;
    // Between two zones, the guess can be two too many.
    const isFarOver =
      majorVersion() >= 3 && this.inUtc !== from.inUtc && !isUtc() && from.plus({ [unit]: most - 1 }).time > this.time;
    const count = isFarOver ? most - 2 : isOver ? most - 1 : most;
    const reached = from.plus({ [unit]: count });
    const next = isFarOver ? from.plus({ [unit]: most - 1 }).time : isOver ? guess : reached.plus({ [unit]: 1 }).time;
    return count + (this.time - reached.time) / (next - reached.time);
  }

  diff(other: DateTime, name?: string, options?: unknown): Span {
    none(options, 'options');
    const unit = typeof name === 'object' ? unsupported('several units') : unitOf(name);
    const span = this.time - other.time;
    if (unit === 'week') unsupported('weeks');
    if (unit === 'millisecond') return new Span(span, unit);
    if ((LENGTHS[unit] ?? DAY) < DAY) return new Span(converted(span, LENGTHS[unit] as number), unit);
    if (
      unit === 'day' &&
      isKnownWhole(this.time) &&
      isKnownWhole(other.time) &&
      ((this.inUtc && other.inUtc) || isUtc())
    )
      return new Span(inUnits(span, DAY), unit);
    if (this.inUtc !== other.inUtc)
      return new Span(span < 0 ? -other.since(this, unit) : this.since(other, unit), unit);
    const [earlier, latest] = span < 0 ? [this, other] : [other, this];
    return new Span((span < 0 ? -1 : 1) * latest.since(earlier, unit), unit);
  }

  diffNow(name?: string, options?: unknown): Span {
    return this.diff((LENGTHS[unitOf(name)] ?? DAY) < DAY ? DateTime.utc() : DateTime.now(), name, options);
  }

  toUTC(offset?: unknown): DateTime {
    none(offset, 'an offset');
    return new DateTime(this.instant, true, this.exact);
  }

  private formatted(pattern: string): string {
    const { wall } = this;
    // A quote that is not closed runs to the end.
    return tokensOf(pattern, "'[^']*'?|([a-zA-Z])\\1*|[^]")
      .map((token) => {
        const quoted = token === "''" ? unsupported('two quotes in its format') : rewritten(token, "'", '');
        return quoted === token ? printed(wall, token === 'LL' ? 'MM' : token, 'y', 'd') : quoted;
      })
      .join('');
  }

  toFormat(pattern: string, options?: unknown): string {
    none(options, 'options');
    assumeSetting(
      'default locale has digits or a calendar of its own',
      "(DateTime) => DateTime.utc(2001, 2, 3).toFormat('yyyy M LL d') === '2001 2 02 3'",
    );
    return isInvalid(this.instant) ? 'Invalid DateTime' : this.formatted(pattern);
  }

  toISODate(options?: unknown): string | null {
    none(options, 'options');
    return this.isValid ? this.formatted('yyyy-MM-dd') : null;
  }

  toJSDate(): Date {
    return this.instant;
  }

  toMillis(): number {
    return this.time;
  }

  valueOf(): number {
    return this.time;
  }

  toSeconds(): number {
    return this.time / 1000;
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

  get daysInMonth(): number | undefined {
    return ifValid(this.instant, () => daysInMonth(this.wall), undefined);
  }
}
