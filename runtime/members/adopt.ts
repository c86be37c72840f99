import { Column, is, SQL } from 'drizzle-orm';
import { building } from '../rows/building.js';
import { storageOf } from '../dialects/index.js';
import { decoderGivenTo, factsOf } from '../drizzle/internals.js';
import { describe, fail } from '../errors.js';
import type { Compiled } from '../format.js';
import { servesAs } from '../kinds.js';
import { unwrap } from '../queries/operand.js';
import { isValue, type Scope, type Site } from '../rows/scope.js';
import { except, NULL, NULLISH, only } from '../shape.js';
import { flatten, isSql } from '../sql/chunks.js';
import { withTraitsOfText } from '../sql/foreign-text.js';
import { columnValue, type Fragment, q, type SqlValue } from '../sql/fragment.js';
import { foreignValue } from '../sql/public-form.js';

/**
 * Takes in SQL that a user's callback returned. Columns of other tables are hidden from Drizzle's rewriting, which makes
 * a correlated subquery as safe as a derived one.
 */
export function adopt(site: Site, scope: Scope, sql: unknown): Fragment {
  if (!isSql(sql)) fail(`The hand-written SQL of ${site.label} is ${describe(sql)}. Return SQL, such as sql\`…\`.`);
  // The callback may read anything, so its result cannot be kept.
  building.outerReads++;
  return withTraitsOfText(q`(${flatten(is(sql, SQL.Aliased) ? sql.sql : sql, scope.alias ?? '')})`);
}

export function handWrittenValue(
  site: Site,
  scope: Scope,
  sql: unknown,
  { kind = 'other', shape = NULL }: Partial<Compiled> = site.member.compiled ?? {},
): SqlValue {
  const fragment = adopt(site, scope, sql);
  const own = unwrap(sql);
  if (own && isValue(own) && servesAs(own.kind, kind)) return own;
  if (is(sql, Column)) {
    // A column of a joined table, which reads the way its own type says.
    const storage = storageOf(scope.dialect, factsOf(sql));
    const value = columnValue(sql, storage, flatten(sql, scope.alias ?? ''));
    if (servesAs(value.kind, kind)) return { ...value, shape: except(value.shape, NULL) | only(shape, NULLISH) };
  }
  const decoder = is(sql, Column) ? sql : decoderGivenTo(sql as object);
  return { ...foreignValue(scope, fragment, kind, only(shape, NULLISH)), exposed: { fragment, decoder } };
}
