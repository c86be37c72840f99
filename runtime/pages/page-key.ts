import { Column, is, SQL, StringChunk } from 'drizzle-orm';
import type { RuntimeDialect } from '../dialects/dialect.js';
import { dialectOf } from '../dialects/index.js';
import type { KeyType } from '../dialects/paging/paging.js';
import { chunksOf, factsOf, isSelectedField } from '../drizzle/internals.js';
import { describe, fail } from '../errors.js';
import { HAS_SUBQUERY, type Kind, READS_CLOCK } from '../format.js';
import type { HybridSql } from '../queries/hybrid-sql.js';
import { unwrap } from '../queries/operand.js';
import { isValue } from '../rows/scope.js';
import { DOUBLE, INTEGER, mayBe, SQL_NULL } from '../shape.js';
import { columnOf, flatten, isSql } from '../sql/chunks.js';
import { withTraitsOfText } from '../sql/foreign-text.js';
import { chunk, type Fragment, has, q, type SqlValue } from '../sql/fragment.js';
import { withStepsExpanded } from '../sql/steps.js';

/** What is sorted by. */
interface Sorted {
  readonly sql: Fragment;
  readonly type: KeyType;
  readonly isNullable: boolean;
  /** Undefined for SQL that names no column. */
  readonly dialect: RuntimeDialect | undefined;
  /** Set if it is just a column. */
  readonly column?: Column;
  /** The columns that it reads of the query's own rows. */
  readonly reads: readonly Column[];
  /** Set if it is an aggregate, so that the query's rows are groups. */
  readonly isTotal?: boolean;
  /** All the values that it can have, if they are known. */
  readonly labels?: readonly string[];
}

/** One key of a `keyset`. */
export interface PageKey extends Sorted {
  readonly isDescending: boolean;
  /** Undefined leaves the place of nulls to the database. */
  readonly nullsLast?: boolean;
}

/** By a column's type in SQL, which a custom type has too. */
const COLUMN_TYPES: readonly (readonly [RegExp, KeyType])[] = [
  [/^((tiny|small|medium|big)?(int(eger|\d)?|serial)|year)\b/i, 'integer'],
  [/^(real|float\d?|double)\b/i, 'double'],
  [/^(numeric|decimal)\b/i, 'decimal'],
  [/^bool(ean)?$/i, 'boolean'],
  [/^(date|datetime|timestamp(tz)?)\b/i, 'moment'],
  [/^uuid$/i, 'uuid'],
  [/^((var)?binary|\w*blob|bytea)\b/i, 'bytes'],
  [/^enum\(/i, 'enum'],
];

function typeOfColumn(column: Column): Pick<Sorted, 'type' | 'labels'> {
  const { sqlType, isArray, enumName, labels } = factsOf(column);
  if (isArray || /\]$|^jsonb?$/i.test(sqlType)) refuseStructure(`'${column.name}'`);
  if (enumName) return { type: 'enum', labels };
  return { type: COLUMN_TYPES.find(([form]) => form.test(sqlType))?.[1] ?? 'other' };
}

const refuseStructure = (label: string): never =>
  fail(`keyset() cannot page by ${label}, which is an object or a list. Page by a hybrid that gives one part of it.`);

const COMPUTED_TYPES: Readonly<Record<Kind, KeyType>> = {
  number: 'double',
  bigint: 'integer',
  boolean: 'boolean',
  date: 'moment',
  string: 'other',
  other: 'other',
};

function typeOfValue({ kind, shape, origin, exposed }: SqlValue): Pick<Sorted, 'type' | 'labels'> {
  if (exposed) return { type: kind === 'number' ? 'number' : kind === 'boolean' ? kind : 'other' };
  if (origin) return typeOfColumn(origin.column);
  return {
    type: kind === 'number' && mayBe(shape, INTEGER) && !mayBe(shape, DOUBLE) ? 'integer' : COMPUTED_TYPES[kind],
  };
}

const columnsIn = ({ parts }: Fragment): Column[] => parts.filter((part) => is(part, Column));

export const sortedColumn = (column: Column): Sorted => ({
  ...typeOfColumn(column),
  sql: chunk(column),
  isNullable: !column.notNull,
  dialect: dialectOf(column.columnType),
  column,
  reads: [column],
});

