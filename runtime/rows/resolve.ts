import { building, entering } from './building.js';
import { className, fail } from '../errors.js';
import { indexedHybrids } from '../tables/keys.js';
import { findSite } from './registry.js';
import type { Resolved, Scope, Site } from './scope.js';
import { fitsItsColumn } from './stored-column.js';
import { except, NULL, SQL_NULL } from '../shape.js';
import type { SqlValue, WhyNullInSql } from '../sql/fragment.js';
import { isNullBecause } from '../sql/nulls.js';

/** What a name means for a row. `from` is where the lookup starts, which differs for `super`. */
export function resolve(scope: Scope, name: string, args?: readonly unknown[], from = scope.owner): Resolved {
  const site = findSite(from, name);
  if (!site) {
    return scope.field(name) ?? fail(`${className(scope.owner)} has no column, part or hybrid named '${name}'.`);
  }
  if (!site.member) {
    fail(`${site.label} is a plain getter or method, so it has no SQL. Decorate it with @hybrid.`);
  }
  const { member } = site;
  const isStored = scope.table?.columns.has(name) && from === scope.owner && !scope.ddl && !scope.writes;
  if (isStored && fitsItsColumn(from)(name)) {
    // A stored hybrid. Its column is null only where the getter is.
    const stored = scope.field(name) as SqlValue;
    const nullish = member.compiled?.shape;
    if (nullish === undefined) return stored;
    const when: WhyNullInSql = (bits) => isNullBecause(member.resolve(site as Site, scope, []) as SqlValue, bits);
    return { ...stored, shape: except(stored.shape, NULL) | (nullish & SQL_NULL), when };
  }
  if (scope.recursedInto?.name === name) return scope.recursedInto.read({ ...scope, recursedInto: undefined });
  let resolved = args ? undefined : scope.cache.get(site as Site);
  if (!resolved) {
    const { outerReads } = building;
    const isIndexed =
      !scope.asDefined && !scope.writes && !args && scope.table && indexedHybrids(scope.table).has(name);
    const row = isIndexed ? { ...scope, asDefined: true, cache: new Map() } : scope;
    resolved = entering(site.label, () => member.resolve(site as Site, row, args ?? []));
    if (!args && building.outerReads === outerReads) scope.cache.set(site as Site, resolved);
  }
  return resolved;
}
