import { type Fragment, q } from '../sql/fragment.js';
import type { RuntimeDialect } from './dialect.js';
import type { DialectName } from './index.js';

/** How a SET list is made to read the rows as they were. It is apart from `RuntimeDialect`, so that only `toUpdate` bundles it. */
interface SetListRules {
  /** Set if the list runs from left to right: the pattern that makes a select read its rows before any is changed. */
  readonly leftToRight: string | undefined;
  /** Set if a subquery in it may see the rows that the statement has changed already. */
  readonly copying: Copying | undefined;
}

/** A copy is made when it is first read. `around` reads it on the first row, whichever branch the value takes there. */
interface Copying {
  /** What stands for the table in a subquery. */
  source(name: Fragment, table: Fragment): Fragment;
  /** The value, with the copy that it reads. */
  around(name: Fragment, table: Fragment, value: Fragment): Fragment;
  /** Whether a subquery over the table itself is either right or an error. */
  readonly isTableSafe: boolean;
}

const SET_LISTS: Readonly<Record<DialectName, SetListRules>> = {
  pg: { leftToRight: undefined, copying: undefined },
  // The limits make MySQL copy the rows, which its manual asks for.
  mysql: {
    leftToRight: '# limit 18446744073709551615',
    // MariaDB needs none. MySQL would copy the table for each subquery, as late as it can.
    copying: {
      source: (name, table) => q`/*M! ${table} */ /*!80000 ${name} */`,
      around: (name, table, value) =>
        q`/*!80000 (with ${name} as (select * from ${table} _t limit 18446744073709551615) select */ ${value} /*!80000 from (select 1 from ${name} limit 1) _o) */`,
      isTableSafe: true,
    },
  },
  sqlite: {
    leftToRight: undefined,
    copying: {
      source: (name) => name,
      around: (name, table, value) =>
        q`(with ${name} as materialized (select * from ${table}) select ${value} where exists (select 1 from ${name}))`,
      isTableSafe: false,
    },
  },
};

/** A database that we do not know is taken to follow the standard, as PostgreSQL does. */
export const setListRules = ({ name }: RuntimeDialect): SetListRules => SET_LISTS[name as DialectName] ?? SET_LISTS.pg;
