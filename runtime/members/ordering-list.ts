import type { Site } from '../rows/scope.js';
import { joinOf, relationAt } from './relation-config.js';

/** Gives, on an ordering list, the relation and the instance that it belongs to. */
export const LIST = Symbol.for('drizzle-hybrid.list');

export interface ListOwner {
  readonly site: Site;
  readonly owner: object;
}

const MUTATORS = new Set<unknown>([
  'push',
  'pop',
  'shift',
  'unshift',
  'splice',
  'sort',
  'reverse',
  'fill',
  'copyWithin',
]);

/** Gives each item its position, and the key of the list's owner. */
export function renumber(items: readonly object[], { site, owner }: ListOwner): void {
  const { position = '', countFrom = 0, numbering } = relationAt(site).settings;
  const links = joinOf(site).filter(([own]) => Reflect.get(owner, own) !== undefined);
  items.forEach((item, index) => {
    if (!item) return;
    Reflect.set(item, position, numbering ? numbering(index) : index + countFrom);
    for (const [own, other] of links) Reflect.set(item, other, Reflect.get(owner, own));
  });
}

/** An array that renumbers its items whenever it changes. */
export function orderingList(items: object[], of: ListOwner): object[] {
  const changed = <T>(result: T): T => {
    renumber(items, of);
    return result;
  };
  const list: object[] = new Proxy(items, {
    get(target, key) {
      if (key === LIST) return of;
      if (!MUTATORS.has(key)) return Reflect.get(target, key);
      // On the array itself, so that it renumbers once and not for each moved item.
      return (...args: unknown[]) => {
        const result: unknown = changed(Reflect.apply(Reflect.get(target, key), target, args));
        return result === target ? list : result;
      };
    },
    defineProperty: (target, key, descriptor) => changed(Reflect.defineProperty(target, key, descriptor)),
    deleteProperty: (target, key) => changed(Reflect.deleteProperty(target, key)),
  });
  return list;
}
