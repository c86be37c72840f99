import { getTableName, is, SQL } from 'drizzle-orm';
import { building, nested } from '../rows/building.js';
import type { RuntimeDialect } from '../dialects/dialect.js';
import { storageOf } from '../dialects/index.js';
import { factsOf, quickAlias } from '../drizzle/internals.js';
import { fail } from '../errors.js';
import { rulesOf } from '../kinds.js';
import { type ColumnPairs, primaryKey } from '../tables/keys.js';
import {
  joinOf,
  nextOf,
  onwardJoinOf,
  orderOf,
  relationAt,
  type SortKey,
  targetOf,
  tieBreakers,
} from '../members/relation-config.js';
import { byName, byObject } from '../remember.js';
import { resolve } from '../rows/resolve.js';
import type { Link, Related, Scope, Site } from '../rows/scope.js';
import { mayBe, SQL_NULL } from '../shape.js';
import { sourceScope } from '../rows/source.js';
import type { Storage } from '../tables/column-types.js';
import type { TableInfo } from '../tables/table.js';
import { columnOf, identifier } from './chunks.js';
import { probe, stored } from './compare.js';
import { chunk, fill, type Fragment, join, q, type SqlValue, text } from './fragment.js';
import { isStep } from './steps.js';

/** Whether a part is text from outside the subquery, or may hold some. */
function isOuterText(dialect: RuntimeDialect, part: unknown, alias: string): boolean {
  const column = columnOf(part);
  if (!column) return isStep(part) || is(part, SQL.Aliased) || is(part, SQL);
  const { kind, type } = storageOf(dialect, factsOf(column));
  return (rulesOf(kind).hasCollation || type === 'custom') && getTableName(column.table) !== alias;
}

const aliasesOf = /* @__PURE__ */ byObject((info: TableInfo) =>
  byName((alias: string) => quickAlias(info.table, alias)),
);

function orderBy(row: Scope, keys: readonly SortKey[], reverse = false, inAggregate = false): Fragment {
  const { strings, subqueries } = row.dialect;
  const terms = keys.map(([name, descending]) => {
    const value = resolve(row, name) as SqlValue;
    const exact = (key: Fragment): Fragment =>
      rulesOf(value.kind).hasCollation ? fill(strings.byCodePoint, key) : key;
    // A date sorts as it is stored, and so by its index, unless it has microseconds that an instance lacks.
    const isStored = value.kind === 'date' && value.origin && !inAggregate;
    return subqueries.sortTerm(isStored ? fill(value.origin?.storage.truncated, stored(value)) : value, exact, {
      descending: descending !== reverse,
      nullable: mayBe(value.shape, SQL_NULL),
      inAggregate,
    });
  });
  return join(terms, ', ');
}

const column = (scope: Scope, name: string): Fragment => stored(scope.field(name) as SqlValue);

/** Whether a database may refuse to compare two columns as they are, as with a uuid and a text. */
export const areApart = (one: Storage | undefined, other: Storage | undefined): boolean =>
  one?.type !== other?.type && [one?.type, other?.type].some((type) => type === 'uuid' || type === 'enum');

/** Keys that are apart are compared as their values, and the next row's index is searched where it can be. */
function equalKeys(next: SqlValue, own: SqlValue): Fragment {
  if (!areApart(next.origin?.storage, own.origin?.storage)) return q`${stored(next)} = ${stored(own)}`;
  return next.origin?.storage.probe ? q`${stored(next)} = ${probe(next, own)}` : q`${next} = ${own}`;
}

/** The condition that joins a row to the next. */
export const joining = (pairs: ColumnPairs, own: Scope, next: Scope): Fragment =>
  join(
    pairs.map(([mine, theirs]) => equalKeys(next.field(theirs) as SqlValue, own.field(mine) as SqlValue)),
    ' and ',
  );

/** A join's condition, and what else the relation asks of the two rows. */
export const withRelationFilter = (site: Site, joined: Fragment, own: Scope, target: Scope): Fragment =>
  join([joined, relationAt(site).settings.where?.(own, target) ?? []].flat(), ' and ');

