import type { AccessorDecorator } from '../decorator-types.js';
import { className, describe, fail, notLoaded } from '../errors.js';
import { hostAdvice } from '../host-advice.js';
import { layoutOf } from '../instances/layout.js';
import { heldBy } from '../instances/state.js';
import { firstChanged } from '../instances/unloaded.js';
import { namesOf } from '../rows/registry.js';
import { resolve } from '../rows/resolve.js';
import { assign, type CompositeScope, type Scope, type Site } from '../rows/scope.js';
import { NULL } from '../shape.js';
import { sourceScope } from '../rows/source.js';
import { all, any } from '../sql/compare.js';
import type { Fragment, SqlValue } from '../sql/fragment.js';
import { run } from '../sql/run.js';
import { isSortKey } from '../sql/sort-key.js';
import { tableOf } from '../tables/table.js';
import { decodeComposite, partIsNull, givenParts, presentComposite } from './composite-sql.js';
import { detach, liveView } from './composite-view.js';
import { accessorDecorator, type AccessorMember } from './decorator.js';

type Parts = Record<string, unknown>;
type Members = Readonly<Record<string, string>>;

/** Maps a type that cannot be a value class, such as one from another library, to parts and back. */
export interface CompositeMapping<T, P> {
  read(parts: P): T;
  write(value: T): P;
}

/** The third argument of `@composite`. */
export interface CompositeOptions<P> {
  /** When the composite reads as null. The default is `'all'` if its declared type has `null`, and otherwise never. */
  readonly nullWhen?: 'all' | 'any' | ((parts: { readonly [K in keyof P]: P[K] | null }) => boolean);
}

interface Definition {
  readonly type: { prototype: object } | CompositeMapping<unknown, Parts>;
  readonly members: Members | string;
  readonly nullWhen: CompositeOptions<Parts>['nullWhen'];
}

const mappingOf = ({ type }: Definition): CompositeMapping<unknown, Parts> | undefined =>
  typeof type === 'function' ? undefined : (type as CompositeMapping<unknown, Parts>);

const prototypeOf = ({ type }: Definition): object =>
  typeof type === 'function' ? (type as { prototype: object }).prototype : {};

/** Each part, with the member that holds it. */
function membersOf({ members }: Definition, site: Site, owner: object): Members {
  if (typeof members !== 'string') return members;
  if (site.member.compiled?.parts) return site.member.compiled.parts;
  const found = [...(tableOf(owner)?.columns.keys() ?? []), ...namesOf(owner)].flatMap((name) => {
    const [, upper, rest] = (name.startsWith(members) && /^(?:_|([A-Z]))(.*)$/.exec(name.slice(members.length))) || [];
    return rest === undefined || name === site.name ? [] : [[(upper ?? '').toLowerCase() + rest, name]];
  });
  if (found.length === 0)
    fail(`${site.label} has the prefix '${members}', but no member of ${className(owner)} starts with it.`);
  return Object.fromEntries(found) as Members;
}

const ruleOf = ({ nullWhen }: Definition, { member }: Site): Definition['nullWhen'] =>
  nullWhen ?? ((member.compiled?.shape ?? 0) & NULL ? 'all' : undefined);

function readsAsNull(definition: Definition, site: Site, parts: object): boolean {
  const rule = ruleOf(definition, site);
  if (typeof rule === 'function') return rule(parts as Parts);
  const isNull = (part: string): boolean => Reflect.get(parts, part) === null;
  return rule !== undefined && (rule === 'all' ? Object.keys(parts).every(isNull) : Object.keys(parts).some(isNull));
}

function compositeScope(definition: Definition, site: Site, parent: Scope): Scope {
  const members = membersOf(definition, site, parent.owner);
  const parts = Object.keys(members);
  const mapping = mappingOf(definition);
  const absent = (): Fragment | undefined => {
    const rule = ruleOf(definition, site);
    if (typeof rule !== 'function')
      return rule && (rule === 'all' ? all : any)(parts.map((part) => partIsNull(resolve(scope, part))));
    const builders =
      site.member.compiled?.get ?? fail(`The nullWhen function of ${site.label} has no SQL. ${hostAdvice()}`);
    return run(site, builders, scope, [], []) as SqlValue;
  };
  const build = (values: Parts): unknown => {
    if (readsAsNull(definition, site, values)) return null;
    if (mapping) return mapping.read(values);
    const value = Object.create(prototypeOf(definition)) as Parts;
    for (const part of parts) {
      const unloaded = (): never =>
        fail(`'${part}' of ${site.label} is a relation, which a select does not load. Use hydrate().`);
      if (values[part] === undefined) Object.defineProperty(value, part, { get: unloaded });
      else value[part] = values[part];
    }
    return value;
  };
  const composite: CompositeScope = {
    parts,
    mapped: mapping !== undefined,
    absent,
    build,
    split: (value) => (mapping ? mapping.write(value) : (value as Parts)),
    present: (presentation) => presentComposite(scope, site.label, presentation),
  };
  const { dialect, dates, alias, ddl, asDefined, enclosing = [], table } = parent;
  const field: Scope['field'] = (part) => (Object.hasOwn(members, part) ? resolve(parent, members[part]) : undefined);
  const scope: Scope = {
    owner: prototypeOf(definition),
    dialect,
    dates,
    alias,
    ddl,
    asDefined,
    enclosing: table ? [...enclosing, table] : enclosing,
    composite,
    field,
    cache: new Map(),
  };
  return scope;
}

