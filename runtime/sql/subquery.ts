import { aliasedTable } from 'drizzle-orm';
import { fail } from '../errors.js';
import { SQL_NULL } from '../format.js';
import { joinOf, orderOf, targetOf, tieBreakers, type SortKey } from '../members/relation-config.js';
import { building, resolve, type Link, type Scope } from '../scope.js';
import { sourceScope } from '../source.js';
import { identifier } from './chunks.js';
import { stored } from './compare.js';
import { chunk, fill, join, q, text, type Fragment, type Value } from './fragment.js';
import { EXACT } from './public-form.js';

/** Aliases go by nesting, so an inner one never hides an outer one, and the same hybrid always has the same text. */
function nested<T>(outer: Scope, build: (alias: string) => T): T {
  const alias = `_h${++building.nesting}`;
  try {
    return build(alias === outer.alias ? `${alias}_` : alias);
  } finally {
    building.nesting--;
  }
}

/** The pieces from which a builder writes a subquery over a relation. */
export interface Related {
  readonly row: Scope;
  /** `table alias where <join>` */
  readonly from: Fragment;
  /** A column that is not NULL in any related row. */
  readonly key: Fragment;
  /** The relation's order. It fails if there is none. */
  order(reverse?: boolean): Fragment;
  /** The relation's order, or else the primary key's. */
  sequence(reverse?: boolean): Fragment;
  /** What picks the row of a to-one relation. */
  single(): Fragment;
}

function orderBy(row: Scope, keys: readonly SortKey[], reverse = false): Fragment {
  const terms = keys.map(([name, descending]) => {
    const value = resolve(row, name) as Value;
    const down = descending !== reverse;
    const nulls = row.dialect === 'pg' && value.shape & SQL_NULL ? (down ? ' nulls last' : ' nulls first') : '';
    const term = value.kind === 'string' ? fill(EXACT[row.dialect], value) : value;
    return q`${term}${text((down ? ' desc' : '') + nulls)}`;
  });
  return join(terms, ', ');
}

export function related({ site, from }: Link, build: (related: Related) => Fragment): Fragment {
  if (from.ddl) fail(`${building.stack[0]} reads the relation ${site.label}, and a definition cannot hold a subquery.`);
  const { model, info } = targetOf(site);
  return nested(from, (alias) => {
    const row = sourceScope(model.prototype, info, aliasedTable(info.table, alias), true);
    const column = (scope: Scope, name: string): Fragment => stored(scope.field(name) as Value);
    const pairs = joinOf(site);
    const on = pairs.map(([own, other]) => q`${column(row, other)} = ${column(from, own)}`);
    const order = orderOf(site);
    return build({
      row,
      from: q`${chunk(info.table)} ${identifier(alias)} where ${join(on, ' and ')}`,
      key: column(row, pairs[0][1]),
      order: (reverse) =>
        orderBy(
          row,
          order ??
            fail(`${building.stack.at(-1)} depends on the order of ${site.label}. Give the relation an orderBy.`),
          reverse,
        ),
      sequence: (reverse) => orderBy(row, order ?? tieBreakers(info), reverse),
      single: () => (order ? q` order by ${orderBy(row, order)} limit 1` : text('')),
    });
  });
}

/** Up to this size, writing an operand twice is cheaper than a subquery. */
const REPEATABLE = 400;

/**
 * Lets `body` use a fragment several times. A large one is computed once in a subquery, or stacked hybrids would grow
 * exponentially. `type` is its column type, for MySQL.
 */
export function share(scope: Scope, fragment: Fragment, type: string, body: (shared: Fragment) => Fragment): Fragment {
  if (fragment.size <= REPEATABLE || scope.ddl) return body(fragment);
  return nested(scope, (alias) => {
    const name = identifier(alias);
    const result = body(q`${name}.v`);
    // The offset keeps the planner from writing the operand back into each use.
    if (scope.dialect === 'pg') return q`(select ${result} from (select ${fragment} as v offset 0) ${name})`;
    if (scope.dialect === 'sqlite')
      return q`(select ${result} from (select ${fragment} as v limit 1 offset 0) ${name})`;
    // In MariaDB a derived table cannot see the outer row, but a table function can.
    const item = type.includes('text') ? q`concat(${fragment})` : q`${fragment} + 0`;
    return q`(select ${result} from json_table(json_array(${item}), '$' columns (v ${text(type)} path '$[0]')) ${name})`;
  });
}
