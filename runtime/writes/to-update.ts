import { setListRules } from '../dialects/set-lists.js';
import { className, describe, fail } from '../errors.js';
import { inputsOf } from '../rows/inputs.js';
import { fingerprint, hasChanged, layoutOf } from '../instances/layout.js';
import { stateOf } from '../instances/state.js';
import { isPlain, wrap } from '../queries/operand.js';
import { resolve } from '../rows/resolve.js';
import { assign, type Scope, type Site, type Write } from '../rows/scope.js';
import { sourceScope } from '../rows/source.js';
import { toSql } from '../sql/chunks.js';
import { stored, typedForm } from '../sql/compare.js';
import { columnValue, type Fragment, type SqlValue } from '../sql/fragment.js';
import { withStepsExpanded } from '../sql/steps.js';
import { columnAt, type ColumnInfo, isGenerated, tableOf, writableTable } from '../tables/table.js';
import type { Inserted, ModelBrand, UpdateSet, UpdateValues } from '../types.js';
import { assignColumn, withWrites } from './assign.js';
import { asStep } from './field.js';
import { inSafeOrder } from './left-to-right.js';
import { checkRelated } from './related.js';
import { factsIn } from './raw-sql.js';
import { readingOldRows } from './rereading.js';
import { decidingFamily, savedInstance, savedPrototype } from './saved-class.js';
import {
  asHeld,
  automaticInputs,
  computeStored,
  isAutomatic,
  lacks,
  refuseRegenerated,
  hybridsToStore,
} from './stored.js';
import { updating } from './updating.js';

type Row = Record<string, unknown>;

/** A write as a later query would read it. A date may lose digits on its way into the column. */
function asSaved(write: Write): Write {
  const { origin } = write.value;
  if (!origin?.storage.resolution) return write;
  return { ...write, value: columnValue(origin.column, origin.storage, typedForm(write.value)) };
}

/** Adds the stored hybrids that the assignments would leave stale. `start` has the prototype that computes them. */
function refreshStored(start: Scope, row: Scope): Scope {
  const { info } = layoutOf(start.owner);
  const writes = new Map([...(row.writes ?? [])].map(([key, write]) => [key, asSaved(write)]));
  const untouched = { ...start, writes: new Map(), cache: new Map() };
  const saved = withWrites({ ...row, owner: start.owner }, writes, 'value');
  return hybridsToStore(start.owner).reduce((result, site) => {
    const column = info.columns.get(site.name) as ColumnInfo;
    const [before, after] = [untouched, saved].map((scope) => resolve(scope, site.name) as SqlValue);
    refuseRegenerated(site, info, inputsOf(start.owner, site.name), (key) => writes.has(key));
    const volatile = factsIn(after).find((facts) => facts.volatile)?.volatile;
    if (volatile !== undefined) {
      fail(
        `${site.label} is stored, and is computed from SQL that calls ${volatile}(), which would give it another answer than ` +
          `the column gets. Compute that value in JavaScript, or generate '${site.name}'.`,
      );
    }
    const same = before.parts.length === after.parts.length && before.parts.every((part, i) => part === after.parts[i]);
    return same && !isAutomatic(column.column) ? result : assignColumn(result, column, wrap(after));
  }, row);
}

const assignAll = (start: Scope, values: readonly (readonly [string, unknown])[]): Scope =>
  values.reduce((row, [key, value]) => (value === undefined ? row : assign(row, [key], value)), start);

