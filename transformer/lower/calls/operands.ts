import type ts from 'typescript';
import { NULL, NULLISH, UNDEFINED } from '../../../runtime/shape.js';
import { refuse } from '../../diagnostics/finding.js';
import { kindTraits } from '../../ir/kinds.js';
import { isNullAs } from '../../ir/logic.js';
import { can, TRUE } from '../../ir/make.js';
import type { Passed } from '../../ir/nodes.js';
import { anyScalar, isWholeColumn, nounFor, valid } from '../coerce.js';
import { quote } from '../lowering.js';
import { obstacleIn } from '../rows/custom-whole.js';
import { is, isScalar, type Value } from '../values.js';

/** A value as it is handed to a method or a setter. */
export function toOperand(value: Value, at: ts.Node): Passed {
  if (isScalar(value) || is(value, 'json')) return anyScalar(value, at);
  if (is(value, 'row') && value.row) return { kind: 'row', row: value.row };
  if (is(value, 'object'))
    return { kind: 'record', fields: new Map([...value.fields].map(([key, field]) => [key, toOperand(field, at)])) };
  if (is(value, 'bound')) return { kind: 'given', input: value.input() };
  if (is(value, 'array')) {
    const items = value.items.flatMap(({ value: item, when }) =>
      when === TRUE && isScalar(item) && item.kind === 'literal' && !kindTraits(item.type).isBoxed ? [item.value] : [],
    );
    if (items.length === value.items.length) return { kind: 'list', items };
  }
  return refuse(
    'unsupported-argument',
    at,
    `passes ${quote(at)}, which is ${nounFor(valid(value))} that SQL cannot hand on`,
    'Pass the values that are needed from it',
  );
}

/**
 * Null, undefined and NaN are one NULL in SQL, and a method reads it as whichever its parameter's type allows. So an
 * argument that may be NULL for another reason is refused.
 */
export function checkNullness(value: Value, allowed: number, at: ts.Node): void {
  if (!isScalar(value) || value.kind === 'input' || !can(value, NULLISH)) return;
  if (
    (can(value, NULL) && !(allowed & NULL)) ||
    (can(value, UNDEFINED) && allowed === NULL) ||
    !isNullAs(value, UNDEFINED)
  ) {
    refuse(
      'ambiguous-null',
      at,
      `passes ${quote(at)}, which can be null or undefined in a way that the parameter's type does not say`,
      'Give it a value with ??',
    );
  }
}

/** Whether `toOperand` takes it. A method that is given anything else has its body followed. */
export function canBePassed(value: Value): boolean {
  if (isScalar(value) && obstacleIn(value)) return false;
  if (is(value, 'object')) return [...value.fields.values()].every(canBePassed);
  if (is(value, 'array'))
    return value.items.every(
      ({ value: item, when }) =>
        when === TRUE && isScalar(item) && item.kind === 'literal' && !kindTraits(item.type).isBoxed,
    );
  return isScalar(value) || isWholeColumn(value) || is(value, 'bound') || (is(value, 'row') && !!value.row);
}
