import type { Column } from 'drizzle-orm';
import { rulesOf } from '../kinds.js';
import { findMember, namesOf } from '../rows/registry.js';
import { byObject } from '../remember.js';
import type { Site } from '../rows/scope.js';
import { isGenerated, tableOf, type ColumnInfo, type TableInfo } from '../tables/table.js';
import { stateOf } from './state.js';

/** How a model class keeps its table's columns. */
export interface Layout {
  readonly info: TableInfo;
  /** Columns that are ordinary fields. */
  readonly fields: readonly string[];
  /** Those among them that can change in place, such as dates and JSON. */
  readonly mutable: readonly ColumnInfo[];
  /** Those that the database would leave NULL. */
  readonly nullable: readonly string[];
  readonly hybrids: readonly Site[];
  /** Hybrids that share their name with a column. */
  readonly stored: readonly Site[];
  /** The columns that are remembered by their fingerprint: the mutable and the stored ones. */
  readonly printed: readonly ColumnInfo[];
  /** Members that take what a row holds under their name. */
  readonly loadable: readonly Site[];
  readonly hasRelations: boolean;
}

export const layoutOf = /* @__PURE__ */ byObject((prototype: object): Layout => {
  const info = tableOf(prototype) as TableInfo;
  const members = namesOf(prototype).flatMap((name) => findMember(prototype, name) ?? []);
  const stored = members.filter(({ name }) => info.columns.has(name));
  const fields = [...info.columns.values()].filter(({ key }) => !stored.some(({ name }) => name === key));
  const mutable = fields.filter(({ storage }) => rulesOf(storage.kind).isMutable);
  return {
    info,
    hybrids: members.filter(({ member }) => member.type === 'hybrid'),
    stored,
    fields: fields.map(({ key }) => key),
    mutable,
    printed: [...mutable, ...stored.map(({ name }) => info.columns.get(name) as ColumnInfo)],
    nullable: fields
      .filter(({ column }) => !column.notNull && !column.hasDefault && !isGenerated(column))
      .map(({ key }) => key),
    loadable: members.filter((site) => site.member.load),
    hasRelations: members.some(({ member }) => member.type === 'relation'),
  };
});

/** Stands for a column's value, and differs once the value has been edited in place. */
export function fingerprint(column: Column, value: unknown): unknown {
  if (value == null) return value;
  if (value instanceof Date) return value.getTime();
  const data: unknown = column.dataType === 'custom' ? column.mapToDriverValue(value) : value;
  try {
    return JSON.stringify(data);
  } catch {
    try {
      return JSON.stringify(data, (_key, item: unknown) => (typeof item === 'bigint' ? `${item}n` : item));
    } catch {
      // What cannot be compared counts as changed.
      return Symbol();
    }
  }
}

/** Whether a column of an instance differs from what `hydrate` found. */
export function hasChanged(instance: object, key: string): boolean {
  const mutable = layoutOf(Object.getPrototypeOf(instance)).mutable.find((column) => column.key === key);
  const value: unknown = Reflect.get(instance, key);
  return !Object.is(mutable ? fingerprint(mutable.column, value) : value, stateOf(instance).loaded?.[key]);
}
