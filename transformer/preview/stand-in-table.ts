import { Column, getTableName, Table } from 'drizzle-orm';
import type { RuntimeDialect } from '../../runtime/dialects/dialect.js';
import { type DialectName, typeNamed } from '../../runtime/dialects/index.js';
import { giveColumns } from '../../runtime/drizzle-internals.js';
import { mayBe, NULL } from '../../runtime/shape.js';
import { type ColumnTypeName, columnTypes, findColumnType } from '../../runtime/tables/column-types.js';
import { dialects } from '../dialects/index.js';
import type { DeclaredColumn } from '../model/columns.js';
import type { Context } from '../model/context.js';
import { isScalarType } from '../model/declared.js';
import type { Field, RowType } from '../model/row-type.js';
import { type ColumnSource, tableSourceOf } from '../model/schema.js';
import { propertyNames } from '../model/types.js';

/** A table that looks to the runtime like the user's own, made without running their code. */
export interface StandInTable {
  readonly table: Table;
  readonly sources: readonly ColumnSource[];
}

/** A stand-in column. It is `guessed` if the source does not show all that its SQL depends on. */
export type StandInColumn = Column & { readonly key: string; readonly tableName: string; readonly guessed: boolean };

type Reading = Pick<DeclaredColumn, 'type' | 'shape'>;

/** The source tells more than the types of Drizzle 1.0: `char` from `text`, for one. */
function refined(type: ColumnTypeName, builder: string | undefined): ColumnTypeName {
  const { kind } = columnTypes[type];
  return (builder !== undefined && findColumnType((other) => other.kind === kind && other.builder === builder)) || type;
}

/** Drizzle's `columnType` for a type. */
function columnTypeFor({ columns: { prefix, renamed } }: RuntimeDialect, type: ColumnTypeName): string {
  const names = [...Object.keys(renamed), ...columnTypes[type].names].map((name) => prefix + name);
  // A 32-bit integer of Drizzle 1.0 may have only the name of a wider one.
  return names.find((name) => typeNamed(name) === type) ?? prefix + (columnTypes[type].kind === 'number' ? 'Int' : '');
}

function standInColumn(dialect: DialectName, table: Table, source: ColumnSource, reading: Reading): StandInColumn {
  const { key, name, builder, options, primary } = source;
  const { runtime, enumsAreTypes } = dialects[dialect];
  const type = refined(reading.type, builder === 'varchar' ? 'text' : builder);
  // An enum's own name is not in the types. Read as text, as a time is, it compares the same.
  const isEnum = type === 'enum' && enumsAreTypes;
  return Object.assign(Object.create(Column.prototype) as Column, {
    key,
    name,
    table,
    tableName: getTableName(table),
    primary,
    notNull: !mayBe(reading.shape, NULL),
    columnType: columnTypeFor(runtime, isEnum ? 'time' : type),
    mode: options.mode,
    withTimezone: options.withTimezone,
    precision: options.precision ?? options.fsp,
    guessed: builder === undefined && !isEnum && source.declaration !== undefined,
    getSQLType: () => `${isEnum ? 'text' : (builder ?? 'text')}${options.unsigned ? ' unsigned' : ''}`,
    mapToDriverValue: (value: unknown) => value,
  });
}

const TYPES_OF_FIELDS = {
  number: 'double',
  bigint: 'bigint',
  string: 'text',
  boolean: 'boolean',
  date: 'timestamp',
} as const;

/** A field that is known by its type alone, as a column. */
function readingOf(field: Field): Reading {
  if (field.is !== 'open' || field.method || !isScalarType(field.declared)) return { type: 'opaque', shape: NULL };
  return { type: TYPES_OF_FIELDS[field.declared.kind], shape: field.declared.shape && NULL };
}

/** A mixin or a value class has no table, so each field that it relies on stands as a column. */
function fieldsAsColumns(row: RowType): (readonly [ColumnSource, Reading])[] {
  const fields = propertyNames(row.type)
    .map((name) => [{ key: name, name, options: {}, primary: false }, readingOf(row.field(name))] as const)
    .filter(([, { type }]) => type !== 'opaque');
  // The runtime tells the dialect by the first column.
  return [
    ...fields,
    [
      { key: '', name: '', options: {}, primary: false },
      { type: 'opaque', shape: 0 },
    ],
  ];
}

export function standInTable(context: Context, row: RowType, dialect: DialectName): StandInTable {
  const source = row.dialect ? tableSourceOf(context, row) : undefined;
  const name = source?.name ?? row.name;
  const table = new Table(name, undefined, name);
  const described =
    source?.columns.map((column) => [column, row.column(column.key) ?? readingOf(row.field(column.key))] as const) ??
    fieldsAsColumns(row);
  const columns = Object.fromEntries(
    described.map(([column, reading]) => [column.key, standInColumn(dialect, table, column, reading)]),
  );
  giveColumns(table, columns);
  return { table, sources: described.map(([column]) => column) };
}
