import { building, nested } from '../rows/building.js';
import type { SqlType } from '../format.js';
import type { Scope } from '../rows/scope.js';
import { identifier } from './chunks.js';
import { q, type Fragment } from './fragment.js';
import { isLazy, isStep, stepFor } from './steps.js';

/** The fragment, computed ahead if the database's parser could not take much more around it. */
export function shallow({ dialect, ddl }: Scope, fragment: Fragment): Fragment {
  const { isDeep } = dialect.sharing;
  // Short SQL cannot be too deep for the parser, unless it refers to a step, whose SQL is nested in its place.
  if (!isDeep || ddl || (fragment.size < 80 && !fragment.parts.some(isStep))) return fragment;
  const text = fragment.parts.map((part) => (typeof part === 'string' ? part : isStep(part) ? null : ''));
  return isDeep(text) ? stepFor(dialect, fragment, building.nesting > 0) : fragment;
}

/** Up to this size, writing an operand twice is cheaper than a subquery. */
const REPEATABLE = 400;

/** Lets `body` use a fragment several times. A large one is computed once, or stacked hybrids would grow exponentially. */
export function share(scope: Scope, fragment: Fragment, type: SqlType, body: (shared: Fragment) => Fragment): Fragment {
  const { dialect } = scope;
  if (fragment.size <= REPEATABLE || scope.ddl) return body(shallow(scope, fragment));
  // SQLite's parser takes little nesting, so there a shared value becomes a step in one flat WITH list, not a subquery.
  const staysFlat = dialect.sharing.isDeep !== undefined;
  if (staysFlat && building.nesting === 0 && !isLazy(fragment)) {
    const result = body({ ...stepFor(dialect, fragment, false), size: 1 });
    return stepFor(dialect, { ...result, size: result.size + fragment.size }, false);
  }
  const flat = (sql: Fragment): Fragment => (staysFlat ? stepFor(dialect, sql, true) : sql);
  return nested(scope.alias, (alias) => {
    const name = identifier(alias);
    return flat(dialect.sharing.once(flat(fragment), type, name, body(q`${name}.v`)));
  });
}
