import type ts from 'typescript';
import { refuse } from '../../diagnostics/finding.js';
import { TRUE } from '../../ir/make.js';
import { quote } from '../lowering.js';
import type { ArrayValue, Value } from '../values.js';

/** Arrays whose items are known one by one, as those of `[a, b]` are. */

/** The items of an array literal that has not been filtered. */
export function itemsOfArray({ items }: ArrayValue, at: ts.Node): Value[] {
  if (items.some(({ when }) => when !== TRUE)) {
    refuse('unsupported-syntax', at, `takes items by position from a filtered array in ${quote(at)}`, 'Use find()');
  }
  return items.map(({ value }) => value);
}

export const arrayOf = (values: readonly Value[]): ArrayValue => ({
  form: 'array',
  items: values.map((value) => ({ value, when: TRUE })),
});
