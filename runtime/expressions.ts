import { Column, is } from './drizzle.js';
import { className, fail } from './errors.js';
import { comparableColumn, presenter } from './hybrid-sql.js';
import { RESOLVED } from './operand.js';
import { findSite, namesOf } from './registry.js';
import { byObject } from './remember.js';
import { isScope, isValue, resolve, type Resolved, type Scope } from './scope.js';
import { sourceScope } from './source.js';
import { columnOf } from './sql/chunks.js';
import { modelTable } from './table.js';
import type { AnyModelClass, Expressions } from './types.js';

/** Makes what a read of the member gives. */
function readerOf(scope: Scope, name: string, resolved: Resolved, collate: boolean): () => unknown {
  const label = `${className(scope.owner)}.${name}`;
  if (isScope(resolved)) return () => resolved.composite?.present(collate) ?? viewOf(resolved, collate);
  if (!isValue(resolved)) fail(`${label} is a relation, which has no SQL of its own. Use it in a hybrid.`);

  const parts = scope.table?.columns.has(name) ? resolved.origin?.stored.parts : undefined;
  const column = parts?.length === 1 ? parts[0] : undefined;
  if (collate && is(column, Column)) return () => column;
  const own = column && columnOf(column);
  return own ? () => comparableColumn(scope, own, resolved, label) : presenter(scope, resolved, label, collate);
}

/** Gives `object` the members of a row, as SQL. `collate` is off for the `t` of hand-written SQL. */
export function defineMembers<T extends object>(object: T, scope: Scope, collate: boolean): T {
  const fields = new Set(scope.composite?.parts ?? scope.table?.columns.keys() ?? Object.keys(scope.instance ?? {}));
  for (const name of new Set([...fields, ...namesOf(scope.owner)])) {
    // A value class may have a plain method named like one of SQL's own.
    if (name in object && !(name in Object.prototype)) continue;
    let last: { resolved: Resolved; read(): unknown } | undefined;
    Object.defineProperty(object, name, {
      enumerable: !scope.composite && fields.has(name),
      get() {
        if (findSite(scope.owner, name)?.descriptor.value)
          return (...args: unknown[]) => readerOf(scope, name, resolve(scope, name, args), collate)();
        // A member resolves to the same object for as long as its SQL can be kept.
        const resolved = resolve(scope, name);
        if (last?.resolved !== resolved) last = { resolved, read: readerOf(scope, name, resolved, collate) };
        return last.read();
      },
    });
  }
  return object;
}

export function viewOf(scope: Scope, collate: boolean): object {
  return defineMembers(Object.defineProperty({}, RESOLVED, { value: scope }), scope, collate);
}

const viewsOf = /* @__PURE__ */ byObject((model: AnyModelClass) =>
  byObject((source: object) => viewOf(sourceScope(model.prototype, modelTable(model, 'expressions()'), source), true)),
);

/**
 * A model's columns, hybrids, composites and synonyms as SQL.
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
export function expressions(model: AnyModelClass, source?: object): object {
  const { table } = modelTable(model, 'expressions()');
  return viewsOf(model)(source ?? table);
}
