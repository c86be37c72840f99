// A hybrid goes wherever Drizzle takes SQL.
import assert from 'node:assert/strict';
import * as orm from 'drizzle-orm';
import { expressions } from 'drizzle-hybrid';
import { alias, on, scenario } from '../support/scenarios.mjs';

const { and, count, desc, eq, gt, not, or, sql } = orm;
const test = scenario('shop');

test('select decodes to the declared type', async ({ db, shops, shop }) => {
  const expected = {
    nextHour: 8,
    half: 3.5,
    five: 5,
    good: true,
    stars: 5,
    shift: 'day',
    hereSince: new Date('2001-02-03T04:05:06.789Z'),
    nextVisit: 11n,
    sumByHand: 22,
    earlyByHand: true,
    sinceByHand: new Date('2001-02-03T04:05:06.789Z'),
  };
  const select = (map) => Object.fromEntries(Object.keys(expected).map((name) => [name, map(name)]));
  const first = async (fields) => (await db.select(fields).from(shops).orderBy(shops.id))[0];
  assert.deepEqual(await first(select((name) => shop[name])), expected);
  assert.deepEqual(await first(select((name) => shop[name].as(name))), expected);
  assert.deepEqual(await first({ nested: select((name) => shop[name]) }), { nested: expected });
});

test('undefined reads as null', async ({ shops, shop, valuesOf, idsWhere }) => {
  assert.deepEqual(await valuesOf(shops, shop.stars), [5, null, 2, 4]);
  assert.deepEqual(await idsWhere(shops, shop.stars.eq(null)), [2]);
  assert.deepEqual(await idsWhere(shops, orm.isNull(shop.stars)), [2]);
  assert.deepEqual(await idsWhere(shops, shop.stars.ne(5)), [2, 3, 4]);
  assert.deepEqual(await idsWhere(shops, shop.stars.in([2, null])), [2, 3]);
});

test('is parenthesised for operators that add no parentheses', async ({ shops, shop, idsWhere, valuesOf }) => {
  assert.deepEqual(await valuesOf(shops, sql`${shop.nextHour} * 2`.mapWith(Number)), [16, 42, 16, 22]);
  assert.deepEqual(await valuesOf(shops, sql`0 - ${shop.sumByHand}`.mapWith(Number)), [-22, -23, -14, -28]);
  assert.deepEqual(await idsWhere(shops, not(shop.notable)), [2]);
  assert.deepEqual(await idsWhere(shops, not(shop.earlyByHand)), [4]);
  assert.deepEqual(await idsWhere(shops, and(shop.notable, gt(shops.id, 3))), [4]);
  assert.deepEqual(await idsWhere(shops, and(shop.earlyByHand, gt(shops.id, 2))), [3]);
  assert.deepEqual(await idsWhere(shops, eq(shop.notable, false)), [2]);
  assert.deepEqual(await idsWhere(shops, orm.isNull(shop.notable)), []);
  assert.deepEqual(await idsWhere(shops, eq(shop.good, shop.earlyByHand)), [1]);
});

test('not() of a comparison on a nullable column includes the null rows', async ({ shops, shop, idsWhere }) => {
  assert.deepEqual(await idsWhere(shops, not(shop.ratedFive)), [2, 3, 4]);
  assert.deepEqual(await idsWhere(shops, not(shop.good)), [2, 3]);
  assert.deepEqual(await idsWhere(shops, not(shop.stars.gt(3))), [2, 3]);
});

test("encodes what it is compared with, by Drizzle's operators and its own", async ({ shops, shop, idsWhere }) => {
  const july = new Date('2010-07-01');
  for (const [operator, name, args, ids] of [
    ['gt', 'nextHour', [10.5], [2, 4]],
    ['lt', 'nextHour', [3e9], [1, 2, 3, 4]],
    ['eq', 'nextHour', [8.5], []],
    ['gt', 'sumByHand', [22.5], [2, 4]],
    ['between', 'half', [3.5, 5], [1, 3, 4]],
    ['in', 'half', [[3.5, 10]], [1, 2, 3]],
    ['eq', 'good', [true], [1, 4]],
    ['ne', 'earlyByHand', [true], [4]],
    ['gt', 'hereSince', [july], [4]],
    ['gt', 'sinceByHand', [july], [4]],
    ['eq', 'hereSince', [new Date(-500)], [3]],
    ['between', 'hereSince', [new Date(0), july], [1, 2]],
    ['gte', 'nextVisit', [4000000001n], [3]],
    ['eq', 'sign', ['BAR!'], []],
    ['eq', 'sign', ['bar! '], []],
    ['in', 'sign', [["O'Neil!", 'BAR!']], [3]],
    ['gt', 'sign', ['Z'], [2]],
  ]) {
    const label = `${name} ${operator}`;
    assert.deepEqual(
      await idsWhere(shops, orm[operator === 'in' ? 'inArray' : operator](shop[name], ...args)),
      ids,
      label,
    );
    assert.deepEqual(await idsWhere(shops, shop[name][operator](...args)), ids, `own ${label}`);
  }
});

test('a computed bigint beyond 2^53 is found, and sorted', async ({ db, shops, shop, idsWhere, idsBy }) => {
  const wide = 2n ** 60n;
  await db.update(shops).set({ visits: wide }).where(eq(shops.id, 2));
  assert.deepEqual(await idsWhere(shops, orm.inArray(shop.nextVisit, [11n, wide, wide + 1n])), [1, 2]);
  assert.deepEqual(await idsWhere(shops, orm.notInArray(shop.nextVisit, [wide + 1n])), [1, 3, 4]);
  assert.deepEqual(await idsWhere(shops, orm.lt(shop.nextVisit, wide + 1n)), [1, 3, 4]);
  assert.deepEqual(await idsWhere(shops, gt(shop.nextVisit, wide)), [2]);
  assert.deepEqual(await idsBy(shops, shop.nextVisit), [4, 1, 3, 2]);
});

