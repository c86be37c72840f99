import { describe, fail } from '../errors.js';
import type { Compiled } from '../format.js';
import { hostAdvice } from '../host-advice.js';
import type { SqlValue } from '../sql/fragment.js';
import { run } from '../sql/run.js';
import { indexedHybrids } from '../tables/keys.js';
import type { NamedRows } from '../tables/plain.js';
import { entering } from './building.js';
import { checkFormat } from './registry.js';
import type { Scope, Site } from './scope.js';

/** A function of a row that was handed to `inline` or one of its kin. The transformer has put its builders in its place. */
export interface RowFunction extends Site {
  readonly member: Site['member'] & { readonly compiled: Compiled };
}

/** `caller` is the name of the export that got it. */
export function rowFunction(given: unknown, caller: string, { model }: NamedRows): RowFunction {
  const compiled = given as Compiled | undefined;
  if (typeof given === 'function')
    fail(
      `This ${caller}() has no SQL, because its file was compiled without the transformer. ${hostAdvice()} Or call it as ${caller}(…), under its own name.`,
    );
  if (!compiled?.get) fail(`${caller}() needs a function of the row, but got ${describe(given)}.`);
  const label = `${caller}(${model.name})`;
  checkFormat(label, compiled);
  return { name: caller, label, home: model.prototype, descriptor: {}, member: { compiled } } as RowFunction;
}

/** Its SQL for a row. If the table has an index that was made from the function, that is the index's own SQL. */
export function valueOfFunction(site: RowFunction, given: Scope): SqlValue {
  const { name, get = {}, definition = get } = site.member.compiled;
  const isIndexed = name !== undefined && !given.asDefined && given.table && indexedHybrids(given.table).has(name);
  const scope = isIndexed ? { ...given, asDefined: true, cache: new Map() } : given;
  return entering(site.label, () => run(site, scope.asDefined ? definition : get, scope, [], [])) as SqlValue;
}