function bulkUpdate(model: { prototype: object }, values: unknown): Row {
  const info = writableTable(model, 'toUpdate()');
  if (typeof values !== 'object' || values === null)
    fail(`toUpdate() needs the values to assign, but got ${describe(values)}.`);
  const start = updating(sourceScope(model.prototype, info, info.table));
  const assigned = assignAll(start, Object.entries(values));
  if (!assigned.writes) return {};
  const isAssigned = (key: string): boolean => !!assigned.writes?.has(key);
  const owner = savedPrototype(model.prototype, isAssigned);
  const complete = assignAll(assigned, automaticInputs(owner, isAssigned));

  const set: Row = {};
  const list = new Map<string, Fragment>();
  for (const [key, { value, given }] of refreshStored({ ...start, owner }, complete).writes ?? []) {
    // The whole becomes one step, so that its shared values are written once and not for each part.
    const sql = withStepsExpanded(asStep(info.dialect, stored(value), value.kind));
    list.set(key, sql);
    set[key] = given ? given.value : toSql(sql);
  }
  for (const [key, sql] of readingOldRows(info, list, className(model.prototype))) {
    list.set(key, sql);
    set[key] = toSql(sql);
  }
  const { leftToRight } = setListRules(info.dialect);
  if (!leftToRight) return set;
  const { changed, absorbed } = inSafeOrder(info, list, leftToRight, className(model.prototype));
  for (const [key, fragment] of changed) set[key] = toSql(fragment);
  for (const key of absorbed) delete set[key];
  return set;
}

function changedColumns(instance: Row): Row {
  if (!tableOf(instance))
    fail(`toUpdate() needs a model class and values, or an instance, but got ${describe(instance)}.`);
  const prototype: object = Object.getPrototypeOf(instance);
  writableTable({ prototype }, 'toUpdate()');
  const { info, fields } = layoutOf(prototype);
  checkRelated(instance);
  const { loaded = {} } = stateOf(instance);
  const changed: Row = {};
  for (const key of fields) {
    if (instance[key] !== undefined && !isGenerated(columnAt(info, key)) && hasChanged(instance, key))
      changed[key] = instance[key];
  }
  const family = decidingFamily(prototype);
  const discriminator = family && instance[family.key];
  if (!isPlain(discriminator)) return bulkUpdate({ prototype }, changed);
  const saved = family && discriminator !== undefined ? savedInstance(instance, family, discriminator) : instance;
  const hybrids = hybridsToStore(Object.getPrototypeOf(saved));
  const compute = (site: Site): { value: unknown; read: string[]; unknown?: string } => {
    const held = (key: string): unknown => (fields.includes(key) ? instance[key] : undefined);
    const valueOf = (key: string): unknown => (key in changed ? asHeld(info, key, changed[key]) : held(key));
    const { value, read } = computeStored(site, saved, valueOf);
    return { value, read, unknown: read.find((key) => valueOf(key) === undefined) };
  };
  const differs = (site: Site, value: unknown): boolean =>
    fingerprint(columnAt(info, site.name), value) !== loaded[site.name];
  const isStale = (site: Site): boolean => {
    const { value, unknown } = compute(site);
    return unknown === undefined && differs(site, value);
  };
  if (Object.keys(changed).length === 0 && !hybrids.some(isStale)) return changed;

  Object.assign(changed, Object.fromEntries(automaticInputs(Object.getPrototypeOf(saved), (key) => key in changed)));
  // Only the database can compute a stored hybrid from a value that is SQL.
  if (hybrids.length > 0 && !Object.values(changed).every(isPlain)) return bulkUpdate({ prototype }, changed);
  const changedKeys = new Set(Object.keys(changed));
  for (const site of hybrids) {
    const { value, read, unknown } = compute(site);
    refuseRegenerated(site, info, read, (key) => changedKeys.has(key));
    const inputs = read.filter((key) => changedKeys.has(key));
    for (const key of inputs) changed[key] = asHeld(info, key, changed[key]);
    const isDue = isAutomatic(columnAt(info, site.name)) || changedKeys.has(site.name);
    // On a partly loaded row it can be left alone, as long as nothing that it reads has changed.
    if (unknown !== undefined && (isDue || inputs.length > 0 || (family && changedKeys.has(family.key))))
      lacks(site, unknown);
    if (unknown === undefined && (isDue || differs(site, value))) changed[site.name] = value;
  }
  return changed;
}

/**
 * The argument of `.set()`. Afterwards each row is what assigning the values, in order, on its instance would give.
 *
 * @example
 * await db.update(intervals).set(toUpdate(Interval, { length: 25 }));
 */
export function toUpdate<M extends ModelBrand, Updates extends keyof M = never>(
  model: (abstract new () => M) & { readonly $updates?: Updates },
  values: UpdateValues<M, Updates>,
): UpdateSet<M>;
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
