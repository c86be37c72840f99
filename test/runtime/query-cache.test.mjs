import assert from 'node:assert/strict';
import { expressions, withRelatedTables } from 'drizzle-hybrid';
import { isDrizzle1 } from '../support/drizzle-version.mjs';
import { scenario } from '../support/scenarios.mjs';

const test = scenario('graph');

function memoryCache() {
  const kept = new Map();
  return {
    strategy: () => 'explicit',
    get: async (key) => kept.get(key)?.rows,
    put: async (key, rows, tables) => void kept.set(key, { rows, tables }),
    async onMutate({ tables }) {
      for (const [key, entry] of kept)
        if (entry.tables.some((table) => [tables].flat().includes(table))) kept.delete(key);
    },
  };
}

// Drizzle 1.0 has no cache, and neither has a synchronous driver.
test(
  'a write to a table inside a hybrid drops the cached result',
  async ({ database, tags, taggings, Tag }) => {
    const db = await database.connect({ cache: memoryCache() });
    const { uses } = expressions(Tag);
    const selected = () => db.select({ uses }).from(tags);
    const filtered = () => db.select().from(db.select({ code: tags.code }).from(tags).where(uses.gt(0)).as('used'));
    const read = async () => [
      (await withRelatedTables(selected()).$withCache()).filter((row) => row.uses > 0).length,
      (await withRelatedTables(filtered()).$withCache()).length,
      (await selected().limit(100).$withCache()).filter((row) => row.uses > 0).length,
    ];
    const [used] = await read();
    assert.ok(used > 0);
    await db.delete(taggings);
    // The last is what Drizzle does on its own.
    assert.deepEqual(await read(), [0, 0, used]);
  },
  ({ name }) => !isDrizzle1 && name !== 'sql.js',
);

test.instances('anything but a query is refused', () => {
  assert.throws(() => withRelatedTables([]), /withRelatedTables\(\) needs a select/);
});

test.run();
