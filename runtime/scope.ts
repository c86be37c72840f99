import type { SQL } from 'drizzle-orm';
import { className, fail } from './errors.js';
import { NULL, SQL_NULL } from './format.js';
import { findSite, type Site } from './registry.js';
import type { Fragment, SqlValue, WhyNullInSql } from './sql/fragment.js';
import { isAny } from './sql/nulls.js';
import type { Target } from './sql/public-form.js';
import type { TableInfo } from './table.js';

/** One row as builders see it: their `t`. The row of a model, or the parts of a composite. Scopes never change. */
export interface Scope extends Target {
  /** The prototype on which members are looked up. */
  readonly owner: object;
  readonly table?: TableInfo;
  /** The name that the row goes by in the query. */
  readonly alias?: string;
  /** Building for a migration, where a stored hybrid is computed and nothing may be shared through a subquery. */
  readonly ddl?: boolean;
  /** Set in an update. It comes with the row, so that a bundle without updates holds none of it. */
  readonly writer?: Writer;
  /** The columns that an update has assigned so far. */
  readonly writes?: ReadonlyMap<string, Write>;
  /** The JavaScript object that stands for the row. */
  readonly instance?: object;
  readonly composite?: CompositeScope;
  readonly cache: Map<Site, Resolved>;
  /** Whether its source has a column. A subquery may leave some out. */
  has?(key: string): boolean;
  /** A column, or a part. */
  field(key: string): Resolved | undefined;
}

/** How the members of a row are handed out. */
export interface Presentation {
  /** Whether a computed string compares by code point. The authors of hand-written SQL expect the usual collation. */
  readonly collate: boolean;
  /** Set on the side of an outer join that may be missing. */
  readonly optional?: { readonly isMissing: Fragment; orNull(value: SqlValue): SqlValue };
}

export const FOR_QUERIES: Presentation = { collate: true };
export const FOR_HAND_WRITTEN: Presentation = { collate: false };

export interface CompositeScope {
  readonly parts: readonly string[];
  /** Whether it has `{ read, write }` in place of a class. */
  readonly mapped: boolean;
  /** Whether the composite reads as null. Undefined if it never does. */
  absent(): Fragment | undefined;
  /** The parts of a JavaScript value. */
  split(value: object): Record<string, unknown>;
  /** The JavaScript value of the parts. */
  build(parts: Record<string, unknown>): unknown;
  present(presentation: Presentation): SQL;
}

export interface Writer {
  /** The row after `row.a.b = input`. `from` is where the lookup starts, which differs for `super`. */
  assign(row: Scope, path: readonly string[], input: unknown, from?: object): Scope;
  /** The row that is `then` where the condition holds, and `otherwise` elsewhere. */
  merge(condition: Fragment, then: Scope, otherwise: Scope): Scope;
}

export const assign: Writer['assign'] = (row, ...rest) => (row.writer as Writer).assign(row, ...rest);

export interface Write {
  /** What the column will hold. Its origin is what goes in the SET list. */
  readonly value: SqlValue;
  /** What an instance's field would hold, and so what later reads in the same update see. */
  readonly field: SqlValue;
  /** The column before the update. */
  readonly original: SqlValue;
  /** The rows that are assigned to, if not all. */
  readonly where?: Fragment;
  /** The caller's own value, which Drizzle can encode itself. */
  readonly given?: { readonly value: unknown };
}

/** A relation, seen from one row. */
export interface Link {
  readonly site: Site;
  readonly from: Scope;
}

export type Resolved = SqlValue | Scope | Link;

export const isValue = (resolved: Resolved): resolved is SqlValue => 'parts' in resolved;
export const isScope = (resolved: Resolved): resolved is Scope => 'owner' in resolved;

const MAX_DEPTH = 100;

interface BuildState {
  /** The members being built, outermost first. */
  readonly stack: string[];
  /** How many of our subqueries enclose what is being built. */
  nesting: number;
  /** Counts reads of outer values. SQL that made one is not cached. */
  outerReads: number;
}

/** Building is synchronous. The state is global because the ES module and CommonJS copies can meet in one expression. */
export const building = ((globalThis as Record<symbol, unknown>)[Symbol.for('drizzle-hybrid.building')] ??= {
  stack: [],
  nesting: 0,
  outerReads: 0,
}) as BuildState;

export function entering<T>(label: string, build: () => T): T {
  const { stack } = building;
  if (stack.length >= MAX_DEPTH) {
    const start = stack.lastIndexOf(label);
    fail(
      start < 0
        ? `${stack[0]} stacks more than ${MAX_DEPTH} hybrids. Store one of them in a column.`
        : `${[...stack.slice(start), label].join(' → ')} is a cycle, which SQL cannot follow. Break it.`,
    );
  }
  stack.push(label);
  try {
    return build();
  } finally {
    stack.pop();
  }
}

/** What a name means for a row. `from` is where the lookup starts, which differs for `super`. */
export function resolve(scope: Scope, name: string, args?: readonly unknown[], from = scope.owner): Resolved {
  const site = findSite(from, name);
  if (!site) {
    return scope.field(name) ?? fail(`${className(scope.owner)} has no column, part or hybrid named '${name}'.`);
  }
  if (!site.member) {
    fail(`${site.label} is a plain getter or method, so it has no SQL. Decorate it with @hybrid.`);
  }
  const { member } = site;
  if (scope.table?.columns.has(name) && from === scope.owner && !scope.ddl && !scope.writes) {
    // A stored hybrid. Its column is null only where the getter is.
    const stored = scope.field(name) as SqlValue;
    const nullish = member.compiled?.shape;
    if (nullish === undefined) return stored;
    const when: WhyNullInSql = (bits) => isAny(member.resolve(site as Site, scope, []) as SqlValue, bits);
    return { ...stored, shape: (stored.shape & ~NULL) | (nullish & SQL_NULL), when };
  }
  let resolved = args ? undefined : scope.cache.get(site as Site);
  if (!resolved) {
    const { outerReads } = building;
    resolved = entering(site.label, () => member.resolve(site as Site, scope, args ?? []));
    if (!args && building.outerReads === outerReads) scope.cache.set(site as Site, resolved);
  }
  return resolved;
}
