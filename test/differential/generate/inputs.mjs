// A search form as an argument: values that can be missing, behind guards, and collections. grammar.mjs explains the notation.
import fc from 'fast-check';
import { rules } from './grammar.mjs';
import * as values from './values.mjs';

export const searchType = `
export interface Search {
  least?: number;
  word: string | null;
  since?: Date;
  only?: boolean;
  me: { id: number; name: string; team?: { size: number } } | null;
  limit: number;
  ids?: number[];
  names: string[];
  tags: Set<string>;
  prices: Map<string, number>;
  rates: Record<string, number | undefined>;
  grants: { name: string; level: number; until: Date | null }[];
}`;

const few = (items) => fc.array(items, { maxLength: 3 });
const record = (fields, requiredKeys) => fc.record(fields, { requiredKeys, noNullPrototype: true });
const entries = few(fc.tuple(values.text, values.double));

export const search = record(
  {
    least: values.double,
    word: values.nullable(values.text),
    since: values.date,
    only: fc.boolean(),
    me: values.nullable(
      record({ id: values.small, name: values.text, team: record({ size: values.small }) }, ['id', 'name']),
    ),
    limit: fc.oneof(values.double, fc.constantFrom(Infinity, -Infinity)),
    ids: few(values.small),
    names: few(values.text),
    tags: few(values.text).map((texts) => new Set(texts)),
    prices: entries.map((pairs) => new Map(pairs)),
    rates: entries.map(Object.fromEntries),
    grants: few(record({ name: values.text, level: values.small, until: values.nullable(values.date) })),
  },
  ['word', 'me', 'limit', 'names', 'tags', 'prices', 'rates', 'grants'],
);

const guards = [
  ...rules('bool', 6, 'carries', [
    'p0.least === undefined || #num >= p0.least',
    'p0.word !== null && #str === p0.word',
    '!p0.word || #str.includes(p0.word)',
    '!p0.since || #date > p0.since',
    '!p0.only || #bool',
    'p0.only === undefined || #bool === p0.only',
    'p0.me !== null && (#int === p0.me.id || #bool)',
    '!(p0.me?.team && #int < p0.me.team.size)',
    'p0.me?.name === #str_',
    '#num < p0.limit',
    '#num_! >= p0.limit',
    'Math.min(#num, p0.limit) <= #num',
  ]),
  ...rules('T', 6, 'carries', ['p0.me ? #T : #T', 'p0.only && p0.names.length > 1 ? #T : #T']),
  ...rules('num', 6, 'carries', ['p0.least ?? #num', 'p0.me ? p0.me.id * #num : #num']),
  ...rules('str', 6, '', ['p0.word === null ? #str : p0.word + #str', 'p0.me?.name || #str']),
  ...rules('date', 6, 'carries', ['p0.since ?? #date']),
  ...rules('num_', 4, '', ['p0.least', 'p0.me?.team?.size']),
  ...rules('str_', 4, '', ['p0.word', 'p0.me?.name']),
];

const collections = [
  ...rules('bool', 6, '', [
    '!p0.ids || p0.ids.includes(#small)',
    'p0.names.length === 0 || p0.names.includes(#str)',
    'p0.names.some((name) => #str.startsWith(name))',
    'p0.tags.has(#str)',
    'p0.prices.has(#str)',
    'p0.grants.some((grant) => grant.name === #str || (grant.level > 1 && #bool))',
    'p0.grants.every((grant) => grant.until === null || grant.until > #date)',
  ]),
  ...rules('bool_', 6, '', ['p0.ids?.includes(#small)']),
  ...rules('num_', 6, '', ['p0.prices.get(#str)', 'p0.rates[#str]']),
  ...rules('num', 6, 'carries', ['p0.prices.get(#str) ?? #num', 'p0.tags.size + #num']),
  ...rules('str_', 6, '', ['p0.names[#small] as string | undefined']),
];

export const inputRules = [...guards, ...collections];
