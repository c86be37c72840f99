import { entering } from '../rows/building.js';
import type { AccessorDecorator } from '../decorator-types.js';
import { className, fail, notLoaded, readOnly } from '../errors.js';
import { heldBy } from '../instances/state.js';
import { readLoaded } from '../instances/unloaded.js';
import { findMember, findSite } from '../rows/registry.js';
import { resolve } from '../rows/resolve.js';
import { assign } from '../rows/scope.js';
import { tableOf } from '../tables/table.js';
import { accessorDecorator } from './decorator.js';

/**
 * A second name for a column, hybrid, relation or synonym, for reads, writes and queries.
 *
 * @example
 * \@synonym('jobStatus') accessor status!: string;
 */
export function synonym(target: string): AccessorDecorator<'synonym'> {
  const check = (label: string, instance: object): void => {
    if (
      !(target in instance) &&
      !tableOf(instance)?.columns.has(target) &&
      !findSite(Object.getPrototypeOf(instance), target)
    ) {
      fail(`${label} is a synonym of '${target}', which ${className(instance)} does not have.`);
    }
  };
  return accessorDecorator({
    type: 'synonym',
    get({ label, name }, instance) {
      check(label, instance);
      try {
        return readLoaded(label, instance, target);
      } catch (error) {
        if (notLoaded(error) && heldBy(instance).has(name)) return heldBy(instance).get(name);
        throw error;
      }
    },
    set({ label }, instance, value) {
      check(label, instance);
      if (!Reflect.set(instance, target, value)) readOnly(label, `is a synonym of '${target}', which has no setter`);
    },
    load({ name }, instance, value, partial) {
      const site = findMember(Object.getPrototypeOf(instance), target);
      if (site) site.member.load?.(site, instance, value, partial);
      else if (partial) heldBy(instance).set(name, value);
    },
    resolve: (_site, scope) => resolve(scope, target),
    assign: ({ label }, scope, path, input) => entering(label, () => assign(scope, [target, ...path], input)),
  });
}
