import { notLoaded } from '../errors.js';
import { trackReadersOfRows } from '../instances/running.js';
import { showAsData } from '../instances/state.js';
import { firstChanged, readLoaded, wasLeftOut } from '../instances/unloaded.js';

/** Where a composite's parts are kept. */
export interface Holder {
  readonly label: string;
  readonly owner: object;
  readonly members: Readonly<Record<string, string>>;
  /** The parts as a query gave them. Each stands in for a member that is not loaded. */
  readonly selected?: object;
}

function readPart({ label, owner, members, selected }: Holder, part: string): unknown {
  try {
    return readLoaded(label, owner, members[part]) ?? null;
  } catch (error) {
    const isCurrent = (): boolean => wasLeftOut(owner, members[part]) || firstChanged(owner) === undefined;
    if (selected && notLoaded(error) && Object.keys(selected).includes(part) && isCurrent())
      return Reflect.get(selected, part);
    throw error;
  }
}

/** An instance of the value class whose parts are the owner's members, so that a change to either shows in both. */
export function liveView(prototype: object, holder: Holder): object {
  const { owner, members } = holder;
  trackReadersOfRows(prototype);
  const view = Object.create(prototype) as object;
  for (const [part, member] of Object.entries(members)) {
    Object.defineProperty(view, part, {
      get: () => readPart(holder, part),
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
