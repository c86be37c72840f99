/** date-fns 2, 3 and 4. */
import {
  between,
  calendarMonths,
  DAY,
  daysInMonth,
  daysLater,
  endOfWall,
  HOUR,
  later,
  MINUTE,
  monthsLater,
  moved,
  SECOND,
  startOfWall,
  unlessZero,
  WEEK,
  type Unit,
} from './calendar.js';
import { printed } from './format.js';
import {
  floorTo,
  fromWall,
  isInvalid,
  isText,
  isUtc,
  majorVersion,
  rewritten,
  setting,
  tokensOf,
  toWall,
  unsupported,
} from './intrinsics.js';
import { readAsDate, readStrictly } from './text.js';

type Given = Date | number | string;

/** Options can name a zone, a locale or a way of rounding. */
const plain = (options: unknown): void => {
  if (options !== undefined) unsupported('options');
};

export function toDate(value: Given, options?: unknown): Date {
  plain(options);
  // Version 2 takes no text, and only version 4 takes null for 1970.
  if (majorVersion() === 2 && isText(value)) return new Date(NaN);
  if (majorVersion() < 4) return readAsDate(value);
  return isText(value) ? (value === null ? new Date(0) : readAsDate(value)) : new Date(value);
}

/** Version 2 drops the fraction of an amount before anything else, and takes null for NaN. */
const counted = (amount: number): number => (majorVersion() === 2 ? Math.trunc(amount ?? NaN) : amount);

export function parseISO(text: string, options?: unknown): Date {
  plain(options);
  return readStrictly(text, 'all', '(parseISO, text) => parseISO(text)');
}

const wall = (value: Given, options?: unknown): Date => toWall(toDate(value, options));

export const getTime = (value: Given): number => toDate(value).getTime();
export const getUnixTime = (value: Given): number =>
  majorVersion() === 2 ? Math.floor(getTime(value) / 1000) : Math.trunc(getTime(value) / 1000);
export const fromUnixTime = (seconds: number, options?: unknown): Date => toDate(counted(seconds) * 1000, options);
export const isValid = (value: unknown): boolean =>
  (value instanceof Date || typeof value === 'number') && !isNaN(getTime(value));

export const getYear = (value: Given, options?: unknown): number => wall(value, options).getUTCFullYear();
export const getMonth = (value: Given, options?: unknown): number => wall(value, options).getUTCMonth();
export const getDate = (value: Given, options?: unknown): number => wall(value, options).getUTCDate();
export const getDay = (value: Given, options?: unknown): number => wall(value, options).getUTCDay();
export const getHours = (value: Given, options?: unknown): number => wall(value, options).getUTCHours();
export const getMinutes = (value: Given, options?: unknown): number => wall(value, options).getUTCMinutes();
export const getSeconds = (value: Given, options?: unknown): number => wall(value, options).getUTCSeconds();
export const getQuarter = (value: Given, options?: unknown): number => Math.trunc(getMonth(value, options) / 3) + 1;
export const getDaysInMonth = (value: Given, options?: unknown): number => daysInMonth(wall(value, options));
export const isWeekend = (value: Given, options?: unknown): boolean => [0, 6].includes(getDay(value, options));

// Adding

export function addDays(value: Given, days: number, options?: unknown): Date {
  const [date, amount] = [toDate(value, options), counted(days)];
  return unlessZero(amount, date, daysLater(date, moved(getDate(date), amount), false), false);
}

export function addMonths(value: Given, months: number, options?: unknown): Date {
  const [date, amount] = [toDate(value, options), counted(months)];
  return unlessZero(amount, date, monthsLater(date, moved(getMonth(date) + 1, amount), false), false);
}

export const addMilliseconds = (value: Given, amount: number, options?: unknown): Date =>
  later(toDate(value, options), counted(amount));
export const addSeconds = (value: Given, amount: number, options?: unknown): Date =>
  later(toDate(value, options), counted(amount) * SECOND);
export const addMinutes = (value: Given, amount: number, options?: unknown): Date =>
  later(toDate(value, options), counted(amount) * MINUTE);
export const addHours = (value: Given, amount: number, options?: unknown): Date =>
  later(toDate(value, options), counted(amount) * HOUR);
export const addWeeks = (value: Given, amount: number, options?: unknown): Date =>
  addDays(value, counted(amount) * 7, options);
export const addQuarters = (value: Given, amount: number, options?: unknown): Date =>
  addMonths(value, counted(amount) * 3, options);
export const addYears = (value: Given, amount: number, options?: unknown): Date =>
  addMonths(value, counted(amount) * 12, options);

export const subMilliseconds = (value: Given, amount: number, options?: unknown): Date =>
  addMilliseconds(value, -counted(amount), options);
export const subSeconds = (value: Given, amount: number, options?: unknown): Date =>
  addSeconds(value, -counted(amount), options);
export const subMinutes = (value: Given, amount: number, options?: unknown): Date =>
  addMinutes(value, -counted(amount), options);
export const subHours = (value: Given, amount: number, options?: unknown): Date =>
  addHours(value, -counted(amount), options);
