import assert from 'node:assert/strict';
import { eq } from 'drizzle-orm';
import { hydrate, saveOrder, toInsert, toUpdate } from 'drizzle-hybrid';
import { scenario } from '../support/scenarios.mjs';

const test = scenario('ordering-list');

// The tables have unique positions. save-order.test.mjs has the drivers that cannot work with those.
const canPark = ({ atomic }) => atomic !== 'statement';
const hasTransactions = ({ atomic }) => atomic === 'transaction';
const isSynchronous = ({ name }) => name === 'sql.js' || name === 'bun:sqlite';

const positions = (list) => Array.from(list, ({ position }) => position);
const texts = (list) => Array.from(list, ({ text }) => text).join('');

async function load({ db, bullets, Slide }, id = 1, Class = Slide) {
  return hydrate(Class, { id, bullets: await db.select().from(bullets).where(eq(bullets.slideId, id)) });
}

async function saved({ db, bullets }, id = 1) {
  const rows = await db.select().from(bullets).where(eq(bullets.slideId, id)).orderBy(bullets.position);
  return rows.map(({ position, text }) => `${position}${text}`).join(' ');
}

for (const [name, expected] of [
  ['Slide', [0, 1, 2]],
  ['FromOne', [1, 2, 3]],
  ['InTens', [0, 10, 20]],
]) {
  test.instances(`two pushes and an insert number ${name}`, ({ [name]: Class, Bullet }) => {
    const slide = new Class({ id: 7, bullets: [] });
    slide.bullets.push(new Bullet({ text: 'a' }));
    slide.bullets.push(new Bullet({ text: 'c' }));
    slide.bullets.splice(1, 0, new Bullet({ text: 'b' }));
    assert.deepEqual([texts(slide.bullets), positions(slide.bullets)], ['abc', expected]);
  });
}

for (const [name, change, expected] of [
  ['push', (list, x) => list.push(x), 'abcx'],
  ['unshift', (list, x) => list.unshift(x), 'xabc'],
  ['pop', (list) => list.pop(), 'ab'],
  ['shift', (list) => list.shift(), 'bc'],
  ['splice', (list, x) => list.splice(0, 2, x), 'xc'],
  ['reverse', (list) => list.reverse(), 'cba'],
  ['sort', (list) => list.sort((a, b) => b.id - a.id), 'cba'],
  ['fill', (list, x) => list.fill(x, 1, 2), 'axc'],
  ['copyWithin', (list) => list.copyWithin(0, 1).pop(), 'bc'],
  ['assigning an index', (list, x) => (list[1] = x), 'axc'],
  ['assigning past the end', (list, x) => (list[3] = x), 'abcx'],
  ['a swap', (list) => ([list[0], list[2]] = [list[2], list[0]]), 'cba'],
  ['assigning length', (list) => (list.length = 2), 'ab'],
  ["Array's own method", (list, x) => Array.prototype.unshift.call(list, x), 'xabc'],
  ['assigning an array', (list, x, slide) => (slide.bullets = [list[2], x, list[0]]), 'cxa'],
]) {
  test.instances(`renumbers after ${name}`, ({ Slide, Bullet }) => {
    const slide = hydrate(Slide, {
      id: 1,
      bullets: [...'abc'].map((text, id) => ({ id, slideId: 1, position: id * 5 + 5, text })),
    });
    change(slide.bullets, new Bullet({ text: 'x' }), slide);
    assert.deepEqual(
      [texts(slide.bullets), positions(slide.bullets)],
      [expected, [...expected].map((_, index) => index)],
    );
  });
}

test('loading sorts, and does not renumber; nor does reading', async (context) => {
  assert.equal((await load(context)).outline, 'a b c');
  const { bullets } = await load(context, 2);
  assert.ok(Array.isArray(bullets));
  bullets.slice().reverse();
  bullets.filter(() => true).pop();
  assert.deepEqual(positions(bullets), [5, 9]);
  assert.deepEqual(
    bullets.map((bullet) => toUpdate(bullet)),
    [{}, {}],
  );
});

test(
  'saves a swap under a unique constraint',
  async (context) => {
    const { bullets } = await load(context);
    [bullets[0], bullets[1]] = [bullets[1], bullets[0]];
    await saveOrder(context.db, bullets);
    assert.equal(await saved(context), '0b 1a 2c');
    assert.equal(await saved(context, 2), '5x 9y');
    assert.deepEqual(
      bullets.map((bullet) => toUpdate(bullet)),
      [{}, {}, {}],
    );
    bullets.reverse();
    await saveOrder(context.db, bullets);
    assert.equal(await saved(context), '0c 1a 2b');
  },
  canPark,
);

