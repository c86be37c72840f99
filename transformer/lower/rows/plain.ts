import type ts from 'typescript';
import { Refusal } from '../../diagnostics/finding.js';
import type { Lowering } from '../lowering.js';
import { is, type State, type Value } from '../values.js';

/**
 * A plain row as the object that it is, for `{ ...row }`, `{ id, ...rest } = row` and `'note' in row`. Any other value stays as it
 * is: which keys an instance has depends on what was loaded. A column that cannot be read is refused only where it is used.
 */
export function withKnownKeys(cx: Lowering, state: State, value: Value, at: ts.Node): Value {
  if (!is(value, 'row') || !value.type.keys || value.nullness) return value;
  const read = (key: string): Value => {
    try {
      return cx.property(state, value, key, at);
    } catch (refusal) {
      if (refusal instanceof Refusal) return { form: 'invalid', refusal };
      throw refusal;
    }
  };
  return { form: 'object', fields: new Map(value.type.keys().map((key) => [key, read(key)])) };
}
