/** Day.js 1, with its plugins utc, isSameOrBefore, isSameOrAfter and isToday. */
import { daysLater, later, LENGTHS, monthsLater, moved } from './calendar.js';
import { printed } from './format.js';
import {
  assumeSetting,
  floorTo,
  isInvalid,
  isUtc,
  rewritten,
  setting,
  tokensOf,
  toWall,
  unsupported,
} from './intrinsics.js';
import { readAsDayjs } from './text.js';
import { dateOf, none, unitOf, Wrapper } from './wrapper.js';

const dateIn = (value: unknown, inUtc: boolean): Date => dateOf(value, (given) => readAsDayjs(given, inUtc));

class Dayjs extends Wrapper {
  at(instant: Date, inUtc: boolean): this {
    return new Dayjs(instant, inUtc) as this;
  }

  protected dateOf(value: unknown): Date {
    return dateIn(value, false);
  }

  protected countsInUtc(value: unknown): boolean {
    return this.inUtc && value instanceof Wrapper && value.inUtc;
  }

  protected countsInvalidAsZero(): boolean {
    return true;
  }

  add(given: number, name?: string): this {
    const [amount, unit, { instant, inUtc }] = [Number(given), unitOf(name), this];
    if (unit === 'month') return this.at(monthsLater(instant, moved(this.month(), amount), inUtc), inUtc);
    if (unit === 'year') return this.at(monthsLater(instant, moved(this.year(), amount) * 12, inUtc), inUtc);
    if (unit === 'day' || unit === 'week')
      return this.at(daysLater(instant, Math.round(unit === 'week' ? amount * 7 : amount), inUtc), inUtc);
    return this.at(later(instant, amount * (LENGTHS[unit] as number)), inUtc);
  }

  isToday(): boolean {
    if (isUtc()) return this.isSame(undefined, 'day');
    // Even the day of a date in UTC is held against the local day.
    return floorTo(this.wall, 'day').getTime() === floorTo(toWall(new Date()), 'day').getTime();
  }

  toISOString(): string {
    return this.instant.toISOString();
  }

  format(pattern?: string): string {
    const [{ wall }, format] = [this, pattern || unsupported('no format')];
    const text = tokensOf(format, '\\[[^\\]]+\\]|([a-zA-Z])\\1*|[^]')
      .map((token) => {
        const quoted = rewritten(token, '^\\[([^]+)\\]$', '$1');
        return quoted !== token || token === 'T' ? quoted : printed(wall, token, 'Y', 'D');
      })
      .join('');
    const sample = `0123456789${rewritten(format, '[^,]', '')}`;
    assumeSetting(
      'locale has digits or commas of its own',
      `(dayjs) => dayjs(0).format('[${sample}]') === '${sample}'`,
    );
    return isInvalid(this.instant)
      ? setting('text for an invalid date', '(dayjs) => dayjs(NaN).format()', 'Invalid Date')
      : text;
  }
}

export function create(value?: unknown, format?: unknown): Dayjs {
  none(format, 'a format');
  return new Dayjs(dateIn(value, false), value instanceof Wrapper && value.inUtc);
}

export function utc(value?: unknown, format?: unknown): Dayjs {
  none(format, 'a format');
  return new Dayjs(dateIn(value, true), true);
}

export const unix = (seconds: number): Dayjs => create(seconds * 1000);
