import { describe, fail, readOnly } from '../errors.js';
import { onAssign } from '../instances/on-assign.js';
import { heldBy, stateOf } from '../instances/state.js';
import { readLoaded } from '../instances/unloaded.js';
import { type ColumnPairs, primaryKey } from '../tables/keys.js';
import { byObject } from '../remember.js';
import type { Site } from '../rows/scope.js';
import { type TableInfo, tableOf } from '../tables/table.js';
import { candidatesOf, joinOf, relationAt } from './relation-config.js';

/** Keeps foreign keys and the related instances that they name in step. */

/** The join, unless the tables leave it open. That is an error only once SQL needs it. */
const knownJoin = /* @__PURE__ */ byObject((site: Site): ColumnPairs | undefined => {
  const { settings, compiled } = relationAt(site);
  // The keys of a many-to-many are in its link's rows.
  if (settings.through) return undefined;
  const many = compiled?.many ?? settings.position !== undefined;
  return settings.on || candidatesOf(site, many).length === 1 ? joinOf(site) : undefined;
});

/** The join, if this side of a to-one relation is the one that holds the foreign key. */
export const ownKey = /* @__PURE__ */ byObject((site: Site): ColumnPairs | undefined => {
  const pairs = relationAt(site).compiled?.many ? undefined : knownJoin(site);
  const primary = primaryKey(tableOf(site.home) as TableInfo);
  return pairs?.length === primary.length && pairs.every(([own]) => primary.includes(own)) ? undefined : pairs;
});

/** For each instance, the rows that were assigned to it before they had a key. */
const awaitingKey = /* @__PURE__ */ byObject<object, Set<unknown>>(() => new Set());

export const lacksKey = ({ label }: Site, key: string): never =>
  fail(
    `${label} is set to a row that has no '${key}', so its foreign key would be lost. Insert that row first and give its ` +
      `'${key}', or assign null.`,
  );

/** A row that has no key yet may be assigned, but must have one by the time that its owner is written. */
export function checkKeyIsKept(site: Site, instance: object, isGiven: boolean): void {
  const related = heldBy(instance).get(site.name);
  if (related == null || Array.isArray(related)) return;
  const pairs = ownKey(site) ?? (isGiven ? readOnly(site.label, 'is kept in the rows of another table') : []);
  for (const [own, other] of pairs) {
    // A row that was loaded with its owner may have left out both columns.
    if (Reflect.get(instance, own) === undefined && awaitingKey(instance).has(related)) lacksKey(site, other);
  }
}

/** Gives an instance the key of the row that a to-one relation is set to: now, or when that row gets one. */
export function takeKey(site: Site, instance: object, related: object | null | undefined): void {
  const pairs = ownKey(site) ?? [];
  if (related != null && typeof related !== 'object')
    fail(`${site.label} needs an instance, but got ${describe(related)}.`);
  const keys = pairs.map(([, other]) => {
    const key = related == null ? null : readLoaded(site.label, related, other);
    // Only an instance can be a new row, whose key is still to come.
    return key === undefined && !tableOf(related as object) ? lacksKey(site, other) : key;
  });
  if (keys.includes(undefined)) awaitingKey(instance).add(related);
  pairs.forEach(([own, other], i) => {
    Reflect.set(instance, own, keys[i]);
    if (related == null || keys[i] != null) return;
    onAssign(related, other, { instance, site }, (key) => {
      if (heldBy(instance).get(site.name) === related) Reflect.set(instance, own, key);
    });
  });
}

/** Unloads a to-one relation when its foreign key comes to name another row. */
function followForeignKey(site: Site, instance: object, [own, other]: ColumnPairs[number]): void {
  onAssign(instance, own, site, (next, previous) => {
    const related = heldBy(instance).get(site.name) as Record<string, unknown> | null | undefined;
    if (next === previous || next === (related && related[other])) return;
    heldBy(instance).delete(site.name);
    Reflect.deleteProperty(instance, site.name);
  });
}

/** Gives the related rows their owner's key when it arrives, as it does after an insert. */
function handKeyDown(site: Site, owner: object, [own, other]: ColumnPairs[number]): void {
  const isNewList = relationAt(site).settings.position !== undefined && !stateOf(owner).loaded;
  if (Reflect.get(owner, own) != null && !isNewList) return;
  onAssign(owner, own, site, (key) => {
    if (key == null) return;
    for (const item of [heldBy(owner).get(site.name)].flat()) if (item) Reflect.set(item, other, key);
  });
}

/** To call once an instance holds a value for the relation. */
export function followKeys(site: Site, instance: object, value: unknown): void {
  const foreign = Array.isArray(value) ? undefined : ownKey(site);
  for (const pair of foreign ?? knownJoin(site) ?? []) (foreign ? followForeignKey : handKeyDown)(site, instance, pair);
}
