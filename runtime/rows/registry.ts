import { className, fail } from '../errors.js';
import { type Compiled, FORMAT } from '../format.js';
import { byName, byObject } from '../remember.js';
import type { Behaviour, Site } from './scope.js';

/** Compiled code registers members on the prototype. */
const MEMBERS = Symbol.for('drizzle-hybrid.members');
/** A decorator cannot reach the prototype, so it marks the function. */
const MEMBER = Symbol.for('drizzle-hybrid.member');

type Marked = { [MEMBER]?: Behaviour } | undefined;

function ownMembers(prototype: object): Map<string, Behaviour> | undefined {
  return Object.getOwnPropertyDescriptor(prototype, MEMBERS)?.value as Map<string, Behaviour> | undefined;
}

export function mark(fn: object, member: Partial<Behaviour>): void {
  Object.assign(fn, { [MEMBER]: { ...(fn as Marked)?.[MEMBER], ...member } });
}

export function checkFormat(label: string, { format }: Compiled): void {
  if (format >= 1 && format <= FORMAT) return;
  fail(
    `${label} was compiled to format ${format}, but this runtime reads formats up to ${FORMAT}. Upgrade ` +
      'drizzle-hybrid, or compile the model with the version that is installed.',
  );
}

export function register(prototype: object, name: string, member: Behaviour, compiled?: Compiled): void {
  if (compiled) checkFormat(`${className(prototype)}.${name}`, compiled);
  const members = ownMembers(prototype) ?? new Map<string, Behaviour>();
  Object.defineProperty(prototype, MEMBERS, { value: members });
  members.set(name, { ...members.get(name), ...member, ...(compiled && { compiled }) });
}

const ownSites = /* @__PURE__ */ byObject((prototype: object) =>
  byName((name: string): Site<Behaviour | undefined> => {
    const descriptor = Object.getOwnPropertyDescriptor(prototype, name) as PropertyDescriptor;
    const marks = [descriptor.set, descriptor.get, descriptor.value].map((fn) => (fn as Marked)?.[MEMBER]);
    const member = ownMembers(prototype)?.get(name) ?? (marks.some(Boolean) ? Object.assign({}, ...marks) : undefined);
    return { name, label: `${className(prototype)}.${name}`, home: prototype, descriptor, member };
  }),
);

/** Finds a name the way JavaScript does, so the SQL side follows every override that the instance does. */
export function findSite(prototype: object | null, name: string): Site<Behaviour | undefined> | undefined {
  if (!prototype || prototype === Object.prototype || name === 'constructor') return undefined;
  return Object.hasOwn(prototype, name) ? ownSites(prototype)(name) : findSite(Object.getPrototypeOf(prototype), name);
}

export function findMember(prototype: object | null, name: string): Site | undefined {
  const site = findSite(prototype, name);
  return site?.member && (site as Site);
}

/** The names of a class's getters and methods, inherited ones too. */
export function namesOf(prototype: object): string[] {
  const names = new Set<string>();
  for (let p = prototype; p && p !== Object.prototype; p = Object.getPrototypeOf(p)) {
    for (const name of Object.getOwnPropertyNames(p)) if (name !== 'constructor') names.add(name);
  }
  return [...names];
}
