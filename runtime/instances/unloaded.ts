import { className, failNotLoaded, notLoaded } from '../errors.js';
import { byName, byObject } from '../remember.js';
import type { Site } from '../rows/scope.js';
import { tableOf } from '../tables/table.js';
import { hasChanged, layoutOf } from './layout.js';
import { outsideHybrids, runningHybrid, tracked } from './running.js';
import { stateOf } from './state.js';

/** The columns that a partly loaded row lacks. */

function refuse(reader: string, instance: object, key: string): never {
  const message = `${reader} reads '${key}', a column of ${className(instance)} that is not loaded. Select it too.`;
  return failNotLoaded(message, { instance, name: key });
}

/** Whether a column of a hydrated instance was left out of its row. It may have been assigned since. */
export function wasLeftOut(instance: object, key: string): boolean {
  const { loaded } = stateOf(instance);
  return (
    !!loaded &&
    loaded[key] === undefined &&
    !!tableOf(instance) &&
    layoutOf(Object.getPrototypeOf(instance)).fields.includes(key)
  );
}

/** Reads a property for one of our own members, which must not take a column that was not loaded for an empty one. */
export function readLoaded(reader: string, instance: object, key: string): unknown {
  const value: unknown = Reflect.get(instance, key);
  return value === undefined && wasLeftOut(instance, key) ? refuse(reader, instance, key) : value;
}

/** The first of the columns that differs from what `hydrate` found. */
export const firstChanged = (
  instance: object,
  keys = layoutOf(Object.getPrototypeOf(instance)).fields,
): string | undefined => outsideHybrids(() => keys.find((key) => hasChanged(instance, key)));

const absentColumn = /* @__PURE__ */ byName((key: string): PropertyDescriptor => ({
  get(this: object) {
    const site = runningHybrid();
    return site && refuse(site.label, this, key);
  },
  set(this: object, value: unknown) {
    Object.defineProperty(this, key, { value, writable: true, enumerable: true });
  },
  enumerable: false,
  configurable: true,
}));

/** A hybrid as a partial row has it. A setter that stops at a missing column leaves the row as it found it. */
export const onPartialRow = /* @__PURE__ */ byObject((site: Site): PropertyDescriptor => {
  const descriptor = tracked(site);
  if (!descriptor.set) return descriptor;
  function set(this: Record<string, unknown>, value: unknown): void {
    const { fields } = layoutOf(Object.getPrototypeOf(this));
    const before = outsideHybrids(() => fields.map((key) => this[key]));
    try {
      descriptor.set?.call(this, value);
    } catch (error) {
      if (notLoaded(error)) outsideHybrids(() => restore(this, fields, before));
      throw error;
    }
  }
  return { ...descriptor, set };
});

function restore(instance: Record<string, unknown>, keys: readonly string[], values: readonly unknown[]): void {
  keys.forEach((key, i) => {
    if (Object.is(instance[key], values[i])) return;
    if (values[i] === undefined) Object.defineProperty(instance, key, absentColumn(key));
    else instance[key] = values[i];
  });
}

/** Makes an instance partial: its hybrids throw where they read one of the `missing` columns. */
export function leaveOut(instance: object, missing: readonly string[], hybrids: readonly Site[]): void {
  for (const key of missing) Object.defineProperty(instance, key, absentColumn(key));
  for (const site of hybrids) Object.defineProperty(instance, site.name, onPartialRow(site));
}
