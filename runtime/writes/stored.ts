import { fail } from '../errors.js';
import { inputsOf } from '../inputs.js';
import { layoutOf } from '../layout.js';
import type { Site } from '../registry.js';
import { isNotFinite } from '../sql/bind.js';
import { columnAt, isGenerated, type ColumnInfo } from '../table.js';

/**
 * Runs `action` while `read` answers for the columns that the instance lacks. An assignment to one ends that. Returns
 * with the instance as plain as it was.
 */
export function watching<T>(
  instance: object,
  keys: readonly string[],
  read: (key: string) => unknown,
  action: () => T,
): T {
  const before = new Map(keys.map((key) => [key, Object.getOwnPropertyDescriptor(instance, key)]));
  for (const key of keys) {
    const set = (value: unknown): void => {
      before.delete(key);
      Object.defineProperty(instance, key, { value, writable: true, enumerable: true });
    };
    Object.defineProperty(instance, key, { get: () => read(key), set, configurable: true });
  }
  try {
    return action();
  } finally {
    for (const [key, descriptor] of before) {
      if (descriptor) Object.defineProperty(instance, key, descriptor);
      else Reflect.deleteProperty(instance, key);
    }
  }
}

/** A stored hybrid's value for its column, and the columns that its getter read. `valueOf` gives each of those. */
export function computeStored(
  site: Site,
  instance: object,
  valueOf: (key: string) => unknown,
): { value: unknown; read: string[] } {
  const { fields } = layoutOf(Object.getPrototypeOf(instance));
  const values = new Map(fields.map((key) => [key, valueOf(key)]));
  const read: string[] = [];
  const track = (key: string): unknown => {
    read.push(key);
    return values.get(key);
  };
  try {
    const value: unknown = watching(instance, fields, track, () => Reflect.get(instance, site.name));
    return {
      value: isNotFinite(value) ? null : (value ?? null),
      read,
    };
  } catch (error) {
    // The caller has more to say about a missing column than the getter does.
    if (read.some((key) => values.get(key) === undefined)) return { value: undefined, read };
    throw error;
  }
}

/** The `$onUpdate` columns that stored hybrids read. Drizzle would set them too late for those to follow. */
export function automaticInputs(prototype: object): ColumnInfo[] {
  const { info, stored } = layoutOf(prototype);
  const written = stored.filter(({ name }) => !isGenerated(columnAt(info, name)));
  return [...info.columns.values()].filter(
    ({ key, column }) => column.onUpdateFn && written.some(({ name }) => inputsOf(prototype, name).includes(key)),
  );
}

export function lacks(site: Site, key: string): never {
  return fail(
    `${site.label} is stored, and is computed from '${key}', whose value is not known here. Give '${key}' a plain value.`,
  );
}
