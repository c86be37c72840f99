// The expressions of the language, by result type. `#int` is a hole for an expression of that type.
//
// small   a whole number near zero, safe as a count      int    a whole number      num      any number
// big     a bigint                                       mood   an enum of strings  numeral  a decimal held as text
// T_      T, null or undefined                           T      in a generic rule, any one type
//
// Traits tell contract.mjs where the parity contract allows a difference:
// carries   NaN and Infinity pass through as NULL        inexact   the last digit is the database's own
// offsets   counts or orders characters                  casing    maps case
// `remainder` and `rounds` follow from a rule's text.
import { replaced, tested } from './patterns.mjs';
import { instants, texts, uuids } from './values.mjs';

export const rules = (type, weight, traits, templates) =>
  templates.map((template) => ({
    type,
    weight,
    template,
    traits: [
      ...traits.split(' '),
      / % /.test(template) && 'remainder',
      /\.(round|floor|ceil|trunc|isInteger)\(/.test(template) && 'rounds',
    ].filter(Boolean),
  }));

const each = (items, write) => items.split(' ').map(write);
const order = '< <= > >=';
const equality = '=== !==';

/** The types whose expressions may stand in for another type's. */
export const narrower = {
  int: ['small'],
  num: ['int'],
  str: ['mood', 'numeral'],
  int_: ['int'],
  num_: ['num', 'int_'],
  big_: ['big'],
  str_: ['str', 'mood_'],
  mood_: ['mood'],
  bool_: ['bool'],
  date_: ['date'],
  doc_: ['doc'],
};

export const literals = {
  small: ['0', '1', '2', '3', '-1', '-2', '5', 'LIMIT', 'Level.High'],
  int: ['7', '-7', '10', '100', '1_000', '0xff', '2147483647', '-2147483648', '3e9', 'LIMITS.max'],
  num: ['0.5', '-0.5', '0.1', '2.5', '-2.5', '1e-7', '1.5e3', 'Math.PI', 'Math.E', 'Math.SQRT2', 'RATE', 'outer.num'],
  big: ['0n', '1n', '-1n', '2n', '-7n', '10n', '9007199254740993n', 'outer.big'],
  str: [
    ...[...texts, ...uuids, '2025-01-01'].map((text) => JSON.stringify(text)),
    'GREETING',
    'Tone.Loud',
    'outer.str',
  ],
  mood: ["('low' as Mood)", "('Mid' as Mood)", "('' as Mood)"],
  numeral: ["'0.10'", "'12'"],
  bool: ['true', 'false', 'outer.bool'],
  date: [
    ...instants.map((instant) => `new Date('${instant}')`),
    'new Date(0)',
    'new Date(3e14)',
    'new Date(-7e13)',
    'outer.date',
  ],
  int_: ['(null as number | null)'],
  num_: ['outer.noNum', 'outer.someNum', '(undefined as number | undefined)'],
  big_: ['(null as bigint | null)'],
  str_: ['outer.noStr', '(null as string | null)'],
  mood_: ['(null as Mood | null)'],
  bool_: ['(null as boolean | null)'],
  date_: ['(null as Date | null)'],
};

const numbers = [
  ...rules('small', 2, 'carries', ['#int % 5', '-#small', '#small + #small', 'Math.sign(#num)', 'Math.min(#small, 3)']),
  ...rules('int', 3, 'carries', ['#int + #int', '#int - #int', '#int * #int', '#int % #int']),
  ...rules('int', 1, 'carries', [
    '-#int',
    '+#int',
    'Math.abs(#int)',
    'Math.min(#int, #int)',
    'Math.max(#int, #int, #int)',
  ]),
  ...rules(
    'int',
    2,
    'carries',
    each('round floor ceil trunc', (name) => `Math.${name}(#num)`),
  ),
  ...rules('int', 1, 'carries', ['Math.floor(#int / #int)', 'Math.trunc(#int / #int)', '#int_! + #int']),
  ...rules('int', 0.7, '', [...each('& | ^ << >> >>>', (op) => `#int ${op} #int`), '~#int', '#num | 0']),
  ...rules('int', 0.7, '', ['Number(#bool)', '+#bool', 'Number(#int_)', 'Number(#bool_)', 'Number(#big)']),
  ...rules('num', 3, 'carries', [...each('+ - * / %', (op) => `#num ${op} #num`), '#int / #int']),
  ...rules('num', 1, 'carries', ['-#num', 'Math.abs(#num)', 'Math.sqrt(#num)', 'Math.min(#num, #num)']),
  ...rules('num', 1, 'carries', ['Math.max(#num, #num)', '#num_! * #num', '#num - (#num_ as number)', 'Number(#num_)']),
  ...rules('num', 0.7, '', ['Number(#numeral)']),
  ...rules('num', 0.3, '', ['#num * 1e300', '#num * 1e-300']),
  ...rules('num', 0.7, 'inexact', ['#num ** #small', '#num ** #num', 'Math.pow(#num, #num)', '#num ** 2', '2 ** #num']),
  ...rules('num', 0.3, 'inexact carries', [
    ...each('exp log log2 log10 sin cos tan asin acos atan', (name) => `Math.${name}(#num)`),
    'Math.atan2(#num, #num)',
  ]),
  ...rules('big', 2, '', [...each('+ - * / %', (op) => `#big ${op} #big`), '-#big', 'BigInt(#int)']),
  ...rules(
    'bool',
    1,
    'carries',
    each(`${order} ${equality}`, (op) => `#num ${op} #num`),
  ),
  ...rules(
    'bool',
    0.7,
    'carries',
    each(`${order} ${equality}`, (op) => `#int ${op} #int`),
  ),
  ...rules('bool', 0.4, 'carries', [...each(order, (op) => `#num_! ${op} #num`), '#num_ === #num_', '#num_ !== #num']),
  ...rules('bool', 0.3, '', [...each(`${order} ${equality}`, (op) => `#big ${op} #big`), '#big > #int']),
  ...rules('bool', 0.7, 'carries', ['Number.isInteger(#num)', 'Number.isInteger(#num_)', 'Number.isFinite(#num)']),
];

const strings = [
  ...rules('str', 2, '', ['#str + #str', '`${#str} ${#str_}`', '`${#int}:${#bool}`']),
  ...rules('str', 0.5, '', ['#str + #int', '#int_ + #str', '#str + #str_', '#str + #bool_', '`${#big_}%`']),
  ...rules('str', 0.5, '', ['String(#int_)', 'String(#bool)', 'String(#str_)', 'String(#big)', '(#int).toString()']),
  ...rules('str', 1, 'offsets', [
    ...['#str.slice(#small)', '#str.slice(#small, #small)', '#str.slice(#num, #int)', '#str.charAt(#small)'],
    ...['#str.substring(#small)', '#str.substring(#small, #small)', '#str.substring(#int, #num)', '#str.charAt(#num)'],
    ...['#str.padStart(#small, #str)', '#str.padEnd(#small, #str)', "#str.padStart(6, '0')", '#str.padEnd(#small)'],
  ]),
  ...rules('str', 1, '', [...each('trim trimStart trimEnd', (name) => `#str.${name}()`), '#str.repeat(#small)']),
  ...rules('str', 1, '', ['#str.replace(#str, #plain)', '#str.replaceAll(#separator, #plain)']),
  ...rules('str', 0.5, '', ["#str.replaceAll(#str, '')", '#str.replace(#str, () => #str)']),
  ...rules('str', 1, 'casing', ['#str.toLowerCase()', '#str.toUpperCase()']),
  ...rules('str_', 2, 'offsets', ['#str.at(#small)', '#str.at(#num)', '#str[#small] as string | undefined']),
  ...rules('str_', 3, '', ['#str.split(#separator)[#index] as string | undefined', '#str_?.trim()']),
  ...rules('str_', 1, 'offsets', ['#str_?.slice(#small).trimEnd()']),
  ...rules('int', 2, 'offsets', ['#str.length', '#str.indexOf(#str)']),
  ...rules('int', 0.5, 'offsets', ['#str.indexOf(#str, #small)']),
  ...rules('int_', 2, 'offsets', ['#str_?.length', '#str_?.indexOf(#str)']),
  ...rules('bool', 2, '', [...each(equality, (op) => `#str ${op} #str`), '#str_ === #str_', '#str_ !== #str']),
  ...rules(
    'bool',
    0.7,
    'offsets',
    each(order, (op) => `#str ${op} #str`),
  ),
  ...rules(
    'bool',
    1.5,
    '',
    each('includes startsWith endsWith', (name) => `#str.${name}(#str)`),
  ),
  ...rules('bool', 1, '', ["#mood === 'low'", "#mood_ !== 'Mid'", '#mood === #mood_']),
  ...rules('bool_', 2, '', ['#str_?.startsWith(#str)']),
];

const collections = [
  ...rules('bool', 0.7, '', ['[#str, #str].includes(#str)', '[1, 2, #num].includes(#num)', 'NAMES.includes(#str)']),
  ...rules('bool', 0.5, '', ["['a', null, #str_].includes(#str_)", "['a', 'B', ''].includes(#str_!)"]),
  ...rules('str', 1, '', ["[#str_, #str].filter(Boolean).join(' ')", '[#str, #str_, #int].join(#separator)']),
  ...rules('str', 0.5, '', ["[#str_, #int_, #bool].filter(Boolean).join(', ')", 'LABELS[#mood]']),
  ...rules('int', 1, '', ['WEIGHTS[#mood]']),
  ...rules('num_', 2, '', ['PRICES[#str] as number | undefined']),
  ...rules('str_', 1, '', ['WORDS[#int] as string | undefined']),
];

const dates = [
  ...rules('int', 0.5, 'carries', [
    ...each('FullYear Month Date Day Hours Minutes Seconds Milliseconds', (part) => `#date.getUTC${part}()`),
    ...['#date.getTime()', '#date.getTime() - #date.getTime()', '+#date'],
  ]),
  ...rules('int_', 1, '', ['#date_?.getTime()', '#date_?.getUTCFullYear()']),
  ...rules('str', 1, '', ['#date.toISOString()']),
  ...rules('str_', 1, '', ['#date_?.toISOString()']),
  ...rules('date', 3, 'carries', ['new Date(#num)', 'new Date(#date.getTime() + #int)']),
  ...rules('bool', 0.7, 'carries', [
    ...each(order, (op) => `#date ${op} #date`),
    '#date.getTime() === #date.getTime()',
  ]),
  ...rules('bool', 0.4, 'carries', ['#date_! < #date']),
];

const logic = [
  ...rules('bool', 4, '', ['#bool && #bool', '#bool || #bool', '!#bool']),
  ...rules('bool', 1, '', ['#bool === #bool', '#bool_ !== #bool_', '#bool_ === true', '#bool_ !== false']),
  ...rules('T', 3, 'carries', ['#test ? #T : #T']),
  ...rules('T', 2, 'carries', ['#T_ ?? #T']),
  ...rules('T', 1, 'carries', ['#T_ || #T', '#T && #T']),
  ...rules('T', 0.3, 'carries', ['#T_!', '#T satisfies unknown']),
  ...rules('T_', 2, 'carries', ['#test ? #T : null', '#test ? undefined : #T', '#test ? #T_ : #T_']),
  ...rules('T_', 1, 'carries', ['#T_ ?? #T_', '#T_ && #T', '#T_ || null']),
  ...['num', 'big', 'str', 'bool', 'date'].flatMap((type) => [
    ...rules('bool', 0.3, 'carries', [`#${type}_ == null`, `#${type}_ != null`, `#${type}_ === null`]),
    ...rules('bool', 0.2, 'carries', [`#${type}_ !== undefined`, `!#${type}_`, `Boolean(#${type}_)`]),
  ]),
];

const documents = [
  ...rules('str', 1, '', ['#doc.theme']),
  ...rules('num', 1, '', ['#doc.size']),
  ...rules('int', 0.7, '', ['#doc.labels.length']),
  ...rules('bool', 0.7, '', ['#doc.on', '#doc.labels.includes(#str)', '#doc.scores.includes(#num)', '!#doc.inner']),
  ...rules('str_', 1, '', [
    '#doc.note',
    '#doc_?.theme',
    "#doc.inner?.['odd key']",
    '#doc.labels[0] as string | undefined',
  ]),
  ...rules('num_', 1, '', ['#doc.extra', '#doc_?.inner?.depth', '#doc_?.size']),
  ...rules('bool_', 1, '', ['#doc_?.on']),
];

const arrays = [
  ...rules('int', 1, '', ['#strs.length']),
  ...rules('bool', 1, '', ['#strs.includes(#str)']),
  ...rules('int_', 1, '', ['#nums_?.length']),
  ...rules('bool_', 1, '', ['#nums_?.includes(#num)']),
];

const patterns = [
  ...rules('bool', 3, 'offsets', ['#pattern.test(#str)']),
  ...rules('str', 3, 'offsets', ['#str.replace(#replaced, #plain)']),
];

/** `$c` is the parameter of a callback, and `@int` is a hole in which its columns are in scope. */
export const relations = [
  ...rules('list', 1, '', ['#list.filter(($c) => @test)']),
  ...rules('bool', 5, '', ['#list.some(($c) => @test)', '#list.every(($c) => @bool)']),
  ...rules('bool', 2, '', ['#list.length > 0', '#list.length === 0', '!#list.length', '#list.length >= #small']),
  ...rules('bool', 2, '', ['#list.map(($c) => @str_).includes(#str_)', '#list.map(($c) => @num).includes(#num)']),
  ...rules('bool', 2, '', ['#list.find(($c) => @bool) !== undefined']),
  ...rules('int', 5, '', ['#list.length']),
  ...rules('int', 5, 'carries', ['#list.reduce((sum, $c) => sum + @int, 0)']),
  ...rules('num', 4, 'carries', ['#list.reduce((sum, $c) => sum + @num, 0)']),
  ...rules('num', 2, 'carries', [
    '#list.map(($c) => @num).reduce((a, b) => a + b, 0)',
    ...each('min max', (name) => `Math.${name}(...#list.map(($c) => @num))`),
    'Math.max(#num, ...#list.map(($c) => @int))',
  ]),
  ...rules('str', 4, '', ['#list.map(($c) => @str_).join(#separator)', '#list.map(($c) => @int).join()']),
  ...rules('str', 2, '', ["#list.map(($c) => @str_).filter(Boolean).join(' ')"]),
  ...rules('T_', 2, '', ['#list.map(($c) => @T).at(-1)']),
  ...Object.entries({ int_: 'j', num_: 'twice', str_: 't', bool_: 'flag', date_: 'at' }).flatMap(([type, key]) =>
    rules(type, 2, '', [`#list.find(($c) => @test)?.${key}`, `#list[0]?.${key}`, `#list.at(-1)?.${key}`]),
  ),
];

const everywhere = [...numbers, ...strings, ...collections, ...dates, ...logic, ...documents];

export const grammar = {
  pg: [...everywhere, ...patterns, ...arrays],
  mysql: [...everywhere, ...patterns],
  sqlite: everywhere,
};

/** Holes that the language wants filled with a literal. */
export const tokens = {
  separator: (choose) => JSON.stringify(choose.pick([' ', ',', 'a', 'ab', 'aa', '%', '.', '\\'])),
  plain: (choose) => JSON.stringify(choose.pick(['', '-', 'aa', '\\1', '&', 'é', '%'])),
  index: (choose) => String(choose.below(3)),
  pattern: tested,
  replaced,
};

/** Declarations that the literals and rules above refer to. */
export const constants = `
export type Mood = 'low' | 'high' | 'Mid' | '';
export enum Level { Low, High = 4 }
export enum Tone { Loud = 'A', Soft = 'a ' }
export const LIMIT = 3;
export const RATE = 0.2;
export const GREETING = "it's 100%";
export const LIMITS = { max: 50 } as const;
export const NAMES: readonly string[] = ['a', 'aB', '', '%'];
export const LABELS = { low: 'Low', high: "o'high", Mid: '', '': '?' } as const;
export const WEIGHTS = { low: 1, high: -10, Mid: 0, '': 3e9 } as const;
export const PRICES: Readonly<Record<string, number>> = Object.freeze({ a: 0.1, 'a ': 2, B: 0, '10': -2.5 });
export const WORDS: readonly string[] = ['zero', 'one', ''];
export const outer = {
  num: 1.25,
  big: 5n,
  str: 'a',
  bool: true,
  date: new Date('2024-12-31T23:59:59.500Z'),
  noNum: null as number | null,
  someNum: -3 as number | null,
  noStr: undefined as string | undefined,
};
`;
