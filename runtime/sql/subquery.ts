import { SQL, aliasedTable, getTableName, is } from 'drizzle-orm';
import { fail } from '../errors.js';
import { SQL_NULL } from '../format.js';
import { joinOf, orderOf, targetOf, tieBreakers, type SortKey } from '../members/relation-config.js';
import { byName, byObject } from '../remember.js';
import { building, resolve, type Link, type Scope } from '../scope.js';
import { sourceScope } from '../source.js';
import type { TableInfo } from '../table.js';
import { columnOf, identifier } from './chunks.js';
import { stored } from './compare.js';
import { chunk, fill, join, q, text, type Fragment, type SqlValue } from './fragment.js';
import { uncached } from './literal.js';
import { EXACT } from './public-form.js';
import { isDeep, isLazy, isStep, jsonTable, stepFor } from './steps.js';

/** Aliases go by nesting, so an inner one never hides an outer one, and the same hybrid always has the same text. */
function nested<T>(outer: Scope, build: (alias: string) => T): T {
  const alias = `_h${++building.nesting}`;
  try {
    return build(alias === outer.alias ? `${alias}_` : alias);
  } finally {
    building.nesting--;
  }
}

function isOuterText(part: unknown, alias: string): boolean {
  const column = columnOf(part);
  if (!column) return isStep(part) || is(part, SQL.Aliased) || is(part, SQL);
  return /^(string|custom)/.test(column.dataType) && getTableName(column.table) !== alias;
}

/** The aliases of a table as ordinary objects. Drizzle's own are made of proxies, which are slow to render. */
const aliasesOf = /* @__PURE__ */ byObject((info: TableInfo) =>
  byName((alias: string): object => {
    const proxy = aliasedTable(info.table, alias);
    const copy = Object.create(info.table) as Record<PropertyKey, unknown>;
    for (const symbol of Object.getOwnPropertySymbols(info.table)) copy[symbol] = Reflect.get(proxy, symbol);
    for (const { key, column } of info.columns.values()) copy[key] = Object.create(column, { table: { value: copy } });
    return copy;
  }),
);

/** The pieces from which a builder writes a subquery over a relation. */
export interface Related {
  readonly row: Scope;
  /** `table alias where <join>` */
  readonly from: Fragment;
  /** A column that is not NULL in any related row. */
  readonly key: Fragment;
  /** The relation's order. It fails if there is none. `joining` is for use inside an aggregate. */
  order(reverse?: boolean, joining?: boolean): Fragment;
  /** The relation's order, or else the primary key's. */
  sequence(reverse?: boolean): Fragment;
  /** What picks the row of a to-one relation. */
  single(): Fragment;
}

function orderBy(row: Scope, keys: readonly SortKey[], reverse = false, joining = false): Fragment {
  const terms = keys.map(([name, descending]) => {
    const value = resolve(row, name) as SqlValue;
    const down = descending !== reverse;
    const nulls = row.dialect === 'pg' && value.shape & SQL_NULL ? (down ? ' nulls last' : ' nulls first') : '';
    const term = (key: Fragment): Fragment =>
      q`${value.kind === 'string' ? fill(EXACT[row.dialect], key) : key}${text((down ? ' desc' : '') + nulls)}`;
    if (!joining || row.dialect !== 'mysql' || !(value.shape & SQL_NULL)) return term(value);
    // MariaDB's group_concat does not see that a key is NULL, and sorts by what happens to be in its place.
    return q`${value} is not null${text(down ? ' desc' : '')}, ${term(q`coalesce(${value}, 0)`)}`;
  });
  return join(terms, ', ');
}

export function related({ site, from }: Link, build: (related: Related) => Fragment): Fragment {
  if (from.ddl) fail(`${building.stack[0]} reads the relation ${site.label}, and a definition cannot hold a subquery.`);
  const { model, info } = targetOf(site);
  return nested(from, (alias) => {
    const row = sourceScope(model.prototype, info, aliasesOf(info)(alias), true);
    const column = (scope: Scope, name: string): Fragment => stored(scope.field(name) as SqlValue);
    const pairs = joinOf(site);
    const on = pairs.map(([own, other]) => q`${column(row, other)} = ${column(from, own)}`);
    const order = orderOf(site);
    // Stands where the join ends, until it is known what the subquery reads.
    const end = {};
    const { parts, size } = build({
      row,
      from: q`${chunk(info.table)} ${identifier(alias)} where ${join(on, ' and ')}${chunk(end)}`,
      key: column(row, pairs[0][1]),
      order: (reverse, joining) =>
        orderBy(
          row,
          order ??
            fail(`${building.stack.at(-1)} depends on the order of ${site.label}. Give the relation an orderBy.`),
          reverse,
          joining,
        ),
      sequence: (reverse) => orderBy(row, order ?? tieBreakers(info), reverse),
      single: () => (order ? q` order by ${orderBy(row, order)} limit 1` : text('')),
    });
    const readsText = from.dialect === 'mysql' && parts.some((part) => isOuterText(part, alias));
    return { parts: parts.flatMap((part) => (part !== end ? [part] : readsText ? [uncached('and')] : [])), size };
  });
}

/** The fragment, computed ahead if SQLite's parser could not take much more around it. */
export function shallow(scope: Scope, fragment: Fragment): Fragment {
  return scope.dialect === 'sqlite' && !scope.ddl && isDeep(fragment)
    ? stepFor(fragment, building.nesting > 0)
    : fragment;
}

/** Up to this size, writing an operand twice is cheaper than a subquery. */
const REPEATABLE = 400;

/**
 * Lets `body` use a fragment several times. A large one is computed once in a subquery, or stacked hybrids would grow
 * exponentially. `type` is its column type, for MySQL.
 */
export function share(scope: Scope, fragment: Fragment, type: string, body: (shared: Fragment) => Fragment): Fragment {
  if (fragment.size <= REPEATABLE || scope.ddl) return body(shallow(scope, fragment));
  if (scope.dialect === 'sqlite' && building.nesting === 0 && !isLazy(fragment)) {
    const result = body({ ...stepFor(fragment, false), size: 1 });
    return stepFor({ ...result, size: result.size + fragment.size }, false);
  }
  return nested(scope, (alias) => {
    const name = identifier(alias);
    const result = body(q`${name}.v`);
    if (scope.dialect === 'mysql')
      return q`(select ${result} from ${jsonTable(fragment, type)} ${name}${text(uncached('where'))})`;
    // The offset keeps the planner from writing the operand back into each use.
    if (scope.dialect === 'pg') return q`(select ${result} from (select ${fragment} as v offset 0) ${name})`;
    return stepFor(q`(select ${result} from (select ${stepFor(fragment, true)} as v limit 1 offset 0) ${name})`, true);
  });
}
