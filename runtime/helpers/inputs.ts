/** What builders call to bind arguments and outer values, and to leave out what those decide. */
export { decided } from './formulas.js';
export { anyOfItems, checkShape, chosen, connected, negated, sharedLazily } from './guards.js';
export { finiteEntries, finiteInput } from './infinity.js';
export { listItems } from './lists.js';
