import { and, asc, eq, getTableColumns, type SQL } from 'drizzle-orm';
import type { Connection } from '../connection.js';
import { quickAlias } from '../drizzle/internals.js';
import { joinOf, nextOf, onwardJoinOf, relationAt, targetOf, tieBreakers } from '../members/relation-config.js';
import { findMember } from '../rows/registry.js';
import type { Site } from '../rows/scope.js';
import { sourceScope } from '../rows/source.js';
import { flatten, identifier, toSql } from '../sql/chunks.js';
import { chunk, q } from '../sql/fragment.js';
import { primaryKey } from '../tables/keys.js';
import { columnAt, type TableInfo, tableOf } from '../tables/table.js';

/** An order in which no two rows of a table tie. */
export const totalOrder = (info: TableInfo): SQL[] => tieBreakers(info).map(([key]) => asc(columnAt(info, key)));

/** The `where` of one of Drizzle's own relations. It may test the instance's row, so that is looked up again. */
function filterOf(site: Site, instance: object): SQL | undefined {
  const [info, target] = [tableOf(instance) as TableInfo, targetOf(site)];
  const { where } = relationAt(site).settings;
  const owner = quickAlias(info.table, '_owner');
  const own = sourceScope(site.home, info, owner);
  const test = where?.(own, sourceScope(target.model.prototype, target.info, target.info.table));
  if (!test) return undefined;
  const keys = [...primaryKey(info), ...joinOf(site).map(([key]) => key)];
  const isInstance = flatten(and(...keys.map((key) => eq(Reflect.get(owner, key) as SQL, Reflect.get(instance, key)))));
  return toSql(q`exists (select 1 from ${chunk(info.table)} ${identifier('_owner')} where ${isInstance} and ${test})`);
}

/** Loads the rows of a relation of one instance, for `verify`. */
export async function loadRelation(db: Connection, instance: object, name: string): Promise<void> {
  const site = findMember(Object.getPrototypeOf(instance), name) as Site;
  const { info } = targetOf(site);
  const next = nextOf(site).info;
  const on = joinOf(site).map(([own, other]) => eq(columnAt(next, other), Reflect.get(instance, own)));
  let query = db.select(getTableColumns(info.table)).from(next.table);
  if (relationAt(site).settings.through) {
    const onward = onwardJoinOf(site).map(([own, other]) => eq(columnAt(next, own), columnAt(info, other)));
    query = query.innerJoin(info.table, and(...onward));
  }
  const rows = await query.where(and(...on, filterOf(site, instance))).orderBy(...totalOrder(info));
  site.member.load?.(site, instance, rows, false);
}
