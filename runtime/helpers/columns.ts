import type { Column } from 'drizzle-orm';
import { resolve } from '../rows/resolve.js';
import { assign, isValue, type Scope, type Write } from '../rows/scope.js';
import { except, NULL, only } from '../shape.js';
import { columnValue, fill, type Origin, type SqlValue } from '../sql/fragment.js';
import { Misfit } from '../sql/misfit.js';
import { builtInFor, type CustomReading, misreading } from '../tables/custom.js';
import type { ColumnInfo, TableInfo } from '../tables/table.js';

/** What builders call to read and write columns of a `customType`. */

/** On a column that `setCustom` has assigned: the value that the instance's field would hold. */
const ASSIGNED = Symbol.for('drizzle-hybrid.assigned');

type Assigned = SqlValue & { readonly [ASSIGNED]?: SqlValue };

function check(
  row: Scope,
  name: string,
  column: Column,
  reading: CustomReading,
  side: 'fromDriver' | 'toDriver',
): void {
  const cause = misreading(row.dialect, column, reading, side);
  if (cause)
    throw new Misfit(
      `the column '${name}' ${cause}, unlike the custom type that it was compiled for`,
      'Build again, correct its declareCustomType() if it has one',
    );
}

/** Whether a value that was given for a column comes back the same from its mapping. */
function survives(column: Column, { value }: { readonly value: unknown }): boolean {
  const back: unknown = value === null ? null : column.mapFromDriverValue(column.mapToDriverValue(value));
  return back === value || JSON.stringify([back], withBigints) === JSON.stringify([value], withBigints);
}

const withBigints = (_key: string, item: unknown): unknown => (typeof item === 'bigint' ? `${item}n` : item);

function driverValue(row: Scope, name: string, field: Assigned, reading: CustomReading): SqlValue {
  const { origin } = field;
  // A plain object that stands for a row has the instance's value, and so has an assigned id.
  if (!origin) {
    if (reading.direct) return field;
    throw new Misfit(`'${name}' is no column here, so its fromDriver does not apply`, 'Pass an instance');
  }
  check(row, name, origin.column, reading, 'fromDriver');
  if (field.kind !== 'other') return field;

  const { column, storage } = builtInFor(row.dialect, origin.column, reading.type);
  const write = [...(row.writes?.values() ?? [])].find((one) => one.field === field || one.value === field);
  const isUnsaved = !!write && !row.isSaved;
  if (isUnsaved && reading.direct && field[ASSIGNED]?.kind === storage.kind) return field[ASSIGNED];
  // The mapping or the column may round what the instance's field keeps.
  if (isUnsaved && !(write.given && survives(origin.column, write.given)))
    throw new Misfit(
      `'${name}' is of a custom type, and is read after another member has assigned it`,
      'Read it first',
    );

  const isGiven = !!(write ?? row.instance ?? origin.given);
  const keepsDigits = storage.type === 'decimal' && !row.isSaved;
  const typed = storage.typed ?? (storage.kind === 'string' ? storage.store : undefined);
  const value = columnValue(column, storage, isGiven && !keepsDigits ? fill(typed, origin.stored) : origin.stored);
  const withNull = (shape: number): SqlValue => ({
    ...value,
    shape: except(value.shape, NULL) | only(shape, NULL),
    origin: isGiven ? { ...(value.origin as Origin), given: true } : value.origin,
  });
  return { ...withNull(field.shape), asTyped: field.asTyped && ((_kind, shape) => withNull(shape)) };
}

/**
 * A row on which `name`, a column of a custom type, is what its driver hands over, before any `fromDriver`. Gives up if
 * the real column is not what the compiler read in the source.
 */
export function readCustom(row: Scope, name: string, reading: CustomReading): Scope {
  const field = resolve(row, name);
  if (!isValue(field)) throw new Misfit(`'${name}' is no column`);
  // What SQL cannot see through is decoded by the column itself, and says nothing of equality or order.
  const whole = (value: SqlValue): SqlValue => ({
    ...value,
    isStructure: true,
    asTyped: value.asTyped && ((kind, shape) => whole({ ...field.asTyped!(kind, shape), asTyped: undefined })),
  });
  const value = reading.sql === undefined ? whole(field) : driverValue(row, name, field, reading);
  return { ...row, owner: NO_MEMBERS, field: () => value };
}

const NO_MEMBERS: object = /* @__PURE__ */ Object.create(null);

/** The row after a column of a custom type is assigned what its `toDriver` gives, which the builder has computed. */
export function setCustom(row: Scope, name: string, input: unknown, reading: CustomReading): Scope {
  const table = row.table as TableInfo;
  const real = table.columns.get(name) as ColumnInfo;
  check(row, name, real.column, reading, 'toDriver');
  if (real.storage.kind !== 'other') return assign(row, [name], input, row.owner);

  const columns = new Map(table.columns).set(name, {
    key: name,
    ...builtInFor(row.dialect, real.column, reading.type),
  });
  const after = assign({ ...row, table: { ...table, columns } }, [name], input, row.owner);
  const write = after.writes?.get(name) as Write;
  // The rest of the update knows the column as the table has it.
  const value = columnValue(real.column, real.storage, (write.value.origin as Origin).stored);
  const field: Assigned = { ...value, [ASSIGNED]: write.field };
  // Drizzle would apply `toDriver` again to a value that it is given as it is.
  const writes = new Map(after.writes).set(name, {
    ...write,
    value,
    field,
    given: reading.to ? undefined : write.given,
  });
  return { ...after, table, writes, field: (key) => (key === name ? field : after.field(key)) };
}
