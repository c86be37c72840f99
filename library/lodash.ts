/** Lodash 4. */
import { hasSize, indexFor, isKnownWhole, isRow, isText, movePoint, rewritten, unsupported } from './intrinsics.js';

type List<T> = readonly T[] | null | undefined;
type Picker<T, R> = ((item: T) => R) | string;

const items = <T>(list: List<T>): readonly T[] => list ?? [];

/** A name stands for the function that reads it. */
function pick<T, R>(item: T, picker: Picker<T, R>): R {
  if (typeof picker !== 'string')
    return typeof picker === 'function' ? picker(item) : unsupported('a pattern in place of a function');
  if (rewritten(picker, '[.[]', '') !== picker) unsupported('a path in place of a name');
  return (item as Record<string, R>)?.[picker];
}

export const isNil = (value: unknown): boolean => value == null;
export const isNull = (value: unknown): boolean => value === null;
export const isUndefined = (value: unknown): boolean => value === undefined;
export const isString = (value: unknown): boolean => typeof value === 'string';
export const isNumber = (value: unknown): boolean => typeof value === 'number';
export const defaultTo = <T>(value: T, fallback: T): T => (value == null || Number.isNaN(value) ? fallback : value);

export function isEmpty(value: unknown): boolean {
  if (value == null || value instanceof Date) return true;
  if (typeof value === 'string') return value === '';
  if (isRow(value)) return false;
  if (hasSize(value)) return (value as Set<unknown>).size === 0;
  if (Array.isArray(value)) return value.length === 0;
  return typeof value !== 'object' || Object.keys(value).length === 0;
}

export function clamp(value: number, lower?: number, upper?: number): number {
  if (upper === undefined) return lower === undefined ? Number(value) : Math.min(value, lower || 0);
  return lower === undefined ? Math.min(value, upper || 0) : Math.max(Math.min(value, upper || 0), lower || 0);
}

/** It moves the point in the text of the number, so 1.005 rounds up. */
function rounding(value: number, precision: number, whole: (value: number) => number): number {
  const places = Math.trunc(precision);
  if (places === 0 || (places > 0 && isKnownWhole(value))) return whole(value);
  return places > 0 ? whole(movePoint(value, places)) / 10 ** places : unsupported('a negative precision');
}

export const round = (value: number, places = 0): number => rounding(value, places, (x) => Math.round(x));
export const floor = (value: number, places = 0): number => rounding(value, places, (x) => Math.floor(x));
export const ceil = (value: number, places = 0): number => rounding(value, places, (x) => Math.ceil(x));

/** It skips what is undefined. With nothing else in the list it gives undefined, and with one null it gives that. */
export function sum(list: List<number | null | undefined>): number | string | null | undefined {
  const all = items(list);
  const total = all.reduce<number>((before, item) => before + (item ?? 0), 0);
  // It joins strings, and does not start from 0.
  if (isText(total)) return (total as unknown as string).slice(1);
  if (!all.some((item) => item == null)) return total;
  const known = all.filter((item) => item !== undefined);
  return known.length === 0 ? undefined : known.length === 1 && known.includes(null) ? null : total;
}

/** Only this one gives its callback more than the item. */
export const map = <T, R>(list: List<T>, picker: ((item: T, index: number, all: List<T>) => R) | string): R[] =>
  items(list).map((item, index) =>
    typeof picker === 'function' ? picker(item, indexFor(picker, index), list) : pick<T, R>(item, picker),
  );

const picked = <T, R>(list: List<T>, picker: Picker<T, R>): R[] => items(list).map((item) => pick(item, picker));

export const sumBy = <T>(list: List<T>, picker: Picker<T, number>): ReturnType<typeof sum> => sum(picked(list, picker));
export const mean = (list: List<number>): number => Number(sum(list)) / items(list).length;
export const meanBy = <T>(list: List<T>, picker: Picker<T, number>): number => mean(picked(list, picker));

/** The first of the best. It passes over a key that is missing. */
function best<T>(list: List<T>, picker: Picker<T, number>, sign: number): T | undefined {
  const key = (item: T): number => pick(item, picker);
  const order = (a: T, b: T): number => (key(a) > key(b) ? -sign : key(a) < key(b) ? sign : 0);
  return items(list)
    .filter((item) => key(item) != null && !Number.isNaN(key(item)))
    .toSorted(order)[0];
}

export const maxBy = <T>(list: List<T>, picker: Picker<T, number>): T | undefined => best(list, picker, 1);
export const minBy = <T>(list: List<T>, picker: Picker<T, number>): T | undefined => best(list, picker, -1);
export const max = (list: List<number>): number | undefined => best(list, (item) => item, 1);
export const min = (list: List<number>): number | undefined => best(list, (item) => item, -1);

export const uniq = <T>(list: List<T>): T[] => [...new Set(items(list))];
export const compact = <T>(list: List<T>): T[] => items(list).filter(Boolean);
export const head = <T>(list: List<T>): T | undefined => items(list)[0];
export const first = head;
export const last = <T>(list: List<T>): T | undefined => items(list).at(-1);
