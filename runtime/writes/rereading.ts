import { getTableName, is, Name, Table, type Column } from 'drizzle-orm';
import { setListRules } from '../dialects/set-lists.js';
import { baseNameOf } from '../drizzle/internals.js';
import { fail } from '../errors.js';
import { columnOf, identifier } from '../sql/chunks.js';
import { chunk, type Fragment } from '../sql/fragment.js';
import type { TableInfo } from '../tables/table.js';
import { columnsBehind } from './raw-sql.js';
import { isAutomatic } from './stored.js';

/** A subquery in a SET list may see the rows that the statement has already changed, so it reads a copy of the table. */

const COPY = /* @__PURE__ */ identifier('_before');

/** The aliases of derived subqueries. */
const isDerivedAlias = (name: string): boolean => /^_h\d/.test(name);

/** The columns that some SQL reads from other rows of the table. */
function readFromOthers({ table }: TableInfo, { parts }: Fragment): Column[] {
  return parts.flatMap((part) => {
    const column = typeof part === 'object' ? columnOf(part) : undefined;
    // Columns of our own subqueries are hidden in wrappers, so a bare one belongs to the row that is being updated.
    return column && column !== part && baseNameOf(column.table) === baseNameOf(table) ? [column] : [];
  });
}

function overCopy({ table }: TableInfo, sql: Fragment, copy: Fragment): Fragment {
  const parts = sql.parts.flatMap((part, i) => {
    const alias = sql.parts[i + 2];
    const isSource = is(part, Table) && is(alias, Name) && isDerivedAlias(alias.value);
    return isSource && baseNameOf(part) === baseNameOf(table) ? copy.parts : [part];
  });
  return { ...sql, parts };
}

/** The entries of a SET list that must change to read other rows as they were before the statement. */
export function readingOldRows(
  info: TableInfo,
  list: ReadonlyMap<string, Fragment>,
  label: string,
): Map<string, Fragment> {
  const changed = new Map<string, Fragment>();
  const { copying } = setListRules(info.dialect);
  if (!copying) return changed;
  const columns = [...info.columns.values()];
  const assigned = columns.filter(({ key, column }) => list.has(key) || isAutomatic(column));
  const isAssigned = (key: string): boolean => assigned.some((one) => one.key === key);
  const changes = ({ name }: Column): boolean =>
    columns.some(({ key, column }) => column.name === name && [key, ...columnsBehind(info, key)].some(isAssigned));

  const table = chunk(info.table);
  for (const [key, sql] of list) {
    const reread = readFromOthers(info, sql).filter(changes);
    const byHand = reread.find((column) => !isDerivedAlias(getTableName(column.table)));
    if (byHand && !copying.isTableSafe) {
      fail(
        `This update of ${label} changes '${byHand.name}', and hand-written SQL reads it from other rows, some of which ` +
          `${info.dialect.title} would have changed already. Load the rows, and update each from its instance.`,
      );
    }
    if (reread.some((column) => isDerivedAlias(getTableName(column.table))))
      changed.set(key, copying.around(COPY, table, overCopy(info, sql, copying.source(COPY, table))));
  }
  return changed;
}
