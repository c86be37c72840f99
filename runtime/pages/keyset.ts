import { is, Param, SQL, type SQLWrapper } from 'drizzle-orm';
import { pagingOf } from '../dialects/paging/index.js';
import type { Paging } from '../dialects/paging/paging.js';
import { baseNameOf } from '../drizzle/internals.js';
import { fail } from '../errors.js';
import { columnOf, toSql } from '../sql/chunks.js';
import { any } from '../sql/compare.js';
import { fill, type Fragment, q, text } from '../sql/fragment.js';
import { CURSOR_END, hashOf, refuseCursor, sealed, valuesOfCursor } from './cursor.js';
import { type PageKey, pageKeyOf } from './page-key.js';
import { laterThan, type Position } from './seek.js';
import { madeUnique, tablesRead } from './uniqueness.js';

/**
 * The pieces of a query that pages by key.
 *
 * @example
 * const byLength: Keyset = keyset(interval.length);
 */
export interface Keyset {
  /** Select this to get each row's cursor: an opaque string that is safe in a URL. */
  readonly cursor: SQL<string>;
  /** The order of the rows. */
  readonly orderBy: SQL[];
  /** The opposite order, for use with `before`. */
  readonly reversed: SQL[];
  /** The filter for the rows that follow a cursor's row, and undefined for no cursor. It may throw a `CursorError`. */
  after(cursor: string | null | undefined): SQL | undefined;
  /** The same for the rows that precede it. */
  before(cursor: string | null | undefined): SQL | undefined;
}

/** What a part of a key's SQL adds to the mark. An alias adds nothing, since it may differ between two queries. */
function markOfPart(part: string | object): unknown {
  if (typeof part === 'string') return part;
  const column = columnOf(part);
  if (column) return [baseNameOf(column.table), column.name];
  return is(part, Param) ? part.value : is(part, SQL.Aliased) ? part.fieldAlias : null;
}

/** Tells these keys from others, and from the same with other arguments. */
const markOf = (keys: readonly PageKey[]): string =>
  hashOf(
    JSON.stringify(
      keys.map(({ sql, isDescending, nullsLast }) => [sql.parts.map(markOfPart), isDescending, nullsLast]),
      (_, value: unknown) => (typeof value === 'bigint' ? String(value) : value),
    ),
  );

/** A key's direction, and the place of its nulls, when paging forwards or backwards. */
function heading(paging: Paging, key: PageKey, isBackwards: boolean): Pick<Position, 'isDescending' | 'nullsLast'> {
  const { isDescending, nullsLast = paging.isNullGreatest !== isDescending } = key;
  return { isDescending: isDescending !== isBackwards, nullsLast: nullsLast !== isBackwards };
}

function orderTerm(paging: Paging, key: PageKey, isBackwards: boolean): Fragment {
  const { isDescending, nullsLast } = heading(paging, key, isBackwards);
  const term = q`${key.sql}${text(isDescending ? ' desc' : '')}`;
  if (nullsLast === (paging.isNullGreatest !== isDescending)) return term;
  if (paging.placesNulls) return q`${term} nulls ${text(nullsLast ? 'last' : 'first')}`;
  return key.isNullable ? q`${key.sql} is ${text(nullsLast ? 'null' : 'not null')}, ${term}` : term;
}

function keysetOf(given: readonly unknown[], isUnique: boolean): Keyset {
  if (given.length === 0) fail('keyset() needs at least one key: a column or a hybrid.');
  const named = given.map(pageKeyOf);
  const complete = isUnique ? named : madeUnique(named);
  // Of several tables, any may be on the missing side of an outer join.
  const keys = tablesRead(named).size > 1 ? complete.map((key) => ({ ...key, isNullable: true })) : complete;
  const dialect =
    keys.find((key) => key.dialect)?.dialect ??
    fail('keyset() cannot tell the database from its keys. Make one of them a column or a hybrid.');
  const paging = pagingOf(dialect);
  const carriers = keys.map(({ type }) => paging.carrier(type));
  const compared = keys.map(({ sql }, i) => fill(carriers[i].compared, sql));
  const mark = markOf(keys);

  const order = (isBackwards: boolean): SQL[] => keys.map((key) => toSql(orderTerm(paging, key, isBackwards)));

  function filter(cursor: unknown, isBackwards: boolean): SQL | undefined {
    if (cursor == null || cursor === '') return undefined;
    const positions = valuesOfCursor(cursor, mark, keys.length).map((printed, i): Position => {
      const { labels, isNullable } = keys[i];
      if (printed !== null && labels && !labels.includes(printed)) refuseCursor();
      const value = printed === null ? null : (carriers[i].bind(printed) ?? refuseCursor());
      return { ...heading(paging, keys[i], isBackwards), sql: compared[i], value, isNullable };
    });
    return toSql(q`(${laterThan(paging, positions) ?? any([])})`);
  }

  // Drizzle mutates SQL objects, so each read makes new ones.
  return {
    get cursor() {
      const values = compared.flatMap((sql, i) => [fill(paging.hex, fill(carriers[i].print, sql)), text("'.'")]);
      const whole = dialect.json.concat([text(`'${mark}.'`), ...values, text(`'${CURSOR_END}'`)]);
      // The extra level matters: Drizzle strips the table from the top-level columns of a selected field.
      return new SQL([toSql(whole)]).mapWith((cursor: unknown) => sealed(String(cursor)));
    },
    get orderBy() {
      return order(false);
    },
    get reversed() {
      return order(true);
    },
    after: (cursor) => filter(cursor, false),
    before: (cursor) => filter(cursor, true),
  };
}

/**
 * Pages by key, so that each row comes once and in order. It takes what `orderBy` takes, and adds the primary key if the
 * keys are not unique together.
 *
 * @example
 * const pages = keyset(interval.length, intervals.id);
 * const page = (cursor?: string) =>
 *   db.select({ cursor: pages.cursor }).from(intervals).where(pages.after(cursor)).orderBy(...pages.orderBy).limit(20);
 */
export const keyset = /* @__PURE__ */ Object.assign((...keys: SQLWrapper[]): Keyset => keysetOf(keys, false), {
  /** The same for keys that you know to be unique together, such as those that a query groups by. It adds none. */
  unique: (...keys: SQLWrapper[]): Keyset => keysetOf(keys, true),
});
