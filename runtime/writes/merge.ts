import { asColumn } from '../queries/operand.js';
import type { Scope, Write } from '../rows/scope.js';
import { all, any, stored, typedForm } from '../sql/compare.js';
import { type Fragment, q, type SqlValue, valueOf } from '../sql/fragment.js';
import { isNullBecause } from '../sql/nulls.js';
import { shallow } from '../sql/sharing.js';
import type { ColumnInfo } from '../tables/table.js';
import { withWrites } from './assign.js';
import { assignedField, REPEATABLE, repeatable } from './field.js';

const choose = (scope: Scope, test: Fragment, then: Fragment, otherwise: Fragment): Fragment =>
  shallow(scope, q`(case when ${test} then ${then} else ${otherwise} end)`);

function either(scope: Scope, test: Fragment, a: SqlValue, b: SqlValue): SqlValue {
  return {
    ...valueOf(choose(scope, test, a, b), a.kind, a.shape | b.shape),
    origin: a.origin &&
      b.origin && {
        ...a.origin,
        stored: choose(scope, test, stored(a), stored(b)),
        typed: choose(scope, test, typedForm(a), typedForm(b)),
      },
    when(bits) {
      const [x, y] = [isNullBecause(a, bits), isNullBecause(b, bits)];
      return x && y && choose(scope, test, x, y);
    },
  };
}

function mergeWrites(scope: Scope, info: ColumnInfo, test: Fragment, a: Write, b: Write): Write {
  const { dialect } = scope;
  const { original } = a;
  const rows = (a.where ?? b.where) && choose(scope, test, a.where ?? all([]), b.where ?? all([]));
  const where = rows && repeatable(dialect, rows, 'boolean');
  const held = either(scope, test, a.field, b.field);
  let value = either(scope, test, a.value, b.value);
  if (stored(value).size > REPEATABLE && value.kind !== 'other') {
    // Each branch repeats what came before it, which would double with every `if`. The field is computed only once.
    const once = valueOf(repeatable(dialect, held, held.kind, held.shape), held.kind, held.shape);
    const assigned = asColumn(dialect, info, once);
    value = where ? either(scope, where, assigned, original) : assigned;
  }
  return { value, field: assignedField(dialect, info, held, value), original, where };
}

export function merge(condition: Fragment, then: Scope, otherwise: Scope): Scope {
  const known = (condition as Partial<SqlValue>).source?.value;
  const test = repeatable(then.dialect, condition, 'boolean');
  const writes = new Map([...(then.writes ?? []), ...(otherwise.writes ?? [])]);
  for (const [key, { original }] of writes) {
    const untouched = { value: original, field: original, original, where: any([]) };
    const [a, b] = [then, otherwise].map((scope) => scope.writes?.get(key) ?? untouched);
    if (typeof known === 'boolean') writes.set(key, known ? a : b);
    else if (a !== b) writes.set(key, mergeWrites(then, then.table?.columns.get(key) as ColumnInfo, test, a, b));
  }
  return withWrites(then, writes);
}
