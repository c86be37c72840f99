import { Column, getTableName, is, SQL } from 'drizzle-orm';
import { fail } from '../errors.js';
import { type ColumnPairs, foreignKeys, primaryKey } from '../tables/keys.js';
import { findMember } from '../rows/registry.js';
import { byObject } from '../remember.js';
import type { Behaviour, Scope, Site } from '../rows/scope.js';
import { flatten } from '../sql/chunks.js';
import type { Fragment } from '../sql/fragment.js';
import { modelTable, type TableInfo, tableOf } from '../tables/table.js';

export type SortKey = readonly [name: string, descending: boolean];

/** Which rows are related. */
export interface RelationJoin {
  readonly on?: Readonly<Record<string, string | undefined>>;
  readonly through?: () => unknown;
  readonly to?: Readonly<Record<string, string | undefined>>;
  /** What must hold of the two rows besides their keys. Only Drizzle's own relations have it. */
  readonly where?: (own: Scope, target: Scope) => Fragment | undefined;
}

export interface RelationSettings extends RelationJoin {
  readonly orderBy?: unknown;
  readonly position?: string;
  readonly countFrom?: number;
  readonly numbering?: (index: number) => string | number;
}

export interface RelationMember extends Behaviour {
  readonly target: () => unknown;
  readonly settings: RelationSettings;
  /** Set on a relation of `models()`: its join, as Drizzle has been told of it. */
  readonly declared?: () => RelationJoin;
}

/** The join that `models()` has given a relation, or the one that it overrides. */
function declaredJoinOf(site: Site | undefined): RelationJoin | undefined {
  if (site?.member.type !== 'relation') return undefined;
  const { declared, settings } = site.member as RelationMember;
  if (settings.on ?? settings.through) return undefined;
  return declared?.() ?? declaredJoinOf(findMember(Object.getPrototypeOf(site.home), site.name));
}

export const relationAt = /* @__PURE__ */ byObject((site: Site): RelationMember => {
  const member = site.member as RelationMember;
  const join = declaredJoinOf(site);
  return join ? { ...member, settings: { ...member.settings, ...join } } : member;
});

/** Targets are read late, so that models can import each other. */
export const targetOf = /* @__PURE__ */ byObject((site: Site) => {
  const model = relationAt(site).target() as new () => object;
  return { model, info: modelTable(model, `The relation ${site.label}`) };
});

/** The model that the relation joins first: its target, or the link between the two of a many-to-many. */
export const nextOf = /* @__PURE__ */ byObject((site: Site): ReturnType<typeof targetOf> => {
  const model = relationAt(site).settings.through?.() as (new () => object) | undefined;
  return model ? { model, info: modelTable(model, `The through of ${site.label}`) } : targetOf(site);
});

function checkColumn(site: Site, { table, columns }: TableInfo, key: string | undefined): string {
  if (key !== undefined && columns.has(key)) return key;
  return fail(`The relation ${site.label} names '${key}', which is no column of '${getTableName(table)}'.`);
}

/** The ways in which the foreign keys could join the two tables. */
export function candidatesOf(site: Site, many: boolean | undefined): ColumnPairs[] {
  const own = tableOf(site.home) ?? fail(`The relation ${site.label} is not on a model.`);
  const { info } = nextOf(site);
  const toTarget = many ? [] : foreignKeys(own, info);
  const fromTarget = !many && own.table === info.table ? [] : foreignKeys(info, own);
  const all = [...toTarget, ...fromTarget.map((pairs) => pairs.map(([other, mine]) => [mine, other] as const))];
  return [...new Map(all.map((pairs) => [String(pairs), pairs])).values()];
}

