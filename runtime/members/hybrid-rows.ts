import type { Compiled } from '../format.js';
import { unwrap, wrap } from '../queries/operand.js';
import { resolve } from '../rows/resolve.js';
import { isRowOf } from '../queries/row-sets.js';
import {
  type Link,
  type RowSet,
  type RowTest,
  type Scope,
  type Site,
  HAND_WRITTEN_CALL,
  type HandWrittenCall,
} from '../rows/scope.js';
import { all } from '../sql/compare.js';
import { chunk, type Fragment, join, type SqlValue, valueOf } from '../sql/fragment.js';
import { run } from '../sql/run.js';

/** The rows that a hybrid gives, from the builders that the compiler has made for asking about them. */
function rowsOf(site: Site, scope: Scope, args: readonly unknown[]): RowSet {
  const { many, some, count, filter, filters, params = [] } = site.member.compiled as Compiled;
  const ask = (builders: Compiled['some'], last: unknown): Fragment =>
    run(
      site,
      builders ?? {},
      scope,
      [...params, ['row', 'row', 0]],
      [...params.map((_, i) => args[i]), last],
    ) as SqlValue;
  const asFunction = (test: RowTest): { [HAND_WRITTEN_CALL]: HandWrittenCall } => ({
    [HAND_WRITTEN_CALL]: (_site, _scope, [row]) => valueOf(test(unwrap(row) as Scope) ?? all([]), 'boolean', 0),
  });
  if (filters === undefined) {
    return {
      many,
      some: (test) => ask(some, asFunction(test)),
      count: (test) => ask(count, asFunction(test)),
      on: (source) => ask(some, asFunction(isRowOf(source))),
    };
  }

  const link = resolve(scope, filters) as Link;
  const related = link.site.member.rows!(link);
  const narrowed =
    (test?: RowTest): RowTest =>
    (row) =>
      join([ask(filter, wrap(row)), test?.(row) ?? []].flat(), ' and ');
  return {
    many,
    some: (test) => related.some(narrowed(test)),
    count: (test) => related.count(narrowed(test)),
    on: (source) => related.on(source, narrowed()),
  };
}

/** The value of such a hybrid. Rows that cannot be selected inside a value can still be asked about. */
export function withRows(site: Site, scope: Scope, args: readonly unknown[], build: () => SqlValue): SqlValue {
  const rows = rowsOf(site, scope, args);
  try {
    return { ...build(), rows };
  } catch (error) {
    const getSQL = (): never => {
      throw error;
    };
    return { ...valueOf(chunk({ getSQL }), 'other', 0), rows };
  }
}
