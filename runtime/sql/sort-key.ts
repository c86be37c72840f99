import type { RuntimeDialect } from '../dialects/dialect.js';
import { exponentIn, MANTISSA_BITS, MANTISSA_OFFSET, sortKeysOf } from '../dialects/sort-keys.js';
import { fail } from '../errors.js';
import type { Kind } from '../format.js';
import { SQL_NULL, mayBe } from '../shape.js';
import { fill, q, text, type Fragment, type SqlValue } from './fragment.js';

/**
 * A composite is one SQL expression wherever it stands, so the same text must sort by its parts and decode to them. JSON
 * does not sort on MySQL and SQLite, and SQLite prints only 15 digits. So each part becomes a string of digits whose
 * order is the part's own, and the parts are joined by spaces. NULL is the empty string.
 *
 * A string is the hex of its UTF-8. A number is four digits for its sign and binary exponent, then its mantissa.
 */

interface Digits {
  /** The pattern that gives a value's digits. */
  pattern(dialect: RuntimeDialect): string;
  decode(digits: string, dialect: RuntimeDialect): unknown;
}

function decodeNumber(digits: string): number {
  const exponent = exponentIn(digits.slice(0, 4));
  return (Number(BigInt(digits.slice(4)) - MANTISSA_OFFSET) / 2 ** MANTISSA_BITS) * 2 ** exponent;
}

/** Undefined for a kind that has no order. It is not in kinds.ts, so that only an application with composites has it. */
const DIGITS: Readonly<Record<Kind, Digits | undefined>> = {
  number: { pattern: (dialect) => sortKeysOf(dialect).number, decode: decodeNumber },
  date: { pattern: (dialect) => sortKeysOf(dialect).number, decode: (digits) => new Date(decodeNumber(digits)) },
  bigint: {
    pattern: (dialect) => sortKeysOf(dialect).bigint,
    decode: (digits, dialect) => sortKeysOf(dialect).decodeBigint(digits),
  },
  string: {
    pattern: (dialect) => sortKeysOf(dialect).string,
    decode: (digits) => decodeURIComponent(digits.slice(1).replace(/../g, '%$&')),
  },
  boolean: { pattern: () => "case when # then '1' else '0' end", decode: (digits) => digits === '1' },
  other: undefined,
};

function digitsOf(dialect: RuntimeDialect, value: SqlValue, label: string): Fragment {
  const { pattern } =
    DIGITS[value.kind] ??
    fail(`${label} has a part that SQL cannot sort or select with the rest. Use its parts one by one.`);
  const digits = fill(pattern(dialect), value);
  return mayBe(value.shape, SQL_NULL) ? q`case when ${value} is null then '' else ${digits} end` : digits;
}

export function sortKey(dialect: RuntimeDialect, values: readonly SqlValue[], label: string): Fragment {
  const digits = values.map((value) => digitsOf(dialect, value, label));
  // The last part ends in a mark too, since MySQL ignores trailing spaces.
  return sortKeysOf(dialect).join([...digits, text("'.'")]);
}

export const isSortKey = (value: unknown): value is string =>
  typeof value === 'string' && /^[\dxa-f -]* \.$/i.test(value);

export function decodeSortKey(dialect: RuntimeDialect, kinds: readonly Kind[], key: string): unknown[] {
  const parts = key.split(' ');
  return kinds.map((kind, i) => (parts[i] === '' ? null : DIGITS[kind]?.decode(parts[i], dialect)));
}
