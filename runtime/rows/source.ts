import { Column, getTableName, is, SQL, Table } from 'drizzle-orm';
import { baseNameOf, isRenamed, nameOfSource } from '../drizzle/internals.js';
import { className, describe, fail } from '../errors.js';
import { UNDECODED } from '../format.js';
import { unwrap } from '../queries/operand.js';
import { byName } from '../remember.js';
import { isScope, type Scope } from './scope.js';
import { aliasedColumn, identifier } from '../sql/chunks.js';
import { chunk, columnValue, type Fragment, q, type SqlValue } from '../sql/fragment.js';
import type { TableInfo } from '../tables/table.js';
import { viewField } from './view-field.js';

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
    // Drizzle 1.0 leaves a renamed column unqualified, so a column of that name in one of our subqueries would capture it.
    if (is(field, Column) && isRenamed(field)) return q`${identifier(alias)}.${identifier(field.name)}`;
    if (is(field, Column)) return inner ? aliasedColumn(info.dialect, alias, field) : chunk(field);
    // Drizzle 0.45 leaves such a field unqualified, and a subquery's own column would capture it.
    if (is(field, SQL.Aliased)) return q`${identifier(alias)}.${identifier(field.fieldAlias)}`;
    return fail(`'${alias}' has no field '${key}', which ${className(owner)} reads. Select it under that key.`);
  };

  const field = byName((name: string): SqlValue | undefined => {
    const key = name.replace(UNDECODED, '');
    const found = info.columns.get(key);
    const value = found && columnValue(found.column, found.storage, stored(key));
    return value && info.isView ? viewField(info, found, value, key !== name) : value;
  });
  const has = (key: string): boolean => Reflect.get(source, key) !== undefined;
  return { owner, table: info, dialect: info.dialect, dates: info.dates, alias, cache: new Map(), field, has };
}

/** The row of a source that a caller gave, which may also be the result of `expressions()`. */
export function scopeFor(owner: object, info: TableInfo, source: object = info.table): Scope {
  const given = unwrap(source);
  if (!given || !isScope(given)) return sourceScope(owner, info, source);
  if (given.table?.table !== info.table)
    fail(`The source of ${className(owner)} is a ${className(given.owner)}, which has another table.`);
  return given;
}
