import { isRoundedInLookup } from '../comparisons.js';
import { isSearchChecked } from '../mysql.js';
import { type Generation, inPlaceOf } from './generation.js';

/**
 * The rules of the first release of format 2 that have changed since.
 *
 * Before you change the SQL of something that a definition can hold, copy today's rule here, unless format-1.ts has it:
 *
 *     functions: { 'Number.prototype.toFixed': (call) => … },
 *     operations: { sqlite: { floor: 'floor({0})' } },
 *     rules: [inPlaceOf(todaysFunction, (…) => …)],
 */
export const format2: Generation = {
  functions: {},
  operations: {},
  rules: [
    // MySQL: a search that backtracks too long finds nothing.
    inPlaceOf(isSearchChecked, () => false),
    // MySQL: an integer column is compared with a fraction once. A definition searches no index.
    inPlaceOf(isRoundedInLookup, () => false),
  ],
};
