import type { Table } from 'drizzle-orm';
import { className, fail } from './errors.js';
import { layoutOf, type Layout } from './layout.js';
import { findSite } from './registry.js';
import { STATE, showAsData, type InstanceState } from './state.js';
import { TABLE, describeTable } from './table.js';
import type { ModelClass } from './types.js';

/** What `hydrate` passes to a constructor: it fills the instance afterwards. */
export const BLANK = Object.freeze({ [Symbol.for('drizzle-hybrid.blank')]: true });

function initialise(
  instance: Record<string, unknown>,
  prototype: object,
  { info, fields, nullable, stored }: Layout,
  values: object,
): void {
  const given = values as Record<string, unknown>;
  for (const key of fields) {
    const value = Object.hasOwn(given, key) ? given[key] : undefined;
    if (value !== undefined) instance[key] = value;
    else if (nullable.includes(key)) instance[key] = null;
  }
  for (const key of Object.keys(given)) {
    const settable = findSite(prototype, key)?.descriptor.set;
    if (fields.includes(key) || given[key] === undefined) continue;
    if (settable) instance[key] = given[key];
    else if (!stored.some(({ name }) => name === key)) {
      fail(
        `${className(prototype)} has no column or setter named '${key}'. Its columns are ${[...info.columns.keys()].join(', ')}.`,
      );
    }
  }
}

/** A stored hybrid is a column, so it shows among them, but its value is always the getter's. */
export function exposeStored(instance: object, { stored }: Layout): void {
  for (const { name, descriptor } of stored) Object.defineProperty(instance, name, { ...descriptor, enumerable: true });
  if (stored.length > 0) showAsData(instance);
}

/**
 * The base class of a model. The table's columns are its fields.
 *
 * @example
 * class Interval extends Model(intervals) {}
 * new Interval({ start: 5, end: 10 }).start;
 */
export function Model<T extends Table>(table: T): ModelClass<T> {
  class Model {
    #state: InstanceState | undefined;

    constructor(values?: object) {
      if (values === BLANK) return;
      const prototype = new.target.prototype;
      const layout = layoutOf(prototype);
      initialise(this as Record<string, unknown>, prototype, layout, values ?? {});
      exposeStored(this, layout);
    }

    [STATE](): InstanceState | undefined {
      // A proxy around an instance has no private fields.
      return #state in this ? (this.#state ??= {}) : undefined;
    }
  }
  Object.defineProperty(Model.prototype, TABLE, { value: describeTable(table) });
  return Model as unknown as ModelClass<T>;
}
