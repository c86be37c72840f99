import type { Node } from '../../ir/nodes.js';
import type { Lowering } from '../lowering.js';
import { isScalar, type State, type Value } from '../values.js';

/** What the tests around a read say about it. */

/** Whether to use a rule that no release had. A definition keeps its released text, so it never does. */
export function usesNewRule({ rules }: Pick<Lowering, 'rules'>): boolean {
  return rules.purpose === 'queries' && (rules.differsForDefinitions = true);
}

/** Whether the code gets here only if a test has failed. */
export function hasFailed(state: State, test: Node): boolean {
  const reached = state.reached();
  const passed = reached.kind === 'and' ? reached.args : [reached];
  return passed.some((one) => one.kind === 'not' && one.operand.id === test.id);
}

/** Notes where the source uses an input or a member, so that its shape is checked only where JavaScript reads it. */
export function noteUse({ found }: Lowering, state: State, value: Value): Value {
  if (isScalar(value) && (value.kind === 'input' || value.kind === 'read')) {
    const uses = found.uses.get(value.id) ?? [];
    found.uses.set(value.id, uses);
    uses.push(state.reached);
  }
  return value;
}
