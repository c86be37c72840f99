import { sql, type Column } from 'drizzle-orm';
import { isStampedOnUpdate } from '../drizzle/internals.js';
import { fail } from '../errors.js';
import { inputsOf } from '../rows/inputs.js';
import { layoutOf } from '../instances/layout.js';
import type { Site } from '../rows/scope.js';
import { isNotFinite } from '../sql/bind.js';
import { columnAt, isGenerated, type TableInfo } from '../tables/table.js';
import { columnsBehind } from './raw-sql.js';

/**
 * Runs `action`, during which reading a column that the instance lacks calls `read`, until that column is assigned. The
 * temporary accessors that do this are removed afterwards.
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
    // The caller reports a missing column, with better advice than the getter's own error gives.
    if (read.some((key) => values.get(key) === undefined)) return { value: undefined, read };
    throw error;
  }
}

/** The stored hybrids whose columns we write, and the database does not generate. */
export function hybridsToStore(prototype: object): Site[] {
  const { info, stored } = layoutOf(prototype);
  return stored.filter(({ name }) => !isGenerated(columnAt(info, name)));
}

/** What Drizzle's `$onUpdate` or MySQL's `onUpdateNow` gives a column that an update leaves out. */
function automaticValue(column: Column): (() => unknown) | undefined {
  return column.onUpdateFn ?? (isStampedOnUpdate(column) ? () => sql`current_timestamp(6)` : undefined);
}

export const isAutomatic = (column: Column): boolean => automaticValue(column) !== undefined;

/**
 * The automatic values that stored hybrids read, for the columns that are not `given`. Left to Drizzle or the database,
 * they would come too late for those hybrids to follow.
 */
export function automaticInputs(prototype: object, given: (key: string) => boolean): [string, unknown][] {
  const { info, fields } = layoutOf(prototype);
  const isInput = (key: string): boolean =>
    hybridsToStore(prototype).some(({ name }) => inputsOf(prototype, name).includes(key));
  return fields
    .filter((key) => isAutomatic(columnAt(info, key)) && !given(key) && isInput(key))
    .map((key) => [key, automaticValue(columnAt(info, key))?.()]);
}

/** A stored hybrid is computed before the write, so it cannot follow a generated column that the write changes. */
export function refuseRegenerated(
  site: Site,
  info: TableInfo,
  read: Iterable<string>,
  isChanged: (key: string) => boolean,
): void {
  for (const key of read) {
    const cause = [...columnsBehind(info, key)].find(
      (source) => isChanged(source) || isAutomatic(columnAt(info, source)),
    );
    if (cause === undefined) continue;
    fail(
      `${site.label} is stored, and is computed from '${key}', which the database generates anew when '${cause}' changes. ` +
        `Declare a hybrid named '${key}', or generate '${site.name}' too.`,
    );
  }
}

/** A date without the digits that its column would lose. A stored hybrid must be computed from what the row will hold. */
export function asHeld({ columns }: TableInfo, key: string, value: unknown): unknown {
  const step = columns.get(key)?.storage.resolution;
  return step && value instanceof Date ? new Date(Math.floor(value.getTime() / step) * step) : value;
}

export function lacks(site: Site, key: string): never {
  return fail(
    `${site.label} is stored, and is computed from '${key}', whose value is not known here. Give '${key}' a plain value.`,
  );
}
