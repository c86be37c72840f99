import { runtimeDialects } from '../dialects/index.js';
import { fail } from '../errors.js';
import type { Builders, Parameter } from '../format.js';
import type { Scope, Site } from '../rows/scope.js';
import { KitOfFormat1 } from './format-1.js';
import type { SqlValue } from './fragment.js';
import { type Builder, Kit } from './kit.js';
import { Misfit, OtherCase } from './misfit.js';

/** Runs the first builder that fits its inputs. */
export function run(
  site: Site,
  builders: Builders<unknown>,
  scope: Scope,
  params: readonly Parameter[],
  args: readonly unknown[],
): SqlValue | Scope {
  const { dialect } = scope;
  const found = runtimeDialects.some(({ name }) => name === dialect.name)
    ? (builders[dialect.name] ?? builders.any)
    : undefined;
  if (typeof found === 'string') fail(found);
  if (!found) {
    fail(
      `${site.label} has no SQL for the dialect '${dialect.name}'. SQL is derived for ${runtimeDialects.map(({ title }) => title).join(', ')}; write it with @hybrid.expression.`,
    );
  }
  const isSetter = builders === site.member.compiled?.set;
  const Format = site.member.compiled?.format === 1 ? KitOfFormat1 : Kit;
  let misfit: Misfit | undefined;
  for (const isLastResort of [false, true]) {
    const kit = new Format(site, scope, params, args, isSetter, isLastResort);
    for (const builder of found as readonly Builder[]) {
      try {
        return builder(scope, kit, site.member.compiled?.helpers);
      } catch (thrown) {
        if (!(thrown instanceof Misfit)) throw thrown;
        if (!misfit || !(thrown instanceof OtherCase)) misfit = thrown;
      }
    }
  }
  return fail(
    `${site.label} has no exact SQL here, because ${misfit?.reason}. ${misfit?.advice}, or give the SQL with @hybrid.expression.`,
  );
}
