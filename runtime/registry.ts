import { className, fail } from './errors.js';
import { FORMAT, type Compiled } from './format.js';
import { byName, byObject } from './remember.js';
import type { Resolved, Scope } from './scope.js';
import type { Builder } from './sql/kit.js';
import type { related } from './sql/subquery.js';

/** A decorated member. Its behaviour comes with it, so a bundle holds only the kinds that it uses. */
export interface Behaviour {
  readonly type: 'hybrid' | 'synonym' | 'composite' | 'relation';
  readonly compiled?: Compiled<Builder>;
  /** The member's meaning in SQL. */
  resolve(site: Site, scope: Scope, args: readonly unknown[]): Resolved;
  /** The row after assigning to the member, or to the part of it that `path` names. */
  assign(site: Site, scope: Scope, path: readonly string[], input: unknown): Scope;
  /** Takes what a row holds under the member's name. */
  load?(site: Site, instance: object, value: unknown, partial: boolean): void;
  /** A relation's subquery. */
  readonly subquery?: typeof related;
}

/** Where a class gets a name from. Without a `member` it is a plain getter or method. */
export interface Site<M extends Behaviour | undefined = Behaviour> {
  readonly name: string;
  /** `Class.name`, for messages. */
  readonly label: string;
  readonly home: object;
  readonly descriptor: PropertyDescriptor;
  readonly member: M;
}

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

export function register(prototype: object, name: string, member: Behaviour, compiled?: Compiled<Builder>): void {
  if (compiled && compiled.format !== FORMAT) {
    fail(
      `${className(prototype)}.${name} was compiled to format ${compiled.format}, but this runtime reads format ` +
        `${FORMAT}. Upgrade drizzle-hybrid, or compile the model with the version that is installed.`,
    );
  }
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
