import { SQL, and, eq, sql, type Column } from 'drizzle-orm';
import type { Connection, Query } from '../connection.js';
import { fail } from '../errors.js';
import { stateOf } from '../instances/state.js';
import { primaryKey } from '../tables/keys.js';
import { relationAt, targetOf } from '../members/relation-config.js';
import type { Site } from '../rows/scope.js';
import { finite } from '../kinds.js';
import { columnAt } from '../tables/table.js';

type Row = Record<string, unknown>;

/** An ordering list as it was when `saveOrder` was called. */
export interface Order {
  readonly site: Site;
  readonly items: readonly Row[];
  readonly positions: readonly unknown[];
  /** The owner's key, under the items' names for it. */
  readonly owner: Row;
}

export interface OrderStatements {
  /** They read what the database has now. */
  readonly selects: readonly Query[];
  /** Checks what those found, and gives the updates. Without `parks`, a unique constraint on the position may fail them. */
  updates(found: readonly (readonly Row[])[], parks: boolean): Query[];
}

/** An item that has a row: the row's primary key, and the position that it is to get. */
interface Entry {
  readonly key: Row;
  readonly wasLoaded: boolean;
  readonly position: unknown;
}

/** Positions that no row has or will have. They stay short and not negative, to fit the column and its checks. */
function freePositions(taken: ReadonlySet<unknown>, count: number, sample: unknown): unknown[] {
  // Text positions are made of CJK characters, because no collation treats two of those as equal.
  const ideographs = (n: number): string =>
    String.fromCharCode(0x4e00 + (n % 20_000)).repeat(1 + Math.floor(n / 20_000));
  const free: unknown[] = [];
  for (let n = 0; free.length < count; n++) {
    const candidate =
      typeof sample === 'number' ? Math.ceil(sample) + n : finite(sample) === null ? ideographs(n) : String(n);
    if (!taken.has(candidate)) free.push(candidate);
  }
  return free;
}

const isInlined = (column: Column, value: unknown): boolean =>
  Number.isSafeInteger(value) && column.dataType.startsWith('number');

/** Whole numbers are written out, so that a long list stays within a database's limit on parameters. */
const valueFor = (column: Column, value: unknown): SQL =>
  isInlined(column, value) ? sql.raw(String(value)) : sql`${sql.param(value, column)}`;

// Drizzle writes an array as a list in parentheses.
const tuple = (values: (SQL | Column)[]): SQL => sql`${values}`;

const flag = (test: SQL | undefined): SQL => sql`case when ${test} then 1 else 0 end`.mapWith(Number);

function entriesOf({ site, items, positions, owner }: Order, position: string): Entry[] {
  const { info, model } = targetOf(site);
  const keys = primaryKey(info);
  if (keys.length === 0)
    fail(`saveOrder() finds the rows of ${site.label} by primary key, and the table of ${model.name} has none.`);
  if (Object.values(owner).some((value) => value == null))
    fail(`The owner of ${site.label} has no key yet. Insert it before saveOrder().`);
  if (new Set(items).size < items.length)
    fail(`${site.label} holds one item twice, so it has no single position. Remove one.`);

  // The position and the owner may be part of the key, so a row is found by what was loaded.
  const moving = [position, ...Object.keys(owner)];
  return Array.from(items, (item, index) => {
    if (!item) fail(`Item ${index} of ${site.label} is empty. Remove it before saveOrder().`);
    const { loaded } = stateOf(item);
    const key = Object.fromEntries(keys.map((name) => [name, moving.includes(name) ? loaded?.[name] : item[name]]));
    const known = keys.every((name) => key[name] != null);
    if (loaded && !known) fail(`Item ${index} of ${site.label} was loaded without its primary key. Select that too.`);
    return known ? [{ key, wasLoaded: !!loaded, position: positions[index] }] : [];
  }).flat();
}

