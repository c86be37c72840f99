import { fail } from '../errors.js';
import { SQL_NULL, type DialectName, type Kind } from '../format.js';
import { fill, join, q, text, type Fragment, type SqlValue } from './fragment.js';

/**
 * A composite is one SQL expression wherever it stands, so the same text must sort by its parts and decode to them. JSON
 * does not sort on MySQL and SQLite, and SQLite prints only 15 digits. So each part becomes a string of digits whose
 * order is the part's own, and the parts are joined by spaces. NULL is the empty string.
 *
 * A string is the hex of its UTF-8. A number is four digits for its sign and binary exponent, then its mantissa.
 */
const MANTISSA_BITS = 55;
const MANTISSA_OFFSET = 2n * 10n ** 18n;
const BIGINT_OFFSET = 2n * 10n ** 30n;

function numberPattern(dialect: DialectName): string {
  const integer = { pg: 'bigint', mysql: 'signed', sqlite: 'integer' }[dialect];
  const real = { pg: '#::float8', mysql: '(# + 0e0)', sqlite: '(# * 1.0)' }[dialect];
  const exponent = `floor(ln(${dialect === 'sqlite' ? 'max' : 'greatest'}(abs(#), 1e-300)) * ${Math.LOG2E}e0) - 1`;
  const head = `cast(sign(#) * (${exponent} + 1100) + 5000 as ${integer})`;
  const tail = `(cast(# / power(2, ${exponent}) * ${2 ** (MANTISSA_BITS - 10)} * 1024 as ${integer}) + ${MANTISSA_OFFSET})`;
  const digits = { pg: `${head}::text || ${tail}`, mysql: `concat(${head}, ${tail})`, sqlite: `${head} || ${tail}` };
  return digits[dialect].replace(/#/g, real);
}

const STRINGS = {
  pg: "'x' || encode(convert_to(#, 'UTF8'), 'hex')",
  mysql: "concat('x', hex(convert(# using utf8mb4)))",
  sqlite: "'x' || hex(#)",
};

const BIGINTS = {
  pg: `(# + ${BIGINT_OFFSET})::text`,
  mysql: `concat(# + ${BIGINT_OFFSET})`,
  sqlite: "case when # < 0 then printf('-%019d', # + 9223372036854775807 + 1) else printf('%019d', #) end",
};

function digitsOf(dialect: DialectName, value: SqlValue, label: string): Fragment {
  if (value.kind === 'other')
    fail(`${label} has a part that SQL cannot sort or select with the rest. Use its parts one by one.`);
  const patterns = { string: STRINGS[dialect], bigint: BIGINTS[dialect], boolean: "case when # then '1' else '0' end" };
  const digits = fill(
    value.kind === 'number' || value.kind === 'date' ? numberPattern(dialect) : patterns[value.kind],
    value,
  );
  return value.shape & SQL_NULL ? q`case when ${value} is null then '' else ${digits} end` : digits;
}

export function sortKey(dialect: DialectName, values: readonly SqlValue[], label: string): Fragment {
  const digits = values.map((value) => digitsOf(dialect, value, label));
  // The last part ends in a mark too, since MySQL ignores trailing spaces.
  const ended = [...digits, text("'.'")];
  return dialect === 'mysql' ? q`concat_ws(' ', ${join(ended, ', ')})` : q`((${join(ended, ") || ' ' || (")}))`;
}

export const isSortKey = (value: unknown): value is string =>
  typeof value === 'string' && /^[\dxa-f -]* \.$/i.test(value);

function decodePart(dialect: string, kind: Kind, digits: string): unknown {
  if (digits === '') return null;
  if (kind === 'boolean') return digits === '1';
  if (kind === 'string') return decodeURIComponent(digits.slice(1).replace(/../g, '%$&'));
  if (kind === 'bigint') {
    if (dialect !== 'sqlite') return BigInt(digits) - BIGINT_OFFSET;
    return digits.startsWith('-') ? BigInt(digits.slice(1)) - 2n ** 63n : BigInt(digits);
  }
  const exponent = Math.abs(Number(digits.slice(0, 4)) - 5000) - 1100;
  const number = (Number(BigInt(digits.slice(4)) - MANTISSA_OFFSET) / 2 ** MANTISSA_BITS) * 2 ** exponent;
  return kind === 'date' ? new Date(number) : number;
}

export function decodeSortKey(dialect: string, kinds: readonly Kind[], key: string): unknown[] {
  const parts = key.split(' ');
  return kinds.map((kind, i) => decodePart(dialect, kind, parts[i]));
}
