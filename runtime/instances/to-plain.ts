import { className, describe, fail } from '../errors.js';
import { findMember } from '../rows/registry.js';
import { tableOf } from '../tables/table.js';
import type { Given, ModelBrand, OnlyMembers, Plain, PlainMembers } from '../types.js';
import { layoutOf } from './layout.js';
import { stateOf } from './state.js';
import { byObject } from '../remember.js';

type Data = Record<string, unknown>;

/** A list as a set, made once for a whole call, since each of a parent's children asks about the same list. */
type ItemsOf = (list: unknown[]) => ReadonlySet<unknown>;

/** What `structuredClone`, React and SvelteKit all carry as it is. */
const isBuiltIn = (value: object): boolean =>
  value instanceof Date || value instanceof Map || value instanceof Set || ArrayBuffer.isView(value);

/** The fields and getters of a value object. */
function keysOfValue(value: object): string[] {
  const keys = Object.keys(value);
  for (let p = Object.getPrototypeOf(value); p && Object.getPrototypeOf(p); p = Object.getPrototypeOf(p))
    keys.push(...Object.entries(Object.getOwnPropertyDescriptors(p)).flatMap(([key, { get }]) => (get ? key : [])));
  return keys;
}

/** The columns and relations that an instance has, and the members that its row had. */
function keysOfModel(instance: Data, around: readonly object[], itemsOf: ItemsOf): string[] {
  const prototype: object = Object.getPrototypeOf(instance);
  const { columns } = layoutOf(prototype).info;
  // A relation that leads back to an instance around this one would never end.
  const leadsBack = (related: unknown): boolean =>
    around.some((outer) => (Array.isArray(related) ? itemsOf(related).has(outer) : related === outer));
  const isLoaded = (key: string): boolean =>
    findMember(prototype, key)?.member.type === 'relation' && !leadsBack(instance[key]);
  return [
    ...Object.keys(instance).filter((key) => columns.has(key) || isLoaded(key)),
    ...(stateOf(instance).selected ?? []),
  ];
}

function checked(instance: Data, name: string): string {
  if (!(name in instance) && !tableOf(instance)?.columns.has(name))
    fail(`toPlain() was asked for '${name}', which ${className(instance)} does not have.`);
  return name;
}

function plain(value: unknown, wanted: unknown, around: readonly object[], itemsOf: ItemsOf): unknown {
  if (typeof value !== 'object' || value === null || isBuiltIn(value)) return value;
  if (Array.isArray(value)) return Array.from(value, (item) => plain(item, wanted, around, itemsOf));
  const data = value as Data;
  const isModel = !!tableOf(value);
  if (!isModel && typeof data.toJSON === 'function') return data.toJSON();

  const members = (typeof wanted === 'object' ? wanted : {}) as Data;
  const inside = [...around, value];
  const named = Object.keys(members).flatMap((name) => (members[name] ? checked(data, name) : []));
  const keys = new Set([...(isModel ? keysOfModel(data, inside, itemsOf) : keysOfValue(value)), ...named]);
  const entries = [...keys].flatMap((key) => {
    const member = data[key];
    if (typeof member !== 'function') return [[key, plain(member, members[key], inside, itemsOf)]];
    return members[key]
      ? fail(`${className(value)}.${key} is a method, which toPlain() cannot call. Name a getter.`)
      : [];
  });
  return Object.fromEntries(entries);
}

/**
 * Instances as plain objects, for JSON and for server components: the columns, what was loaded or selected, and the
 * members that are named.
 *
 * @example
 * Response.json(toPlain(order, { total: true, lines: { net: true } }));
 */
export function toPlain<M extends ModelBrand, Named extends PlainMembers<M> = Record<never, never>>(
  instances: readonly M[],
  members?: Named & OnlyMembers<NonNullable<M>, Named>,
): Plain<Given<M>, Given<Named>>[];
export function toPlain<
  M extends ModelBrand | null | undefined,
  Named extends PlainMembers<NonNullable<M>> = Record<never, never>,
>(instance: M, members?: Named & OnlyMembers<NonNullable<M>, Named>): Plain<Given<M>, Given<Named>>;
export function toPlain(instances: unknown, members: object = {}): unknown {
  const stray = [instances].flat().find((one) => one != null && !tableOf(one));
  if (stray !== undefined)
    fail(`toPlain() needs instances of a model, but got ${describe(stray)}. Use hydrate() first.`);
  return plain(
    instances,
    members,
    [],
    byObject((list: unknown[]) => new Set(list)),
  );
}