/** Groups small enough for D1, which takes 100 parameters and 100 kB in a statement. A select has each key three times. */
function inGroups(entries: readonly Entry[], parametersEach: number): (readonly Entry[])[] {
  const size = parametersEach > 0 ? Math.max(1, Math.floor(28 / parametersEach)) : 500;
  return Array.from({ length: Math.ceil(entries.length / size) || 1 }, (_, i) =>
    entries.slice(i * size, (i + 1) * size),
  );
}

/**
 * Databases check a unique constraint row by row, so the rows first park at free positions, and then move to their own.
 * `splits` keeps each statement small.
 */
export function statementsFor(db: Connection, order: Order, splits: boolean): OrderStatements {
  const { site, items, owner } = order;
  const { info } = targetOf(site);
  const position = relationAt(site).settings.position as string;
  const column = (name: string): Column => columnAt(info, name);
  const keys = primaryKey(info);
  const entries = entriesOf(order, position);

  const keyColumns = tuple(keys.map(column));
  const identity = ({ key }: Entry): SQL => tuple(keys.map((name) => valueFor(column(name), key[name])));
  const among = (these: readonly Entry[]): SQL =>
    these.length > 0 ? sql`${keyColumns} in ${tuple(these.map(identity))}` : sql`1 = 0`;
  const bound = [...keys, position].filter((name) =>
    entries.some((entry) => !isInlined(column(name), name === position ? entry.position : entry.key[name])),
  );
  const grouped = (these: readonly Entry[]): (readonly Entry[])[] => (splits ? inGroups(these, bound.length) : [these]);

  const moves = (these: readonly Entry[], more: Row): Query[] =>
    grouped(these).map((group) => {
      const cases = group.map(
        (entry) => sql` when ${keyColumns} = ${identity(entry)} then ${valueFor(column(position), entry.position)}`,
      );
      const next = sql`case${new SQL(cases)} else ${column(position)} end`;
      return db
        .update(info.table)
        .set({ ...more, [position]: next })
        .where(among(group));
    });

  const siblings = and(...Object.entries(owner).map(([name, value]) => eq(column(name), value)));
  const selects = grouped(entries).map((group, i) =>
    db
      .select({
        position: column(position),
        // A batch on D1 gives rows as objects, so the fields need names of their own.
        isSibling: flag(siblings).as('_sibling'),
        isListed: flag(among(group)).as('_listed'),
        wasLoaded: flag(among(group.filter(({ wasLoaded }) => wasLoaded))).as('_loaded'),
      })
      .from(info.table)
      .where(i === 0 ? sql`${siblings} or ${among(group)}` : among(group)),
  );

  function updates(found: readonly (readonly Row[])[], parks: boolean): Query[] {
    const rows = found.flat();
    const count = <T>(list: readonly T[], test: (item: T) => unknown): number => list.filter(test).length;
    if (count(rows, (row) => row.wasLoaded) < count(entries, (entry) => entry.wasLoaded))
      fail(`An item of ${site.label} is no longer in the database. Load the list again.`);
    const unlisted = count(found[0], (row) => row.isSibling) - count(rows, (row) => row.isSibling && row.isListed);
    if (entries.length < items.length && unlisted > 0) {
      fail(
        `${site.label} has a new item, and the database has a row that the list lacks, so the two may be the same. Delete ` +
          'the rows of removed items first, or load the list again after an insert.',
      );
    }
    if (entries.length === 0) return [];
    if (!parks) return moves(entries, owner);
    const taken = new Set([...rows, ...entries].map((row) => row.position));
    const free = freePositions(taken, entries.length, entries[0].position);
    const leaving = entries.map((entry, i) => ({ ...entry, position: free[i] }));
    const parked = entries.map((entry, i) => ({ ...entry, key: { ...entry.key, [position]: free[i] } }));
    return [...moves(leaving, {}), ...moves(parked, owner)];
  }

  return { selects, updates };
}
