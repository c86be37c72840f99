import { className, describe, fail } from './errors.js';
import { fingerprint, layoutOf, type Layout } from './layout.js';
import { BLANK, exposeStored } from './model.js';
import { stateOf } from './state.js';
import { modelTable } from './table.js';
import type { ModelBrand, RowOf } from './types.js';

type Row = Record<string, unknown>;
type Constructor = new (values: object) => Row;

function hydrateRow(Class: Constructor, layout: Layout, row: Row): Row {
  if (typeof row !== 'object' || row === null)
    fail(`hydrate() needs rows of ${className(Class.prototype)}, but got ${describe(row)}.`);
  const instance = new Class(BLANK);
  const loaded: Row = {};
  let found = 0;
  for (const key of layout.fields) {
    const value = row[key];
    if (value === undefined) continue;
    instance[key] = loaded[key] = value;
    found++;
  }
  for (const { key, column } of layout.mutable) loaded[key] = fingerprint(column, row[key]);
  for (const { name } of layout.stored) loaded[name] = fingerprint(layout.info.columns.get(name)!.column, row[name]);
  stateOf(instance).loaded = loaded;
  exposeStored(instance, layout);
  const partial = found < layout.fields.length;
  for (const site of layout.loadable) {
    if (!Object.hasOwn(row, site.name) || row[site.name] === undefined) continue;
    site.member.load?.(site, instance, row[site.name], partial);
    found++;
  }
  if (found === 0) {
    fail(
      `hydrate() got a row with no column of ${className(instance)}, only ${Object.keys(row).join(', ') || 'nothing'}. From a join, pass that table's part of the row.`,
    );
  }
  return instance;
}

/**
 * Turns rows into instances, nested relations too. It runs no setters.
 *
 * @example
 * const [first] = hydrate(Interval, await db.select().from(intervals));
 */
export function hydrate<M extends ModelBrand>(model: new () => M, rows: readonly RowOf<M>[]): M[];
export function hydrate<M extends ModelBrand>(model: new () => M, row: RowOf<M>): M;
export function hydrate<M extends ModelBrand, None extends null | undefined>(
  model: new () => M,
  row: RowOf<M> | None,
): M | None;
export function hydrate(model: new () => object, rows: unknown): unknown {
  modelTable(model, 'hydrate()');
  if (rows == null) return rows;
  const layout = layoutOf(model.prototype);
  const one = (row: Row): Row => hydrateRow(model as Constructor, layout, row);
  return Array.isArray(rows) ? rows.map(one) : one(rows as Row);
}
