import type { Otherwise } from '../../../runtime/sql/misfit.js';
import { constantOf, integer, literal, make, STRING, TRUE } from '../../ir/make.js';
import type { Node } from '../../ir/nodes.js';
import { applied, type OuterValue } from '../../model/outer.js';
import { scalar } from '../coerce.js';
import { addCheck, fork, type Lowering } from '../lowering.js';
import { outerInput } from '../outer/outer-values.js';
import type { Call } from './call.js';
import { constantText, libraryIn, realLibrary } from './library-call.js';

/** The global settings of libraries, which are read when an expression is built. */

/** Makes the builder give up unless a value is its `sample`. */
export function expectOuter(cx: Lowering, value: OuterValue, otherwise: Otherwise): void {
  const { index } = outerInput(cx, value);
  addCheck(cx, { method: 'assume', args: [index, value.sample, value.name, false, otherwise] });
}

const ADVICE = 'Leave that setting at its default';

function settingIn(call: Call, sample: unknown): OuterValue {
  const name = `${libraryIn(call).library}'s ${constantText(call, 0)}`;
  return { outer: applied(constantText(call, 1), realLibrary(call.cx, libraryIn(call))), name, sample };
}

export function assumeSetting(call: Call): Node {
  const value = settingIn(call, true);
  expectOuter(call.cx, value, [value.name, ADVICE]);
  return TRUE;
}

/** One builder has the usual value as a literal, which can be grouped by. Another takes any value. */
export function setting(call: Call): Node {
  const { cx } = call;
  const usual = constantOf(scalar(call.value(2), call.node)) as boolean | number | string;
  const value = settingIn(call, usual);
  const isUsual = fork(cx, value.name, 2, false) === 0;
  if (isUsual || typeof usual === 'boolean') {
    const sample = isUsual ? usual : !usual;
    expectOuter(cx, { ...value, sample }, [`${value.name} has been changed`, ADVICE, true]);
    return literal(sample);
  }
  // The only number is a day of the week.
  return make({ kind: 'input', input: outerInput(cx, value) }, typeof usual === 'string' ? STRING : integer([0, 6]));
}
