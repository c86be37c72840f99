import { Column, is } from 'drizzle-orm';
import { className, fail } from '../errors.js';
import { withMethods } from './column-methods.js';
import { comparableColumn, type Compared, presenter } from './hybrid-sql.js';
import { RESOLVED } from './operand.js';
import { findSite, namesOf } from '../rows/registry.js';
import { byObject } from '../remember.js';
import { resolve } from '../rows/resolve.js';
import { rowMethods } from './row-sets.js';
import {
  FOR_QUERIES,
  isScope,
  isValue,
  type Presentation,
  type Resolved,
  type Scope,
  type Site,
} from '../rows/scope.js';
import { sourceScope } from '../rows/source.js';
import { columnOf } from '../sql/chunks.js';
import { modelOrTable } from '../tables/plain.js';
import { isPending } from '../tables/table.js';
import type { AnyModelClass, Expressions, PlainRow, Selectable } from '../types.js';

/** Returns a function that makes the member's SQL object. Drizzle mutates those, so each read calls it anew. */
function readerOf(scope: Scope, name: string, resolved: Resolved, presentation: Presentation): () => unknown {
  const { collate, optional } = presentation;
  const label = `${className(scope.owner)}.${name}`;
  if (isScope(resolved)) return () => resolved.composite?.present(presentation) ?? viewOf(resolved, presentation);
  if (!isValue(resolved)) {
    const methods = rowMethods(scope, resolved.site.member.rows!(resolved), label, presentation, viewOf);
    const getSQL = (): never =>
      fail(`${label} is a relation, which has no SQL of its own. Call its some(), every(), count(), has() or on().`);
    return () => ({ ...methods, getSQL });
  }
  if (resolved.rows) {
    const methods = rowMethods(scope, resolved.rows, label, presentation, viewOf);
    const read = readerOf(scope, name, { ...resolved, rows: undefined }, presentation);
    return () => Object.assign(read() as object, methods);
  }

  if (optional) return presenter(scope, optional.orNull(resolved), label, collate);

  const parts = scope.table?.columns.has(name) ? resolved.origin?.stored.parts : undefined;
  const column = parts?.length === 1 ? parts[0] : undefined;
  if (collate && is(column, Column)) {
    // A stored hybrid's comparator belongs to its class, so the column that all classes share cannot have it.
    const site = findSite(scope.owner, name) as Site | undefined;
    const compared = site?.member && 'comparator' in site.member && (site.member.resolve(site, scope, []) as Compared);
    const member = compared
      ? withMethods(scope, Object.create(column), compared.comparison)
      : withMethods(scope, column);
    return () => member;
  }
  const own = column && columnOf(column);
  return own ? () => comparableColumn(scope, own, resolved, label) : presenter(scope, resolved, label, collate);
}

/** Gives `object` the members of a row, as SQL. */
export function defineMembers<T extends object>(object: T, scope: Scope, presentation: Presentation): T {
  const fields = new Set(scope.composite?.parts ?? scope.table?.columns.keys() ?? Object.keys(scope.instance ?? {}));
  for (const name of new Set([...fields, ...namesOf(scope.owner)])) {
    // A value class may have a plain method named like one of SQL's own. A composite has no use for `collated`
    // or for totals, so its parts may have those names.
    if (name in object && !(name in Object.prototype) && !/^(collated|sum|avg|min|max)$/.test(name)) continue;
    let last: { resolved: Resolved; read(): unknown } | undefined;
    Object.defineProperty(object, name, {
      enumerable: !scope.composite && fields.has(name),
      get() {
        if (findSite(scope.owner, name)?.descriptor.value)
          return (...args: unknown[]) => readerOf(scope, name, resolve(scope, name, args), presentation)();
        // A member resolves to the same object for as long as its SQL can be kept.
        const resolved = resolve(scope, name);
        if (last?.resolved !== resolved) last = { resolved, read: readerOf(scope, name, resolved, presentation) };
        return last.read();
      },
    });
  }
  return object;
}

export function viewOf(scope: Scope, presentation: Presentation): object {
  return defineMembers(Object.defineProperty({}, RESOLVED, { value: scope }), scope, presentation);
}

const viewsOf = /* @__PURE__ */ byObject((given: object) => {
  const { model, info, alias = info.table } = modelOrTable(given, 'expressions()');
  const viewFor = byObject((source: object) => viewOf(sourceScope(model.prototype, info, source), FOR_QUERIES));
  return (source = alias): object => viewFor(source);
});

/** Stands for a view that cannot be made until an import cycle has loaded. */
function later(view: () => object): object {
  return new Proxy(
    {},
    {
      get: (_, key) => Reflect.get(view(), key),
      has: (_, key) => key in view(),
      ownKeys: () => Reflect.ownKeys(view()),
      getOwnPropertyDescriptor(_, key) {
        const descriptor = Reflect.getOwnPropertyDescriptor(view(), key);
        return descriptor && { ...descriptor, configurable: true };
      },
    },
  );
}

/**
 * A model's columns, hybrids, composites and synonyms as SQL. A table gives its columns.
 *
 * @param source Where the columns come from, if not from the table: an `alias()`, a subquery, a CTE, a view, or the
 * argument of a relational-query callback.
 * @example
 * const interval = expressions(Interval);
 * await db.select().from(intervals).where(gt(interval.length, 10));
 */
export function expressions<C extends AnyModelClass>(model: C): Expressions<InstanceType<C>>;
export function expressions<C extends AnyModelClass, S extends object>(
  model: C,
  source: S,
): Expressions<InstanceType<C>, S>;
export function expressions<Rows extends Selectable, S = unknown>(
  table: Rows,
  source?: S,
): Expressions<PlainRow<Rows>, S>;
export function expressions(model: object, source?: object): object {
  const view = (): object => viewsOf(model)(source ?? undefined);
  if (isPending(model)) return later(view);
  modelOrTable(model, 'expressions()');
  return view();
}
