import assert from 'node:assert/strict';
import { eq, sql } from 'drizzle-orm';
import { definition, hydrate, toInsert, toUpdate } from 'drizzle-hybrid';
import { scenario } from '../support/scenarios.mjs';

let test = scenario('generated');

test('the database computes what the getter does', async ({ items, Item, rowsOf }) => {
  const rows = await rowsOf(items);
  assert.deepEqual(
    rows.map(({ total }) => total),
    [30, 22.5, 0.1 * 0.9],
  );
  assert.deepEqual(
    rows.map(({ label }) => label),
    hydrate(Item, rows).map(({ label }) => label),
  );
});

test('is fresh in memory, and never written', async ({ db, items, Item, instancesOf, valuesOf }) => {
  const [one] = await instancesOf(Item, items);
  one.quantity = 4;
  assert.equal(one.total, 40);
  assert.deepEqual(toUpdate(one), { quantity: 4 });
  assert.deepEqual(toInsert(Item, one), { id: 1, price: 10, quantity: 4, discount: null });
  assert.deepEqual(Object.keys(toUpdate(Item, { quantity: 4 })), ['quantity']);
  assert.throws(() => toUpdate(Item, { total: 1 }), /Item\.total/);
  assert.throws(() => toInsert(Item, { id: 9, price: 1, quantity: 1, total: 1 }), /Item\.total/);
  await db.update(items).set(toUpdate(one)).where(eq(items.id, 1));
  assert.equal((await valuesOf(items, items.total))[0], 40);
});

test.instances('a row without its inputs serves the stored value', ({ Item }) => {
  const one = hydrate(Item, { id: 1, total: 30 });
  assert.deepEqual([one.total, one.large, toUpdate(one)], [30, true, {}]);
  assert.equal(JSON.stringify(one), '{"id":1,"total":30}');
  assert.equal({ ...one }.total, 30);
});

test('queries read the stored column', async ({ database, items, item, idsWhere }) => {
  for (const expression of [item.total, item.large]) {
    assert.match(database.render(expression).sql, /total/);
    assert.doesNotMatch(database.render(expression).sql, /quantity/);
  }
  assert.deepEqual(await idsWhere(items, item.large), [1]);
});

test('a definition has no parameters, table names or other generated columns', ({ database, Item }) => {
  for (const name of ['total', 'label', 'valid', 'large']) {
    const { sql, params } = database.render(definition(Item, name));
    assert.deepEqual(params, []);
    assert.doesNotMatch(sql, /items|net_price|total/);
  }
});

test('a check holds', async ({ db, items }) => {
  await db.insert(items).values({ id: 8, price: 1, quantity: 0 });
  await assert.rejects(
    async () => db.insert(items).values({ id: 9, price: 1, quantity: -1 }),
    (error) => /check|constraint/i.test((error.cause ?? error).message),
  );
});

test.run();
test = scenario('computed-on-save');

const stored = ({ content, lastLetter, score }) => [content, lastLetter, score];

test('inserts keep it right, with a default too', async ({ db, notes, Note, rowsOf }) => {
  await db
    .insert(notes)
    .values(toInsert(Note, [{ id: 3, content: 'xyz', stars: 5 }, new Note({ id: 4, content: 'go!' })]));
  assert.deepEqual((await rowsOf(notes)).slice(2).map(stored), [
    ['xyz', 'z', 5],
    ['go!', '!', 20],
  ]);
});

test('bulk updates keep it right', async ({ db, notes, Note, rowsOf }) => {
  const after = async (values) => {
    await db.update(notes).set(toUpdate(Note, values));
    return (await rowsOf(notes)).map(stored);
  };
  assert.deepEqual(await after({ stars: sql`${notes.stars} + 1` }), [
    ['abc', 'c', 2],
    ['hey!', '!', 40],
  ]);
  assert.deepEqual(await after({ shouted: true }), [
    ['abc!', '!', 20],
    ['hey!', '!', 40],
  ]);
  assert.deepEqual(await after({ content: 'ok' }), [
    ['ok', 'k', 2],
    ['ok', 'k', 4],
  ]);
  assert.deepEqual(await after({ content: 'a!', shouted: true }), [
    ['a!', '!', 20],
    ['a!', '!', 40],
  ]);
});

test.instances('an update leaves alone what does not depend on it', ({ Note }) => {
  assert.deepEqual(Object.keys(toUpdate(Note, { stars: 1 })).sort(), ['score', 'stars']);
  assert.deepEqual(Object.keys(toUpdate(Note, { id: 1 })), ['id']);
});

test("an instance's changes include it", async ({ notes, Note, instancesOf }) => {
  const [one] = await instancesOf(Note, notes);
  assert.deepEqual(toUpdate(one), {});
  one.content = 'wow!';
  assert.equal(one.lastLetter, '!');
  assert.deepEqual(toUpdate(one), { content: 'wow!', lastLetter: '!', score: 10 });
});

test('a stale column is read by queries, and mended by saving the instance', async ({
  db,
  notes,
  note,
  Note,
  instancesOf,
  valuesOf,
}) => {
  await db.update(notes).set({ lastLetter: '?' }).where(eq(notes.id, 1));
  assert.deepEqual(await valuesOf(notes, note.lastLetter), ['?', '!']);
  const [one] = await instancesOf(Note, notes);
  assert.equal(one.lastLetter, 'c');
  assert.deepEqual(toUpdate(one), { lastLetter: 'c' });
});

test.run();