export const subDays = (value: Given, amount: number, options?: unknown): Date =>
  addDays(value, -counted(amount), options);
export const subWeeks = (value: Given, amount: number, options?: unknown): Date =>
  addWeeks(value, -counted(amount), options);
export const subMonths = (value: Given, amount: number, options?: unknown): Date =>
  addMonths(value, -counted(amount), options);
export const subQuarters = (value: Given, amount: number, options?: unknown): Date =>
  addQuarters(value, -counted(amount), options);
export const subYears = (value: Given, amount: number, options?: unknown): Date =>
  addYears(value, -counted(amount), options);

type Duration = Partial<Record<'years' | 'months' | 'weeks' | 'days' | 'hours' | 'minutes' | 'seconds', number>>;

function addSigned(value: Given, duration: Duration, sign: number, options: unknown): Date {
  const { years = 0, months = 0, weeks = 0, days = 0, hours = 0, minutes = 0, seconds = 0 } = duration;
  const part = (amount: number): number => (majorVersion() === 2 ? Math.trunc(amount || 0) : amount);
  const [allMonths, allDays] = [part(months) + part(years) * 12, part(days) + part(weeks) * 7];
  // Adding passes over a step whose amounts are both NaN or nothing. Subtracting does not.
  const step = (total: number, first: number, second: number): number =>
    sign > 0 && isInvalid(total) && !first && !second ? 0 : total;
  const inMonths = addMonths(value, sign * step(allMonths, months, years), options);
  const time = part(seconds) + (part(minutes) + part(hours) * 60) * 60;
  return later(addDays(inMonths, sign * step(allDays, days, weeks)), sign * time * 1000);
}

export const add = (value: Given, duration: Duration, options?: unknown): Date =>
  addSigned(value, duration, 1, options);
export const sub = (value: Given, duration: Duration, options?: unknown): Date =>
  addSigned(value, duration, -1, options);

// Starts and ends

const start = (value: Given, unit: Unit, options: unknown): Date => fromWall(startOfWall(wall(value, options), unit));
const end = (value: Given, unit: Unit, options: unknown): Date => fromWall(endOfWall(wall(value, options), unit));

export const startOfMinute = (value: Given, options?: unknown): Date => start(value, 'minute', options);
export const endOfMinute = (value: Given, options?: unknown): Date => end(value, 'minute', options);
export const startOfHour = (value: Given, options?: unknown): Date => start(value, 'hour', options);
export const endOfHour = (value: Given, options?: unknown): Date => end(value, 'hour', options);
export const startOfDay = (value: Given, options?: unknown): Date => start(value, 'day', options);
export const endOfDay = (value: Given, options?: unknown): Date => end(value, 'day', options);
export const startOfMonth = (value: Given, options?: unknown): Date => start(value, 'month', options);
export const endOfMonth = (value: Given, options?: unknown): Date => end(value, 'month', options);
export const startOfQuarter = (value: Given, options?: unknown): Date => start(value, 'quarter', options);
export const endOfQuarter = (value: Given, options?: unknown): Date => end(value, 'quarter', options);
export const startOfYear = (value: Given, options?: unknown): Date => start(value, 'year', options);
export const endOfYear = (value: Given, options?: unknown): Date => end(value, 'year', options);
export const startOfToday = (options?: unknown): Date => startOfDay(new Date(), options);
export const endOfToday = (options?: unknown): Date => endOfDay(new Date(), options);

/** `source` finds the first day that `setDefaultOptions` has set. */
function firstDayIn(options: { weekStartsOn?: number } | undefined, source: string): number {
  if (options !== undefined && Object.keys(options).join() !== 'weekStartsOn')
    unsupported('an option other than weekStartsOn');
  return options?.weekStartsOn ?? setting('first day of the week', source, 0);
}

export const startOfWeek = (value: Given, options?: object): Date =>
  fromWall(startOfWall(wall(value), 'week', firstDayIn(options, '(f) => f(new Date()).getDay()')));
export const endOfWeek = (value: Given, options?: object): Date =>
  fromWall(endOfWall(wall(value), 'week', firstDayIn(options, '(f) => (f(new Date()).getDay() + 1) % 7')));

// Comparing

export const isBefore = (value: Given, other: Given): boolean => getTime(value) < getTime(other);
export const isAfter = (value: Given, other: Given): boolean => getTime(value) > getTime(other);
export const isEqual = (value: Given, other: Given): boolean => getTime(value) === getTime(other);
export const isPast = (value: Given): boolean => getTime(value) < Date.now();
export const isFuture = (value: Given): boolean => getTime(value) > Date.now();
export const compareAsc = (value: Given, other: Given): number => Math.sign(getTime(value) - getTime(other));
export const compareDesc = (value: Given, other: Given): number => compareAsc(other, value);

export function isWithinInterval(
  value: Given,
  { start: from, end: to }: { start: Given; end: Given },
  options?: unknown,
): boolean {
  const time = getTime(toDate(value, options));
  return (time >= getTime(from) && time <= getTime(to)) || (time >= getTime(to) && time <= getTime(from));
}

