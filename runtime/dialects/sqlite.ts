import { Param } from 'drizzle-orm';
import type { ColumnTypeName, Mapping } from '../tables/column-types.js';
import type { ColumnFacts } from '../drizzle/internals.js';
import { chunk, type Fragment, q, text } from '../sql/fragment.js';
import {
  AWKWARD,
  concatenatedByPipes,
  isAwkward,
  plainSortTerm,
  quoted,
  SEARCHABLE,
  signed,
  TEXT,
  withClauses,
} from './common.js';
import type { RuntimeDialect } from './dialect.js';

/** Only what SQLite 3.44, libSQL and D1 all have. */

const MILLISECONDS: Mapping = { store: '#', probe: '#', wall: '# / 1000.0' };

const SECONDS: Mapping = {
  read: 'cast(round(# * 1000) as integer)',
  store: 'cast(floor(# / 1000.0) as integer)',
  probe: '(# / 1000.0)',
  wall: '#',
  resolution: 1000,
};

function mapping(type: ColumnTypeName, { mode }: ColumnFacts): Mapping | undefined {
  switch (type) {
    case 'safeInt':
      return { ...SEARCHABLE, typed: 'cast(# as integer)' };
    case 'double':
      return { typed: 'cast(# as real)' };
    case 'blobBigint':
      // It sorts and compares as its digits, with 10 before 9.
      return { read: 'cast(cast(# as text) as integer)', store: 'cast(# as blob)', misleading: true };
    case 'decimalText':
      // It is kept as a double, which SQLite cannot print as JavaScript does.
      return undefined;
    case 'text':
      return TEXT;
    case 'boolean':
      // It is an integer, and Drizzle reads only 1 as true.
      return { read: '(# = 1)' };
    case 'timestamp':
      return mode === 'timestamp' ? SECONDS : MILLISECONDS;
    case 'blobJson':
      // Drizzle stores JSON text there, and SQLite 3.45 takes some of that for its own binary JSON.
      return { read: 'cast(# as text)' };
    default:
      return {};
  }
}

/** A short decimal as its digits and a power of ten. SQLite can misread the last bit of a decimal, but divides exactly. */
function asDecimalRatio(value: number): [number, number] | undefined {
  const [, whole, decimals] = /^(-?\d+)\.(\d{1,15})$/.exec(String(value)) ?? [];
  return decimals && Number.isSafeInteger(Number(whole + decimals))
    ? [Number(whole + decimals), 10 ** decimals.length]
    : undefined;
}

/** Any other double as a safe integer, and how often that must be doubled, or halved if negative. */
function asBinaryRatio(value: number): [number, number] {
  const step = Math.abs(value) > Number.MAX_SAFE_INTEGER ? 1 : -1;
  let exponent = 0;
  for (; !Number.isSafeInteger(value); exponent += step) value /= 2 ** step;
  return [value, exponent];
}

function doubleLiteral(value: number): string {
  if (Number.isSafeInteger(value)) return signed(value, `${value}.0`);
  if (/^-?\d{1,11}\.\d{1,3}$/.test(String(value))) return signed(value);
  const decimal = asDecimalRatio(value);
  if (decimal) return `(${decimal[0]} / ${decimal[1]}.0)`;
  const [mantissa, exponent] = asBinaryRatio(value);
  let sql = `${mantissa} * 1.0`;
  for (let steps = Math.abs(exponent); steps > 0; steps -= 62)
    sql += ` ${exponent > 0 ? '*' : '/'} ${2n ** BigInt(Math.min(steps, 62))}`;
  return `(${sql})`;
}

/** D1 takes 100 parameters in a statement, and a string is bound twice. */
const SHORT_LIST = 16;

/** A value in JSON that `fromJson` reads exactly: a fraction is `[digits, divisor, shift]`. Undefined if there is none. */
function toJson(value: unknown): string | undefined {
  if (typeof value === 'bigint') return String(value);
  if (typeof value !== 'number' || Number.isSafeInteger(value)) return JSON.stringify(value);
  const decimal = asDecimalRatio(value);
  const [mantissa, exponent] = asBinaryRatio(value);
  return decimal ? `[${decimal},0]` : exponent < 0 && exponent >= -62 ? `[${mantissa},1,${-exponent}]` : undefined;
}

const fromJson = (path: string, hasFractions: boolean): string =>
  hasFractions
    ? `coalesce((value ->> '${path}[0]') * 1.0 / (value ->> '${path}[1]') / (1 << (value ->> '${path}[2]')), value ->> '${path}')`
    : `value ->> '${path}'`;

