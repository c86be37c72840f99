interface Store<K, V> {
  has(key: K): boolean;
  get(key: K): V | undefined;
  set(key: K, value: V): unknown;
}

/** Remembers a function's answer for each name. */
export function byName<K, V>(compute: (key: K) => V, known: Store<K, V> = new Map()): (key: K) => V {
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as V;
  };
}

/** Remembers a function's answer for each object, for as long as that lives. */
export const byObject = <K extends object, V>(compute: (key: K) => V): ((key: K) => V) =>
  byName(compute, new WeakMap<K, V>());