test(
  'saves other numberings',
  async (context) => {
    const { db, options, Slide, InTens, rowsOf, valuesOf } = context;
    const tens = await load(context, 1, InTens);
    await saveOrder(db, tens.bullets.reverse());
    assert.equal(await saved(context), '0c 10b 20a');

    const slide = hydrate(Slide, { id: 1, options: await rowsOf(options) });
    await saveOrder(db, slide.options.reverse());
    assert.deepEqual(await valuesOf(options, options.letter), ['B', 'A']);
  },
  canPark,
);

test('saves an empty list', async (context) => {
  await saveOrder(context.db, (await load(context, 3)).bullets);
  assert.equal(await saved(context), '0a 1b 2c');
});

test(
  'makes room for a new item, which is then inserted',
  async (context) => {
    const { db, bullets, Bullet } = context;
    const slide = await load(context);
    const added = new Bullet({ id: 9, slideId: 1, text: 'n' });
    slide.bullets.splice(1, 0, added);
    await saveOrder(db, slide.bullets);
    await db.insert(bullets).values(toInsert(Bullet, added));
    assert.equal(await saved(context), '0a 1n 2b 3c');
  },
  canPark,
);

test('refuses when it cannot tell which rows the items are', async (context) => {
  const { db, bullets, Bullet } = context;
  const slide = await load(context, 2);
  slide.bullets.push(new Bullet({ text: 'n' }));
  await saveOrder(db, slide.bullets);
  await db.insert(bullets).values({ ...toInsert(Bullet, slide.bullets[2]), id: 9 });
  await assert.rejects(async () => saveOrder(db, slide.bullets.reverse()), /Slide\.bullets has a new item/);
  assert.equal(await saved(context, 2), '0x 1y 2n');

  const stale = await load(context);
  await db.delete(bullets).where(eq(bullets.id, 1));
  await assert.rejects(async () => saveOrder(db, stale.bullets), /no longer in the database/);
});

test(
  'moves an item to another list',
  async (context) => {
    const [from, to] = [await load(context), await load(context, 2)];
    to.bullets.unshift(from.bullets.shift());
    await saveOrder(context.db, to.bullets);
    await saveOrder(context.db, from.bullets);
    assert.deepEqual([await saved(context), await saved(context, 2)], ['0b 1c', '0a 1x 2y']);
  },
  canPark,
);

test(
  'takes as many statements for 3,000 items as for 3',
  async (context) => {
    const { database, db, bullets } = context;
    const many = Array.from({ length: 3000 }, (_, position) => ({
      id: 100 + position,
      slideId: 3,
      position,
      text: 't',
    }));
    await db.insert(bullets).values(many);
    const statements = [];
    for (const id of [1, 3]) {
      let count = 0;
      const logged = await database.connect({ logger: { logQuery: () => count++ } });
      await saveOrder(logged, (await load(context, id)).bullets.reverse());
      statements.push(count);
    }
    assert.ok(statements[0] > 0);
    assert.equal(statements[1], statements[0]);
    assert.deepEqual(
      (await load(context, 3)).bullets.map(({ id }) => id),
      many.map(({ id }) => id).reverse(),
    );
  },
  hasTransactions,
);

test(
  'a failure changes nothing, and the list can be saved again',
  async (context) => {
    const { db, bullets, InTens } = context;
    const slide = await load(context, 1, InTens);
    await db.insert(bullets).values({ id: 9, slideId: 1, position: 20, text: 'z' });
    await assert.rejects(async () => saveOrder(db, slide.bullets.reverse()));
    assert.equal(await saved(context), '0a 1b 2c 20z');
    await db.delete(bullets).where(eq(bullets.id, 9));
    await saveOrder(db, slide.bullets);
    assert.equal(await saved(context), '0c 10b 20a');
  },
  canPark,
);

test(
  "joins the caller's transaction",
  async (context) => {
    const { bullets } = await load(context);
    const undo = () => assert.fail('undo');
    await assert.rejects(
      async () =>
        context.db.transaction((tx) => {
          const result = saveOrder(tx, bullets.reverse());
          return isSynchronous(context.database) ? undo() : result.then(undo);
        }),
      /undo/,
    );
    assert.equal(await saved(context), '0a 1b 2c');
    await saveOrder(context.db, bullets);
    assert.equal(await saved(context), '0c 1b 2a');
  },
  hasTransactions,
);

test(
  'is done on return with a synchronous driver',
  async (context) => {
    const { bullets } = await load(context);
    saveOrder(context.db, bullets.reverse());
    assert.equal(context.db.select().from(context.bullets).where(eq(context.bullets.id, 1)).get().position, 0);
  },
  isSynchronous,
);

test('refuses a plain array', async (context) => {
  const { bullets } = await load(context);
  await assert.rejects(async () => saveOrder(context.db, [...bullets]), /saveOrder[^]*position/);
});

test.run();