function table(rows: readonly (readonly unknown[])[]): Fragment | undefined {
  const encoded = rows.length > SHORT_LIST ? rows.map((row) => row.map(toJson)) : [];
  if (encoded.length === 0 || encoded.flat().includes(undefined)) return undefined;
  const columns = ['k', 'v'].slice(0, rows[0].length).map((name, i) => {
    const hasFractions = encoded.some((row) => row[i]?.startsWith('['));
    return `${fromJson(`$[${i}]`, hasFractions)} as ${name}`;
  });
  const json = `[${encoded.map((row) => `[${row}]`)}]`;
  return q`select ${text(columns.join(', '))} from json_each(${chunk(new Param(json))})`;
}

/** Before 3.46 the parser's stack has 100 places, and the query around an expression needs some too. */
const DEEP = 36;
const TOKENS = /'[^']*'|\((?:select|with)?|\)|\b(?:case|end)\b/g;
const PLACES: Readonly<Record<string, number>> = { '(select': 8, '(with': 20, '(': 3, case: 4 };

/** Measures nesting as the parser does. */
function isDeep(parts: readonly (string | null)[]): boolean {
  const depths = [0];
  for (const part of parts) {
    if (part === null && depths[0] > DEEP / 4) return true;
    for (const token of part?.match(TOKENS) ?? []) {
      if (token === ')' || token === 'end') depths.shift();
      else if (token in PLACES) depths.unshift(depths[0] + PLACES[token]);
      if (depths[0] > DEEP) return true;
    }
  }
  return false;
}

const SAFE = Number.MAX_SAFE_INTEGER;

export const sqlite = {
  name: 'sqlite' as const,
  title: 'SQLite',
  quote: '"',

  columns: {
    prefix: 'SQLite',
    renamed: {},
    mapping,
    dates: MILLISECONDS,
    holdsJsonText: "json_type(#) = 'text'",
  },

  parameters: {
    casts: {
      integer: undefined,
      double: undefined,
      bigint: 'cast(# as integer)',
      string: undefined,
      boolean: undefined,
    },
    special: () => undefined,
    hasBooleans: false,
    hasFarDates: true,
    bigintBits: 64,
    takeTypes: false,
    table,
  },

  literals: {
    string: (value) =>
      text(
        isAwkward(value)
          ? `(${quoted(value).replace(AWKWARD, (one) => `' || char(${one.charCodeAt(0)}) || '`)})`
          : quoted(value),
      ),
    // Written as 1 or 0, since SQLite reads `true` as a column's name if the table has such a column.
    boolean: (value) => String(Number(value)),
    double: doubleLiteral,
  },

  strings: {
    byCodePoint: '(# collate binary)',
    inheritCollation: false,
    uncollated: undefined,
    collateParameters: true,
    exactly({ literal, hasCollation }, _left, isNarrowed) {
      // A COLLATE anywhere in an OR keeps SQLite from using indexes for it. A concatenation has no collation either.
      if (isNarrowed) return literal === undefined ? "(# || '')" : undefined;
      return hasCollation ? '# collate binary' : undefined;
    },
    // A compound select compares in the collation of its first part.
    isExact: (column, table) =>
      q`select count(*) = 3 from (select ${column} from ${table} where 0 union select 'a' union select 'A' union select 'a ')`,
    ofInteger: 'cast(cast(# as integer) as text)',
  },

  json: {
    // The concatenation makes it forget that a string came from a JSON function.
    string: "json_quote(# || '')",
    double: `printf('"%!.19g"', #)`,
    column: (type) => (type === 'json' || type === 'blobJson' ? 'cast(# as text)' : undefined),
    concat: concatenatedByPipes,
  },
  zones: undefined,
  results: {
    bigint: `(case when # not between -${SAFE} and ${SAFE} then printf('%020d', #) else # end)`,
    asDouble: undefined,
  },
  searches: {
    hasNextMillisecond: false,
    needWholeBounds: false,
    laterBy: undefined,
    shifting: undefined,
    arrayHolds: () => undefined,
  },
  subqueries: { sortTerm: plainSortTerm, ownTable: undefined, uncached: () => '' },

  sharing: {
    ...withClauses,
    once: (value, _type, name, result) => q`(select ${result} from (select ${value} as v limit 1 offset 0) ${name})`,
    isDeep,
  },

  updates: { keepFractions: true },
  definitions: { servers: [], text: (sql) => sql, check: (test) => test },
  unless: (message) => `json_extract('1', case when # then ${quoted(message)} else '$' end)`,
} satisfies RuntimeDialect;