/** What an instance holds for a composite. */
interface Held {
  readonly view: object;
  /** Set if a query gave null for it. */
  readonly selectedNull: boolean;
  /** A mapped value, and the parts that it was read from. */
  value?: unknown;
  seen?: unknown[];
}

function behaviour(definition: Definition): AccessorMember {
  const mapping = mappingOf(definition);

  function hold(site: Site, owner: object, selected?: object | null): Held {
    const members = membersOf(definition, site, Object.getPrototypeOf(owner));
    const view = liveView(prototypeOf(definition), {
      label: site.label,
      owner,
      members,
      selected: selected ?? undefined,
    });
    const held = { view, selectedNull: selected === null };
    heldBy(owner).set(site.name, held);
    return held;
  }

  function isNull(site: Site, instance: object, { view, selectedNull }: Held): boolean {
    try {
      return readsAsNull(definition, site, view);
    } catch (error) {
      if (selectedNull && notLoaded(error) && firstChanged(instance) === undefined) return true;
      throw error;
    }
  }

  return {
    type: 'composite',

    get(site, instance) {
      const held = (heldBy(instance).get(site.name) as Held | undefined) ?? hold(site, instance);
      if (isNull(site, instance, held)) return null;
      if (!mapping) return held.view;
      const now = Object.values(held.view).map((part: unknown) => (part instanceof Date ? part.getTime() : part));
      if (!held.seen?.every((part, i) => Object.is(part, now[i])))
        Object.assign(held, { value: mapping.read({ ...held.view }), seen: now });
      return held.value;
    },

    load(site, instance, given) {
      const prototype: object = Object.getPrototypeOf(instance);
      const { info } = layoutOf(prototype);
      // The `extras` of Drizzle 0.45 are not decoded.
      const value = isSortKey(given)
        ? decodeComposite(compositeScope(definition, site, sourceScope(prototype, info, info.table)), given)
        : given;
      hold(site, instance, value !== null && mapping ? mapping.write(value) : (value as object | null));
    },

    set(site, instance, value) {
      const held = heldBy(instance).get(site.name) as Held | undefined;
      if (held && value === held.view) return;
      if (value != null && !mapping && typeof value !== 'object')
        fail(`${site.label} is a composite, so it needs a whole value or null, not ${describe(value)}.`);
      const given = value == null ? undefined : mapping ? mapping.write(value) : (value as Parts);
      // All parts are read first: the value may be a view of the very members that are about to change.
      const values = Object.entries(membersOf(definition, site, Object.getPrototypeOf(instance)))
        .map(([part, member]) => [member, given ? given[part] : null])
        .filter(([, next]) => next !== undefined);
      if (held) detach(held.view);
      heldBy(instance).delete(site.name);
      Object.assign(instance, Object.fromEntries(values));
    },

    resolve: (site, scope) => compositeScope(definition, site, scope),

    assign(site, scope, path, input) {
      const members = membersOf(definition, site, scope.owner);
      if (path.length > 0) {
        if (mapping || !Object.hasOwn(members, path[0]))
          fail(`'${path[0]}' of ${site.label} cannot be assigned in SQL. Assign the whole value.`);
        return assign(scope, [members[path[0]], ...path.slice(1)], input);
      }
      const parts = givenParts(compositeScope(definition, site, scope).composite as CompositeScope, input, site.label);
      return Object.entries(parts)
        .filter(([, value]) => value !== undefined)
        .reduce((row, [part, value]) => assign(row, [members[part]], value), scope);
    },
  };
}

/**
 * One value over several members.
 *
 * @param members Each part with the member that holds it, or a prefix: `'home'` finds `homeStreet` or `home_street`.
 * @example
 * \@composite(Point, { x: 'x1', y: 'y1' }) accessor start!: Point;
 */
export function composite<T extends object>(
  type: abstract new (...args: never) => T,
  members: { readonly [K in keyof T]?: string } | string,
  options?: CompositeOptions<T>,
): AccessorDecorator<'composite'>;
export function composite<T, P extends object>(
  mapping: CompositeMapping<T, P>,
  members: { readonly [K in keyof P]: string } | string,
  options?: CompositeOptions<P>,
): AccessorDecorator<'composite'>;
export function composite(
  type: unknown,
  members: unknown,
  options?: CompositeOptions<never>,
): AccessorDecorator<'composite'> {
  if (typeof type !== 'function' && typeof (type as Parts | undefined)?.read !== 'function') {
    fail('@composite needs a class or { read, write }. If it is imported, look for an import cycle.');
  }
  return accessorDecorator(behaviour({ type, members, nullWhen: options?.nullWhen } as Definition));
}
