import type { Target } from '../dialects/dialect.js';
import type { DialectName } from '../dialects/index.js';
import { TOTALLING } from '../dialects/totals.js';
import { fail } from '../errors.js';
import type { Resolved } from '../rows/scope.js';
import { DOUBLE, FRACTION, NULL } from '../shape.js';
import { columnValue, fill, type Fragment, q, type SqlValue, text, valueOf } from '../sql/fragment.js';

export type TotalName = 'sum' | 'avg' | 'min' | 'max';

/** Writes a call of an aggregate function. */
type Call = (name: TotalName | 'count', operand: Fragment) => Fragment;

/** The least or greatest value, in the order that `orderBy` gives it. */
function extreme({ dialect }: Target, value: SqlValue, pick: (operand: Fragment) => Fragment): SqlValue {
  const { kind, origin, exposed } = value;
  const shape = value.shape | NULL;
  // PostgreSQL has no min() of uuids. Their text has the same order. A bigint needs the form in which drivers keep it whole.
  if (origin && !exposed && kind !== 'bigint' && origin.storage.type !== 'uuid')
    return { ...columnValue(origin.column, origin.storage, pick(origin.typed ?? origin.stored)), shape };
  return {
    ...valueOf(pick(fill(kind === 'string' ? dialect.strings.byCodePoint : undefined, value)), kind, shape),
    guard: value.guard,
    collated: value.collated,
    exposed: exposed && { ...exposed, fragment: pick(exposed.fragment) },
  };
}

/** Gives a decimal sixteen more places. MySQL's average has only four more than what it is taken of. */
const WIDENED = '# * 1.0000000000000000';

/** A sum or an average. Undefined for what is no number. */
function arithmetic({ dialect }: Target, value: SqlValue, isSum: boolean, call: Call): SqlValue | undefined {
  const { kind, origin, exposed } = value;
  const [quotient, decimal] = TOTALLING[dialect.name as DialectName] ?? TOTALLING.pg;
  const { double } = dialect.parameters.casts;
  // A decimal column is added up as it is stored, and so is hand-written SQL, which may be a decimal.
  const exact = exposed?.fragment ?? (origin?.storage.type.startsWith('decimal') ? origin.stored : undefined);
  const shape = isSum ? 0 : NULL;
  const total = isSum
    ? q`coalesce(${call('sum', exact ?? value)}, 0)`
    : kind === 'bigint'
      ? q(quotient, call('sum', value), call('count', value))
      : call('avg', exact ? fill(WIDENED, exact) : fill(double, value));

  if (kind === 'bigint') return valueOf(total, kind, shape);
  // Without the transformer, hand-written SQL has no known kind.
  if (kind === 'number' || (kind === 'other' && exposed))
    return { ...valueOf(fill(double, total), 'number', shape | DOUBLE | FRACTION), exposed: { fragment: total } };
  if (!exact) return undefined;
  // A decimal as text. Like a collated string, it is compared by the database's own rule.
  const fragment = fill(decimal, total);
  return { ...valueOf(fragment, 'string', shape), collated: true, exposed: { fragment } };
}

/** An aggregate of a hybrid or a column: over the query's rows, or over a window of them. */
export function aggregateOf(
  target: Target,
  resolved: Resolved,
  name: TotalName,
  label: string,
  window?: Fragment,
): SqlValue {
  const value = resolved as SqlValue;
  const call: Call = (aggregate, operand) => {
    const plain = q`${text(aggregate)}(${operand})`;
    return window ? q`(${plain} over (${window}))` : plain;
  };
  const hasOrder = value.kind && value.kind !== 'boolean' && !value.isStructure;
  const total =
    hasOrder &&
    (name === 'min' || name === 'max'
      ? extreme(target, value, (operand) => call(name, operand))
      : arithmetic(target, value, name === 'sum', call));
  return total || fail(`${label} has no ${name}(). Use a hybrid or inline() that gives a number.`);
}
