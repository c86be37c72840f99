import { byObject } from '../remember.js';

/** What an instance remembers, out of sight of `JSON.stringify`, spreading and `console.log`. */
export interface InstanceState {
  /** The columns as `hydrate` found them, with objects replaced by their fingerprints. */
  loaded?: Record<string, unknown>;
  /** The hybrids, composites and synonyms that its row had. */
  selected?: string[];
  /** The values of relations and composites. */
  held?: Map<string, unknown>;
}

/** The method that gives an instance's state. */
export const STATE = Symbol.for('drizzle-hybrid.state');

/**
 * An optional method of an instance, by which `hydrate` avoids making a state for each row. It stores the values of
 * `loaded`, given in table order, and returns whether it could.
 */
export const KEEP = Symbol.for('drizzle-hybrid.keep');

/** Value objects can hold composites too, and have no private field for it. */
const stateBeside = /* @__PURE__ */ byObject((): InstanceState => ({}));

export function stateOf(instance: object): InstanceState {
  return (instance as { [STATE]?: () => InstanceState })[STATE]?.() ?? stateBeside(instance);
}

export function heldBy(instance: object): Map<string, unknown> {
  return (stateOf(instance).held ??= new Map());
}

const INSPECT = Symbol.for('nodejs.util.inspect.custom');

/** Makes `console.log` show the values of an object's own accessors, where it would print `[Getter]`. */
export function showAsData(object: object): void {
  if (Object.hasOwn(object, INSPECT)) return;
  const copy = (): object => {
    const data = Object.create(Object.getPrototypeOf(object)) as object;
    for (const key of Object.keys(object)) {
      try {
        Object.defineProperty(data, key, { value: Reflect.get(object, key), enumerable: true });
      } catch {
        // A relation that is not loaded is left out.
      }
    }
    return data;
  };
  Object.defineProperty(object, INSPECT, { value: copy });
}
