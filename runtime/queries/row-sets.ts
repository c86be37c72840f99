import type { SQL } from 'drizzle-orm';
import { building, entering } from '../rows/building.js';
import { className, describe, fail } from '../errors.js';
import { present } from './hybrid-sql.js';
import { primaryKey } from '../tables/keys.js';
import { handWrittenValue } from '../members/adopt.js';
import type { Presentation, RowSet, RowTest, Scope, Site } from '../rows/scope.js';
import { INTEGER, mayBe, NULL, SQL_NULL } from '../shape.js';
import { scopeFor } from '../rows/source.js';
import { isSql, toSql } from '../sql/chunks.js';
import { all, any, stored } from '../sql/compare.js';
import { type Fragment, q, type SqlValue, valueOf } from '../sql/fragment.js';
import type { TableInfo } from '../tables/table.js';

/** `some`, `every`, `count`, `has` and `on`: what a query can ask of related rows. */

type Callback = (row: object) => unknown;

/** `view` makes the expressions that a test gets. */
export function rowMethods(
  scope: Scope,
  rows: RowSet,
  label: string,
  presentation: Presentation,
  view: (row: Scope, presentation: Presentation) => object,
): object {
  const { collate, optional, outermost = scope.alias } = presentation;
  const result = (value: SqlValue): SQL => present(scope, optional?.orNull(value) ?? value, label);

  function ask(method: string, callback: Callback | undefined, build: (test: RowTest) => Fragment): Fragment {
    const site = { label: `${label}.${method}()` } as Site;
    if (rows.many === (method === 'has'))
      fail(`${label} is ${rows.many ? 'to-many. Use some()' : 'to-one. Use has()'} in place of ${method}().`);
    if (typeof callback !== 'function' && (callback !== undefined || method === 'every'))
      fail(`${site.label} needs a function from a row's expressions to SQL, but got ${describe(callback)}.`);
    const test: RowTest = (row) => {
      const sql = callback?.(view(row, { collate, outermost }));
      if (sql === undefined) return method === 'every' ? any([]) : undefined;
      if (!isSql(sql))
        fail(
          `The test of ${site.label} gave ${describe(sql)}, not SQL. Use Drizzle's operators, or write it with inline().`,
        );
      const value = handWrittenValue(site, { ...row, alias: outermost }, sql, { kind: 'boolean', shape: NULL });
      if (method !== 'every') return value;
      return mayBe(value.shape, SQL_NULL) ? q`(${value} is not true)` : q`(not ${value})`;
    };
    return entering(site.label, () => build(test));
  }

  const truth = (test: Fragment): SQL => result(valueOf(test, 'boolean', 0));
  return {
    some: (test?: Callback) => truth(ask('some', test, rows.some)),
    has: (test?: Callback) => truth(ask('has', test, rows.some)),
    every: (test: Callback) => truth(q`(not ${ask('every', test, rows.some)})`),
    count: (test?: Callback) => result(valueOf(ask('count', test, rows.count), 'number', INTEGER)),
    on: (source?: object) => toSql(entering(`${label}.on()`, () => rows.on(source))),
  };
}

/** The test of a related row's being the row of a joined source. */
export const isRowOf =
  (source: object | undefined): RowTest =>
  (row) => {
    const info = row.table as TableInfo;
    const joined = scopeFor(row.owner, info, source);
    if (primaryKey(info).length === 0)
      fail(`${building.stack[0]} must tell the rows of ${className(row.owner)} apart. Give their table a primary key.`);
    const column = (scope: Scope, key: string): Fragment => stored(scope.field(key) as SqlValue);
    return all(primaryKey(info).map((key) => q`${column(row, key)} = ${column(joined, key)}`));
  };
