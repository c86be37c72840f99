import type { SQL } from 'drizzle-orm';
import { entering } from '../rows/building.js';
import { describe, fail } from '../errors.js';
import type { Compiled } from '../format.js';
import { hostAdvice } from '../host-advice.js';
import { present } from './hybrid-sql.js';
import { missingSideOf } from './optional.js';
import { checkFormat } from '../rows/registry.js';
import { byObject } from '../remember.js';
import type { Site } from '../rows/scope.js';
import { scopeFor } from '../rows/source.js';
import type { SqlValue } from '../sql/fragment.js';
import { run } from '../sql/run.js';
import { modelTable } from '../tables/table.js';
import type { AnyModelClass, Hybrid, InSql } from '../types.js';

function inlineHybrid<C extends AnyModelClass, T, Source extends object = object>(
  model: C,
  body: (row: InstanceType<C>) => T,
  source?: Source,
): Hybrid<InSql<T> | ('$optional' extends keyof Source ? null : never)>;
function inlineHybrid(model: AnyModelClass, body: unknown, source?: object): SQL {
  const info = modelTable(model, 'inline()');
  // The transformer has put the builders in the function's place.
  const compiled = body as Compiled | undefined;
  if (typeof body === 'function')
    fail(
      `This inline() has no SQL, because its file was compiled without the transformer. ${hostAdvice()} Or call it as inline(…), under its own name.`,
    );
  if (!compiled?.get) fail(`inline() needs a function of the row, but got ${describe(body)}.`);

  const label = `inline(${model.name})`;
  checkFormat(label, compiled);
  const missing = source && missingSideOf(source);
  const scope = missing?.scope ?? (source ? scopeFor(model.prototype, info, source) : ownScope(model));
  const site = { name: 'inline', label, home: model.prototype, descriptor: {}, member: { compiled } } as Site;
  const value = entering(label, () => run(site, compiled.get ?? {}, scope, [], [])) as SqlValue;
  return present(scope, missing?.orNull(value) ?? { ...value, comparison: undefined }, label);
}

const ownScope = /* @__PURE__ */ byObject((model: AnyModelClass) =>
  scopeFor(model.prototype, modelTable(model, 'inline()')),
);

/**
 * A one-off hybrid, written at the query. The values that it captures are bound.
 *
 * @param source Where the columns come from, as in `expressions()`, or a result of that or of `optional()`.
 * @example
 * await db.select().from(users).where(inline(User, (u) => u.age >= min && u.posts.some((p) => p.live)));
 */
export const inline = inlineHybrid as typeof inlineHybrid & { readonly $inline: true };
