import * as compiled from '../../runtime/compiled.js';
import type { Formula } from '../../runtime/helpers/formulas.js';
import type { SqlValue } from '../../runtime/sql/fragment.js';

/** Whether it asks if a list was given, which SQL cannot. */
const asksForList = (formula: Formula): boolean =>
  Array.isArray(formula) && formula[0] === 'is' && (formula[1] as SqlValue).kind === 'other';

/** What builders call in a preview. Its inputs are only samples, so they decide nothing, and every test is shown. */
export const previewHelpers: typeof compiled = {
  ...compiled,
  decided: (formula, otherwise) => (asksForList(formula) ? compiled.decided(formula, otherwise) : otherwise()),
};
