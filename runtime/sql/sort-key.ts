import { MANTISSA_BITS, MANTISSA_OFFSET, exponentIn } from '../dialects/common.js';
import type { RuntimeDialect } from '../dialects/dialect.js';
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

function digitsOf(dialect: RuntimeDialect, value: SqlValue, label: string): Fragment {
  if (value.kind === 'other')
    fail(`${label} has a part that SQL cannot sort or select with the rest. Use its parts one by one.`);
  const { number, string, bigint } = dialect.sortKeys;
  const patterns = { number, date: number, string, bigint, boolean: "case when # then '1' else '0' end" };
  const digits = fill(patterns[value.kind], value);
  return mayBe(value.shape, SQL_NULL) ? q`case when ${value} is null then '' else ${digits} end` : digits;
}

export function sortKey(dialect: RuntimeDialect, values: readonly SqlValue[], label: string): Fragment {
  const digits = values.map((value) => digitsOf(dialect, value, label));
  // The last part ends in a mark too, since MySQL ignores trailing spaces.
  return dialect.sortKeys.join([...digits, text("'.'")]);
}

export const isSortKey = (value: unknown): value is string =>
  typeof value === 'string' && /^[\dxa-f -]* \.$/i.test(value);

function decodePart(dialect: RuntimeDialect, kind: Kind, digits: string): unknown {
  if (digits === '') return null;
  if (kind === 'boolean') return digits === '1';
  if (kind === 'string') return decodeURIComponent(digits.slice(1).replace(/../g, '%$&'));
  if (kind === 'bigint') return dialect.sortKeys.decodeBigint(digits);
  const exponent = exponentIn(digits.slice(0, 4));
  const number = (Number(BigInt(digits.slice(4)) - MANTISSA_OFFSET) / 2 ** MANTISSA_BITS) * 2 ** exponent;
  return kind === 'date' ? new Date(number) : number;
}

export function decodeSortKey(dialect: RuntimeDialect, kinds: readonly Kind[], key: string): unknown[] {
  const parts = key.split(' ');
  return kinds.map((kind, i) => decodePart(dialect, kind, parts[i]));
}
