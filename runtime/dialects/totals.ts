import type { DialectName } from './index.js';

/** What `.sum()` and `.avg()` need of a database. */
type Totalling = readonly [
  /** What stands before, between and after two whole numbers to divide them and drop the fraction. */
  quotient: readonly [string, string, string],
  /** Makes a total of decimals compare as a number with one that is given as text. */
  decimal?: string,
];

export const TOTALLING: Readonly<Record<DialectName, Totalling>> = {
  pg: [['div(', ', ', ')']],
  mysql: [['(', ' div ', ')']],
  sqlite: [['(', ' / ', ')'], 'cast(# as numeric)'],
};
