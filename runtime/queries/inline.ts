import type { SQL } from 'drizzle-orm';
import { byObject } from '../remember.js';
import { rowFunction, valueOfFunction } from '../rows/functions.js';
import { scopeFor } from '../rows/source.js';
import { modelOrTable } from '../tables/plain.js';
import type { AnyModelClass, Hybrid, InSql, Selectable } from '../types.js';
import { present } from './hybrid-sql.js';
import { missingSideOf } from './optional.js';

type Result<T, Source> = Hybrid<InSql<T> | ('$optional' extends keyof Source ? null : never)>;

function inlineHybrid<C extends AnyModelClass, T, Source extends object = object>(
  model: C,
  body: (row: InstanceType<C>) => T,
  source?: Source,
): Result<T, Source>;
function inlineHybrid<Rows extends Selectable, T, Source extends object = object>(
  table: Rows,
  body: (row: Rows['$inferSelect']) => T,
  source?: Source,
): Result<T, Source>;
function inlineHybrid(given: object, body: unknown, source?: object): SQL {
  const rows = modelOrTable(given, 'inline()');
  const site = rowFunction(body, 'inline', rows);
  const missing = source && missingSideOf(source);
  const scope = missing?.scope ?? (source ? scopeFor(rows.model.prototype, rows.info, source) : ownScope(given));
  const value = valueOfFunction(site, scope);
  return present(scope, missing?.orNull(value) ?? { ...value, comparison: undefined }, site.label);
}

const ownScope = /* @__PURE__ */ byObject((given: object) => {
  const { model, info, alias } = modelOrTable(given, 'inline()');
  return scopeFor(model.prototype, info, alias);
});

/**
 * A function of a row as SQL: one that the application has already, or one written at the query. The values that it
 * captures are bound. The first argument is a table, an alias, a view or a model class.
 *
 * @param source Where the columns come from, as in `expressions()`, or a result of that or of `optional()`.
 * @example
 * await db.select().from(users).where(inline(User, (u) => u.age >= min && u.posts.some((p) => p.live)));
 */
export const inline = inlineHybrid as typeof inlineHybrid & { readonly $inline: true };
