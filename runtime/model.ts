import type { Table } from 'drizzle-orm';
import { className, fail } from './errors.js';
import { generate } from './generate.js';
import { layoutOf, type Layout } from './layout.js';
import { findSite } from './registry.js';
import { KEEP, STATE, showAsData, type InstanceState } from './state.js';
import { TABLE, describeTable, type TableInfo } from './table.js';
import type { ModelClass } from './types.js';

/** What `hydrate` passes to a constructor: it fills the instance afterwards. */
export const BLANK = Object.freeze({ [Symbol.for('drizzle-hybrid.blank')]: true });

function initialise(instance: Record<string, unknown>, prototype: object, values: object | undefined): void {
  const { info, fields, nullable, stored } = layoutOf(prototype);
  const given = (values ?? {}) as Record<string, unknown>;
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
  exposeStored(instance, stored);
}

/** A stored hybrid is a column, so it shows among them, but its value is always the getter's. */
export function exposeStored(instance: object, stored: Layout['stored']): void {
  for (const { name, descriptor } of stored) Object.defineProperty(instance, name, { ...descriptor, enumerable: true });
  if (stored.length > 0) showAsData(instance);
}

type Base = new (values?: object) => object;

function ordinaryBase(): Base {
  return class Model {
    #state: InstanceState | undefined;

    constructor(values?: object) {
      if (values !== BLANK) initialise(this as Record<string, unknown>, new.target.prototype, values);
    }

    [STATE](): InstanceState | undefined {
      // A proxy around an instance has no private fields.
      return #state in this ? (this.#state ??= {}) : undefined;
    }
  };
}

/**
 * The same class, which can also keep the loaded columns without a state around them. V8 sizes an instance by the
 * assignments that it sees in the constructor, so there is one for each column, though none runs. Naming the columns
 * there keeps V8 from sharing one copy of the code between tables.
 */
function generatedBase({ columns }: TableInfo): Base | undefined {
  const room = [...columns.keys()].map((key) => `this[${JSON.stringify(key)}]=`).join('');
  return generate(
    { BLANK, STATE, KEEP, initialise },
    `return class Model{#state;#loaded;` +
      `constructor(values){if(values!==BLANK)initialise(this,new.target.prototype,values);if(0)${room}0}` +
      `[STATE](){if(#state in this)return this.#state??={loaded:this.#loaded}}` +
      `[KEEP](loaded){return #state in this&&!this.#state&&(this.#loaded=loaded)}}`,
  );
}

/**
 * The base class of a model. The table's columns are its fields.
 *
 * @example
 * class Interval extends Model(intervals) {}
 * new Interval({ start: 5, end: 10 }).start;
 */
export function Model<T extends Table>(table: T): ModelClass<T> {
  const info = describeTable(table);
  const base = generatedBase(info) ?? ordinaryBase();
  Object.defineProperty(base.prototype, TABLE, { value: info });
  return base as unknown as ModelClass<T>;
}
