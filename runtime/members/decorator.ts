import type { AccessorDecorator } from '../decorator-types.js';
import { fail } from '../errors.js';
import type { Compiled } from '../format.js';
import { hostAdvice } from '../host-advice.js';
import { findMember, mark, register } from '../rows/registry.js';
import type { Behaviour, Site } from '../rows/scope.js';

/** What compiled code calls, from a static block, in place of applying the decorator. */
export type Define = (model: { prototype: object }, name: string, compiled?: Compiled) => void;

type Context = string | { readonly kind: string; readonly name: string };

/** A decorator for a getter or a method, which it leaves as it is. */
export function functionDecorator(member: Behaviour): object {
  const decorator = (target: object, context: Context, descriptor?: PropertyDescriptor): void => {
    // jiti, which loads schemas for drizzle-kit 1.0, passes no descriptor.
    const { get, value } =
      typeof context === 'object'
        ? ({ value: target } as PropertyDescriptor)
        : { ...Object.getOwnPropertyDescriptor(target, context), ...descriptor };
    const fn: unknown = get ?? value;
    // Some compilers call a decorator in neither of the two ways.
    if (typeof fn !== 'function' && (typeof context === 'object' ? context?.name : context) === undefined)
      fail(`A class with @hybrid was compiled without the transformer. ${hostAdvice()}`);
    if (typeof fn !== 'function') {
      fail(
        `@hybrid is on '${typeof context === 'object' ? context.name : context}', but belongs on a getter or a method.`,
      );
    }
    mark(fn, member);
  };
  const define: Define = (model, name, compiled) => register(model.prototype, name, member, compiled);
  return Object.assign(decorator, { define });
}

export interface AccessorMember extends Behaviour {
  get(site: Site, instance: object): unknown;
  set(site: Site, instance: object, value: unknown): void;
}

/** A decorator that gives an `accessor` field its getter and setter. */
export function accessorDecorator<Name extends string>(member: AccessorMember): AccessorDecorator<Name> {
  const accessors = (name: string): PropertyDescriptor => {
    let site: Site | undefined;
    // The site is this declaration's, even when a subclass overrides the name and comes here through `super`.
    const siteFor = (instance: object): Site => {
      for (let p = Object.getPrototypeOf(instance); p && !site; p = Object.getPrototypeOf(p)) {
        if (Object.getOwnPropertyDescriptor(p, name)?.get === get) site = findMember(p, name);
      }
      return site ?? fail(`Another decorator has replaced the accessor '${name}'. Remove it.`);
    };
    function get(this: object): unknown {
      return member.get(siteFor(this), this);
    }
    function set(this: object, value: unknown): void {
      member.set(siteFor(this), this, value);
    }
    mark(get, member);
    return { get, set, configurable: true };
  };
  const decorator = (_target: unknown, context: Context): PropertyDescriptor => {
    if (typeof context !== 'object') return accessors(context);
    if (context.kind !== 'accessor')
      fail(`@${member.type} needs the accessor keyword: 'accessor ${context.name}!: …'.`);
    return accessors(context.name);
  };
  const define: Define = (model, name, compiled) => {
    Object.defineProperty(model.prototype, name, accessors(name));
    register(model.prototype, name, member, compiled);
  };
  return Object.assign(decorator, { define }) as unknown as AccessorDecorator<Name>;
}
