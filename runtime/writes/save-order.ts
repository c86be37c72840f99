import { SQL, and, eq, sql, type Column, type Table } from 'drizzle-orm';
import { fail } from '../errors.js';
import { stateOf } from '../instances/state.js';
import { primaryKey } from '../keys.js';
import { LIST, type ListOwner } from '../members/ordering-list.js';
import { joinOf, relationAt, targetOf } from '../members/relation-config.js';
import type { Site } from '../scope.js';
import { finite } from '../sql/bind.js';
import { columnAt } from '../table.js';
import type { ModelBrand } from '../types.js';

type Row = Record<string, unknown>;

/** A Drizzle query. A synchronous driver runs it with `all` or `run`; any other, by awaiting it. */
interface Query extends PromiseLike<unknown> {
  all(): unknown;
  run(): unknown;
}

interface Database {
  readonly resultKind?: string;
  select(fields: object): { from(table: Table): { where(test: SQL | undefined): Query } };
  update(table: Table): { set(values: object): { where(test: SQL): Query } };
  transaction(work: (tx: Database) => unknown): unknown;
}

type Steps = Generator<readonly [Query, 'all' | 'run'], void, unknown>;

/** Positions that no row has or will have. They stay short and not negative, to fit the column and its checks. */
function freePositions(taken: ReadonlySet<unknown>, count: number, sample: unknown): unknown[] {
  // No collation treats two ideographs as equal.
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

/** Whole numbers are written out, so that a long list stays within a database's limit on parameters. */
const valueFor = (column: Column, value: unknown): SQL =>
  Number.isSafeInteger(value) && column.dataType.startsWith('number')
    ? sql.raw(String(value))
    : sql`${sql.param(value, column)}`;

/**
 * Databases check a unique constraint row by row, so the rows first move to free positions, and then to their own.
 * `owner` is the owner's key, under the items' names for it.
 */
function* steps(tx: Database, items: readonly Row[], positions: readonly unknown[], owner: Row, site: Site): Steps {
  const { info, model } = targetOf(site);
  const position = relationAt(site).settings.position as string;
  const column = (key: string): Column => columnAt(info, key);
  const keys = primaryKey(info);
  const links = Object.entries(owner);
  if (keys.length === 0)
    fail(`saveOrder() finds the rows of ${site.label} by primary key, and the table of ${model.name} has none.`);
  if (links.some(([, value]) => value == null))
    fail(`The owner of ${site.label} has no key yet. Insert it before saveOrder().`);
  if (new Set(items).size < items.length)
    fail(`${site.label} holds one item twice, so it has no single position. Remove one.`);

  // The position and the owner may be part of the key, so a row is found by what was loaded.
  const moving = [position, ...links.map(([key]) => key)];
  const keyed = Array.from(items, (item, index) => {
    if (!item) fail(`Item ${index} of ${site.label} is empty. Remove it before saveOrder().`);
    const { loaded } = stateOf(item);
    const row = Object.fromEntries(keys.map((key) => [key, moving.includes(key) ? loaded?.[key] : item[key]]));
    const known = keys.every((key) => row[key] != null);
    if (loaded && !known) fail(`Item ${index} of ${site.label} was loaded without its primary key. Select that too.`);
    return known ? [{ row, loaded, final: positions[index] }] : [];
  }).flat();
  const rows = keyed.map(({ row }) => row);
  const expected = keyed.filter(({ loaded }) => loaded).map(({ row }) => row);
  // Drizzle writes an array as a list in parentheses.
  const tuple = (values: (SQL | Column)[]): SQL => sql`${values}`;
  const identity = (row: Row): SQL => tuple(keys.map((key) => valueFor(column(key), row[key])));
  const key = tuple(keys.map(column));
  const among = (these: readonly Row[]): SQL =>
    these.length > 0 ? sql`${key} in ${tuple(these.map(identity))}` : sql`1 = 0`;
  const move = (these: readonly Row[], to: readonly unknown[], more: object): readonly [Query, 'run'] => {
    const cases = these.map((row, i) => sql` when ${key} = ${identity(row)} then ${valueFor(column(position), to[i])}`);
    const next = sql`case${new SQL(cases)} else ${column(position)} end`;
    return [
      tx
        .update(info.table)
        .set({ ...more, [position]: next })
        .where(among(these)),
      'run',
    ];
  };

  const siblings = and(...links.map(([other, value]) => eq(column(other), value)));
  const flag = (these: readonly Row[]): SQL => sql`case when ${among(these)} then 1 else 0 end`.mapWith(Number);
  const fields = { position: column(position), listed: flag(rows), loaded: flag(expected) };
  const current = (yield [
    tx
      .select(fields)
      .from(info.table)
      .where(sql`${siblings} or ${among(rows)}`),
    'all',
  ]) as Row[];
  if (current.filter(({ loaded }) => loaded).length < expected.length) {
    fail(`An item of ${site.label} is no longer in the database. Load the list again.`);
  }
  if (rows.length < items.length && current.some(({ listed }) => !listed)) {
    fail(
      `${site.label} has a new item, and the database has a row that the list lacks, so the two may be the same. Delete ` +
        'the rows of removed items first, or load the list again after an insert.',
    );
  }
  if (rows.length === 0) return;
  const final = keyed.map((item) => item.final);
  const parked = freePositions(new Set([...current.map((row) => row.position), ...final]), rows.length, final[0]);
  yield move(rows, parked, {});
  yield move(
    rows.map((row, i) => ({ ...row, [position]: parked[i] })),
    final,
    owner,
  );
}

function runSync(work: Steps): void {
  for (let step = work.next(); !step.done; step = work.next(step.value[0][step.value[1]]()));
}

async function runAsync(work: Steps): Promise<void> {
  for (let step = work.next(); !step.done; step = work.next(await step.value[0]));
}

/**
 * Writes the positions of an ordering list, in one transaction of three statements. It works under a unique constraint.
 * On a synchronous driver it is synchronous. It neither inserts nor deletes: delete the rows of removed items before it,
 * and insert new items after it, when their positions are free.
 *
 * @example
 * slide.bullets.reverse();
 * await saveOrder(db, slide.bullets);
 */
export function saveOrder<Db extends { transaction(work: never): unknown }>(
  db: Db,
  list: readonly ModelBrand[],
): ReturnType<Db['transaction']> extends Promise<unknown> ? Promise<void> : void;
export function saveOrder(db: object, list: readonly object[]): Promise<void> | void {
  const database = db as Database;
  /** Runs the steps in a transaction, and gives its result with what is left to do once that has succeeded. */
  const start = (run: (work: Steps) => unknown): readonly [unknown, () => void] => {
    const of =
      (Reflect.get(Object(list), LIST) as ListOwner | undefined) ??
      fail('saveOrder() needs an ordering list: the array of a @relation that has a position, not a copy of it.');
    const position = relationAt(of.site).settings.position as string;
    // The list may change while the statements run.
    const items = [...list] as Row[];
    const positions = items.map((item) => item?.[position]);
    const links = Object.fromEntries(joinOf(of.site).map(([own, other]) => [other, Reflect.get(of.owner, own)]));
    return [
      items.length > 0 && database.transaction((tx) => run(steps(tx, items, positions, links, of.site))),
      () => items.forEach((item, i) => Object.assign(stateOf(item).loaded ?? {}, links, { [position]: positions[i] })),
    ];
  };

  if (database.resultKind === 'sync') return start(runSync)[1]();
  return (async () => {
    const [running, remember] = start(runAsync);
    await running;
    remember();
  })();
}
