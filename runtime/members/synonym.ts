import type { AccessorDecorator } from '../decorator-types.js';
import { className, fail, readOnly } from '../errors.js';
import { findSite } from '../registry.js';
import { assign, entering, resolve } from '../scope.js';
import { tableOf } from '../table.js';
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
    get({ label }, instance) {
      check(label, instance);
      return Reflect.get(instance, target);
    },
    set({ label }, instance, value) {
      check(label, instance);
      if (!Reflect.set(instance, target, value)) readOnly(label, `is a synonym of '${target}', which has no setter`);
    },
    resolve: (_site, scope) => resolve(scope, target),
    assign: ({ label }, scope, path, input) => entering(label, () => assign(scope, [target, ...path], input)),
  });
}
