import { type Fragment, join, q } from '../sql/fragment.js';
import type { RuntimeDialect } from './dialect.js';
import type { DialectName } from './index.js';

/** It is apart from the dialects, so that only an application with composites has it. */

/** Patterns that give a value as digits whose order is the value's own. See sql/sort-key.ts. */
interface SortKeys {
  readonly number: string;
  readonly string: string;
  readonly bigint: string;
  decodeBigint(digits: string): bigint;
  /** The parts, with a space between each two. */
  join(parts: readonly Fragment[]): Fragment;
}

/** A sort key has a number as `mantissa / 2^55 * 2^exponent`. These make both positive, with a fixed number of digits. */
export const MANTISSA_BITS = 55;
export const MANTISSA_OFFSET = 2n * 10n ** 18n;
const exponentDigits = (sign: string, exponent: string): string => `${sign} * (${exponent} + 1100) + 5000`;
export const exponentIn = (digits: string): number => Math.abs(Number(digits) - 5000) - 1100;

/** The two halves of the sort key of a `double`, for a database that has `power`. */
function numberDigits(double: string, integer: string): [head: string, tail: string] {
  const exponent = `floor(ln(greatest(abs(${double}), 1e-300)) * ${Math.LOG2E}e0) - 1`;
  return [
    `cast(${exponentDigits(`sign(${double})`, exponent)} as ${integer})`,
    `(cast(${double} / power(2, ${exponent}) * ${2 ** (MANTISSA_BITS - 10)} * 1024 as ${integer}) + ${MANTISSA_OFFSET})`,
  ];
}

/** Makes a bigint positive in a sort key, for a database that has wide decimals. */
const BIGINT_OFFSET = 2n * 10n ** 30n;

const joinedByPipes = (parts: readonly Fragment[]): Fragment => q`((${join(parts, ") || ' ' || (")}))`;

const [HEAD, TAIL] = numberDigits('#::float8', 'bigint');

/** No function for powers is in both libSQL and D1, so a number is scaled by 128 until it is whole and has 54 to 60 bits. */
const NUMBER_KEY =
  `(with recursive _k(m, e) as (select # * 1.0, ${MANTISSA_BITS} union all ` +
  'select iif(abs(m) < 1 << 53, m * 128, m / 128), e + iif(abs(m) < 1 << 53, -7, 7) from _k ' +
  'where m <> 0 and e < 1100 and (abs(m) < 1 << 53 or abs(m) >= 1 << 60)) ' +
  `select cast(${exponentDigits('sign(m)', 'e')} as integer) || (cast(m as integer) + ${MANTISSA_OFFSET}) from _k order by abs(e - ${MANTISSA_BITS}) desc limit 1)`;

const SORT_KEYS: Readonly<Record<DialectName, SortKeys>> = {
  pg: {
    number: `${HEAD}::text || ${TAIL}`,
    string: "'x' || encode(convert_to(#, 'UTF8'), 'hex')",
    bigint: `(# + ${BIGINT_OFFSET})::text`,
    decodeBigint: (digits) => BigInt(digits) - BIGINT_OFFSET,
    join: joinedByPipes,
  },

  mysql: {
    number: `concat(${numberDigits('(# + 0e0)', 'signed').join(', ')})`,
    string: "concat('x', hex(convert(# using utf8mb4)))",
    bigint: `concat(# + ${BIGINT_OFFSET})`,
    decodeBigint: (digits) => BigInt(digits) - BIGINT_OFFSET,
    join: (parts) => q`concat_ws(' ', ${join(parts, ', ')})`,
  },

  sqlite: {
    number: NUMBER_KEY,
    string: "'x' || hex(#)",
    bigint: "case when # < 0 then printf('-%019d', # + 9223372036854775807 + 1) else printf('%019d', #) end",
    decodeBigint: (digits) => (digits.startsWith('-') ? BigInt(digits.slice(1)) - 2n ** 63n : BigInt(digits)),
    join: joinedByPipes,
  },
};

export const sortKeysOf = ({ name }: RuntimeDialect): SortKeys => SORT_KEYS[name as DialectName] ?? SORT_KEYS.sqlite;
