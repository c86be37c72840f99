import { className, describe, fail } from '../errors.js';
import { byObject } from '../remember.js';
import { modelTable } from '../tables/table.js';
import type { Hydrated, ModelBrand, RowOf } from '../types.js';
import { generate } from './generate.js';
import { chooserOf } from './kinds.js';
import { fingerprint, type Layout, layoutOf } from './layout.js';
import { BLANK, exposeStored } from './model.js';
import { withOwnText } from './own-text.js';
import { trackReadersOfRows } from './running.js';
import { KEEP, stateOf } from './state.js';
import { leaveOut } from './unloaded.js';

type Row = Record<string, unknown>;
type Constructor = new (values: object) => Row;
type Hydrator = (row: Row) => Row;

function remember({ fields, printed }: Layout, instance: Row, row: Row): void {
  const loaded: Row = {};
  for (const key of fields) loaded[key] = row[key];
  for (const { key, column } of printed) loaded[key] = fingerprint(column, row[key]);
  stateOf(instance).loaded = loaded;
}

/** The keys of a row that hold a member's value under another name. */
const otherKeysOf = /* @__PURE__ */ byObject((prototype: object) =>
  layoutOf(prototype).loadable.flatMap((site) =>
    (site.member.alsoUnder?.(site, prototype) ?? []).map(([key, take]) => ({ site, key, take })),
  ),
);

/** Copies what is neither a column nor a member, nor among the keys that a member has `taken`. */
function keepExtras({ info }: Layout, instance: Row, row: Row, taken: readonly string[]): void {
  const prototype: object = Object.getPrototypeOf(instance);
  for (const key of Object.keys(row)) {
    if (info.columns.has(key) || key in prototype || taken.includes(key) || row[key] === undefined) continue;
    instance[key] = row[key];
    (stateOf(instance).selected ??= []).push(key);
  }
}

/** What is left to do once the row's columns are on the instance. */
function finish(layout: Layout, instance: Row, row: Row): Row {
  const missing = layout.fields.filter((key) => row[key] === undefined);
  const partial = missing.length > 0;
  // A stored hybrid that a partial row lacks might be computed from columns that are not there.
  exposeStored(instance, partial ? layout.stored.filter(({ name }) => row[name] !== undefined) : layout.stored);
  if (partial) leaveOut(instance, missing, layout.hybrids);
  let found = layout.fields.length - missing.length;
  for (const site of layout.loadable) {
    if (!Object.hasOwn(row, site.name) || row[site.name] === undefined) continue;
    // With every column and no relation to lack, nothing needs a stand-in, and the instance stays a fast object.
    if (partial || layout.hasRelations) site.member.load?.(site, instance, row[site.name], partial);
    if (site.member.type !== 'relation') (stateOf(instance).selected ??= []).push(site.name);
    found++;
  }
  const taken: string[] = [];
  for (const { site, key, take } of otherKeysOf(Object.getPrototypeOf(instance))) {
    const value = row[site.name] === undefined ? take(row[key]) : undefined;
    if (value === undefined) continue;
    site.member.load?.(site, instance, value, partial);
    taken.push(key);
  }
  keepExtras(layout, instance, row, taken);
  if (found === 0) {
    fail(
      `hydrate() got a row with no column of ${className(instance)}, only ${Object.keys(row).join(', ') || 'nothing'}. From a join, pass that table's part of the row.`,
    );
  }
  return instance;
}

function ordinaryHydrator(Class: Constructor, layout: Layout): Hydrator {
  return (row) => {
    if (typeof row !== 'object' || row === null)
      fail(`hydrate() needs rows of ${className(Class.prototype)}, but got ${describe(row)}.`);
    const instance = new Class(BLANK);
    for (const key of layout.fields) if (row[key] !== undefined) instance[key] = row[key];
    remember(layout, instance, row);
    return finish(layout, instance, row);
  };
}

/** The ordinary hydrator with its loops written out. A row with all columns and nothing else needs no finishing. */
function generatedHydrator(Class: Constructor, layout: Layout, ordinary: Hydrator): Hydrator | undefined {
  const { fields, printed, stored } = layout;
  const names = fields.map((key) => JSON.stringify(key));
  const copies = names.map(
    (name, i) =>
      `const value${i} = row[${name}]; if (value${i} === undefined) hasMore = true; else instance[${name}] = value${i};`,
  );
  const kept = fields.map((key, i) => {
    const at = printed.findIndex((other) => other.key === key);
    return at < 0 ? `value${i}` : `fingerprint(printed[${at}].column, value${i})`;
  });
  const hasStored = stored.length > 0;
  return generate(
    { Class, BLANK, KEEP, layout, printed, fingerprint, remember, finish, ordinary },
    `return (row) => {
      if (typeof row !== 'object' || row === null) return ordinary(row);
      const instance = new Class(BLANK);
      let size = 0;
      for (const _ in row) size++;
      let hasMore = ${hasStored} || size !== ${fields.length};
      ${copies.join('')}
      if (${hasStored} || !instance[KEEP]?.(${kept.join()})) remember(layout, instance, row);
      return hasMore ? finish(layout, instance, row) : instance;
    }`,
  );
}

const hydratorOf: (Class: Constructor) => Hydrator = /* @__PURE__ */ byObject((Class: Constructor): Hydrator => {
  const classOf = chooserOf(Class);
  if (classOf) return (row) => hydratorOf(classOf(row, 'hydrate()'))(row);
  const layout = layoutOf(Class.prototype);
  trackReadersOfRows(Class.prototype);
  const ordinary = ordinaryHydrator(Class, layout);
  return withOwnText(layout.info, generatedHydrator(Class, layout, ordinary) ?? ordinary);
});

/**
 * Turns rows into instances, nested relations too. It runs no setters. What a row has that is no member, such as a rank,
 * stays on the instance.
 *
 * @example
 * const [first] = hydrate(Interval, await db.select().from(intervals));
 */
export function hydrate<M extends ModelBrand, R extends RowOf<M> = RowOf<M>>(
  model: new () => M,
  rows: readonly R[],
): Hydrated<M, R>[];
export function hydrate<M extends ModelBrand, R extends RowOf<M> = RowOf<M>>(
  model: new () => M,
  row: R,
): Hydrated<M, R>;
export function hydrate<M extends ModelBrand, R extends RowOf<M> = RowOf<M>>(
  model: new () => M,
  row: R | undefined,
): Hydrated<M, R> | undefined;
export function hydrate<M extends ModelBrand, R extends RowOf<M> = RowOf<M>>(
  model: new () => M,
  row: R | null,
): Hydrated<M, R> | null;
export function hydrate<M extends ModelBrand, R extends RowOf<M> = RowOf<M>>(
  model: new () => M,
  row: R | null | undefined,
): Hydrated<M, R> | null | undefined;
export function hydrate(model: new () => object, rows: unknown): unknown {
  modelTable(model, 'hydrate()');
  if (rows == null) return rows;
  const one = hydratorOf(model as Constructor);
  return Array.isArray(rows) ? rows.map(one) : one(rows as Row);
}
