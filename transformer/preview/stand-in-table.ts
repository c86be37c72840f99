import { Column, Table, getTableName } from 'drizzle-orm';
import { INTEGER, NULL, type DialectName } from '../../runtime/format.js';
import type { DeclaredColumn } from '../model/columns.js';
import type { Context } from '../model/context.js';
import { isScalar } from '../model/declared.js';
import type { RowType } from '../model/row-type.js';
import { tableSourceOf, type ColumnSource } from '../model/schema.js';

/** A table that looks to the runtime like the user's own, made without running their code. */
export interface StandInTable {
  readonly table: Table;
  readonly sources: readonly ColumnSource[];
}

/** A stand-in column. It is `guessed` if the source does not show all that its SQL depends on. */
export type StandInColumn = Column & { readonly key: string; readonly tableName: string; readonly guessed: boolean };

const PREFIXES = { pg: 'Pg', mysql: 'MySql', sqlite: 'SQLite' };

type Reading = Pick<DeclaredColumn, 'kind' | 'shape' | 'stored'>;

/** Drizzle's `columnType` for a column that is read this way, without the dialect. */
function columnTypeFor(dialect: DialectName, { kind, shape, stored }: Reading, builder: string | undefined): string {
  const isPg = dialect === 'pg';
  if (kind === 'number') {
    if (shape & INTEGER) return 'Integer';
    return stored === 'float32'
      ? isPg
        ? 'Real'
        : 'Float'
      : stored === 'decimal'
        ? dialect === 'mysql'
          ? 'DecimalNumber'
          : 'NumericNumber'
        : 'Double';
  }
  if (kind === 'string') {
    const special = {
      'decimal-text': isPg ? 'Numeric' : 'Decimal',
      'date-text': 'DateString',
      uuid: 'UUID',
      enum: dialect === 'mysql' ? 'Enum' : 'Text',
    };
    return (
      special[stored as keyof typeof special] ?? (builder === 'char' ? 'Char' : builder === 'time' ? 'Time' : 'Text')
    );
  }
  if (kind === 'date') return builder === 'date' ? 'Date' : 'Timestamp';
  if (kind === 'bigint') return builder === 'blob' ? 'BigInt' : 'BigInt64';
  return kind === 'boolean' ? 'Boolean' : 'Json';
}

function standInColumn(dialect: DialectName, table: Table, source: ColumnSource, reading: Reading): StandInColumn {
  const { key, name, builder, options, primary } = source;
  const isEnum = dialect === 'pg' && reading.stored === 'enum' && builder !== 'text' && builder !== 'varchar';
  return Object.assign(Object.create(Column.prototype) as Column, {
    key,
    name,
    table,
    tableName: getTableName(table),
    primary,
    notNull: !(reading.shape & NULL),
    columnType: PREFIXES[dialect] + columnTypeFor(dialect, reading, builder),
    mode: options.mode,
    withTimezone: options.withTimezone,
    // The enum's own name is not in the types. Read as text, it compares the same.
    ...(isEnum && { columnType: 'PgTime' }),
    guessed: builder === undefined && !isEnum && source.declaration !== undefined,
    getSQLType: () =>
      `${isEnum ? 'text' : (builder ?? 'text')}${options.unsigned ? ' unsigned' : ''}${options.scale ? '()' : ''}`,
    mapToDriverValue: (value: unknown) => value,
  });
}

/** A mixin or a value class has no table, so each field that it relies on stands as a column. */
function fieldsAsColumns(row: RowType): (readonly [ColumnSource, Reading])[] {
  const fields = row.type.getProperties().flatMap(({ name }) => {
    const field = row.field(name);
    if (field.is !== 'open' || field.method || !isScalar(field.declared)) return [];
    const { kind, shape } = field.declared;
    return [
      [
        { key: name, name, options: {}, primary: false },
        { kind, shape: shape && NULL, stored: 'plain' },
      ] as const,
    ];
  });
  // The runtime tells the dialect by the first column.
  return [
    ...fields,
    [
      { key: '', name: '', options: {}, primary: false },
      { kind: 'opaque', shape: 0, stored: 'plain' },
    ],
  ];
}

export function standInTable(context: Context, row: RowType, dialect: DialectName): StandInTable {
  const source = row.dialect ? tableSourceOf(context, row) : undefined;
  const name = source?.name ?? row.name;
  const table = new Table(name, undefined, name);
  const described =
    source?.columns.map((column) => [column, row.column(column.key) as Reading] as const) ?? fieldsAsColumns(row);
  const columns = Object.fromEntries(
    described.map(([column, reading]) => [column.key, standInColumn(dialect, table, column, reading)]),
  );
  Object.assign(table, columns, { [Symbol.for('drizzle:Columns')]: columns });
  return { table, sources: described.map(([column]) => column) };
}
