import type { DialectName } from './index.js';

/** What `.sum()` and `.avg()` need of a database. */
interface Totalling {
  /** What stands before, between and after two whole numbers to divide them and drop the fraction. */
  readonly quotient: readonly [string, string, string];
  /** Makes a total of decimals compare as a number with one that is given as text. */
  readonly decimal: string | undefined;
}

export const TOTALLING: Readonly<Record<DialectName, Totalling>> = {
  pg: { quotient: ['div(', ', ', ')'], decimal: undefined },
  mysql: { quotient: ['(', ' div ', ')'], decimal: undefined },
  sqlite: { quotient: ['(', ' / ', ')'], decimal: 'cast(# as numeric)' },
};
