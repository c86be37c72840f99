import { getTableName } from 'drizzle-orm';
import { fail } from '../errors.js';
import type { ColumnPairs } from '../tables/keys.js';
import { findMember, namesOf } from '../rows/registry.js';
import { byObject } from '../remember.js';
import type { Site } from '../rows/scope.js';
import { type TableInfo, tableOf } from '../tables/table.js';
import { joinOf, nextOf, onwardJoinOf, relationAt, type RelationMember, targetOf } from './relation-config.js';

/** Drizzle 0.45 loads a many-to-many as the rows of its link, each with the target's row nested in it. */

type Row = Record<string, unknown>;

const camelCase = (name: string): string => name.replace(/_+(.)/g, (_, letter: string) => letter.toUpperCase());

/** The names of a class's relations that join a table by the same columns. */
function relationsAlong(prototype: object, info: TableInfo, pairs: ColumnPairs): string[] {
  return namesOf(prototype).filter((name) => {
    const site = findMember(prototype, name);
    if (site?.member.type !== 'relation' || relationAt(site).settings.through) return false;
    return targetOf(site).info.table === info.table && String(joinOf(site)) === String(pairs);
  });
}

/** The other keys under which a row can hold the link's rows: a relation to them, and the link table's own name. */
export function linkKeysOf(site: Site, prototype: object): string[] {
  // Drizzle loads a many-to-many of its own under that relation's name.
  if (!(site.member as RelationMember).settings.through) return [];
  const { info } = nextOf(site);
  const name = getTableName(info.table);
  // Between two rows of one table, that name does not say which way the link is followed.
  const isOneWay = tableOf(prototype)?.table !== targetOf(site).info.table;
  const byTable = isOneWay ? [name, camelCase(name)].filter((key) => !(key in prototype)) : [];
  const toMany = (key: string): boolean => findMember(prototype, key)?.member.compiled?.many !== false;
  return [...relationsAlong(prototype, info, joinOf(site)).filter(toMany), ...byTable];
}

/** The keys under which a link's row can hold the target's: its relation, and its foreign key without the `Id`. */
const targetKeysOf = /* @__PURE__ */ byObject((site: Site): string[] => {
  const { model, info } = nextOf(site);
  const pairs = onwardJoinOf(site);
  const stems = pairs.map(([key]) => key.replace(/(Id|_id)$/, '')).filter((key) => !info.columns.has(key));
  return [...relationsAlong(model.prototype, targetOf(site).info, pairs), ...stems];
});

/** The targets in some rows of the link. Undefined if they were not loaded with it. */
export function targetsIn(site: Site, links: readonly Row[]): unknown[] | undefined {
  const key = targetKeysOf(site).find((name) => links.every((link) => Object.hasOwn(link, name)));
  return key === undefined ? undefined : links.flatMap((link) => link[key] ?? []);
}

/** The target rows in what was loaded under the relation's name, which is either those rows or the link table's. */
export function targetsOrLinks(site: Site, rows: readonly Row[]): readonly unknown[] {
  const { model, info } = targetOf(site);
  const isForeign = (key: string): boolean => !info.columns.has(key) && !(key in model.prototype);
  const linkKeys = [...targetKeysOf(site), ...nextOf(site).info.columns.keys()].filter(isForeign);
  if (!linkKeys.some((key) => Object.hasOwn(rows[0] ?? {}, key))) return rows;
  return (
    targetsIn(site, rows) ??
    fail(
      `${site.label} got rows of ${nextOf(site).model.name} without their ${model.name}. Load that too, under a name ` +
        `that ${nextOf(site).model.name} has a @relation for.`,
    )
  );
}
