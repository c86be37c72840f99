import { getTableName, is, Table, View } from 'drizzle-orm';
import { isAlias, unaliased } from '../drizzle/internals.js';
import { describe, fail } from '../errors.js';
import { byObject } from '../remember.js';
import { describeTable, TABLE, type TableInfo, tableOf } from './table.js';

/** Marks the prototype that stands for a table with no class. Its rows are plain objects. */
export const PLAIN = Symbol.for('drizzle-hybrid.plain');

/** The rows that a caller has named, by a model class or by a table. */
export interface NamedRows {
  /** The class, or one with no members that stands for the table. */
  readonly model: { readonly name: string; readonly prototype: object };
  readonly info: TableInfo;
  /** The alias of the table, if that is what was given. */
  readonly alias?: object;
}

const standIn = /* @__PURE__ */ byObject((table: Table | View): NamedRows => {
  const info = describeTable(table);
  const model = Object.defineProperty(class {}, 'name', { value: getTableName(info.table) });
  Object.defineProperties(model.prototype, { [TABLE]: { value: info }, [PLAIN]: { value: true } });
  return { model, info };
});

/** Takes a model class, a table, a view, or an alias of a table or a view. */
export function modelOrTable(given: unknown, caller: string): NamedRows {
  const info = typeof given === 'function' ? tableOf(given.prototype) : undefined;
  if (info) return { model: given as NamedRows['model'], info };
  if (is(given, Table) || is(given, View))
    return isAlias(given) ? { ...standIn(unaliased(given)), alias: given } : standIn(given);
  return fail(`${caller} needs a class that extends Model(table), or a table, but got ${describe(given)}.`);
}
