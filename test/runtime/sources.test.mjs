// expressions(Class, source) over subqueries, CTEs and views.
import assert from 'node:assert/strict';
import { eq, gt, sql } from 'drizzle-orm';
import { expressions } from 'drizzle-hybrid';
import { alias, cores, scenario } from '../support/scenarios.mjs';

const test = scenario('shop');

async function assertShops(select, source, Shop) {
  const t = expressions(Shop, source);
  const rows = await select({ half: t.half, since: t.hereSince, byHand: t.sinceByHand, good: t.good })
    .from(source)
    .where(t.isOpenAt(14))
    .orderBy(t.nextHour);
  const [first, second] = [new Date('2001-02-03T04:05:06.789Z'), new Date('2010-07-01T00:30:00Z')];
  assert.deepEqual(rows, [
    { half: 3.5, since: first, byHand: first, good: true },
    { half: 5, since: second, byHand: second, good: true },
  ]);
}

test('an alias', ({ db, dialect, shops, Shop }) =>
  assertShops((f) => db.select(f), alias(dialect, shops, 'other one'), Shop));

test('a subquery', ({ db, shops, Shop }) => assertShops((f) => db.select(f), db.select().from(shops).as('sub'), Shop));

test('a subquery of a subquery', ({ db, shops, Shop }) => {
  const { opens, closes, rating, founded, moved } = shops;
  const one = db.select({ opens, closes, rating, founded, moved }).from(shops).as('one');
  return assertShops((f) => db.select(f), db.select().from(one).as('two'), Shop);
});

test('a subquery of spread expressions', ({ db, shops, shop, Shop }) =>
  assertShops(
    (f) => db.select(f),
    db
      .select({ ...shop })
      .from(shops)
      .as('sub'),
    Shop,
  ));

test('a CTE', ({ db, shops, Shop }) => {
  const cte = db.$with('cte').as(db.select().from(shops));
  return assertShops((fields) => db.with(cte).select(fields), cte, Shop);
});

test('a view', async ({ db, database, dialect, shops, Shop }) => {
  const view = cores[dialect][`${dialect}View`]('shop_view').as((query) => query.select().from(shops));
  await database.exec('create view shop_view as select * from shops');
  try {
    await assertShops((fields) => db.select(fields), view, Shop);
  } finally {
    await database.exec('drop view shop_view');
  }
});

test('a subquery may compute a column', async ({ db, shops, Shop, valuesOf }) => {
  const sub = db
    .select({ id: shops.id, opens: sql`${shops.opens} + 2`.as('later') })
    .from(shops)
    .as('sub');
  assert.deepEqual(await valuesOf(sub, expressions(Shop, sub).half), [4.5, 11, 4.5, 6]);
});

test('a hybrid selected in a subquery keeps its decoder and encoder', async ({
  db,
  shops,
  shop,
  valuesOf,
  idsWhere,
}) => {
  const sub = db
    .select({
      id: shops.id,
      since: shop.hereSince.as('since'),
      good: shop.good.as('good'),
      next: shop.nextHour.as('next'),
    })
    .from(shops)
    .as('sub');
  assert.deepEqual(await valuesOf(sub, sub.good), [true, false, false, true]);
  assert.deepEqual((await valuesOf(sub, sub.since))[2], new Date(-500));
  assert.deepEqual(await idsWhere(sub, gt(sub.since, new Date('2010-07-01'))), [4]);
  assert.deepEqual(await idsWhere(sub, eq(sub.good, true)), [1, 4]);
  assert.deepEqual(await idsWhere(sub, gt(sub.next, 10.5)), [2, 4]);
});

test('a source that lacks a column is an error that names it', ({ db, shops, Shop }) => {
  const sub = db.select({ id: shops.id }).from(shops).as('sub');
  assert.throws(() => expressions(Shop, sub).half, /opens/);
});

test.instances('what is not a model or a source is refused', ({ shops, Shop }) => {
  assert.throws(() => expressions(shops.id), /expressions\(\)[^]*Model/);
  assert.throws(() => expressions(undefined), /expressions\(\)[^]*Model/);
  assert.throws(() => expressions(Shop, 'shops').half, /drizzle-hybrid: /);
});

test.run();
