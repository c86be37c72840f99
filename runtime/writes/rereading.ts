import { baseNameOf } from '../drizzle-internals.js';
import { fail } from '../errors.js';
import { columnOf } from '../sql/chunks.js';
import type { Fragment } from '../sql/fragment.js';
import type { TableInfo } from '../tables/table.js';

/** A subquery in SQLite's SET list sees the rows that the statement has already changed, and no form avoids that. */
export function refuseRereading(info: TableInfo, list: ReadonlyMap<string, Fragment>, label: string): void {
  for (const part of [...list.values()].flatMap(({ parts }) => parts)) {
    const column = typeof part === 'object' ? columnOf(part) : undefined;
    // Columns of our own subqueries are hidden in wrappers, so a bare one belongs to the row that is being updated.
    if (!column || column === part || baseNameOf(column.table) !== baseNameOf(info.table)) continue;
    const key = [...list.keys()].find((assigned) => info.columns.get(assigned)?.column.name === column.name);
    if (key === undefined) continue;
    fail(
      `This update of ${label} sets '${key}' and reads it from other rows, some of which ${info.dialect.title} would have changed ` +
        'already. Load the rows, and update each from its instance.',
    );
  }
}
