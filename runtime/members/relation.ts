import type { SQLWrapper } from 'drizzle-orm';
import type { AccessorDecorator } from '../decorator-types.js';
import { describe, fail, failNotLoaded, notLoaded, readOnly } from '../errors.js';
import type { Compiled } from '../format.js';
import { hydrate } from '../instances/hydrate.js';
import { runningHybrid } from '../instances/running.js';
import { heldBy, showAsData, stateOf } from '../instances/state.js';
import { rowOperand, wrap } from '../queries/operand.js';
import { resolve } from '../rows/resolve.js';
import { assign, type Scope, type Site } from '../rows/scope.js';
import { related } from '../sql/subquery.js';
import type { Given, ModelBrand } from '../types.js';
import { accessorDecorator, type AccessorMember, type Define } from './decorator.js';
import { linkKeysOf, targetsIn, targetsOrLinks } from './link-rows.js';
import { orderingList, renumber } from './ordering-list.js';
import { recurse } from './recursion.js';
import { joinOf, orderOf, relationAt, type RelationMember, targetOf } from './relation-config.js';
import { checkKeyIsKept, followKeys, lacksKey, ownKey, takeKey } from './relation-keys.js';
import { relationRows } from './relation-rows.js';
import { sorted } from './sort.js';

type Key<M> = Exclude<keyof M, '$model'> & string;
type Order<M> = Key<M> | { readonly [K in Key<M>]?: 'asc' | 'desc' };
type TableOf<M> = M extends ModelBrand<infer T> ? T : never;

/** The second argument of `@relation`. */
export interface RelationOptions<Target, Link = Target> {
  /** Own columns, each with the column of the target, or of the link, that it equals. Left out, the one foreign key decides. */
  readonly on?: Readonly<Record<string, Key<Given<Link>>>>;
  /** The model whose rows link the two. It makes the relation many-to-many. */
  readonly through?: () => abstract new () => Link;
  /** The link's columns, each with the target's column that it equals. Left out, the link's other foreign key decides. */
  readonly to?: Readonly<Record<string, Key<Target>>>;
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
  followKeys(site, instance, value);
}

/** The lists that could not be sorted, each with the error that says what is missing. */
const unsorted = new WeakMap<object, unknown>();

/** Items that lack what they are sorted by stay as they came. That is an error for a hybrid which needs their order. */
function holdInOrder(site: Site, instance: object, items: object[]): void {
  const order = orderOf(site);
  const isOne = relationAt(site).compiled?.many === false;
  try {
    const list = order ? sorted(items, order, `The order of ${site.label}`) : items;
    hold(site, instance, isOne ? (list[0] ?? null) : list);
  } catch (error) {
    if (isOne || !notLoaded(error)) throw error;
    hold(site, instance, [...items]);
    unsorted.set(heldBy(instance).get(site.name) as object, error);
  }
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
    if (!held.has(site.name) && (compiled?.many ?? settings.position ?? settings.through) && isUnsaved(site, instance))
      hold(site, instance, []);
    if (!held.has(site.name)) {
      const message = `${site.label} is not loaded. Add \`with: { ${site.name}: true }\` to the query, or assign it.`;
      failNotLoaded(message, { instance, name: site.name });
    }
    const value = held.get(site.name) as object;
    if (runningHybrid()?.member.compiled?.reads === 'ordered' && unsorted.has(value)) throw unsorted.get(value);
    return value;
  },

  set(site, instance, value) {
    const { compiled, settings } = relationAt(site);
    const many = Array.isArray(value);
    if (many !== (compiled?.many ?? many))
      fail(`${site.label} needs ${many ? 'one instance' : 'an array'}, but got ${describe(value)}.`);
    if (!many) {
      takeKey(site, instance, value as object | null);
      hold(site, instance, value);
    } else if (settings.position === undefined) holdInOrder(site, instance, value);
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
    holdInOrder(site, instance, (relationAt(site).settings.through ? targetsOrLinks(site, loaded) : loaded).map(one));
  },

  alsoUnder: (site, prototype) =>
    linkKeysOf(site, prototype).map((key) => [
      key,
      (links) => (Array.isArray(links) ? targetsIn(site, links) : undefined),
    ]),

  resolve: (site, from) => ({ site, from }),

  checkSaved: checkKeyIsKept,
  subquery: related,
  rows: relationRows,
  recurse,

  assign(site, scope, path, input): Scope {
    const pairs = (path.length === 0 && ownKey(site)) || readOnly(site.label, 'is kept in the rows of another table');
    const target = input == null ? undefined : rowOperand(scope, input, site.label);
    for (const [, other] of pairs)
      if (target?.instance && Reflect.get(target.instance, other) === undefined) lacksKey(site, other);
    return pairs.reduce((row, [own, other]) => assign(row, [own], target ? wrap(resolve(target, other)) : null), scope);
  },
};

/**
 * A relation to another model: to-many if the field is declared as an array. Hybrids over it become subqueries, and
 * `hydrate` fills it from the rows of a relational query.
 *
 * @example
 * \@relation(() => Account, { orderBy: 'openedAt' }) accessor accounts!: Account[];
 * \@relation(() => Tag, { through: () => PostTag }) accessor tags!: Tag[];
 */
export function relation<Target extends ModelBrand, Link extends ModelBrand = Target>(
  target: () => abstract new () => Target,
  options: RelationOptions<Target, Link> = {},
): AccessorDecorator<'relation'> {
  if (options.through && options.position !== undefined)
    fail('A relation with through cannot have a position. Put the ordering list on the relation to the link.');
  const member: RelationMember & AccessorMember = { ...behaviour, target, settings: options };
  return accessorDecorator(member);
}

/** Gives a class one of Drizzle's own relations. */
export function defineRelation(
  model: { prototype: object },
  name: string,
  member: Pick<RelationMember, 'target' | 'declared'>,
  compiled: Compiled,
): void {
  const whole: RelationMember & AccessorMember = { ...behaviour, ...member, settings: {} };
  (accessorDecorator(whole) as unknown as { define: Define }).define(model, name, compiled);
}
