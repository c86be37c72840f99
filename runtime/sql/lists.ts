import { Placeholder, is } from 'drizzle-orm';
import type { Kind } from '../format.js';
import type { Scope } from '../rows/scope.js';
import type { Shape } from '../shape.js';
import { bind, encode, isNotFinite } from './bind.js';
import { valueOf, type Fragment, type SqlValue } from './fragment.js';

type Place = Pick<Scope, 'dialect' | 'ddl'>;

/** Rows as a select from one parameter, where the database needs that for so many. A definition can hold no subquery. */
export function asTable(
  { dialect, ddl }: Place,
  rows: readonly (readonly [unknown, unknown?])[],
): Fragment | undefined {
  return ddl ? undefined : dialect.parameters.table(rows);
}

/** A value as `asTable` takes it. */
export function cellOf({ dialect }: Place, value: unknown, kind: Kind, declared: Shape, label: string): unknown {
  const encoded = encode(dialect, value, kind, declared, label);
  return typeof value === 'bigint' ? value : encoded;
}

/** The items of a list for `in (…)`. NaN is left out, since it would be NULL and make the whole test NULL. */
export function bindItems(place: Place, items: readonly unknown[], kind: Kind, label: string): SqlValue[] {
  const present = items.filter((item) => !isNotFinite(item));
  const table =
    present.every(isKnown) &&
    asTable(
      place,
      present.map((item) => [cellOf(place, item, kind, 0, label)]),
    );
  if (table) return [{ ...valueOf(table, kind, 0), source: { value: present }, isList: true }];
  const bound = present.map((item) => bind(place.dialect, item, kind, 0, label));
  // The limit on size is there to stop SQL that multiplies, so a long list counts for little.
  return bound.length > 1000 ? bound.map((item) => ({ ...item, size: 1 })) : bound;
}

const isKnown = (item: unknown): boolean => !is(item, Placeholder);
