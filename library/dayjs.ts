/** Day.js 1, with its plugins utc, isSameOrBefore, isSameOrAfter and isToday. */
import { daysLater, later, LENGTHS, monthsLater, moved } from './calendar.js';
import { dateOf, none, unitOf, utcDateOf, Wrapper } from './wrapper.js';

class Dayjs extends Wrapper {
  at(instant: Date, inUtc: boolean): this {
    return new Dayjs(instant, inUtc) as this;
  }

  add(amount: number, name?: string): this {
    const [unit, { instant, inUtc }] = [unitOf(name), this];
    if (unit === 'month') return this.at(monthsLater(instant, moved(this.month(), amount), inUtc), inUtc);
    if (unit === 'year') return this.at(monthsLater(instant, moved(this.year(), amount) * 12, inUtc), inUtc);
    if (unit === 'day' || unit === 'week')
      return this.at(daysLater(instant, Math.round(unit === 'week' ? amount * 7 : amount), inUtc), inUtc);
    return this.at(later(instant, amount * (LENGTHS[unit] as number)), inUtc);
  }

  isToday(): boolean {
    return this.isSame(undefined, 'day');
  }
}

export function create(value?: unknown, format?: unknown): Dayjs {
  none(format, 'a format');
  return new Dayjs(dateOf(value), value instanceof Wrapper && value.inUtc);
}

export const utc = (value?: unknown, format?: unknown): Dayjs => new Dayjs(utcDateOf(value, format), true);

export const unix = (seconds: number): Dayjs => create(seconds * 1000);
