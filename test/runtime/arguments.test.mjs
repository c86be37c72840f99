import assert from 'node:assert/strict';
import { eq, gt, sql } from 'drizzle-orm';
import { scenario } from '../support/scenarios.mjs';

const test = scenario('shop');

test('an `if` for opening hours: the filter and the instances agree', async ({
  shops,
  shop,
  Shop,
  instancesOf,
  idsWhere,
}) => {
  const instances = await instancesOf(Shop, shops);
  for (let hour = 0; hour < 24; hour += 0.5) {
    const open = instances.filter((one) => one.isOpenAt(hour)).map(({ id }) => id);
    assert.deepEqual(await idsWhere(shops, shop.isOpenAt(hour)), open, `at ${hour}`);
  }
});

test('an argument may be a column, a hybrid or any SQL', async ({ shops, shop, idsWhere }) => {
  assert.deepEqual(await idsWhere(shops, shop.isOpenAt(shops.id)), [2]);
  assert.deepEqual(await idsWhere(shops, shop.isOpenAt(shop.nextHour)), [1, 2, 4]);
  assert.deepEqual(await idsWhere(shops, shop.isOpenAt(sql`4 + 4`)), [1]);
  assert.deepEqual(await idsWhere(shops, shop.hasState(shop.good)), [1, 2]);
  assert.deepEqual(await idsWhere(shops, shop.foundedBefore(shop.hereSince)), [2]);
  assert.deepEqual(await idsWhere(shops, shop.isOlderThan(sql`${shops.founded}`)), []);
});

test('a left-out argument takes its default', async ({ shops, shop, valuesOf }) => {
  assert.deepEqual(await valuesOf(shops, shop.opensIn()), [8, 21, 8, 11]);
  assert.deepEqual(await valuesOf(shops, shop.opensIn(undefined)), [8, 21, 8, 11]);
  assert.deepEqual(await valuesOf(shops, shop.opensIn(-0.5)), [6.5, 19.5, 6.5, 9.5]);
});

test('placeholders of every type, in a statement that is prepared once', async ({ db, shops, shop }) => {
  const july = new Date('2010-07-01');
  for (const [build, ...runs] of [
    [(p) => shop.isOpenAt(p), [2, [2]], [14.5, [1, 4]]],
    [(p) => shop.isCalled(p), ['bar', [2]], ['BAR', []]],
    [(p) => shop.hasState(p), [true, [1, 3]], [false, [2, 4]]],
    [(p) => shop.hasRating(p), [5, [1]], [null, [2]]],
    [(p) => shop.isOlderThan(p), [july, [1, 2, 3]], [new Date(0), [3]]],
    [(p) => shop.foundedBefore(p), [new Date(0), [2, 3]]],
    [(p) => shop.hereSince.gt(p), [july, [4]]],
    [(p) => shop.nextHour.gt(p), [10.5, [2, 4]]],
    [(p) => shop.good.eq(p), [true, [1, 4]]],
    [(p) => shop.nextVisit.eq(p), [0n, [4]]],
    [(p) => shop.stars.eq(p), [null, [2]], [2, [3]]],
    [(p) => eq(shop.half, p), [3.5, [1, 3]]],
    [(p) => gt(shop.nextHour, p), [11, [2]]],
  ]) {
    const query = db
      .select({ id: shops.id })
      .from(shops)
      .where(build(sql.placeholder('p')))
      .orderBy(shops.id)
      .prepare();
    for (const [p, ids] of runs)
      assert.deepEqual(
        (await query.execute({ p })).map(({ id }) => id),
        ids,
        `${build} of ${p}`,
      );
  }
});

test('text is bound, never written into the SQL', async ({ database, shops, shop, idsWhere }) => {
  for (const name of ["O'Neil", "' or 1=1 --", '\\', '?', '$1']) {
    for (const where of [shop.isCalled(name), shop.sign.eq(`${name}!`), eq(shop.sign, `${name}!`)]) {
      assert.ok(database.render(where).params.some((param) => String(param).startsWith(name)));
      assert.deepEqual(await idsWhere(shops, where), name === "O'Neil" ? [3] : []);
    }
  }
});

test.instances('an argument of the wrong type is an error that names the member', ({ shop }) => {
  assert.throws(() => shop.isOpenAt('8'), /Shop\.isOpenAt[^]*number/);
  assert.throws(() => shop.isOpenAt(), /Shop\.isOpenAt[^]*undefined/);
  assert.throws(() => shop.isOpenAt(shop.sign), /Shop\.isOpenAt[^]*number/);
  assert.throws(() => shop.isOlderThan('2020-01-01'), /Shop\.isOlderThan[^]*date/i);
  assert.throws(() => shop.nextHour.eq({}), /Shop\.nextHour[^]*number/);
});

test.run();
