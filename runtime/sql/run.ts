import { fail } from '../errors.js';
import type { Builders, DialectName, Parameter } from '../format.js';
import type { Site } from '../registry.js';
import type { Scope } from '../scope.js';
import type { SqlValue } from './fragment.js';
import { Kit, Misfit, type Builder } from './kit.js';
import { DATES } from './storage.js';

/** Runs the first builder that fits its inputs. */
export function run(
  site: Site,
  builders: Builders<Builder>,
  scope: Scope,
  params: readonly Parameter[],
  args: readonly unknown[],
): SqlValue | Scope {
  const { dialect } = scope;
  const found = dialect in DATES ? (builders[dialect as DialectName] ?? builders.any) : undefined;
  if (typeof found === 'string') fail(found);
  if (!found) {
    fail(
      `${site.label} has no SQL for the dialect '${dialect}'. SQL is derived for PostgreSQL, MySQL and SQLite; write it with @hybrid.expression.`,
    );
  }
  const isSetter = builders === site.member.compiled?.set;
  let reason = '';
  for (const isLastResort of [false, true]) {
    const kit = new Kit(site, scope, params, args, isSetter, isLastResort);
    for (const builder of found) {
      try {
        return builder(scope, kit);
      } catch (thrown) {
        if (!(thrown instanceof Misfit)) throw thrown;
        reason = thrown.reason;
      }
    }
  }
  return fail(
    `${site.label} has no exact SQL here, because ${reason}. Make the declared types say so and build again, or give the SQL with @hybrid.expression.`,
  );
}
