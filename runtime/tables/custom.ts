import type { Column } from 'drizzle-orm';
import { driverFormsOf, propertiesOf } from '../dialects/custom-types.js';
import type { RuntimeDialect } from '../dialects/dialect.js';
import { storageFor } from '../dialects/index.js';
import { type CustomFacts, customFactsOf, withoutMapping } from '../drizzle/custom-types.js';
import { factsOf } from '../drizzle/internals.js';
import { rulesOf } from '../kinds.js';
import { byName, byObject } from '../remember.js';
import type { ColumnTypeName, Storage } from './column-types.js';

/** A `customType` column as the built-in type that its driver hands over. */

/** What the compiler has read in the source of a custom type. It is part of the compiled format. */
export interface CustomReading {
  /** The built-in type as which the builder takes the column. */
  readonly type: ColumnTypeName;
  /** The name of its entry in dialects/custom-types.ts. Left out if the builder only returns the column or tests it for null. */
  readonly sql?: string;
  /** Set if it has a `fromDriver`. */
  readonly from?: boolean;
  /** Set if it has a `toDriver`. */
  readonly to?: boolean;
  /** Set if the instance's value is that of the built-in type, so that the builder holds no code of the mapping. */
  readonly direct?: boolean;
  /** An argument of the mapping that the builder holds, and the result that it then gives. */
  readonly sample?: readonly [given: unknown, result: unknown];
}

/** Leads from what `builtInFor` made to the real column. */
const REAL = Symbol.for('drizzle-hybrid.custom');

const realColumn = (column: Column): Column => (Reflect.get(column, REAL) as Column | undefined) ?? column;

function gives(mapping: unknown, [given, expected]: readonly [unknown, unknown]): boolean {
  try {
    return Object.is((mapping as (value: unknown) => unknown)(given), expected);
  } catch {
    return false;
  }
}

/** How the real column differs from what the compiler took it for, if it does. `side` is the mapping that the builder holds. */
export function misreading(
  dialect: RuntimeDialect,
  column: Column,
  { sql, from, to, sample }: CustomReading,
  side: 'fromDriver' | 'toDriver',
): string | undefined {
  const facts = customFactsOf(realColumn(column));
  if (!facts) return 'is no custom type';
  const { sqlType, codec, fromDriver, toDriver } = facts;
  if (driverFormsOf(dialect.name, sqlType, codec)?.name !== sql)
    return `is of the SQL type ${sqlType}${codec ? ` with the codec ${codec}` : ''}`;
  if (!fromDriver !== !from) return `has ${from ? 'no' : 'a'} fromDriver`;
  if (!toDriver !== !to) return `has ${to ? 'no' : 'a'} toDriver`;
  return sample && !gives(facts[side], sample) ? `has another ${side}` : undefined;
}

export interface BuiltIn {
  /** It decodes a value as the built-in type does. */
  readonly column: Column;
  readonly storage: Storage;
}

const builtInsOf = /* @__PURE__ */ byObject((dialect: RuntimeDialect) =>
  byObject((real: Column) =>
    byName((type: ColumnTypeName): BuiltIn => {
      const { sqlType, codec, fromDriver } = customFactsOf(real) as CustomFacts;
      const decode = (value: unknown): unknown =>
        storage.kind === 'other' && !fromDriver
          ? real.mapFromDriverValue(value)
          : rulesOf(storage.kind).decode(value, undefined);
      const column = withoutMapping(real, decode, { ...propertiesOf(sqlType, codec), [REAL]: real });
      const special = driverFormsOf(dialect.name, sqlType, codec)?.mappings?.[type];
      const storage = storageFor(type, { ...dialect.columns.mapping(type, factsOf(column)), ...special });
      return { column, storage };
    }),
  ),
);

export const builtInFor = (dialect: RuntimeDialect, column: Column, type: ColumnTypeName): BuiltIn =>
  builtInsOf(dialect)(realColumn(column))(type);