function sortedHybrid(hybrid: HybridSql): Sorted {
  const resolved = unwrap(hybrid);
  // A composite is sorted as one text.
  const value = resolved && isValue(resolved) ? resolved : undefined;
  if (value?.isStructure) refuseStructure(hybrid.label);
  // The form in which SQLite hands out a large bigint is text, which does not sort below zero.
  const isComputedBigint = value?.kind === 'bigint' && !value.origin && !value.exposed;
  const sql = withStepsExpanded(isComputedBigint ? value : flatten(hybrid));
  const isTotal = 'over' in hybrid && !!value;
  return {
    ...(value ? typeOfValue(value) : { type: 'other' }),
    sql,
    // Hand-written SQL may be NULL whatever its getter's type says.
    isNullable: !value || mayBe(value.shape, SQL_NULL) || (!!value.exposed && !isTotal),
    dialect: hybrid.target.dialect,
    column: sql.parts.length === 1 ? columnsIn(sql)[0] : undefined,
    reads: isTotal ? [] : columnsIn(sql),
    isTotal,
  };
}

const AGGREGATE = /\b(count|sum|avg|min|max)\(/i;

function sortedSql(given: unknown): Sorted {
  const sql = withTraitsOfText(q`(${flatten(given)})`);
  const column = sql.parts.map(columnOf).find(Boolean);
  // The columns in a subquery may be its own.
  const isOwn = !has(sql, HAS_SUBQUERY);
  const isTotal = isOwn && sql.parts.some((part) => typeof part === 'string' && AGGREGATE.test(part));
  const reads = isOwn && !isTotal ? columnsIn(sql) : [];
  return { sql, type: 'other', isNullable: true, dialect: column && dialectOf(column.columnType), reads, isTotal };
}

function sortedBy(given: unknown): Sorted {
  if (is(given, Column)) return sortedColumn(given);
  if (is(given, SQL.Aliased)) {
    const inner = sortedBy(given.sql);
    if (!isSelectedField(given)) return inner;
    // The field of a subquery has the type of its SQL, and nothing else of it.
    const sql = { ...chunk(given), traits: inner.sql.traits };
    return { sql, type: inner.type, labels: inner.labels, dialect: inner.dialect, isNullable: true, reads: [] };
  }
  if (!isSql(given))
    fail(`keyset() needs columns and hybrids, bare or in asc() and desc(), but got ${describe(given)}.`);
  return unwrap(given) ? sortedHybrid(given as HybridSql) : sortedSql(given);
}

const DIRECTION = /(?:\s+(asc|desc))?(?:\s+nulls\s+(first|last))?\s*$/i;

/** The text of a chunk that has nothing else, such as `sql.raw('desc')`. */
function textIn(part: unknown): string | undefined {
  if (unwrap(part)) return undefined;
  const { parts } = flatten(part);
  return parts.every((one) => typeof one === 'string') ? parts.join('') : undefined;
}

/** Takes the direction and the place of nulls off the end of a term, as `desc(x)` or sql`${x} desc nulls last` has them. */
function withDirection(given: unknown): PageKey {
  if (!is(given, SQL) || unwrap(given)) return { ...sortedBy(given), isDescending: false };
  const before = chunksOf(given).filter((part) => textIn(part) !== '');
  let end = '';
  while (before.length > 0 && textIn(before.at(-1)) !== undefined) end = textIn(before.pop()) + end;
  const [words = '', direction, nulls] = DIRECTION.exec(end) ?? [];
  const rest = end.slice(0, end.length - words.length);
  const inner: PageKey =
    before.length === 1 && !rest
      ? withDirection(before[0])
      : { ...sortedSql(new SQL([...before, new StringChunk(rest)])), isDescending: false };
  return {
    ...inner,
    isDescending: direction ? /desc/i.test(direction) : inner.isDescending,
    nullsLast: nulls ? /last/i.test(nulls) : inner.nullsLast,
  };
}

/** Reads one argument of `keyset`. */
export function pageKeyOf(given: unknown, index: number): PageKey {
  const key = withDirection(given);
  if (has(key.sql, READS_CLOCK)) {
    fail(
      `Key ${index + 1} of keyset() reads the clock, so rows would move between two pages. Page by the date that it is ` +
        'computed from, or take the time as an argument and pass the same for each page.',
    );
  }
  return key;
}
