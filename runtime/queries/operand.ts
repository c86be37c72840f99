import { Column, is, Param, Placeholder, SQL } from 'drizzle-orm';
import type { RuntimeDialect, Target } from '../dialects/dialect.js';
import { storageOf } from '../dialects/index.js';
import { factsOf, isSelectedField } from '../drizzle/internals.js';
import { describe, fail } from '../errors.js';
import type { Kind } from '../format.js';
import { kindOfValue, servesAs } from '../kinds.js';
import { isScope, isValue, type Resolved, type Scope } from '../rows/scope.js';
import { DOUBLE, except, FRACTION, INTEGER, mayBe, NAN, NULL, NULLISH, only, UNDEFINED } from '../shape.js';
import { bind, rebound } from '../sql/bind.js';
import { flatten, innerColumn, isSql } from '../sql/chunks.js';
import { withTraitsOfText } from '../sql/foreign-text.js';
import { chunk, columnValue, fill, type Fragment, q, rewritten, type SqlValue, valueOf } from '../sql/fragment.js';
import { relabelled } from '../sql/nulls.js';
import { foreignValue } from '../sql/public-form.js';
import { type ColumnInfo, tableOf } from '../tables/table.js';

/** Holds the `Value` or `Scope` behind a hybrid, a composite or the result of `expressions`. */
export const RESOLVED = Symbol.for('drizzle-hybrid.resolved');

/** Passes what a builder computed wherever a caller's own value could go. */
export const wrap = (resolved: Resolved): object => ({ [RESOLVED]: resolved });

export function unwrap(input: unknown): Resolved | undefined {
  return (input as { [RESOLVED]?: Resolved } | null | undefined)?.[RESOLVED];
}

/** Whether an input is an ordinary JavaScript value, known now. */
export const isPlain = (input: unknown): boolean => !unwrap(input) && !isSql(input) && !is(input, Placeholder);

function sqlValue(target: Target, input: unknown, kind: Kind, declared: number): SqlValue {
  if (is(input, Column)) {
    const value = columnValue(input, storageOf(target.dialect, factsOf(input)), chunk(input));
    if (value.kind !== 'other' || kind === 'other') return value;
  }
  const fragment = is(input, SQL.Aliased) && !isSelectedField(input) ? input.sql : input;
  const exposed = withTraitsOfText(q`(${flatten(fragment)})`);
  const nullish = declared & NULLISH || kind !== 'number' ? NULL : 0;
  return { ...foreignValue(target, exposed, kind, nullish), exposed: { fragment: exposed } };
}

/** Whatever a caller gave for one value: a JavaScript value, a placeholder, a column, a hybrid or any SQL. */
export function operand(target: Target, input: unknown, kind: Kind, declared: number, label: string): SqlValue {
  const resolved = unwrap(input);
  if (!resolved && !isSql(input)) return bind(target.dialect, input, kind, declared, label);
  const value = resolved ?? sqlValue(target, input, kind, declared);
  if (!isValue(value)) return fail(`${label} must be a single value, but got a model or a composite.`);
  if (servesAs(value.kind, kind)) return value;
  if (value.source) return rebound(target.dialect, value, kind, declared, label);
  if (value.kind !== 'other') fail(`${label} must be a ${kind}, but got SQL for a ${value.kind}.`);
  return foreignValue(target, value, kind, value.shape | NULL);
}

/** A method's argument. SQL that can be NULL where the parameter allows no null counts as NaN or undefined. */
export function argument(target: Target, input: unknown, kind: Kind, declared: number, label: string): SqlValue {
  const value = operand(target, input, kind, declared, label);
  if (!(only(value.shape, NULLISH) & ~declared)) return value;
  const nullish = declared & NULL || declared & UNDEFINED || (kind === 'number' ? NAN : UNDEFINED);
  return relabelled(value, NULLISH, nullish);
}

/** A value in the place of a column: with the column's number type and shape, so that the same builders fit. */
export function asColumn(dialect: RuntimeDialect, { column, storage }: ColumnInfo, value: SqlValue): SqlValue {
  const held = storage.shape;
  const misfit = storage.kind === 'number' && except(value.shape, held) & (INTEGER | DOUBLE);
  const cast = misfit ? fill(dialect.parameters.casts[held & INTEGER ? 'integer' : 'double'], value) : value;
  const stored =
    value.origin?.storage === storage ? value.origin.stored : (value.asStored?.(storage) ?? fill(storage.store, value));
  // A parameter that needs no cast may be bound as a double. A fraction is not made whole where the column would keep it.
  const isTyped =
    storage.kind === 'number' &&
    mayBe(held, INTEGER) &&
    (dialect.parameters.casts.integer !== undefined || (mayBe(value.shape, FRACTION) && dialect.updates.keepFractions));
  const typed = isTyped ? cast : fill(storage.typed, stored);
  return {
    ...valueOf(cast, storage.kind, held | (column.notNull ? 0 : NULL)),
    origin: { column, storage, stored, given: true, typed },
  };
}

/**
 * Binds a JavaScript value or a placeholder for a column. PostgreSQL knows the type of an array or another opaque
 * parameter only where it is assigned to the column or compared with it. Elsewhere an empty select lends it that type.
 */
export function boundColumn(
  dialect: RuntimeDialect,
  info: ColumnInfo,
  input: unknown,
  label: string,
  alone?: boolean,
): SqlValue {
  const { column, storage } = info;
  if (storage.kind !== 'other') return asColumn(dialect, info, bind(dialect, input, storage.kind, NULLISH, label));
  const param = chunk(new Param(input ?? null, column));
  const isJson = storage.type === 'json';
  const lent = (): Fragment =>
    q`coalesce(${param}, (select ${innerColumn(column)} from ${chunk(column.table)} where false))`;
  const typed = !dialect.parameters.takeTypes ? param : isJson ? fill(`#::${column.getSQLType()}`, param) : lent();
  return rewritten(columnValue(column, storage, alone || isJson ? typed : param), fill(storage.read, typed));
}

/** The scope of a JavaScript object: each field that a builder reads is bound. */
export function objectScope({ dialect, dates }: Target, instance: object, label: string): Scope {
  const table = tableOf(instance);
  const field = (key: string): Resolved | undefined => {
    const value: unknown = Reflect.get(instance, key);
    const column = table?.columns.get(key);
    if (column) {
      if (value === undefined) fail(`${label} has no value for '${key}'. Load or set it first.`);
      return { ...boundColumn(dialect, column, value, `${label}.${key}`, true), held: { value } };
    }
    if (!isPlain(value)) return unwrap(value) ?? operand(scope, value, 'other', NULL, `${label}.${key}`);
    const kind = kindOfValue(value);
    return kind === 'other' && value != null
      ? objectScope(scope, value, `${label}.${key}`)
      : bind(dialect, value, kind, NULLISH, `${label}.${key}`);
  };
  const scope: Scope = {
    owner: Object.getPrototypeOf(instance) ?? {},
    dialect,
    dates,
    table,
    instance,
    cache: new Map(),
    field,
  };
  return scope;
}

/** Whatever a caller gave for a model or a value object. */
export function rowOperand(target: Target, input: unknown, label: string): Scope {
  const resolved = unwrap(input);
  if (resolved && isScope(resolved)) return resolved;
  if (typeof input !== 'object' || input === null || !isPlain(input)) {
    fail(`${label} must be an instance, a composite or the result of expressions(), but got ${describe(input)}.`);
  }
  return objectScope(target, input, label);
}
