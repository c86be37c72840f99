import type { Paging } from '../dialects/paging/paging.js';
import { all, any } from '../sql/compare.js';
import { type Fragment, join, q, text } from '../sql/fragment.js';

/** A key in the direction of travel, with its value on the row that the page starts from. */
export interface Position {
  readonly sql: Fragment;
  /** Null if the row has NULL there. */
  readonly value: Fragment | null;
  readonly isDescending: boolean;
  readonly nullsLast: boolean;
  readonly isNullable: boolean;
}

/** Whether rows with NULL lie ahead, which no comparison finds. */
const hasNullsAhead = ({ isNullable, nullsLast }: Position): boolean => isNullable && nullsLast;

/** How many keys at the start can be compared as one row. */
function rowLength(positions: readonly Position[]): number {
  const end = positions.findIndex(
    (one) => !one.value || hasNullsAhead(one) || one.isDescending !== positions[0].isDescending,
  );
  return end < 0 ? positions.length : Math.max(end, 1);
}

const row = (items: readonly Fragment[]): Fragment => (items.length > 1 ? q`(${join(items, ', ')})` : items[0]);

/** The test that a row comes later, in the form for which the database searches an index. Undefined if none can. */
export function laterThan(paging: Paging, positions: readonly Position[]): Fragment | undefined {
  if (positions.length === 0) return undefined;
  const [first] = positions;
  const length = paging.searchesRows ? rowLength(positions) : 1;
  const rest = laterThan(paging, positions.slice(length));
  const isNull = q`${first.sql} is null`;
  if (!first.value) {
    const tied = rest && all([isNull, rest]);
    return first.nullsLast ? tied : any([q`${first.sql} is not null`, ...(tied ? [tied] : [])]);
  }

  const leading = positions.slice(0, length);
  const test = (operator: string): Fragment =>
    q`${row(leading.map(({ sql }) => sql))} ${text(operator)} ${row(leading.map(({ value }) => value as Fragment))}`;
  const beyond = first.isDescending ? '<' : '>';
  const later = !rest
    ? test(beyond)
    : paging.searchesRows
      ? all([test(`${beyond}=`), any([test(beyond), rest])])
      : any([test(beyond), all([test('='), rest])]);
  return hasNullsAhead(first) ? any([later, isNull]) : later;
}
