import { className, describe, fail } from '../errors.js';
import { fingerprint, hasChanged, layoutOf } from '../layout.js';
import { isPlain, wrap } from '../operand.js';
import { assign, resolve, type Scope } from '../scope.js';
import { sourceScope } from '../source.js';
import { toSql } from '../sql/chunks.js';
import { stored } from '../sql/compare.js';
import type { Fragment, Value } from '../sql/fragment.js';
import { withStepsWritten } from '../sql/steps.js';
import { stateOf } from '../state.js';
import { columnAt, isGenerated, modelTable, tableOf, type ColumnInfo } from '../table.js';
import type { Inserted, ModelBrand, UpdateSet, UpdateValues } from '../types.js';
import { assignColumn, withWrites } from './assign.js';
import { asStep } from './field.js';
import { orderForMysql } from './mysql-order.js';
import { refuseRereading } from './sqlite-order.js';
import { automaticInputs, computeStored, lacks } from './stored.js';
import { updating } from './updating.js';

type Row = Record<string, unknown>;

/** Adds the stored hybrids that the assignments would leave stale. */
function refreshStored(start: Scope, row: Scope): Scope {
  const { info, stored: hybrids } = layoutOf(start.owner);
  const untouched = { ...start, writes: new Map(), cache: new Map() };
  const saved = withWrites(row, row.writes ?? new Map(), 'value');
  return hybrids.reduce((result, { name }) => {
    const column = info.columns.get(name) as ColumnInfo;
    if (isGenerated(column.column)) return result;
    const [before, after] = [untouched, saved].map((scope) => resolve(scope, name) as Value);
    const same = before.parts.length === after.parts.length && before.parts.every((part, i) => part === after.parts[i]);
    return same ? result : assignColumn(result, column, wrap(after));
  }, row);
}

function bulkUpdate(model: { prototype: object }, values: unknown): Row {
  const info = modelTable(model, 'toUpdate()');
  if (typeof values !== 'object' || values === null)
    fail(`toUpdate() needs the values to assign, but got ${describe(values)}.`);
  const start = updating(sourceScope(model.prototype, info, info.table));
  const assigned = Object.entries(values).reduce(
    (row, [key, value]) => (value === undefined ? row : assign(row, [key], value)),
    start,
  );
  if (!assigned.writes) return {};
  const complete = automaticInputs(model.prototype).reduce(
    (row, found) => (row.writes?.has(found.key) ? row : assignColumn(row, found, found.column.onUpdateFn?.())),
    assigned,
  );

  const set: Row = {};
  const list = new Map<string, Fragment>();
  for (const [key, { value, given }] of refreshStored(start, complete).writes ?? []) {
    // As one step, so that all of it shares the steps that it uses.
    const sql = withStepsWritten(asStep(info.dialect, stored(value), value.kind));
    list.set(key, sql);
    set[key] = given ? given.value : toSql(sql);
  }
  if (info.dialect === 'sqlite') refuseRereading(info, list, className(model.prototype));
  if (info.dialect !== 'mysql') return set;
  const { changed, absorbed } = orderForMysql(info, list, className(model.prototype));
  for (const [key, fragment] of changed) set[key] = toSql(fragment);
  for (const key of absorbed) delete set[key];
  return set;
}

function changedColumns(instance: Row): Row {
  if (!tableOf(instance))
    fail(`toUpdate() needs a model class and values, or an instance, but got ${describe(instance)}.`);
  const { info, fields, stored: hybrids } = layoutOf(Object.getPrototypeOf(instance));
  const { loaded = {} } = stateOf(instance);
  const changed: Row = {};
  for (const key of fields) {
    if (instance[key] !== undefined && !isGenerated(columnAt(info, key)) && hasChanged(instance, key))
      changed[key] = instance[key];
  }
  for (const { key, column } of Object.keys(changed).length > 0
    ? automaticInputs(Object.getPrototypeOf(instance))
    : []) {
    if (!(key in changed)) changed[key] = column.onUpdateFn?.();
  }
  const valueOf = (key: string): unknown => {
    const value = key in changed ? changed[key] : instance[key];
    return isPlain(value) ? value : undefined;
  };
  for (const site of hybrids) {
    const { column } = info.columns.get(site.name) as ColumnInfo;
    if (isGenerated(column)) continue;
    const { value, read } = computeStored(site, instance, valueOf);
    const unknown = read.find((key) => valueOf(key) === undefined);
    // On a partly loaded row it can be left alone, as long as nothing that it reads has changed.
    if (unknown !== undefined && read.some((key) => key in changed)) lacks(site, unknown);
    if (unknown === undefined && fingerprint(column, value) !== loaded[site.name]) changed[site.name] = value;
  }
  return changed;
}

/**
 * The argument of `.set()`. Afterwards each row is what assigning the values, in order, on its instance would give.
 *
 * @example
 * await db.update(intervals).set(toUpdate(Interval, { length: 25 }));
 */
export function toUpdate<M extends ModelBrand>(model: abstract new () => M, values: UpdateValues<M>): UpdateSet<M>;
/**
 * The columns that changed since `hydrate`. If none did it is empty, which Drizzle's `.set()` rejects.
 *
 * @example
 * const changes = toUpdate(item);
 * if (Object.keys(changes).length > 0) await db.update(intervals).set(changes).where(eq(intervals.id, item.id));
 */
export function toUpdate<M extends ModelBrand>(instance: M): Partial<Inserted<M>>;
export function toUpdate(subject: object, values?: unknown): Row {
  return typeof subject === 'function' ? bulkUpdate(subject, values) : changedColumns(subject as Row);
}
