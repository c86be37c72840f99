import type { View } from 'drizzle-orm';
import { type Table } from 'drizzle-orm';
import { className, fail } from '../errors.js';
import { findSite } from '../rows/registry.js';
import { describeLater, describeTable, type ModelOptions, modelTable, TABLE, type TableInfo } from '../tables/table.js';
import type { ModelBrand, ModelClass, NewValues, ViewClass } from '../types.js';
import { generate } from './generate.js';
import { discriminate } from './kinds.js';
import { type Layout, layoutOf } from './layout.js';
import { trackReadersOfRows } from './running.js';
import { type InstanceState, KEEP, showAsData, STATE } from './state.js';

/** What `hydrate` passes to a constructor: it fills the instance afterwards. */
export const BLANK = Object.freeze({ [Symbol.for('drizzle-hybrid.blank')]: true });

function initialise(instance: Record<string, unknown>, prototype: object, values: object | undefined): void {
  const { info, fields, nullable, stored } = layoutOf(prototype);
  trackReadersOfRows(prototype);
  const given = (values ?? {}) as Record<string, unknown>;
  for (const key of fields) {
    const value = Object.hasOwn(given, key) ? given[key] : undefined;
    if (value !== undefined) instance[key] = value;
    else if (nullable.includes(key)) instance[key] = null;
  }
  discriminate(prototype, instance);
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
  for (const { name, home } of stored)
    Object.defineProperty(instance, name, { ...Object.getOwnPropertyDescriptor(home, name), enumerable: true });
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
 * The same class, with a private field for the loaded value of each column, so that `hydrate` need not make a second
 * object for each row. Without it, selecting and hydrating is about a tenth slower.
 */
function generatedBase({ columns }: TableInfo): Base | undefined {
  const each = (write: (name: string, slot: string) => string): string =>
    [...columns.keys()].map((key, i) => write(JSON.stringify(key), `loaded${i}`)).join('');
  // V8 sizes an instance by the assignments that it sees in the constructor, so there is one for each column, though none runs.
  return generate(
    { BLANK, STATE, KEEP, initialise },
    `return class Model {
      #state; ${each((_, slot) => `#${slot};`)}
      constructor(values) {
        if (values !== BLANK) initialise(this, new.target.prototype, values);
        if (false) { ${each((name) => `this[${name}] = undefined;`)} }
      }
      [KEEP](${each((_, slot) => `${slot},`)}) {
        if (!(#state in this) || this.#state) return false;
        ${each((_, slot) => `this.#${slot} = ${slot};`)}
        return (this.#state = true);
      }
      [STATE]() {
        if (!(#state in this)) return undefined;
        if (this.#state === true) this.#state = { loaded: { ${each((name, slot) => `[${name}]: this.#${slot},`)} } };
        return (this.#state ??= {});
      }
    }`,
  );
}

/**
 * The base class of a model. The table's columns are its fields. In an import cycle, a function gives the table later.
 *
 * @example
 * class Interval extends Model(intervals) {}
 * new Interval({ start: 5, end: 10 }).start;
 */
export function Model<T extends Table>(table: T, options?: ModelOptions): ModelClass<T>;
export function Model<T extends Table>(table: () => T, options?: ModelOptions): ModelClass<T>;
/**
 * The base class of a read-only model of a view.
 *
 * @example
 * class Revenue extends Model(revenues) {}
 */
export function Model<V extends View>(view: V, options?: ModelOptions): ViewClass<V>;
export function Model(table: Table | View | (() => Table), options?: ModelOptions): unknown {
  if (typeof table === 'function') {
    const base = ordinaryBase();
    describeLater(base.prototype, table, options);
    return base;
  }
  const info = describeTable(table, options);
  const base = generatedBase(info) ?? ordinaryBase();
  Object.defineProperty(base.prototype, TABLE, { value: info });
  return base;
}

/**
 * A new instance, as the constructor makes it. The constructor's type has only the columns, since a base class cannot see
 * its subclass. This takes setters, synonyms, composites and relations too.
 *
 * @example
 * create(Interval, { start: 5, length: 10 }).end;
 */
export function create<C extends new (values: never) => ModelBrand>(
  model: C,
  values: NewValues<InstanceOf<C>>,
): InstanceOf<C> {
  modelTable(model, 'create()');
  return new model(values as never) as InstanceOf<C>;
}

type InstanceOf<C> = C extends new (values: never) => infer M ? M : never;
