import assert from 'node:assert/strict';
import { eq, gt } from 'drizzle-orm';
import { toUpdate } from 'drizzle-hybrid';
import { scenario } from '../support/scenarios.mjs';

const zones = {
  pg: [`set time zone 'America/Los_Angeles'`, 'reset time zone'],
  mysql: [`set time_zone = '-08:00'`, 'set time_zone = default'],
};

/** Runs with the process east of UTC, and the connection west of it. */
const elsewhere = (run) => async (context) => {
  const { TZ } = process.env;
  const [set, reset] = zones[context.dialect] ?? [];
  process.env.TZ = 'Asia/Kathmandu';
  try {
    assert.equal(new Date('2020-01-01').getTimezoneOffset(), -345);
    if (set) await context.database.exec(set);
    await run(context);
  } finally {
    if (TZ === undefined) delete process.env.TZ;
    else process.env.TZ = TZ;
    if (reset) await context.database.exec(reset);
  }
};

let test = scenario('shop');

test(
  'dates select, compare and update as in UTC',
  elsewhere(async ({ db, shops, shop, Shop, data, valuesOf, idsWhere }) => {
    const july = new Date('2010-07-01');
    for (const name of ['hereSince', 'sinceByHand']) {
      assert.deepEqual(
        await valuesOf(shops, shop[name]),
        data.rows.shops.map((row) => row.moved ?? row.founded),
        name,
      );
      assert.deepEqual(await idsWhere(shops, gt(shop[name], july)), [4], name);
      assert.deepEqual(await idsWhere(shops, shop[name].lt(july)), [1, 2, 3], name);
      assert.deepEqual(await idsWhere(shops, eq(shop[name], new Date(-500))), [3], name);
    }
    assert.deepEqual(await idsWhere(shops, shop.isOlderThan(july)), [1, 2, 3]);
    assert.deepEqual(await idsWhere(shops, shop.foundedBefore(july)), [1, 2, 3]);
    await db
      .update(shops)
      .set(toUpdate(Shop, { moved: july, founded: shop.hereSince }))
      .where(eq(shops.id, 2));
    assert.deepEqual(
      await db.select({ moved: shops.moved, founded: shops.founded }).from(shops).where(eq(shops.id, 2)),
      [{ moved: july, founded: data.rows.shops[1].moved }],
    );
  }),
);

test.run();
test = scenario('verified');

test(
  "a setter's new Date() is the same instant",
  elsewhere(async ({ db, logins, Login, valuesOf }) => {
    await db.update(logins).set(toUpdate(Login, { verified: true }));
    const [, stamped] = await valuesOf(logins, logins.verifiedAt);
    assert.ok(Math.abs(stamped - Date.now()) < 10 * 60_000, `stamped ${stamped.toISOString()}`);
  }),
);

test.run();
test = scenario('zoned-time');

test(
  'a selected composite holds the same instant',
  elsewhere(async ({ flights, flight, data, valuesOf }) => {
    const selected = await valuesOf(flights, flight.departs);
    assert.deepEqual(
      selected.map(({ epochMs }) => epochMs),
      data.rows.flights.map(({ departsUtc }) => departsUtc.getTime()),
    );
  }),
);

test.run();
