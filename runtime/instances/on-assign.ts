import { outsideHybrids } from './running.js';
import { wasLeftOut } from './unloaded.js';

type Listener = (next: unknown, previous: unknown) => void;

/** The listeners of a field, by the setter that calls them. */
const listenersOf = new WeakMap<object, Map<object, Listener>>();

function observe(instance: object, key: string, before: PropertyDescriptor | undefined): Map<object, Listener> {
  const listeners = new Map<object, Listener>();
  const inner = wasLeftOut(instance, key) ? undefined : before?.set;
  let value: unknown = before?.value;
  const get = (): unknown => (value === undefined ? before?.get?.call(instance) : value);
  const set = (next: unknown): void => {
    const previous = outsideHybrids(get);
    if (inner) inner.call(instance, next);
    else value = next;
    if (previous === undefined) Object.defineProperty(instance, key, { enumerable: true });
    for (const listener of listeners.values()) listener(next, previous);
  };
  listenersOf.set(set, listeners);
  Object.defineProperty(instance, key, { get, set, enumerable: before?.enumerable ?? false, configurable: true });
  return listeners;
}

/** Calls `listener` after each assignment to a field. It replaces the one that was added for the same `subject`. */
export function onAssign(instance: object, key: string, subject: object, listener: Listener): void {
  const before = Object.getOwnPropertyDescriptor(instance, key);
  if (before?.get && !before.set) return;
  ((before?.set && listenersOf.get(before.set)) ?? observe(instance, key, before)).set(subject, listener);
}