test('in() takes a long list', async ({ shops, shop, idsWhere }) => {
  assert.deepEqual(await idsWhere(shops, shop.nextHour.in(Array.from({ length: 5000 }, (_, i) => i + 11))), [2, 4]);
});

test('orderBy, with a constant and with text by code point', async ({ shops, shop, idsBy }) => {
  assert.deepEqual(await idsBy(shops, desc(shop.half)), [2, 4, 1, 3]);
  assert.deepEqual(await idsBy(shops, shop.five), [1, 2, 3, 4]);
  assert.deepEqual(await idsBy(shops, shop.sign), [1, 4, 3, 2]);
  assert.deepEqual(await idsBy(shops, shop.hereSince), [3, 1, 2, 4]);
  assert.deepEqual(await idsBy(shops, desc(shop.isOpenAt(2))), [2, 1, 3, 4]);
});

test('groupBy, having and distinct', async ({ db, shops, shop }) => {
  const groups = async (name) =>
    (await db.select({ key: shop[name], n: count() }).from(shops).groupBy(shop[name]).orderBy(shop[name])).map(
      Object.values,
    );
  assert.deepEqual(await groups('nextHour'), [
    [8, 2],
    [11, 1],
    [21, 1],
  ]);
  assert.deepEqual(await groups('shift'), [
    ['day', 3],
    ['night', 1],
  ]);
  assert.deepEqual(await groups('good'), [
    [false, 2],
    [true, 2],
  ]);
  assert.deepEqual(await groups('five'), [[5, 4]]);
  const having = await db
    .select({ shift: shop.shift })
    .from(shops)
    .groupBy(shop.shift)
    .having(gt(orm.max(shop.half), 5));
  assert.deepEqual(having, [{ shift: 'night' }]);
  const distinct = await db.selectDistinct({ shift: shop.shift }).from(shops).orderBy(desc(shop.shift));
  assert.deepEqual(distinct, [{ shift: 'night' }, { shift: 'day' }]);
});

test('groupBy a method with an argument', async ({ db, shops, shop }) => {
  const open = shop.isOpenAt(8).as('is_open');
  const rows = await db
    .select({ open, n: count() })
    .from(shops)
    .groupBy(({ open }) => open)
    .orderBy(count());
  assert.deepEqual(rows, [
    { open: true, n: 1 },
    { open: false, n: 3 },
  ]);
});

test('a join condition, and the null side of a left join', async ({ db, dialect, shops, shop, Shop }) => {
  const others = alias(dialect, shops, 'others');
  const other = expressions(Shop, others);
  const rows = await db
    .select({ id: shops.id, next: other.nextHour, since: other.hereSince })
    .from(shops)
    .leftJoin(others, and(other.isOpenAt(shop.opens), gt(others.id, 1)))
    .orderBy(shops.id);
  assert.deepEqual(rows.map(Object.values), [
    [1, null, null],
    [2, 21, new Date('2010-06-30T23:30:00Z')],
    [3, null, null],
    [4, 11, new Date('2010-07-01T00:30:00Z')],
  ]);
});

test(
  'returning',
  async ({ db, shops, shop, data }) => {
    const fields = () => ({ half: shop.half, good: shop.good, since: shop.hereSince });
    const expected = (half) => [{ half, good: true, since: data.rows.shops[0].founded }];
    assert.deepEqual(
      await db
        .insert(shops)
        .values({ ...data.rows.shops[0], id: 9 })
        .returning(fields()),
      expected(3.5),
    );
    assert.deepEqual(
      await db.update(shops).set({ opens: 1 }).where(eq(shops.id, 9)).returning(fields()),
      expected(0.5),
    );
    assert.deepEqual(await db.delete(shops).where(shop.half.lt(1)).returning(fields()), expected(0.5));
  },
  on('pg', 'sqlite'),
);

test("as a value of Drizzle's own set()", async ({ db, shops, shop, rowsOf }) => {
  await db
    .update(shops)
    .set({ rating: shop.nextHour, moved: shop.hereSince, active: shop.isOpenAt(2), name: shop.shift })
    .where(or(shop.good));
  const [{ rating, moved, active, name, founded }] = await rowsOf(shops);
  assert.deepEqual([rating, moved, active, name], [8, founded, false, 'day']);
});

test('union and a subquery in inArray', async ({ db, shops, shop, idsWhere }) => {
  const rows = await db
    .select({ at: shop.half.as('at') })
    .from(shops)
    .where(shop.good)
    .union(
      db
        .select({ at: shop.nextHour.as('at') })
        .from(shops)
        .where(not(shop.notable)),
    );
  assert.deepEqual(
    rows.map(({ at }) => at).sort((a, b) => a - b),
    [3.5, 5, 21],
  );
  assert.deepEqual(
    await idsWhere(
      shops,
      orm.inArray(shop.nextHour, db.select({ at: shop.nextHour }).from(shops).where(shop.ratedFive)),
    ),
    [1, 3],
  );
});

test('mapWith() and inlineParams() on one read do not touch the next', async ({ database, shops, shop, valuesOf }) => {
  assert.deepEqual(await valuesOf(shops, shop.nextHour.mapWith(String)), ['8', '21', '8', '11']);
  assert.deepEqual(await valuesOf(shops, shop.nextHour), [8, 21, 8, 11]);
  shop.isCalled('x').inlineParams();
  assert.ok(database.render(shop.isCalled('x')).params.includes('x'));
});

test.run();
