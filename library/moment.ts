/** Moment 2. Its methods change their receiver. These give a new one, and the compiler checks that nothing can tell. */
import {
  between,
  daysLater,
  HOUR,
  later,
  LENGTHS,
  MINUTE,
  MONTHS,
  monthsLater,
  SECOND,
  startOfWall,
  unlessZero,
  endOfWall,
  DAY,
  instantOf,
  nextStart,
} from './calendar.js';
import { assumeSetting, isKnownWhole, shift, unsupported } from './intrinsics.js';
import { dateOf, none, unitOf, utcDateOf, Wrapper } from './wrapper.js';

/** Halves go away from zero. */
const rounded = (amount: number): number =>
  isKnownWhole(amount) ? amount : Math.sign(amount) * Math.round(Math.abs(amount));

class Moment extends Wrapper {
  at(instant: Date, inUtc: boolean): this {
    return new Moment(instant, inUtc) as this;
  }

  add(given: number, name?: string): this {
    const [unit, { instant, inUtc }] = [unitOf(name), this];
    // It adds nothing for NaN.
    const amount =
      typeof given === 'object' ? unsupported('an object or a duration') : isNaN(given) ? 0 : Number(given);
    const months = MONTHS[unit];
    if (!months && unit !== 'day' && unit !== 'week')
      return this.at(later(instant, amount * (LENGTHS[unit] as number)), inUtc);
    const count = rounded(amount * (months ?? (unit === 'week' ? 7 : 1)));
    return this.at(
      unlessZero(count, instant, months ? monthsLater(instant, count, inUtc) : daysLater(instant, count, inUtc), inUtc),
      inUtc,
    );
  }

  /** Below a day it counts from the instant, so a repeated hour stays the one that it is. */
  override startOf(name: string): this {
    const unit = unitOf(name);
    return (LENGTHS[unit] ?? DAY) < DAY
      ? this.at(shift(this.instant, between(startOfWall(this.wall, unit), this.wall)), this.inUtc)
      : this.at(instantOf(this.startOfWall(name), this.inUtc), this.inUtc);
  }

  /** From a day on, it is the millisecond before the next one starts. */
  override endOf(name: string): this {
    const unit = unitOf(name);
    if ((LENGTHS[unit] ?? DAY) < DAY)
      return this.at(shift(this.instant, between(endOfWall(this.wall, unit), this.wall)), this.inUtc);
    return this.at(shift(instantOf(nextStart(this.startOfWall(name), unit), this.inUtc), -1), this.inUtc);
  }

  isBetween(from: unknown, to: unknown, name?: string, ends = '()'): boolean {
    const isAfter = ends === '()' || ends === '(]' ? this.isAfter(from, name) : this.isSameOrAfter(from, name);
    return isAfter && (ends === '()' || ends === '[)' ? this.isBefore(to, name) : this.isSameOrBefore(to, name));
  }
}

export function create(value?: unknown, format?: unknown): Moment {
  none(format, 'a format');
  assumeSetting('default zone', '(moment) => !moment.defaultZone');
  return new Moment(dateOf(value), value instanceof Wrapper && value.inUtc);
}

export const utc = (value?: unknown, format?: unknown): Moment => new Moment(utcDateOf(value, format), true);

export const unix = (seconds: number): Moment => create(seconds * 1000);

/** `moment.duration(milliseconds)` */
export const duration = (span: number, unit?: unknown): Record<string, () => number> => {
  none(unit, 'a unit');
  return {
    asMilliseconds: () => span,
    asSeconds: () => span / SECOND,
    asMinutes: () => span / MINUTE,
    asHours: () => span / HOUR,
    asDays: () => span / DAY,
  };
};
