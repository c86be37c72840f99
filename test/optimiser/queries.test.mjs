// The getters of the benchmark give their answers, and search an index wherever the obvious SQL does.
import assert from 'node:assert/strict';
import { verify } from 'drizzle-hybrid/testing';
import { test } from 'uvu';
import { databases } from '../support/databases.mjs';
import { inZone } from '../support/zone.mjs';
import { casesOf, indexOf, seed } from './queries.mjs';

for (const database of await databases()) {
  test(`the everyday queries are exact and use their indexes on ${database.name}`, () =>
    inZone('UTC', async () => {
      const models = await seed(database, 10_000);
      for (const { name, index, queries } of casesOf(database, models).filter(({ index }) => index))
        assert.deepEqual(
          [await indexOf(database, queries.theirs()), await indexOf(database, queries.ours())],
          [index, index],
          name,
        );
      assert.deepEqual(await verify(database.db, models.Order, { limit: 300 }), []);
      assert.deepEqual(await verify(database.db, models.Buyer, { limit: 30 }), []);
    }));
}

test.run();
