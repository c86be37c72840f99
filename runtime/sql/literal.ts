import { signed } from '../dialects/common.js';
import type { RuntimeDialect } from '../dialects/dialect.js';

/** A whole number is an integer literal, and any other a double. */
export const numberLiteral = ({ literals }: RuntimeDialect, value: number | bigint): string =>
  typeof value === 'bigint' || Number.isSafeInteger(value) ? signed(value) : literals.double(value);

/** A test that is true unless `#` holds, where it fails the statement with an error that gives the reason. */
export const unless = (dialect: RuntimeDialect, reason: string): string => dialect.unless(`drizzle-hybrid: ${reason}`);
