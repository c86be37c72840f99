import { notLoaded } from '../errors.js';
import { showAsData } from '../state.js';

/** An instance of the value class whose parts are the owner's members, so that a change to either shows in both. */
export function liveView(prototype: object, owner: object, members: Readonly<Record<string, string>>): object {
  const view = Object.create(prototype) as object;
  for (const [part, member] of Object.entries(members)) {
    Object.defineProperty(view, part, {
      get: () => Reflect.get(owner, member) ?? null,
      set: (value: unknown) => Object.assign(owner, { [member]: value }),
      enumerable: true,
      configurable: true,
    });
  }
  showAsData(view);
  return view;
}

/** Lets a view keep its present values. After `const old = v.start; v.start = other`, `old` must not change. */
export function detach(view: object): void {
  for (const part of Object.keys(view)) {
    try {
      Object.defineProperty(view, part, { value: Reflect.get(view, part), writable: true });
    } catch (error) {
      if (!notLoaded(error)) throw error;
      Object.defineProperty(view, part, {
        get() {
          throw error;
        },
      });
    }
  }
}
