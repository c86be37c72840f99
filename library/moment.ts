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
  type Unit,
} from './calendar.js';
import { printed } from './format.js';
import {
  assumeSetting,
  hasForm,
  hundredAnd,
  ifValid,
  isBound,
  isInvalid,
  isKnownWhole,
  isText,
  numberFrom,
  orFail,
  rewritten,
  setting,
  shift,
  tokensOf,
  unsupported,
} from './intrinsics.js';
import { readAsMoment } from './text.js';
import { dateOf, none, unitOf, Wrapper } from './wrapper.js';

const hasNoDefaultZone = (): true => assumeSetting('default zone is set', '(moment) => !moment(0).tz?.()');

const dateIn = (value: unknown, inUtc: boolean): Date =>
  dateOf(value, (given) => {
    if (!inUtc && isText(given)) hasNoDefaultZone();
    return readAsMoment(given, inUtc);
  });

const digitsAt = (text: string, start: number): number => hundredAnd(text.slice(start, start + 2)) - 100;

/** The milliseconds of a duration such as '01:30' or '01:30:00', and NaN for other text. */
const clockTime = (text: string): number =>
  hasForm(text, '##:## ##:##:##')
    ? digitsAt(text, 0) * HOUR + digitsAt(text, 3) * MINUTE + digitsAt(text + ':00', 6) * SECOND
    : NaN;

/** The same, with 0 for text that is no duration and for a number. */
const timeIn = (text: string): number =>
  orFail(clockTime(text), hasForm(text, '*#:#* P*#* [+-]P*#*'), 'a duration in text that is not hh:mm or hh:mm:ss') ||
  0;

/** A part of the duration that the real library makes of text. */
const partOf = (text: string, unit: Unit, part: string): number =>
  numberFrom(`(moment, text) => moment.duration(text, '${unit}')._${part}`, text);

/** Halves go away from zero. */
const rounded = (amount: number): number =>
  isKnownWhole(amount) ? amount : Math.sign(amount) * Math.round(Math.abs(amount));

class Moment extends Wrapper {
  at(instant: Date, inUtc: boolean): this {
    return new Moment(instant, inUtc) as this;
  }

  protected dateOf(value: unknown): Date {
    return dateIn(value, false);
  }

  protected countsInUtc(): boolean {
    return this.inUtc;
  }

  protected countsInvalidAsZero(): boolean {
    return false;
  }

  private plus(amount: number, unit: Unit): this {
    const { instant, inUtc } = this;
    const months = MONTHS[unit];
    if (!months && unit !== 'day' && unit !== 'week')
      return this.at(later(instant, amount * (LENGTHS[unit] as number)), inUtc);
    const count = rounded(amount * (months ?? (unit === 'week' ? 7 : 1)));
    return this.at(
      unlessZero(count, instant, months ? monthsLater(instant, count, inUtc) : daysLater(instant, count, inUtc), inUtc),
      inUtc,
    );
  }

  /** Text is a number of the unit, or a duration of its own. */
  private plusText(text: string, unit: Unit, sign: number): this {
    if (isBound(text))
      return this.plus(sign * partOf(text, unit, 'months'), 'month')
        .plus(sign * partOf(text, unit, 'days'), 'day')
        .plus(sign * partOf(text, unit, 'milliseconds'), 'millisecond');
    return this.plus(sign * (Number(text) || 0), unit).plus(sign * timeIn(text ?? ''), 'millisecond');
  }

  add(given: number | string, name?: string): this {
    if (isText(given)) return this.plusText(given as string, unitOf(name), 1);
    if (typeof (given ?? 0) === 'object') unsupported('an object or a duration');
    // It adds nothing for NaN.
    return this.plus(isNaN(given as number) ? 0 : Number(given), unitOf(name));
  }

  override subtract(given: number | string, name?: string): this {
    return isText(given) ? this.plusText(given as string, unitOf(name), -1) : this.add(-given, name);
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

  isBetween(from: unknown, to: unknown, name?: string, given?: string): boolean {
    const ends = given || '()';
    const isAfter = ends === '()' || ends === '(]' ? this.isAfter(from, name) : this.isSameOrAfter(from, name);
    return isAfter && (ends === '()' || ends === '[)' ? this.isBefore(to, name) : this.isSameOrBefore(to, name));
  }

  toISOString(keepsOffset?: unknown): string | null {
    none(keepsOffset, 'an argument');
    return ifValid(this.instant, () => this.instant.toISOString(), null);
  }

  format(pattern?: string): string {
    const [{ wall }, format] = [this, pattern || unsupported('no format')];
    // It drops a line break that is not in brackets, and the backslash before a character.
    const text = tokensOf(format, '\\[[^[]*\\]|\\\\(?:[^a-zA-Z\\n]|T|[a-zA-Z]+)|([a-zA-Z])\\1*|.')
      .map((token) => {
        const quoted = rewritten(token, '^\\[([^]*)\\]$|^\\\\([^\\\\]|HH|hh|mm|ss|MM|DD|YY|YYYY|SSS)?\\\\?$', '$1$2');
        return quoted !== token || token === 'T' ? quoted : printed(wall, token, 'Y', 'D');
      })
      .join('');
    const sample = `0123456789${rewritten(format, '[^,]', '')}`;
    assumeSetting(
      'locale has digits or commas of its own',
      `(moment) => moment(0).format('[${sample}]') === '${sample}'`,
    );
    return isInvalid(this.instant)
      ? setting('text for an invalid date', '(moment) => moment(NaN).format()', 'Invalid date')
      : text;
  }
}

export function create(value?: unknown, format?: unknown): Moment {
  none(format, 'a format');
  hasNoDefaultZone();
  return new Moment(dateIn(value, false), value instanceof Wrapper && value.inUtc);
}

export function utc(value?: unknown, format?: unknown): Moment {
  none(format, 'a format');
  return new Moment(dateIn(value, true), true);
}

export const unix = (seconds: number): Moment => create(seconds * 1000);

class Duration {
  constructor(private readonly given: number | string) {}

  /** `size` is the length of the unit that `method` counts in. */
  private as(method: string, size: number): number {
    const { given } = this;
    if (!isText(given)) return size === 1 ? Number(given ?? 0) : Number(given ?? 0) / size;
    const text = given as string;
    if (isBound(text)) return numberFrom(`(moment, text) => moment.duration(text).${method}()`, text);
    return ((Number(text) || 0) + timeIn(text ?? '')) / size;
  }

  asMilliseconds(): number {
    return this.as('asMilliseconds', 1);
  }

  asSeconds(): number {
    return this.as('asSeconds', SECOND);
  }

  asMinutes(): number {
    return this.as('asMinutes', MINUTE);
  }

  asHours(): number {
    return this.as('asHours', HOUR);
  }

  asDays(): number {
    return this.as('asDays', DAY);
  }
}

export function duration(given: number | string, unit?: unknown): Duration {
  none(unit, 'a unit');
  return new Duration(given);
}
