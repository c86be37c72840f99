import { entityKind, type Column, type Table } from 'drizzle-orm';
import { byObject } from './remember.js';
import type { TableInfo } from './table.js';

interface Reference {
  readonly columns: readonly Column[];
  readonly foreignColumns: readonly Column[];
}

interface Constraint {
  readonly columns?: readonly Column[];
  reference?(): Reference;
}

/** Pairs of column keys: one of the first table, one of the second. */
export type ColumnPairs = readonly (readonly [string, string])[];

/** What each dialect's `getTableConfig` reads, without importing every dialect. */
function constraintsOf(table: Table): Constraint[] {
  const slot = (name: string): unknown => Reflect.get(table, Symbol.for(`drizzle:${name}`));
  const inline = Object.getOwnPropertySymbols(table).find((symbol) =>
    symbol.description?.endsWith('InlineForeignKeys'),
  );
  const extra = slot('ExtraConfigBuilder') as ((columns: unknown) => Record<string, Constraint>) | undefined;
  return [
    ...((inline ? Reflect.get(table, inline) : []) as Constraint[]),
    ...Object.values(extra?.(slot('ExtraConfigColumns') ?? slot('Columns')) ?? {}).flat(),
  ];
}

function keyOf({ columns }: TableInfo, { name }: Column): string {
  return [...columns.values()].find(({ column }) => column.name === name)?.key ?? name;
}

/** The keys of the primary key's columns; none if the table declares none. */
export const primaryKey = /* @__PURE__ */ byObject((info: TableInfo): readonly string[] => {
  const keys = [...info.columns.values()].filter(({ column }) => column.primary).map(({ key }) => key);
  if (keys.length > 0) return keys;
  const declared = constraintsOf(info.table).find((constraint) =>
    String(Reflect.get(constraint.constructor, entityKind)).includes('PrimaryKey'),
  );
  return declared?.columns?.map((column) => keyOf(info, column)) ?? [];
});

export function foreignKeys(from: TableInfo, to: TableInfo): ColumnPairs[] {
  return constraintsOf(from.table).flatMap((constraint) => {
    const reference = constraint.reference?.();
    if (reference?.foreignColumns[0].table !== to.table) return [];
    return [
      reference.columns.map((column, i) => [keyOf(from, column), keyOf(to, reference.foreignColumns[i])] as const),
    ];
  });
}
