import { Column, is } from 'drizzle-orm';
import { storageOf } from '../dialects/index.js';
import { factsOf } from '../drizzle/internals.js';
import { fail } from '../errors.js';
import type { Kind } from '../format.js';
import { kindOfValue } from '../kinds.js';
import { isPlain, unwrap } from '../queries/operand.js';
import { findSite } from '../rows/registry.js';
import { type Classes, CLASSES, isValue, type Scope } from '../rows/scope.js';
import { all, any } from './compare.js';
import type { Fragment } from './fragment.js';

/** The compiler may emit one builder for each form of an argument, or each class of a row. These tell which case holds. */

export type ArgumentForm = Kind | 'list' | 'row' | 'null' | 'undefined';

/** `other` is SQL or a placeholder that does not say what it is. */
export function formOf({ dialect }: Scope, argument: unknown): ArgumentForm {
  const resolved = unwrap(argument);
  if (resolved && !isValue(resolved)) return 'row';
  if (resolved && (resolved.kind !== 'other' || !resolved.source)) return resolved.kind;
  const value = resolved ? resolved.source?.value : argument;
  if (value == null) return value === null ? 'null' : 'undefined';
  if (is(value, Column)) return storageOf(dialect, factsOf(value)).kind;
  if (Array.isArray(value) || value instanceof Set) return 'list';
  return isPlain(value) && kindOfValue(value) === 'other' ? 'row' : kindOfValue(value);
}

/** An argument for JavaScript that runs when the expression is built. */
export function knownArgument(argument: unknown, label: string, use: string): unknown {
  const resolved = unwrap(argument);
  const known = !resolved ? { value: argument } : isValue(resolved) ? resolved.source : undefined;
  if (known && isPlain(known.value)) return known.value;
  return fail(
    `${label} goes into '${use}', which runs when the query is built. Pass a value, not SQL or a placeholder.`,
  );
}

/** How many of a class and its ancestors define a name. */
export function definitionsOf(prototype: object | null, name: string): number {
  const site = findSite(prototype, name);
  return site ? 1 + definitionsOf(Object.getPrototypeOf(site.home), name) : 0;
}

export const descends = (prototype: object, from: object): boolean =>
  prototype === from || Object.prototype.isPrototypeOf.call(from, prototype);

const classesOf = ({ owner }: Scope): Classes | undefined => Reflect.get(owner, CLASSES) as Classes | undefined;

/** Whether a row is an instance of the class with this prototype. Only that of a `oneOf` depends on its columns. */
export const instanceTest = (row: Scope, prototype: object): Fragment =>
  classesOf(row)?.test(row, prototype) ?? (descends(row.owner, prototype) ? all([]) : any([]));

export function narrowedTo(row: Scope, prototype: object): Scope {
  if (descends(row.owner, prototype)) return row;
  return { ...row, owner: classesOf(row)?.narrow(prototype) ?? prototype, cache: new Map() };
}
