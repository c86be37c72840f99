import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import { eq } from 'drizzle-orm';
import { hydrate, toInsert, toUpdate } from 'drizzle-hybrid';
import { scenario } from '../support/scenarios.mjs';

let test = scenario('vertex');

test.instances('an instance is plain data, loaded or new, and after its composites are used', ({ Vertex }) => {
  const row = { id: 1, x1: 1, y1: 2, x2: 3, y2: 4 };
  const [loaded, made] = [hydrate(Vertex, row), new Vertex(row)];
  assert.equal(loaded.segment.width, 2);
  for (const one of [loaded, made]) {
    assert.equal(JSON.stringify(one), JSON.stringify(row));
    assert.deepEqual({ ...one }, row);
    assert.deepEqual(structuredClone(one), row);
    assert.equal(inspect(one), `Vertex ${inspect(row)}`);
    const keys = [];
    for (const key in one) keys.push(key);
    assert.deepEqual(keys, Object.keys(row));
  }
  assert.deepEqual(loaded, made);
  assert.notDeepEqual(loaded, new Vertex({ ...row, x1: 9 }));
});

test.run();
test = scenario('shop');

test.instances('hydrate takes one row or many, and leaves them alone', ({ Shop, data }) => {
  const row = Object.freeze({ ...data.rows.shops[0] });
  const one = hydrate(Shop, row);
  one.opens = 1;
  assert.deepEqual([one.half, row.opens], [0.5, 7]);
  assert.deepEqual(hydrate(Shop, []), []);
  assert.ok(hydrate(Shop, [row, row]).every((each) => each instanceof Shop));
});

test.instances('changes are counted from the load, even if the row is changed after it', ({ Shop, data }) => {
  const row = { ...data.rows.shops[0] };
  const one = hydrate(Shop, row);
  row.opens = one.opens = 9;
  assert.deepEqual(toUpdate(one), { opens: 9 });
});

test.instances('a new instance has null for a nullable column', ({ Shop }) => {
  const one = new Shop({ id: 1 });
  assert.deepEqual([one.rating, one.moved, one.good], [null, null, false]);
});

test('toUpdate gives what changed, and {} for nothing', async ({ shops, Shop, instancesOf }) => {
  const [one] = await instancesOf(Shop, shops);
  assert.deepEqual(toUpdate(one), {});
  Object.assign(one, { opens: 7, founded: new Date(one.founded), extra: { tags: ['bread'] }, visits: 10n });
  assert.deepEqual(toUpdate(one), {});
  Object.assign(one, { opens: 8, rating: null });
  assert.deepEqual(toUpdate(one), { opens: 8, rating: null });
  one.opens = 7;
  assert.deepEqual(toUpdate(one), { rating: null });
});

test('an edit in place of JSON or a Date is saved', async ({ db, shops, Shop, instancesOf, rowsOf }) => {
  const [one] = await instancesOf(Shop, shops);
  if (typeof one.extra === 'string') one.extra = JSON.parse(one.extra);
  one.extra.tags.push('cake');
  one.founded.setUTCFullYear(1999);
  assert.deepEqual(Object.keys(toUpdate(one)), ['founded', 'extra']);
  await db.update(shops).set(toUpdate(one)).where(eq(shops.id, 1));
  const [{ extra, founded }] = await rowsOf(shops);
  assert.deepEqual([extra, founded], [{ tags: ['bread', 'cake'] }, new Date('1999-02-03T04:05:06.789Z')]);
});

test.instances('a partial row updates only what was set', ({ Shop }) => {
  const one = hydrate(Shop, { id: 1, opens: 7 });
  assert.deepEqual({ ...one }, { id: 1, opens: 7 });
  one.closes = 9;
  assert.deepEqual(toUpdate(one), { closes: 9 });
});

test.instances('on a partial row, a selected hybrid serves until one of its columns changes', ({ Shop }) => {
  const one = hydrate(Shop, { id: 1, opens: 7, half: 3.5, sumByHand: 22 });
  one.name = 'Deli';
  assert.equal(one.sumByHand, 22);
  one.opens = 9;
  assert.equal(one.half, 4.5);
  assert.throws(() => one.sumByHand, /Shop\.sumByHand[^]*'opens'[^]*'closes'/);
  one.closes = 10;
  assert.equal(one.sumByHand, 19);
});

test.run();
test = scenario('computed-on-save');

test.instances('a stored hybrid shows as a column, with its fresh value', ({ Note, data }) => {
  const one = hydrate(Note, data.rows.notes[0]);
  one.content = 'xy';
  const expected = { id: 1, content: 'xy', lastLetter: 'y', stars: 1, score: 1 };
  assert.deepEqual({ ...one }, expected);
  assert.deepEqual(JSON.parse(JSON.stringify(one)), expected);
  assert.deepEqual(toInsert(Note, one), expected);
  assert.match(inspect(one), /lastLetter: 'y'/);
});

test.run();
test = scenario('balance');

test.instances('an unloaded relation does not break copying, printing or comparing', ({ User, data }) => {
  const [row] = data.rows.users;
  const one = hydrate(User, { ...row, balance: 30 });
  assert.equal(JSON.stringify(hydrate(User, row)), JSON.stringify(row));
  assert.deepEqual({ ...hydrate(User, row) }, row);
  assert.match(inspect(one), /^User \{ id: 1, name: 'Ada', limit: 15/);
  assert.deepEqual(hydrate(User, row), hydrate(User, row));
});

test.run();
