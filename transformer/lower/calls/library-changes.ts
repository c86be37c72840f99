import type ts from 'typescript';
import { Refusal } from '../../diagnostics/finding.js';
import { libraryOf } from '../../model/library.js';
import { applied } from '../../model/outer.js';
import { realLibrary } from '../functions/library-call.js';
import { expectOuter } from '../functions/library-settings.js';
import type { Lowering } from '../lowering.js';
import { requireOwned } from '../syntax/in-place.js';
import { is, type LibraryValue, type State, type Value } from '../values.js';

const makerOf = (value: Value): LibraryValue | undefined => (is(value, 'object') ? value.made?.by.library : undefined);

const FIX = 'Call clone() first';
const KEEPS_ITS_DATES = "(dayjs) => { const date = dayjs(0); return date.add(1, 'ms') !== date; }";

/**
 * moment's methods, such as `add`, change their receiver and return it, and so do those of dayjs with the plugin
 * badMutable. library/ makes a new object, which is the same only if no other code can see the change.
 */
export function checkChange(cx: Lowering, state: State, receiver: Value, result: Value, call: ts.CallExpression): void {
  const library = makerOf(receiver);
  const { name } = call.expression as ts.PropertyAccessExpression;
  if (!library || makerOf(result)?.library !== library.library || name.text === 'clone') return;
  if (library.library === 'moment') return requireOwned(cx, state, call, FIX);
  if (library.library !== 'dayjs' || libraryOf(call)) return;
  try {
    requireOwned(cx, state, call, FIX);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const setting = "dayjs's badMutable";
    const value = { outer: applied(KEEPS_ITS_DATES, realLibrary(cx, library)), name: setting, sample: true };
    expectOuter(cx, value, [`${setting} changes a date that other code can see`, FIX]);
  }
}
