// Dates agree whatever the zone of the process or the connection.
import assert from 'node:assert/strict';
import { expressions } from 'drizzle-hybrid';
import { gt } from 'drizzle-orm';
import { test } from 'uvu';
import { databases } from '../support/databases.mjs';
import { assertClassAgrees, idsWhere, selectAll } from './agreement.mjs';
import { prepare } from './fixtures.mjs';

const connectionZones = {
  pg: ["set time zone 'America/St_Johns'", 'reset time zone'],
  mysql: ["set time_zone = '-03:30'", 'set time_zone = default'],
};

async function inZones(database, work) {
  const { TZ } = process.env;
  const [set, reset] = connectionZones[database.dialect] ?? [];
  process.env.TZ = 'Pacific/Chatham';
  try {
    assert.notEqual(new Date().getTimezoneOffset(), 0);
    if (set) await database.exec(set);
    await work();
  } finally {
    if (TZ === undefined) delete process.env.TZ;
    else process.env.TZ = TZ;
    if (reset) await database.exec(reset);
  }
}

for (const database of await databases()) {
  test(`date hybrids on ${database.name}`, () =>
    inZones(database, async () => {
      const { samples, rows, Dates, args } = await prepare(database, 'dates.ts');
      await assertClassAgrees(database, { samples, args }, Dates);

      const moment = new Date('2024-03-10T02:29:59.999Z');
      const later = rows.filter(({ at, until }) => (until ?? at) > moment).map(({ id }) => id);
      assert.deepEqual(await idsWhere(database, samples, gt(expressions(Dates).end, moment)), later);
    }));

  test(`each kind of date column on ${database.name}`, () =>
    inZones(database, async () => {
      const { samples, Columns, args } = await prepare(database, `columns.${database.dialect}.ts`);
      await assertClassAgrees(database, { samples, args }, Columns);
    }));

  test(`the clock on ${database.name}`, () =>
    inZones(database, async () => {
      const { samples, Differences } = await prepare(database, 'special/differences.ts');
      const [today] = await selectAll(database, samples, expressions(Differences).today);
      assert.ok(Math.abs(today - Date.now()) < 600_000);
    }));
}

test.run();
