// The rules for everyday getters: helpers, structures, lists, JSON, dates and libraries. grammar.mjs explains the notation.
import { rules } from './grammar.mjs';

const helpers = [
  ...rules('num', 4, 'carries', [
    'clamped(#num, #num)',
    'Money.net({ gross: #num })',
    'Money.net({ gross: #num, rate: #num })',
    'new Range(#num, #num).grown(#small).size',
  ]),
  ...rules('T', 4, 'carries', [
    'orElse(#T_, #T)',
    'pair(#T, #str).first',
    '(#test ? { v: #T } : { v: #T, w: 1 }).v',
    '[#T, #T].reverse()[0]',
  ]),
  ...rules('T_', 3, 'carries', [
    '(#test ? pair(#T, 1) : null)?.first',
    '[#T_, #T_].filter(isThere)[0]',
    '[#T_, #T, #T_].filter(isThere).at(-2)',
  ]),
  ...rules('str', 3, '', ['listed(#str_, #test ? #str : null)', 'guarded(#str)']),
  ...rules('int', 2, 'carries', ['GRID[#mood][#mood]', 'Math.round(setting("max")) + #int']),
  ...rules('bool', 3, '', ['isAmong(#str, #str)', 'isAmong(#str, [#str, #str])', '_.isNil(#str_)', '_.isEmpty(#str_)']),
];

const text = [
  ...rules('str', 3, '', ['modest(#num).toFixed(2)', 'modest(#num).toFixed()']),
  ...rules('num', 2, '', [
    'parseFloat(#str) || 0',
    'parseInt(#str) || 0',
    'parseInt(#numeral, 10) || 0',
    '_.round(modest(#num), 2)',
    'Number(modest(#num).toFixed(1))',
  ]),
  ...rules('str_', 2, '', ['#str.match(/^([a-z]+)( ?)/)?.[1]']),
  ...rules('int', 2, '', ["#str.split(' ').filter((part) => part === 'a').length"]),
];

const dates = [
  ...rules('date', 3, '', [
    ...['UTCMonth', 'UTCDate', 'Hours', 'Month'].map(
      (field) => `new Date(new Date(near(#date)).set${field}(few(#int)))`,
    ),
    ...['addDays', 'addMonths', 'subHours'].map((name) => `fns.${name}(near(#date), few(#int))`),
    ...['startOfDay', 'endOfMonth', 'startOfWeek'].map((name) => `fns.${name}(near(#date))`),
    'monthsOn(near(#date), few(#int))',
    'new Date(near(#date).toISOString())',
  ]),
  ...rules('int', 1.5, '', [
    ...['Days', 'Months', 'Years', 'Hours'].map((unit) => `fns.differenceIn${unit}(near(#date), near(#date))`),
    "dayjs(near(#date)).diff(near(#date), 'month')",
    'near(#date).getFullYear()',
  ]),
];

const documents = [
  ...rules('bool', 3, '', [
    '#doc.labels.some((label) => label === #str)',
    '#doc.scores.every((score) => score > #num)',
    "'extra' in #doc",
  ]),
  ...rules('num', 3, 'carries', ['#doc.scores.reduce((sum, score) => sum + score, #num)']),
  ...rules('str', 3, '', [
    '#doc.labels.map((label) => label + #str).join(#separator)',
    '[...new Set(#doc.labels)].join()',
  ]),
  ...rules('str_', 2, '', ['#doc.labels[#small] as string | undefined', '#doc.labels.find((label) => label !== #str)']),
  ...rules('int', 1, '', ['Object.keys(#doc).length']),
];

const relations = [
  ...rules('list', 1, '', [
    '#list.toSorted((a, b) => a.k - b.k || b.id - a.id)',
    '#list.slice(1)',
    '#list.slice(0, 2)',
    '#list.toReversed()',
  ]),
  ...rules('int', 3, '', ['new Set(#list.map(($c) => @str)).size', '#list.flatMap((one) => one.children).length']),
  ...rules('num', 3, 'carries', ['#list.reduce((sum, $c) => sum + @num, #num)', 'totalOf(#list, ($c) => @num)']),
  ...rules('int_', 2, '', ['_.maxBy(#list, (one) => one.j)?.id']),
];

export const everydayRules = (related) => [...helpers, ...text, ...dates, ...documents, ...(related ? relations : [])];

export const libraryImports = "import * as fns from 'date-fns'; import dayjs from 'dayjs'; import _ from 'lodash';";

/** The functions that the rules call. `near`, `few` and `modest` keep values to those of an ordinary application. */
export const everydayConstants = `
export const near = (date: Date) => (Math.abs(date.getTime()) < 1e13 ? date : new Date(0));
export const few = (count: number) => (Math.abs(count) < 100 ? count : 13);
export const modest = (value: number) => (Math.abs(value) < 1e9 ? value : 1.005);
export const clamped = (value: number, most: number) => (value > most ? most : value);
export const orElse = <T>(value: T | null | undefined, fallback: T): T => value ?? fallback;
export const isThere = <T>(value: T | null | undefined): value is T => value != null;
export const pair = <A, B>(first: A, second: B) => ({ first, second });
export const Money = { net: ({ gross, rate = 0.2 }: { gross: number; rate?: number }) => gross - rate };
export class Range {
  constructor(readonly from: number, readonly to: number) {}
  get size() { return this.from < this.to ? this.to : this.from; }
  grown(by: number) { return new Range(this.from, this.to + by); }
}
export const listed = (...words: (string | null | undefined)[]) => {
  const kept: string[] = [];
  for (const word of words) if (word) kept.push(word);
  return kept.join('+');
};
export const guarded = (text: string) => { if (text === 'A') throw new Error('no answer'); return text; };
export const isAmong = (text: string, wanted: string | string[]) => (Array.isArray(wanted) ? wanted : [wanted]).includes(text);
export const monthsOn = (date: Date, months: number) => { const moved = new Date(date); moved.setMonth(moved.getMonth() + months); return moved; };
export const totalOf = <T>(items: T[], amount: (item: T) => number) => { let sum = 0; items.forEach((item) => { sum += amount(item); }); return sum; };
export const GRID = { low: { low: 1, high: 2, Mid: 3, '': 4 }, high: { low: 0, high: -1, Mid: 0, '': 9 }, Mid: { low: 5, high: 5, Mid: 6, '': 7 }, '': { low: 8, high: 0, Mid: 0, '': 1 } } as const;
export const setting = (key: string) => new Map([['max', 7]]).get(key) as number;
`;
