import type { DialectName } from '../format.js';

export const isAscii = (value: string): boolean => !/[^\0-\x7f]/.test(value);

export const hex = (code: number, width: number): string => code.toString(16).padStart(width, '0');

export const utf8Hex = (value: string): string =>
  encodeURIComponent(value).replace(/%(..)|./g, (plain, escaped?: string) =>
    escaped ? escaped.toLowerCase() : hex(plain.charCodeAt(0), 2),
  );

/** MySQL converts text to the character set of a column beside it, and fails if it does not fit. This prevents that. */
export const MYSQL_UNICODE = ' collate utf8mb4_bin';

/**
 * A string as a SQL literal that means the same in every server mode. Backslashes, control characters and what a driver
 * could take for a parameter are written as codes.
 */
export function stringLiteral(dialect: DialectName, value: string): string {
  // eslint-disable-next-line no-control-regex
  const awkward = /[\\?\x00-\x1f\x7f]|\$(?=\d)/g;
  const quoted = `'${value.replace(/'/g, "''")}'`;
  const unicode = dialect === 'mysql' && !isAscii(value) ? MYSQL_UNICODE : '';
  if (!awkward.test(value)) return unicode ? `_utf8mb4${quoted}${unicode}` : quoted;
  if (dialect === 'pg') return `E${quoted.replace(awkward, (character) => `\\u${hex(character.charCodeAt(0), 4)}`)}`;
  if (dialect === 'mysql') return `_utf8mb4 x'${utf8Hex(value)}'${unicode}`;
  return `(${quoted.replace(awkward, (character) => `' || char(${character.charCodeAt(0)}) || '`)})`;
}

export function booleanLiteral(dialect: DialectName, value: boolean): string {
  // In SQLite, `true` names a column if there is one.
  return dialect === 'sqlite' ? String(Number(value)) : String(value);
}

/** A whole number is an integer literal, any other a double that parses to exactly this value. */
export function numberLiteral(dialect: DialectName, value: number | bigint): string {
  const sign = (sql: string): string => (value < 0 ? `(${sql})` : sql);
  const digits = String(value);
  if (typeof value === 'bigint' || Number.isSafeInteger(value)) return sign(digits);
  if (dialect === 'pg') return `${sign(digits)}::float8`;
  if (dialect === 'mysql') return sign(digits.includes('e') ? digits : `${digits}e0`);
  return /^-?\d{1,11}\.\d{1,3}$/.test(digits) ? sign(digits) : exactQuotient(value);
}

/** SQLite can misread the last bit of a long decimal, but it divides and multiplies exactly. */
function exactQuotient(value: number): string {
  const [, whole, decimals] = /^(-?\d+)\.(\d{1,15})$/.exec(String(value)) ?? [];
  if (decimals && Number.isSafeInteger(Number(whole + decimals))) {
    return `(${Number(whole + decimals)} / 1${'0'.repeat(decimals.length)}.0)`;
  }
  const factor = Math.abs(value) > Number.MAX_SAFE_INTEGER ? 2 : 0.5;
  let steps = 0;
  for (; !Number.isSafeInteger(value); steps++) value /= factor;
  let sql = `${value} * 1.0`;
  for (; steps > 0; steps -= 62) sql += ` ${factor > 1 ? '*' : '/'} ${2n ** BigInt(Math.min(steps, 62))}`;
  return `(${sql})`;
}

/**
 * MariaDB reuses a subquery's result for outer values that are equal in their collation, so 'A' gets the answer for 'a'.
 * It does not if the subquery calls rand(). MySQL has no such cache, and skips the comment.
 */
export const uncached = (clause: string): string => ` /*M! ${clause} rand() >= 0 */`;

/** How SQL for SQLite starts to fail on purpose: the absolute value of the least integer is an error. */
export const SQLITE_OVERFLOW = 'abs(-9223372036854775807 - ';

/** A test that is true unless `#` holds, where it fails the statement with an error that quotes the reason. */
export function unless(dialect: string, reason: string): string {
  const message = `'drizzle-hybrid: ${reason}'`;
  if (dialect === 'pg') return `(case when # then ${message} else 'true' end)::boolean`;
  if (dialect === 'mysql') return `exp(length(${message}) * case when # then 100 else 0 end) > 0`;
  return `json_extract('1', case when # then ${message} else '$' end)`;
}
