// Updates in which a database could read a value that the same statement has already changed.
import assert from 'node:assert/strict';
import { eq, gt } from 'drizzle-orm';
import { expressions, hydrate, saveOrder, toInsert, toUpdate } from 'drizzle-hybrid';
import { inline } from '../support/inline.mjs';
import { on } from '../support/scenarios.mjs';

const test = inline(
  'update hazards',
  `
import { integer, primaryKey, table, text } from '#kit';
import { hybrid, Model, type ModelWith, relation } from 'drizzle-hybrid';

const columns = () => ({ a: integer().notNull(), b: integer().notNull() });
export const keyed = table('keyed', { id: integer().primaryKey(), ...columns(), touched: integer().$onUpdate(() => 7) });
export const keyless = table('keyless', { id: integer(), ...columns() });

function Swappable<B extends ModelWith<{ a: number; b: number }>>(Base: B) {
  class Swappable extends Base {
    @hybrid get swapped() { return false; }
    set swapped(_) { const { a, b } = this; this.a = b; this.b = a; }
  }
  return Swappable;
}

export class Keyed extends Swappable(Model(keyed)) {}
export class Keyless extends Swappable(Model(keyless)) {}

export const links = table('links', { id: integer().primaryKey(), previousId: integer(), n: integer().notNull(), copy: integer() });

export class Link extends Model(links) {
  @relation(() => Link, { on: { previousId: 'id' } }) accessor previous!: Link | null;

  @hybrid get before() { return this.previous?.n ?? 0; }
  @hybrid get step() { return this.n - this.before; }
  set step(value) { this.n = this.before + value; }
}

export const stamps = table('stamps', {
  id: integer().primaryKey(),
  text: text(),
  version: integer().notNull().$onUpdate(() => 7),
  doubled: integer(),
});

export class Stamp extends Model(stamps) {
  @hybrid override get doubled() { return this.version * 2; }
}

export const lists = table('lists', { id: integer().primaryKey(), size: integer() });
export const entries = table(
  'entries',
  { listId: integer().notNull(), place: integer().notNull(), text: text().notNull() },
  (t) => [primaryKey({ columns: [t.listId, t.place] })],
);

export class Entry extends Model(entries) {}
export class List extends Model(lists) {
  @relation(() => Entry, { on: { id: 'listId' }, position: 'place' }) accessor entries!: Entry[];
  @hybrid override get size() { return this.entries.length; }
}`,
);

const pairs = [
  { id: 1, a: 1, b: 2 },
  { id: 2, a: 5, b: 3 },
];
const ab = (rows) => rows.map(({ a, b }) => [a, b]);

test('a swap under a filter on a swapped column, beside $onUpdate', async ({ db, keyed, Keyed, rowsOf }) => {
  await db.insert(keyed).values(pairs.map((row) => ({ ...row, touched: 0 })));
  await db
    .update(keyed)
    .set(toUpdate(Keyed, { swapped: true }))
    .where(gt(keyed.a, 4));
  assert.deepEqual((await rowsOf(keyed)).map(Object.values), [
    [1, 1, 2, 0],
    [2, 3, 5, 7],
  ]);
});

test('a swap in an upsert', async ({ db, dialect, keyed, Keyed, rowsOf }) => {
  await db.insert(keyed).values(pairs);
  const [insert, set] = [db.insert(keyed).values(pairs), toUpdate(Keyed, { swapped: true })];
  await (dialect === 'mysql'
    ? insert.onDuplicateKeyUpdate({ set })
    : insert.onConflictDoUpdate({ target: keyed.id, set }));
  assert.deepEqual(ab(await rowsOf(keyed)), [
    [2, 1],
    [3, 5],
  ]);
});

test(
  'a swap without a primary key',
  async ({ db, keyless, Keyless, rowsOf }) => {
    await db.insert(keyless).values(pairs);
    await db.update(keyless).set(toUpdate(Keyless, { swapped: true }));
    assert.deepEqual(ab(await rowsOf(keyless)), [
      [2, 1],
      [3, 5],
    ]);
  },
  on('pg', 'sqlite'),
);

test(
  'MySQL has no form for that, which is refused',
  ({ Keyless }) => {
    assert.throws(() => toUpdate(Keyless, { swapped: true }), /Keyless[^]*primary key/);
  },
  on('mysql'),
);

test('a setter that reads other rows of its table sees them as they were', async ({ db, links, Link, valuesOf }) => {
  await db.insert(links).values([10, 20, 30].map((n, index) => ({ id: index + 1, previousId: index, n })));
  await db.update(links).set(toUpdate(Link, { copy: expressions(Link).before }));
  assert.deepEqual(await valuesOf(links, links.copy), [0, 10, 20]);
  await db.update(links).set(toUpdate(Link, { step: 1 }));
  assert.deepEqual(await valuesOf(links, links.n), [1, 11, 21]);
});

test('a stored hybrid follows a column that Drizzle sets by $onUpdate', async ({
  db,
  stamps,
  Stamp,
  rowsOf,
  instancesOf,
}) => {
  await db.insert(stamps).values(toInsert(Stamp, [{ id: 1, version: 1 }, { id: 2, version: 1 }, { id: 3 }]));
  await db
    .update(stamps)
    .set(toUpdate(Stamp, { text: 'a' }))
    .where(eq(stamps.id, 1));
  const [, second] = await instancesOf(Stamp, stamps);
  assert.deepEqual(toUpdate(second), {});
  second.text = 'b';
  await db.update(stamps).set(toUpdate(second)).where(eq(stamps.id, 2));
  assert.deepEqual(
    (await rowsOf(stamps)).map(({ version, doubled }) => [version, doubled]),
    Array(3).fill([7, 14]),
  );
});

test('a stored hybrid over a relation keeps its value while that is not loaded', async ({
  db,
  lists,
  List,
  instancesOf,
}) => {
  await db.insert(lists).values({ id: 1, size: 2 });
  const [list] = await instancesOf(List, lists);
  assert.deepEqual([{ ...list }, toUpdate(list)], [{ id: 1, size: 2 }, {}]);
  list.entries = [];
  assert.deepEqual(toUpdate(list), { size: 0 });
});

test('saveOrder where the position is part of the primary key', async ({ db, entries, List, Entry }) => {
  const stored = () => db.select().from(entries).orderBy(entries.place);
  await db.insert(entries).values([...'abc'].map((text, place) => ({ listId: 1, place, text })));
  const list = hydrate(List, { id: 1, entries: await stored() });
  await saveOrder(db, list.entries.reverse());
  list.entries.unshift(new Entry({ text: 'n' }));
  await saveOrder(db, list.entries);
  await db.insert(entries).values(toInsert(Entry, list.entries[0]));
  assert.deepEqual(
    (await stored()).map(({ place, text }) => place + text),
    ['0n', '1c', '2b', '3a'],
  );
});

test.run();