/** The pairs that an option gives, or else those of the one foreign key. */
function pairsOf(
  site: Site,
  option: 'on' | 'to',
  own: TableInfo,
  other: TableInfo,
  keys: () => ColumnPairs[],
): ColumnPairs {
  const given = Object.entries(relationAt(site).settings[option] ?? {});
  if (given.length > 0)
    return given.map(([mine, theirs]) => [checkColumn(site, own, mine), checkColumn(site, other, theirs)]);
  const candidates = keys();
  if (candidates.length === 1) return candidates[0];
  const show = (pairs: ColumnPairs): string =>
    `${option}: { ${pairs.map(([mine, theirs]) => `${mine}: '${theirs}'`).join(', ')} }`;
  const columns = (info: TableInfo): string => `'${getTableName(info.table)}' (${[...info.columns.keys()].join(', ')})`;
  return fail(
    candidates.length > 0
      ? `The relation ${site.label} could follow ${candidates.length} foreign keys. Choose one: ${candidates.map(show).join(', or ')}.`
      : `The relation ${site.label} has no foreign key to follow. Add one, or pair a column of ${columns(own)} ` +
          `with one of ${columns(other)}: ${option}: { own: 'target' }.`,
  );
}

/** The columns that join the relation's own table to the next: each an own one, and the other's. */
export const joinOf = /* @__PURE__ */ byObject((site: Site): ColumnPairs => {
  const { settings, compiled } = relationAt(site);
  const own = tableOf(site.home) ?? fail(`The relation ${site.label} is not on a model.`);
  const many = compiled?.many ?? ((settings.position ?? settings.through) !== undefined || undefined);
  return pairsOf(site, 'on', own, nextOf(site).info, () => candidatesOf(site, many));
});

/** The columns that join the link of a many-to-many to its target. */
export const onwardJoinOf = /* @__PURE__ */ byObject((site: Site): ColumnPairs => {
  const [link, target] = [nextOf(site).info, targetOf(site).info];
  const taken = String(joinOf(site).map(([, key]) => key));
  // Between two rows of one table, the key that does not lead back leads on.
  const keys = (): ColumnPairs[] =>
    foreignKeys(link, target).filter((pairs) => String(pairs.map(([key]) => key)) !== taken);
  return pairsOf(site, 'to', link, target, keys);
});

/** What makes an order total: the primary key, or else every column that can be sorted. */
export function tieBreakers(info: TableInfo): SortKey[] {
  const keys = primaryKey(info);
  const sortable = (key: string): boolean => info.columns.get(key)?.storage.kind !== 'other';
  return (keys.length > 0 ? keys : [...info.columns.keys()].filter(sortable)).map((key) => [key, false]);
}

function sortKeys(site: Site, info: TableInfo, order: unknown): SortKey[] {
  if (typeof order === 'function') return sortKeys(site, info, order(info.table));
  if (Array.isArray(order)) return order.flatMap((item) => sortKeys(site, info, item));
  if (typeof order === 'string') return [[order, false]];
  if (is(order, Column) || is(order, SQL)) {
    const [column, direction = ' asc', ...rest] = flatten(order).parts;
    const found = [...info.columns.values()].find((candidate) => candidate.column === column);
    if (found && rest.length === 0 && (direction === ' asc' || direction === ' desc'))
      return [[found.key, direction === ' desc']];
  } else if (typeof order === 'object' && order !== null) {
    const entries = Object.entries(order);
    if (entries.every(([, way]) => way === 'asc' || way === 'desc'))
      return entries.map(([key, way]) => [key, way === 'desc']);
  }
  return fail(
    `Instances cannot be sorted by the orderBy of ${site.label}. Name columns or hybrids: 'name', or { name: 'desc' }.`,
  );
}

/** The relation's order, if it has one. SQL and instances both follow it. */
export const orderOf = /* @__PURE__ */ byObject((site: Site): readonly SortKey[] | undefined => {
  const { orderBy, position } = relationAt(site).settings;
  const { info, model } = targetOf(site);
  if (position !== undefined) checkColumn(site, info, position);
  if ((orderBy ?? position) === undefined) return undefined;
  const keys = sortKeys(site, info, orderBy ?? position);
  for (const [name] of keys) if (!findMember(model.prototype, name)) checkColumn(site, info, name);
  return [...keys, ...tieBreakers(info).filter(([key]) => !keys.some(([name]) => name === key))];
});
