import type { RuntimeDialect } from '../dialects/dialect.js';
import { DATE_RANGE, type Kind } from '../format.js';
import { asColumn } from '../queries/operand.js';
import { byName } from '../remember.js';
import { DOUBLE, FAR, FRACTION, SQL_NULL, except, only, type Shape } from '../shape.js';
import { all, any, isNull, typedForm } from '../sql/compare.js';
import { fill, q, rewritten, text, valueOf, type Fragment, type SqlValue } from '../sql/fragment.js';
import { unless } from '../sql/literal.js';
import { isNullBecause } from '../sql/nulls.js';
import { sqlTypeOf, stepFor } from '../sql/steps.js';
import type { ColumnInfo } from '../tables/table.js';

/** The value as an instance's field holds it: with the fraction, the null or the milliseconds that `saved` loses. */
function asField(dialect: RuntimeDialect, info: ColumnInfo, given: SqlValue, saved: SqlValue): SqlValue {
  const { kind, store } = info.storage;
  const beyond = except(given.shape, saved.shape) & (SQL_NULL | FRACTION | DOUBLE | FAR);
  // Text that is stored as another type, such as an enum or a uuid, is compared in that form, so it must keep it.
  if (kind === 'other' || (!beyond && kind === 'string' && store)) return saved;

  const typed = asColumn(dialect, info, given);
  const range = beyond & FAR ? DATE_RANGE : info.storage.range;
  const known = Number(given.source?.value);
  const mayLeave = range && !(known >= range[0] && known <= range[1]);
  const fitted = (): SqlValue => {
    const misfits: Fragment[] = [];
    if (beyond & SQL_NULL) misfits.push(isNullBecause(given, beyond & SQL_NULL) ?? all([isNull(given)]));
    if (beyond & FRACTION) misfits.push(q`${given} <> floor(${given})`);
    if (mayLeave) misfits.push(q`${given} not between ${text(range.join(' and '))}`);
    const checked = q`(case when ${fill(unless(dialect, 'a setter reads a hybrid while a field does not fit its column'), any(misfits))} then ${typed} end)`;
    return valueOf(checked, kind, typed.shape);
  };
  const number = beyond & (FRACTION | DOUBLE) ? given : typed;
  return {
    ...valueOf(number, kind, except(number.shape, SQL_NULL) | only(given.shape, SQL_NULL | FAR)),
    when: (bits) => isNullBecause(given, bits),
    exposed: { fragment: typedForm(saved) },
    fitted: beyond || mayLeave ? fitted : undefined,
  };
}

/** Past this size an assigned value is computed once, however often the rest of the update reads it. */
export const REPEATABLE = 1000;

export const asStep = (dialect: RuntimeDialect, fragment: Fragment, kind: Kind, shape?: Shape): Fragment => ({
  ...stepFor(dialect, fragment, false, sqlTypeOf(kind, shape)),
  size: 1,
});

export const repeatable = (dialect: RuntimeDialect, fragment: Fragment, kind: Kind, shape?: Shape): Fragment =>
  fragment.size > REPEATABLE && kind !== 'other' ? asStep(dialect, fragment, kind, shape) : fragment;

/** The field after an assignment, in a form that the rest of the update can read any number of times. */
export function assignedField(dialect: RuntimeDialect, info: ColumnInfo, given: SqlValue, saved: SqlValue): SqlValue {
  const field = asField(dialect, info, given, saved);
  const sql = repeatable(dialect, field, field.kind, field.shape);
  const when = byName((bits: Shape) => {
    const test = isNullBecause(field, bits);
    return test && repeatable(dialect, test, 'boolean');
  });
  return { ...rewritten(field, sql), when };
}
