import type { SQLWrapper } from 'drizzle-orm';
import type { AccessorDecorator } from '../decorator-types.js';
import { NOT_LOADED, describe, fail, readOnly } from '../errors.js';
import { hydrate } from '../hydrate.js';
import { primaryKey, type ColumnPairs } from '../keys.js';
import { rowOperand, wrap } from '../operand.js';
import type { Site } from '../registry.js';
import { byObject } from '../remember.js';
import { assign, resolve, type Scope } from '../scope.js';
import { related } from '../sql/subquery.js';
import { heldBy, showAsData, stateOf } from '../state.js';
import { tableOf, type TableInfo } from '../table.js';
import type { ModelBrand } from '../types.js';
import { accessorDecorator, type AccessorMember } from './decorator.js';
import { orderingList, renumber } from './ordering-list.js';
import { candidatesOf, joinOf, orderOf, relationAt, targetOf, type RelationMember } from './relation-config.js';
import { sorted } from './sort.js';

type Key<M> = Exclude<keyof M, '$model'> & string;
type Order<M> = Key<M> | { readonly [K in Key<M>]?: 'asc' | 'desc' };
type TableOf<M> = M extends ModelBrand<infer T> ? T : never;

export interface RelationOptions<Target> {
  /** Own columns, each with the target's column that it equals. Left out, the one foreign key decides. */
  readonly on?: Readonly<Record<string, Key<Target>>>;
  /** The order of the related rows, on instances and in SQL. */
  readonly orderBy?:
    Order<Target> | readonly Order<Target>[] | ((target: TableOf<Target>) => SQLWrapper | readonly SQLWrapper[]);
  /** The target's column that holds each item's place. It makes the relation an ordering list. */
  readonly position?: Key<Target>;
  /** The first position. The default is 0. */
  readonly countFrom?: number;
  /** The position for an index, in place of counting. */
  readonly numbering?: (index: number) => string | number;
}

function hold(site: Site, instance: object, value: unknown): void {
  const ordering = Array.isArray(value) && relationAt(site).settings.position !== undefined;
  heldBy(instance).set(site.name, ordering ? orderingList(value, { site, owner: instance }) : value);
  // Once loaded, a relation is part of the instance's data.
  Object.defineProperty(instance, site.name, { ...site.descriptor, enumerable: true });
  showAsData(instance);
  if (!Array.isArray(value)) for (const pair of ownKey(site) ?? []) followKey(site, instance, pair);
}

/** Unloads a to-one relation when its foreign key comes to name another row. */
function followKey(site: Site, instance: object, [own, other]: ColumnPairs[number]): void {
  const before = Object.getOwnPropertyDescriptor(instance, own);
  if (before?.get && !before.set) return;
  let value: unknown = before?.value;
  const get = before?.get ?? ((): unknown => value);
  const set = (next: unknown): void => {
    const related = heldBy(instance).get(site.name) as Record<string, unknown> | null | undefined;
    if (next !== get.call(instance) && next !== (related && related[other])) {
      heldBy(instance).delete(site.name);
      Reflect.deleteProperty(instance, site.name);
    }
    if (before?.set) before.set.call(instance, next);
    else value = next;
  };
  // A key that is followed already is wrapped again only for another relation.
  const followed = (before?.set as { sites?: Site[] } | undefined)?.sites ?? [];
  if (followed.includes(site)) return;
  Object.assign(set, { sites: [...followed, site] });
  Object.defineProperty(instance, own, { get, set, enumerable: true, configurable: true });
}

/** The join, if this side of a to-one relation is the one that holds the foreign key. */
const ownKey = /* @__PURE__ */ byObject((site: Site): ColumnPairs | undefined => {
  const { settings, compiled } = relationAt(site);
  if (compiled?.many || (!settings.on && candidatesOf(site, false).length !== 1)) return undefined;
  const pairs = joinOf(site);
  const primary = primaryKey(tableOf(site.home) as TableInfo);
  return pairs.length === primary.length && pairs.every(([own]) => primary.includes(own)) ? undefined : pairs;
});

function inOrder(site: Site, items: object[]): object[] {
  const order = orderOf(site);
  return order ? sorted(items, order) : items;
}

/** A new instance without its key cannot have related rows yet. */
function isUnsaved(site: Site, instance: object): boolean {
  return !stateOf(instance).loaded && joinOf(site).some(([own]) => Reflect.get(instance, own) === undefined);
}

const behaviour: AccessorMember = {
  type: 'relation',

  get(site, instance) {
    const held = heldBy(instance);
    const { compiled, settings } = relationAt(site);
    if (!held.has(site.name) && (compiled?.many ?? settings.position) && isUnsaved(site, instance))
      hold(site, instance, []);
    if (held.has(site.name)) return held.get(site.name);
    const error = new Error(
      `drizzle-hybrid: ${site.label} is not loaded. Add \`with: { ${site.name}: true }\` to the query, or assign it.`,
    );
    throw Object.defineProperty(error, NOT_LOADED, { value: { instance, name: site.name } });
  },

  set(site, instance, value) {
    const { compiled, settings } = relationAt(site);
    const many = Array.isArray(value);
    if (many !== (compiled?.many ?? many))
      fail(`${site.label} needs ${many ? 'one instance' : 'an array'}, but got ${describe(value)}.`);
    if (!many) {
      for (const [own, other] of ownKey(site) ?? [])
        Reflect.set(instance, own, value == null ? null : Reflect.get(value, other));
      hold(site, instance, value);
    } else if (settings.position === undefined) hold(site, instance, inOrder(site, value));
    else {
      renumber(value, { site, owner: instance });
      hold(site, instance, [...value]);
    }
  },

  load(site, instance, loaded) {
    const { model } = targetOf(site);
    const one = (row: unknown): object =>
      row instanceof model ? row : hydrate(model as new () => ModelBrand, row as object);
    if (!Array.isArray(loaded)) return hold(site, instance, one(loaded));
    const items = inOrder(site, loaded.map(one));
    return hold(site, instance, relationAt(site).compiled?.many === false ? (items[0] ?? null) : items);
  },

  resolve: (site, from) => ({ site, from }),

  subquery: related,

  assign(site, scope, path, input): Scope {
    const pairs = (path.length === 0 && ownKey(site)) || readOnly(site.label, 'is kept in the rows of another table');
    const target = input == null ? undefined : rowOperand(scope, input, site.label);
    return pairs.reduce((row, [own, other]) => assign(row, [own], target ? wrap(resolve(target, other)) : null), scope);
  },
};

/**
 * A relation to another model: to-many if the field is declared as an array. Hybrids over it become subqueries, and
 * `hydrate` fills it from the rows of a relational query.
 *
 * @example
 * \@relation(() => Account, { orderBy: 'openedAt' }) accessor accounts!: Account[];
 */
export function relation<Target extends ModelBrand>(
  target: () => abstract new () => Target,
  options: RelationOptions<Target> = {},
): AccessorDecorator<'relation'> {
  const member: RelationMember & AccessorMember = { ...behaviour, target, settings: options };
  return accessorDecorator(member);
}
