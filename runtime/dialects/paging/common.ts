import { Param } from 'drizzle-orm';
import { bind } from '../../sql/bind.js';
import { chunk, fill, type Fragment } from '../../sql/fragment.js';
import type { RuntimeDialect } from '../dialect.js';

/** A parameter with no cast, which takes the type and the collation of the key beside it. */
export const untypedParameter = (value: unknown): Fragment => chunk(new Param(value));

/** Binds a text that has the given form, inside a pattern. */
export const matching =
  (form: RegExp, pattern?: string) =>
  (printed: string): Fragment | undefined =>
    form.test(printed) ? fill(pattern, untypedParameter(printed)) : undefined;

export function wholeNumber(dialect: RuntimeDialect, printed: string): Fragment | undefined {
  if (!/^-?\d{1,65}$/.test(printed)) return undefined;
  const value = BigInt(printed);
  const { bigintBits } = dialect.parameters;
  return bigintBits && BigInt.asIntN(bigintBits, value) !== value
    ? undefined
    : bind(dialect, value, 'bigint', 0, 'A cursor');
}

export const finiteNumber = (printed: string, pattern?: string): Fragment | undefined =>
  /^-?\d/.test(printed) && Number.isFinite(+printed) ? fill(pattern, untypedParameter(+printed)) : undefined;

export const bytesOfHex = (digits: string): Uint8Array =>
  Uint8Array.from(digits.match(/../g) ?? [], (byte) => parseInt(byte, 16));