const same = (value: Given, other: Given, unit: Unit, options: unknown): boolean =>
  startOfWall(wall(value, options), unit).getTime() === startOfWall(wall(other), unit).getTime();

export const isSameDay = (value: Given, other: Given, options?: unknown): boolean => same(value, other, 'day', options);
export const isSameMonth = (value: Given, other: Given, options?: unknown): boolean =>
  same(value, other, 'month', options);
export const isSameYear = (value: Given, other: Given, options?: unknown): boolean =>
  same(value, other, 'year', options);
export const isToday = (value: Given, options?: unknown): boolean => same(value, new Date(), 'day', options);
export const isThisMonth = (value: Given, options?: unknown): boolean => same(value, new Date(), 'month', options);
export const isThisYear = (value: Given, options?: unknown): boolean => same(value, new Date(), 'year', options);
export const isTomorrow = (value: Given, options?: unknown): boolean =>
  same(value, addDays(new Date(), 1), 'day', options);
export const isYesterday = (value: Given, options?: unknown): boolean =>
  same(value, addDays(new Date(), -1), 'day', options);

// Differences

export const differenceInMilliseconds = (value: Given, other: Given): number => getTime(value) - getTime(other);

const whole = (value: Given, other: Given, unit: number, options: unknown): number =>
  Math.trunc(between(toDate(value, options), toDate(other)) / unit);

export const differenceInSeconds = (value: Given, other: Given, options?: unknown): number =>
  whole(value, other, SECOND, options);
export const differenceInMinutes = (value: Given, other: Given, options?: unknown): number =>
  whole(value, other, MINUTE, options);
export const differenceInHours = (value: Given, other: Given, options?: unknown): number =>
  whole(value, other, HOUR, options);
export const differenceInCalendarDays = (value: Given, other: Given, options?: unknown): number =>
  whole(floorTo(wall(value, options), 'day'), floorTo(wall(other), 'day'), DAY, undefined);
export const differenceInCalendarMonths = (value: Given, other: Given, options?: unknown): number =>
  calendarMonths(wall(value, options), wall(other));
export const differenceInCalendarYears = (value: Given, other: Given, options?: unknown): number =>
  getYear(value, options) - getYear(other);

export function differenceInDays(value: Given, other: Given, options?: unknown): number {
  if (isUtc()) return whole(value, other, DAY, options);
  const days = differenceInCalendarDays(value, other, options);
  // The time of day may not exist on the other's day, and is then an hour later.
  const rest = between(toWall(daysLater(toDate(value), 0 - days, false)), wall(other));
  return lessPart(days, rest);
}

/** One nearer to zero, if what is left over points the other way. */
const lessPart = (count: number, rest: number): number =>
  count + (count > 0 && rest < 0 ? -1 : count < 0 && rest > 0 ? 1 : 0);

export const differenceInWeeks = (value: Given, other: Given, options?: unknown): number =>
  isUtc() ? whole(value, other, WEEK, options) : Math.trunc(differenceInDays(value, other, options) / 7);

/** Its place in a year, which compares as it would in a leap year. */
const inYear = (date: Date): number => date.getUTCMonth() * 31 * DAY + between(date, floorTo(date, 'month'));

export function differenceInYears(value: Given, other: Given, options?: unknown): number {
  const [years, rest] = [differenceInCalendarYears(value, other, options), inYear(wall(value)) - inYear(wall(other))];
  if (isUtc()) return lessPart(years, rest);
  // In a repeated hour the clock can run against the instants, and it then counts a year back.
  const sign = compareAsc(value, other);
  return years - (sign * rest < 0 ? sign : 0);
}

export function differenceInMonths(value: Given, other: Given, options?: unknown): number {
  const months = differenceInCalendarMonths(value, other, options);
  const back = new Date(toDate(value));
  // It takes the end of February for the 30th, and lets both changes run over into the next month.
  if (back.getMonth() === 1 && back.getDate() > 27) back.setDate(30);
  back.setMonth(back.getMonth() - months);
  const endsOneMonth = months === 1 && getDate(value) === getDaysInMonth(value);
  return endsOneMonth ? 1 : lessPart(months, between(back, toDate(other)));
}

/** Two quotes stand for one, and a quote that is not closed runs to the end. */
const QUOTED = "''|'(?:''|[^'])+(?:'|$)";

export function lightFormat(value: Given, pattern: string, options?: unknown): string {
  const date = wall(value, options);
  return tokensOf(pattern, `${QUOTED}|([a-zA-Z])\\1*|.`)
    .map((token) => {
      const text = rewritten(rewritten(token, "^'(?!'$)([^]*?)'?$", '$1'), "''", "'");
      return text === token ? printed(date, token, 'y', 'd') : text;
    })
    .join('');
}

/** It drops line breaks before it looks for tokens. */
export const format = (value: Given, pattern: string, options?: unknown): string =>
  lightFormat(value, rewritten(pattern, `(${QUOTED})|\\n`, '$1'), options);
