import {
  columnTypes,
  findColumnType,
  type ColumnTypeName,
  type Mapping,
  type Storage,
} from '../tables/column-types.js';
import type { ColumnFacts } from '../drizzle/internals.js';
import type { RuntimeDialect } from './dialect.js';
import { mysql } from './mysql.js';
import { plainCustomType } from './plain-custom-types.js';
import { postgres } from './postgres.js';
import { sqlite } from './sqlite.js';

const REGISTERED = [postgres, mysql, sqlite];

export type DialectName = (typeof REGISTERED)[number]['name'];

/** The dialects for which SQL is derived. */
export const runtimeDialects: readonly RuntimeDialect[] = REGISTERED;

/** Any other has hand-written SQL alone, which gets no casts and no collations. */
const otherDialect = (name: string): RuntimeDialect => ({
  ...sqlite,
  name,
  title: name,
  columns: { prefix: '', renamed: {}, mapping: () => undefined, dates: undefined, holdsJsonText: undefined },
  parameters: {
    ...sqlite.parameters,
    casts: { ...sqlite.parameters.casts, bigint: undefined },
    bigintBits: undefined,
    table: () => undefined,
  },
  strings: { ...sqlite.strings, byCodePoint: undefined, exactly: () => undefined },
  results: { bigint: undefined, asDouble: undefined },
  sharing: postgres.sharing,
  updates: postgres.updates,
});

/** The dialect of a column, by Drizzle's `columnType`. */
export function dialectOf(columnType: string): RuntimeDialect {
  const known = runtimeDialects.find(({ columns }) => columnType.startsWith(columns.prefix));
  return known ?? otherDialect(/^(MsSql|SingleStore|[A-Z][a-z]+)/.exec(columnType)?.[0].toLowerCase() ?? 'unknown');
}

/** The type that Drizzle's `columnType` stands for. */
export function typeNamed(columnType: string): ColumnTypeName | undefined {
  const { prefix, renamed } = dialectOf(columnType).columns;
  const name = columnType.slice(prefix.length);
  return prefix ? (renamed[name] ?? findColumnType(({ names }) => names.includes(name))) : undefined;
}

export function storageFor(type: ColumnTypeName, mapping: Mapping | undefined): Storage {
  const { kind, shape = 0, range } = columnTypes[type];
  if (!mapping || kind === 'json' || kind === 'opaque' || kind === 'custom')
    return { ...mapping, type, kind: 'other', shape: 0 };
  return { ...mapping, type, kind, shape, range: mapping.range ?? range };
}

export function storageOf(dialect: RuntimeDialect, column: ColumnFacts): Storage {
  const plain = column.isUnmapped && plainCustomType(column.columnType, column.sqlType);
  const type = (!column.isArray && (plain || typeNamed(column.columnType))) || 'opaque';
  return storageFor(type, dialect.columns.mapping(type, column));
}
