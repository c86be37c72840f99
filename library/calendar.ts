/** What the date libraries have in common. */
import { floorTo, fromWall, isKnownWhole, isUtc, plusMonths, shift, toWall, type Period } from './intrinsics.js';

export const SECOND = 1000;
export const MINUTE = 60_000;
export const HOUR = 3_600_000;
export const DAY = 86_400_000;
export const WEEK = 604_800_000;

export type Unit = Period | 'quarter' | 'week' | 'millisecond';

export const LENGTHS: Readonly<Record<string, number | undefined>> = {
  millisecond: 1,
  second: SECOND,
  minute: MINUTE,
  hour: HOUR,
  day: DAY,
  week: WEEK,
};
export const MONTHS: Readonly<Record<string, number | undefined>> = { month: 1, quarter: 3, year: 12 };

export const wallOf = (date: Date, utc: boolean): Date => (utc ? date : toWall(date));
export const instantOf = (wall: Date, utc: boolean): Date => (utc ? wall : fromWall(wall));

export const between = (later: Date, earlier: Date): number => later.getTime() - earlier.getTime();

export const later = (date: Date, milliseconds: number): Date =>
  isKnownWhole(milliseconds) ? shift(date, milliseconds) : new Date(date.getTime() + milliseconds);

/** A setter truncates the sum of a field and an amount. This is how much the field then moves. */
export const moved = (field: number, amount: number): number =>
  isKnownWhole(amount) ? amount : Math.trunc(field + amount) - field;

/** Adding nothing keeps a date in the second run of a repeated hour, which a trip through its wall would not. */
export const unlessZero = (amount: number, date: Date, changed: Date, utc: boolean): Date =>
  utc || isUtc() || Number(amount) !== 0 ? changed : date;

export const daysLater = (date: Date, days: number, utc: boolean): Date =>
  instantOf(shift(wallOf(date, utc), days * DAY), utc);

export const monthsLater = (date: Date, months: number, utc: boolean): Date =>
  instantOf(plusMonths(wallOf(date, utc), months), utc);

export function startOfWall(wall: Date, unit: Unit, firstDay = 0): Date {
  if (unit === 'millisecond') return wall;
  if (unit === 'week') return shift(floorTo(wall, 'day'), ((wall.getUTCDay() + 7 - firstDay) % 7) * -DAY);
  return unit === 'quarter' ? plusMonths(floorTo(wall, 'month'), 0 - (wall.getUTCMonth() % 3)) : floorTo(wall, unit);
}

/** The start of the period after the one that starts at `start`. */
export function nextStart(start: Date, unit: Unit): Date {
  const months = MONTHS[unit];
  return months ? plusMonths(start, months) : shift(start, LENGTHS[unit] as number);
}

export const endOfWall = (wall: Date, unit: Unit, firstDay = 0): Date =>
  shift(nextStart(startOfWall(wall, unit, firstDay), unit), -1);

export const calendarMonths = (wall: Date, other: Date): number =>
  (wall.getUTCFullYear() - other.getUTCFullYear()) * 12 + (wall.getUTCMonth() - other.getUTCMonth());

/** The whole months from `other` to `date`, as dayjs and moment count them: from the one with the later day of the month. */
export function wholeMonths(date: Date, other: Date, utc: boolean): number {
  const months = calendarMonths(wallOf(date, utc), wallOf(other, utc));
  const rest =
    wallOf(date, utc).getUTCDate() < wallOf(other, utc).getUTCDate()
      ? between(date, monthsLater(other, months, utc))
      : between(monthsLater(date, 0 - months, utc), other);
  return months + (months > 0 && rest < 0 ? -1 : months < 0 && rest > 0 ? 1 : 0);
}

export const daysInMonth = (wall: Date): number => endOfWall(wall, 'month').getUTCDate();
