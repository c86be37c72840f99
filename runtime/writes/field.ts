import { DATE_RANGE, DOUBLE, FAR, FRACTION, SQL_NULL, type Kind } from '../format.js';
import { asColumn } from '../operand.js';
import { byName } from '../remember.js';
import { all, any, isNull, typedForm } from '../sql/compare.js';
import { fill, q, text, valueOf, type Fragment, type SqlValue } from '../sql/fragment.js';
import { unless } from '../sql/literal.js';
import { isAny } from '../sql/nulls.js';
import { stepFor } from '../sql/steps.js';
import type { ColumnInfo } from '../table.js';

/** The range that compiled getters take an integer column to have, where it is less than a number's. */
function rangeOf(dialect: string, { column }: ColumnInfo): readonly [number, number] | undefined {
  const type = column.getSQLType();
  if (/^(tiny|small|medium)(int|serial)|^year/.test(type)) return [-(2 ** 24), 2 ** 24];
  if (!/^(pg(integer|serial)|mysqlint( |$))/.test(dialect + type)) return undefined;
  return type.includes('unsigned') ? [0, 2 ** 32] : [-(2 ** 31), 2 ** 31 - 1];
}

/** The value as an instance's field holds it: with the fraction, the null or the milliseconds that `saved` loses. */
function asField(dialect: string, info: ColumnInfo, given: SqlValue, saved: SqlValue): SqlValue {
  const { kind, store } = info.storage;
  const beyond = given.shape & ~saved.shape & (SQL_NULL | FRACTION | DOUBLE | FAR);
  // Builders compare such text in its stored form.
  if (kind === 'other' || (!beyond && kind === 'string' && store)) return saved;

  const typed = asColumn(dialect, info, given);
  const range = beyond & FAR ? DATE_RANGE : rangeOf(dialect, info);
  const known = Number(given.source?.value);
  const mayLeave = range && !(known >= range[0] && known <= range[1]);
  const fitted = (): SqlValue => {
    const misfits: Fragment[] = [];
    if (beyond & SQL_NULL) misfits.push(isAny(given, beyond & SQL_NULL) ?? all([isNull(given)]));
    if (beyond & FRACTION) misfits.push(q`${given} <> floor(${given})`);
    if (mayLeave) misfits.push(q`${given} not between ${text(range.join(' and '))}`);
    const checked = q`(case when ${fill(unless(dialect, 'a setter reads a hybrid while a field does not fit its column'), any(misfits))} then ${typed} end)`;
    return valueOf(checked, kind, typed.shape);
  };
  const number = beyond & (FRACTION | DOUBLE) ? given : typed;
  return {
    ...valueOf(number, kind, (number.shape & ~SQL_NULL) | (given.shape & (SQL_NULL | FAR))),
    when: (bits) => isAny(given, bits),
    written: { fragment: typedForm(saved) },
    fitted: beyond || mayLeave ? fitted : undefined,
  };
}

/** Past this size an assigned value is computed once, however often the rest of the update reads it. */
export const REPEATABLE = 1000;

const MYSQL_TYPES: Partial<Record<Kind, string>> = { string: 'longtext character set utf8mb4', bigint: 'decimal(65)' };

export function asStep(dialect: string, fragment: Fragment, kind: Kind, shape = 0): Fragment {
  const type = dialect === 'mysql' ? (MYSQL_TYPES[kind] ?? (shape & DOUBLE ? 'double' : 'bigint')) : undefined;
  return { ...stepFor(fragment, false, type), size: 1 };
}

export const repeatable = (dialect: string, fragment: Fragment, kind: Kind, shape?: number): Fragment =>
  fragment.size > REPEATABLE && kind !== 'other' ? asStep(dialect, fragment, kind, shape) : fragment;

/** The field after an assignment, in a form that the rest of the update can read any number of times. */
export function fieldOf(dialect: string, info: ColumnInfo, given: SqlValue, saved: SqlValue): SqlValue {
  const field = asField(dialect, info, given, saved);
  const { parts, size } = repeatable(dialect, field, field.kind, field.shape);
  const when = byName((bits: number) => {
    const test = isAny(field, bits);
    return test && repeatable(dialect, test, 'boolean');
  });
  return { ...field, parts, size, when };
}
