import { Column, SQL, Table, getTableName, is } from 'drizzle-orm';
import { baseNameOf, isRenamed, nameOfSource } from './drizzle-internals.js';
import { className, describe, fail } from './errors.js';
import { byName } from './remember.js';
import type { Scope } from './scope.js';
import { aliasedColumn, identifier } from './sql/chunks.js';
import { chunk, columnValue, q, type Fragment, type SqlValue } from './sql/fragment.js';
import type { TableInfo } from './table.js';

/** The name that a table, alias, subquery, view or relational-query argument has in the query. */
function aliasOf(source: object, info: TableInfo): string | undefined {
  if (is(source, Table)) return getTableName(source);
  const name = nameOfSource(source);
  if (name !== undefined) return name;
  const column = [...info.columns.keys()].map((key) => Reflect.get(source, key)).find((field) => is(field, Column));
  return column && getTableName(column.table);
}

/** The scope of a model whose columns come from `source`. `inner` is for the table of one of our own subqueries. */
export function sourceScope(owner: object, info: TableInfo, source: object, inner = false): Scope {
  const alias = typeof source === 'object' && source !== null ? aliasOf(source, info) : undefined;
  if (alias === undefined) {
    fail(
      `The source of ${className(owner)} must be an alias, a subquery or a view of its table, not ${describe(source)}.`,
    );
  }
  if (!inner && /^_h\d+_?$/.test(alias))
    fail(`The name '${alias}' is kept for the subqueries of hybrids. Choose another alias.`);
  if (is(source, Table) && baseNameOf(source) !== baseNameOf(info.table)) {
    fail(`The source of ${className(owner)} is the table '${alias}', which is not an alias of its own.`);
  }

  const stored = (key: string): Fragment => {
    const field: unknown = Reflect.get(source, key);
    // Drizzle 1.0 leaves a renamed column unqualified, with the same effect as below.
    if (is(field, Column) && isRenamed(field)) return q`${identifier(alias)}.${identifier(field.name)}`;
    if (is(field, Column)) return inner ? aliasedColumn(info.dialect, alias, field) : chunk(field);
    // Drizzle 0.45 leaves such a field unqualified, and a subquery's own column would capture it.
    if (is(field, SQL.Aliased)) return q`${identifier(alias)}.${identifier(field.fieldAlias)}`;
    return fail(`'${alias}' has no field '${key}', which ${className(owner)} reads. Select it under that key.`);
  };

  const field = byName((key: string): SqlValue | undefined => {
    const found = info.columns.get(key);
    return found && columnValue(found.column, found.storage, stored(key));
  });
  const has = (key: string): boolean => Reflect.get(source, key) !== undefined;
  return { owner, table: info, dialect: info.dialect, dates: info.dates, alias, cache: new Map(), field, has };
}
