import assert from 'node:assert/strict';
import { hydrate } from 'drizzle-hybrid';
import { atEnd } from '../../test/support/session.mjs';
import { compare, time } from '../support/measure.mjs';
import { scaled } from '../support/options.mjs';
import { installPeers } from '../support/peers.mjs';
import { PlainEvent, PlainOrder, TrackedOrder } from '../support/plain.mjs';
import { eventRows, orderRows, useOtherModels } from '../support/rows.mjs';
import { loadShop, openDatabases, seed } from '../support/shop.mjs';

const COUNT = scaled(100_000);
const ROWS = `${COUNT.toLocaleString('en-US')} rows`;

/** Fails unless every side gives objects with the same fields. */
async function checkAlike(sides) {
  let expected;
  for (const [name, load] of Object.entries(sides)) {
    const found = (await load()).map((item) => ({ ...item })).sort((a, b) => a.id - b.id);
    assert.equal(found.length, COUNT);
    assert.deepEqual(found, (expected ??= found), `${name} gives other rows`);
  }
}

async function* inMemory({ Order, Event }) {
  const schedule = { rounds: 15, warmUp: 2, repeat: 10, collect: true };
  const rows = orderRows(COUNT);
  const sides = {
    ours: () => hydrate(Order, rows),
    plain: () => rows.map((row) => new PlainOrder(row)),
    tracked: () => rows.map((row) => new TrackedOrder(row)),
  };
  await checkAlike(sides);
  const { ours, plain, tracked } = await time(sides, schedule);
  yield compare(`hydrate, ${ROWS}`, 'a hand-written constructor', ours, plain, { limit: 1.5 });
  yield compare(`hydrate, ${ROWS}`, 'one that also keeps the loaded values', ours, tracked);

  const events = eventRows(COUNT);
  const json = { ours: () => hydrate(Event, events), plain: () => events.map((row) => new PlainEvent(row)) };
  await checkAlike(json);
  const samples = await time(json, { rounds: 7, repeat: 5, collect: true });
  yield compare(`hydrate, ${ROWS} with JSON`, 'a hand-written constructor', samples.ours, samples.plain);
}

async function* endToEnd(shop) {
  const { opened, remarks } = await openDatabases(['postgres']);
  yield* remarks.map((remark) => `${remark} TypeORM and MikroORM are measured on it.`);
  for (const database of opened) {
    const versions = installPeers();
    await seed(database, shop, COUNT);
    const open = async (name) => {
      const peer = await (await import(`../peers/${name}.mjs`)).open(database.url);
      atEnd(peer.close);
      return peer.load;
    };
    const select = () => database.db.select().from(shop.orders);
    const sides = {
      ours: async () => hydrate(shop.Order, await select()),
      plain: async () => (await select()).map((row) => new PlainOrder(row)),
      typeorm: await open('typeorm'),
      mikro: await open('mikro-orm'),
    };
    await checkAlike(sides);
    const { ours, plain, typeorm, mikro } = await time(sides, {
      rounds: 9,
      warmUp: 0,
      seldom: ['mikro'],
      collect: true,
    });
    const work = `Select and hydrate, ${ROWS}`;
    yield compare(work, 'Drizzle and a hand-written constructor', ours, plain);
    yield compare(work, `TypeORM ${versions.typeorm}`, ours, typeorm, { limit: 1 });
    yield compare(work, `MikroORM ${versions['@mikro-orm/core']}`, ours, mikro, { limit: 1 });
  }
}

export default async function* () {
  const { pg: shop } = await loadShop(['pg']);
  useOtherModels();
  yield* inMemory(shop);
  yield* endToEnd(shop);
}
