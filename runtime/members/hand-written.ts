import { Column, is, Param, Placeholder, SQL } from 'drizzle-orm';
import { building } from '../building.js';
import { storageOf } from '../dialects/index.js';
import { decoderGivenTo, factsOf } from '../drizzle-internals.js';
import { describe, fail } from '../errors.js';
import { viewOf } from '../expressions.js';
import type { Compiled, Parameter } from '../format.js';
import { present } from '../hybrid-sql.js';
import { isPlain, objectScope, operand, unwrap } from '../operand.js';
import { FOR_HAND_WRITTEN, isScope, isValue, type Scope, type Site } from '../scope.js';
import { except, NULL, NULLISH, only } from '../shape.js';
import { kindOf, parameterOf } from '../sql/bind.js';
import { flatten, isSql } from '../sql/chunks.js';
import { withTraitsOfText } from '../sql/foreign-text.js';
import { columnValue, type Fragment, q, type SqlValue } from '../sql/fragment.js';
import { foreignValue } from '../sql/public-form.js';
import { tableOf } from '../table.js';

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
  if (own && isValue(own) && (own.kind === kind || kind === 'other')) return own;
  if (is(sql, Column)) {
    // A column of a joined table, which reads the way its own type says.
    const storage = storageOf(scope.dialect, factsOf(sql));
    const value = columnValue(sql, storage, flatten(sql, scope.alias ?? ''));
    if (value.kind === kind || kind === 'other')
      return { ...value, shape: except(value.shape, NULL) | only(shape, NULLISH) };
  }
  const decoder = is(sql, Column) ? sql : decoderGivenTo(sql as object);
  return { ...foreignValue(scope, fragment, kind, only(shape, NULLISH)), written: { fragment, decoder } };
}

/** A value for hand-written SQL. A bound string gets no cast, so that it can meet an enum or a uuid. */
export function handOver(scope: Scope, value: SqlValue, label: string): unknown {
  const isBare = value.kind === 'string' && value.source && value.parts.some((part) => is(part, Param));
  return present(scope, isBare ? { ...value, written: { fragment: parameterOf(value) } } : value, label, false);
}

/** A caller's argument, as hand-written SQL gets it. Without the transformer there is no `parameter` to go by. */
export function handOverArgument(site: Site, scope: Scope, input: unknown, parameter: Parameter | undefined): unknown {
  const resolved = unwrap(input);
  if (resolved && isScope(resolved))
    return resolved.composite?.present(FOR_HAND_WRITTEN) ?? viewOf(resolved, FOR_HAND_WRITTEN);
  const [name = 'An argument', declared = isPlain(input) ? kindOf(input) : 'other'] = parameter ?? [];
  const label = `'${name}' of ${site.label}`;
  if (declared === 'list' || Array.isArray(input) || (!parameter && is(input, Placeholder))) return input;
  if (typeof input === 'object' && input && isPlain(input) && (declared === 'row' || tableOf(input))) {
    return viewOf(objectScope(scope, input, label), FOR_HAND_WRITTEN);
  }
  return handOver(
    scope,
    operand(scope, input, declared === 'row' ? 'other' : declared, parameter?.[2] ?? NULLISH, label),
    label,
  );
}
