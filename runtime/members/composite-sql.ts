import type { SQL } from 'drizzle-orm';
import { withLazyChunks } from '../drizzle/internals.js';
import { describe, fail } from '../errors.js';
import { defineMembers } from '../queries/expressions.js';
import { counterpart, hybridSql } from '../queries/hybrid-sql.js';
import { isPlain, unwrap, wrap } from '../queries/operand.js';
import { resolve } from '../rows/resolve.js';
import {
  type CompositeScope,
  isScope,
  isValue,
  type Link,
  type Presentation,
  type Resolved,
  type Scope,
} from '../rows/scope.js';
import { toSql } from '../sql/chunks.js';
import { all, any, exactly, isNull, twoValued } from '../sql/compare.js';
import type { Operator } from '../sql/comparison-rules.js';
import { fill, type Fragment, q, type SqlValue } from '../sql/fragment.js';
import { decodeSortKey, sortKey } from '../sql/sort-key.js';
import { joinOf } from './relation-config.js';

const compositeOf = (scope: Scope): CompositeScope => scope.composite as CompositeScope;

const keysOf = ({ site, from }: Link): SqlValue[] => joinOf(site).map(([own]) => resolve(from, own) as SqlValue);

/** The single values that a part consists of. A relation counts as its key. */
export function leavesOf(part: Resolved): SqlValue[] {
  if (isValue(part)) return [part];
  if (!isScope(part)) return keysOf(part);
  return compositeOf(part).parts.flatMap((name) => leavesOf(resolve(part, name)));
}

export function partIsNull(part: Resolved): Fragment {
  if (isValue(part)) return isNull(part);
  return isScope(part) ? (compositeOf(part).absent() ?? any([])) : any(keysOf(part).map(isNull));
}

/** Splits whatever a caller gave for a composite into its parts, each in a form that a caller could give for that part. */
export function givenParts(composite: CompositeScope, input: unknown, label: string): Record<string, unknown> {
  const each = (part: (name: string) => unknown): Record<string, unknown> =>
    Object.fromEntries(composite.parts.map((name) => [name, part(name)]));
  if (input == null) return each(() => null);
  const resolved = unwrap(input);
  if (resolved && isScope(resolved)) {
    if (composite.mapped && !resolved.instance && !resolved.composite?.mapped) {
      fail(`${label} is split by write(), which SQL cannot run. Assign the members that it is made from.`);
    }
    return resolved.instance
      ? givenParts(composite, resolved.instance, label)
      : each((name) => wrap(resolve(resolved, name)));
  }
  if (typeof input !== 'object' || !isPlain(input)) {
    fail(
      `${label} is a composite, so it needs a whole value or another composite, not ${describe(input)}. Use its parts one by one.`,
    );
  }
  const parts = composite.split(input);
  return each((name) => parts[name]);
}

/** The counterparts of `leavesOf(part)` in what a caller gave. */
function counterparts(scope: Scope, part: Resolved, other: unknown, label: string): SqlValue[] {
  if (isValue(part)) return [counterpart(scope, part, other, label)];
  if (isScope(part)) {
    const parts = givenParts(compositeOf(part), other, label);
    return Object.entries(parts).flatMap(([name, given]) =>
      given === undefined
        ? fail(`The value for ${label} has no '${name}'.`)
        : counterparts(scope, resolve(part, name), given, `${label}.${name}`),
    );
  }
  const resolved = unwrap(other);
  if (resolved) return leavesOf(resolved);
  return keysOf(part).map((key, i) =>
    counterpart(scope, key, other == null ? null : Reflect.get(other, joinOf(part.site)[i][1]), label),
  );
}

function compare(scope: Scope, operator: Operator, other: unknown, label: string): Fragment {
  if (operator === '<>') return q`(not ${compare(scope, '=', other, label)})`;
  const absent = compositeOf(scope).absent();
  if (other == null) return operator === '=' && absent ? absent : any([]);

  const left = leavesOf(scope);
  const right = counterparts(scope, scope, other, label);
  const test = (i: number, op: Operator): Fragment =>
    twoValued(scope.dialect, exactly(scope.dialect), left[i], op, right[i]);
  const equal = (count: number): Fragment[] => left.slice(0, count).map((_, i) => test(i, '='));
  // The first part that differs decides.
  const ways = operator === '=' ? [] : left.map((_, i) => all([...equal(i), test(i, operator[0] as Operator)]));
  if (operator.endsWith('=')) ways.push(all(equal(left.length)));

  const resolved = unwrap(other);
  const absences = [absent, resolved && isScope(resolved) ? resolved.composite?.absent() : undefined].filter(
    (a) => a !== undefined,
  );
  const present = all([ways.length === 1 ? ways[0] : any(ways), ...absences.map((a) => q`not ${a}`)]);
  return operator === '=' && absences.length === 2 ? any([present, all(absences)]) : present;
}

/** Builds a composite's value from its decoded leaves, which it consumes. */
function assemble(part: Resolved, leaves: unknown[]): unknown {
  if (isValue(part)) return leaves.shift();
  if (!isScope(part)) {
    // Only the key of a relation is selected. Without one there is nothing to load.
    return leaves.splice(0, keysOf(part).length).includes(null) ? null : undefined;
  }
  const composite = compositeOf(part);
  return composite.build(
    Object.fromEntries(composite.parts.map((name) => [name, assemble(resolve(part, name), leaves)])),
  );
}

/** A composite's value from the one string that it is selected as. */
export function decodeComposite(scope: Scope, key: string): unknown {
  const kinds = leavesOf(scope).map(({ kind }) => kind);
  // On the null side of an outer join, MySQL leaves out the parts that are declared not null.
  if (key.split(' ').length <= kinds.length) return null;
  return assemble(scope, decodeSortKey(scope.dialect, kinds, key));
}

/** The same composite, which also reads as null where `test` holds. */
function absentToo(scope: Scope, test: Fragment): Scope {
  const composite = compositeOf(scope);
  return { ...scope, composite: { ...composite, absent: () => any([test, composite.absent() ?? []].flat()) } };
}

/** A composite as Drizzle gets it: comparable, sortable and selectable as a whole, with its parts as properties. */
export function presentComposite(parts: Scope, label: string, presentation: Presentation): SQL {
  const { optional } = presentation;
  const scope = optional ? absentToo(parts, optional.isMissing) : parts;
  const { dialect } = scope;
  const sql = hybridSql([], scope, scope, label, (operator, other) => compare(scope, operator, other, label));
  const whole = (): SQL[] => {
    const key = sortKey(dialect, leavesOf(scope), label);
    const absent = compositeOf(scope).absent();
    return [toSql(fill(dialect.strings.byCodePoint, absent ? q`(case when not ${absent} then ${key} end)` : key))];
  };
  // Most uses reach for a part or an operator, and never need the whole.
  withLazyChunks(sql, whole);
  sql.mapWith((key: unknown) => decodeComposite(scope, String(key)));
  return defineMembers(sql, parts, presentation);
}