/** A model's table under one of our aliases, in a subquery that stands in the query of `from`. */
export function innerTable(
  from: Scope,
  { model, info }: ReturnType<typeof targetOf>,
  alias: string,
): { readonly row: Scope; readonly source: Fragment } {
  const enclosing = [...(from.enclosing ?? []), ...(from.table ? [from.table] : [])];
  const row = { ...sourceScope(model.prototype, info, aliasesOf(info)(alias), true), enclosing };
  const isEnclosing = enclosing.some(({ table }) => table === info.table);
  const table = fill(isEnclosing ? from.dialect.subqueries.ownTable : undefined, chunk(info.table));
  return { row, source: q`${table} ${identifier(alias)}` };
}

export function related({ site, from }: Link, build: (related: Related) => Fragment): Fragment {
  if (from.ddl) fail(`${building.stack[0]} reads the relation ${site.label}, and a definition cannot hold a subquery.`);
  const { info } = targetOf(site);
  return nested(from.alias, (alias) => {
    const target = innerTable(from, targetOf(site), alias);
    const row = from.recursion?.along === site ? { ...target.row, recursedInto: from.recursion } : target.row;
    const link = relationAt(site).settings.through && innerTable(from, nextOf(site), `${alias}l`);
    const source = link
      ? q`${link.source} join ${target.source} on ${joining(onwardJoinOf(site), link.row, row)}`
      : target.source;
    const first = link?.row ?? row;
    const order = orderOf(site);
    // Marks the end of the join condition. MariaDB needs one more test there if the subquery turns out to read outer
    // text.
    const end = {};
    const condition = q`${withRelationFilter(site, joining(joinOf(site), from, first), from, row)}${chunk(end)}`;
    const single = (): Fragment => (order ? q` order by ${orderBy(row, order)} limit 1` : text(''));
    const sql = build({
      row,
      from: q`${source} where ${condition}`,
      table: source,
      on: condition,
      identity() {
        if (primaryKey(info).length === 0)
          fail(`${building.stack.at(-1)} must tell the rows of ${site.label} apart. Give their table a primary key.`);
        const keysOf = (scope: Scope): Fragment[] =>
          primaryKey(scope.table as TableInfo).map((key) => column(scope, key));
        // Two links may lead to one row.
        return join((link ? [row, link.row] : [row]).flatMap(keysOf), ', ');
      },
      key: column(first, joinOf(site)[0][1]),
      order: (reverse, joining) =>
        orderBy(
          row,
          order ??
            fail(`${building.stack.at(-1)} depends on the order of ${site.label}. Give the relation an orderBy.`),
          reverse,
          joining,
        ),
      sequence: (reverse, joining) => orderBy(row, order ?? tieBreakers(info), reverse, joining),
      steps(reverse) {
        const keys = order ?? tieBreakers(info);
        const values = keys.map(([name]) => resolve(row, name) as SqlValue);
        const [name, ...more] = primaryKey(info);
        const isPlain = values.every(
          ({ origin, shape, kind }) =>
            origin && !origin.storage.misleading && !rulesOf(kind).hasCollation && !mayBe(shape, SQL_NULL),
        );
        if (
          link ||
          name === undefined ||
          more.length > 0 ||
          !isPlain ||
          keys.some(([, descending]) => descending !== keys[0][1])
        )
          return undefined;
        const [key, sign, list] = [
          column(row, name),
          text(keys[0][1] !== reverse ? '<' : '>'),
          join(values.map(stored), ', '),
        ];
        return [
          key,
          keys.length === 1
            ? q`${key} ${sign} _s.k`
            : q`(${list}) ${sign} (select ${list} from ${source} where ${key} = _s.k)`,
        ];
      },
      single,
      passes: (test) =>
        order
          ? q`((select ${test} from ${source} where ${condition}${single()}) is true)`
          : q`(exists (select 1 from ${source} where ${condition} and ${test}))`,
    });
    const uncached = from.dialect.subqueries.uncached('and');
    const ending = uncached && sql.parts.some((part) => isOuterText(from.dialect, part, alias)) ? [uncached] : [];
    return { ...sql, parts: sql.parts.flatMap((part) => (part === end ? ending : [part])) };
  });
}
