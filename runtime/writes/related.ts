import { layoutOf } from '../instances/layout.js';

/** Fails if writing an instance's columns would lose a related row. `given` has the values that it was just made from. */
export function checkRelated(instance: object, given: object = {}): void {
  for (const site of layoutOf(Object.getPrototypeOf(instance)).loadable)
    site.member.checkSaved?.(site, instance, Object.hasOwn(given, site.name));
}
