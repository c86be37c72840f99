import { is, Param, Placeholder } from 'drizzle-orm';
import type { DialectName } from '../dialects/index.js';
import { LIST_PARAMETERS } from '../dialects/lists.js';
import { describe, fail } from '../errors.js';
import type { Kind, SqlType } from '../format.js';
import type { Scope } from '../rows/scope.js';
import { encode, isNotFinite } from '../sql/bind.js';
import { chunk, type Fragment, type SqlValue, valueOf } from '../sql/fragment.js';
import type { Kit } from '../sql/kit.js';

const itemsIn = (list: unknown): unknown[] | undefined =>
  Array.isArray(list) || list instanceof Set ? [...list] : undefined;

/** As `Kit.items`, but the list may be one placeholder, or very long. `type` is that of what is sought in it. */
export function listItems(
  $: Kit,
  { dialect, ddl }: Scope,
  list: unknown,
  kind: Kind,
  type: SqlType,
  name: string,
): SqlValue[] {
  const rules = LIST_PARAMETERS[dialect.name as DialectName];
  const known = itemsIn(list) ?? [];
  const isLate = is(list, Placeholder);
  const isLong = known.length > rules.longest && !known.some((item) => is(item, Placeholder));
  // No integer equals a fraction. One in the list would cost an integer column its index, or be rounded by it.
  const isFraction = (item: unknown): boolean => type === 'integer' && Number.isFinite(item) && !Number.isInteger(item);
  if (ddl) return $.items(list, kind, name);
  if (!isLate && !isLong)
    return $.items(known.some(isFraction) ? known.filter((item) => !isFraction(item)) : list, kind, name);

  const isPossible = (item: unknown): boolean =>
    !isNotFinite(item) && (type !== 'integer' || typeof item !== 'number' || Number.isSafeInteger(item));
  const mapToDriverValue = (given: unknown): unknown => {
    const items = itemsIn(given) ?? fail(`'${name}' must be an array, but got ${describe(given)}.`);
    const encoded = items.filter(isPossible).map((item) => encode(dialect, item, kind, 0, `An item of '${name}'`));
    return rules.encode(encoded, type, `'${name}'`);
  };
  const parameter = chunk(isLate ? new Param(list, { mapToDriverValue }) : new Param(mapToDriverValue(list)));
  const eachAs = (pattern?: string): Fragment => rules.select(parameter, type, pattern);
  return [{ ...valueOf(eachAs(), kind, 0), source: { value: list }, isList: true, eachAs }];
}
