import { findMember, namesOf } from '../rows/registry.js';
import { byObject } from '../remember.js';
import type { Site } from '../rows/scope.js';

/**
 * A column that was not loaded reads as undefined, except to a hybrid, where it throws. So it must be known when a
 * hybrid runs. Only the hybrids that can meet such a column are wrapped to say so, and the rest stay as they are.
 */

/** Global, because the ES module and CommonJS copies of the runtime can meet in one getter. */
const running = ((globalThis as Record<symbol, unknown>)[Symbol.for('drizzle-hybrid.running')] ??= {}) as {
  site?: Site;
};

/** The innermost hybrid that is running on an instance. */
export const runningHybrid = (): Site | undefined => running.site;

/** Runs `work` as code outside any hybrid. */
export function outsideHybrids<T>(work: () => T): T {
  return tracking(undefined, work)() as T;
}

type Body = (this: unknown, ...args: never[]) => unknown;

const TRACKED = Symbol.for('drizzle-hybrid.tracked');

function tracking(site: Site | undefined, body: Body): Body {
  return function (this: unknown, ...args) {
    const outer = running.site;
    running.site = site;
    try {
      return body.apply(this, args);
    } finally {
      running.site = outer;
    }
  };
}

/** A hybrid's property, with its getter, setter or method wrapped to record that it is running. */
export const tracked = /* @__PURE__ */ byObject((site: Site): PropertyDescriptor => {
  const wrap = (body: Body | undefined): Body | undefined =>
    body && !(TRACKED in body)
      ? Object.defineProperty(Object.assign(tracking(site, body), body, { [TRACKED]: true }), 'length', {
          value: body.length,
        })
      : body;
  const { get, set, value } = site.descriptor;
  return value
    ? { value: wrap(value), writable: true, configurable: true }
    : { get: wrap(get), set: wrap(set) as PropertyDescriptor['set'], configurable: true };
});

function mayReadOtherRows({ member: { compiled }, descriptor }: Site, hasRelations: boolean): boolean {
  if (compiled?.reads) return compiled.reads !== 'own';
  if (!compiled) return hasRelations || descriptor.value?.length > 0;
  const parameters = [...(compiled.params ?? []), ...(compiled.input ? [compiled.input] : [])];
  return hasRelations || parameters.some(([, kind, , items]) => kind === 'row' || items === 'other');
}

/** Wraps the hybrids of a class that read related rows or take a row. Those rows may lack columns even if `this` has all. */
export const trackReadersOfRows = /* @__PURE__ */ byObject((prototype: object): void => {
  const members = namesOf(prototype).flatMap((name) => findMember(prototype, name) ?? []);
  const hasRelations = members.some(({ member }) => member.type === 'relation');
  for (const site of members) {
    if (site.member.type === 'hybrid' && mayReadOtherRows(site, hasRelations))
      Reflect.defineProperty(site.home, site.name, tracked(site));
  }
});
