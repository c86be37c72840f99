// A seeded slice of the long run. `npm run fuzz` is the whole.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { test } from 'uvu';
import { databases } from '../support/databases.mjs';
import { emptyTally, runBatch, total } from './campaign.mjs';

const { dialects } = createRequire(import.meta.url)('../../dist/transformer/dialects/index.js');

const SIZES = {
  getters: 300,
  relations: 120,
  setters: 100,
  mixins: 100,
  composites: 100,
  'mixin-setters': 60,
  'mixin-relations': 60,
  pairs: 80,
  stored: 80,
  definitions: 100,
};

/** How many of the bodies must run. A database takes fewer in a generated column than in a query. */
const shareOf = (kind) => (kind === 'definitions' ? 0.6 : 0.8);

const all = await databases();

for (const dialect of new Set(all.map((database) => database.dialect))) {
  for (const [kind, size] of Object.entries(SIZES)) {
    test(`generated ${kind} agree on ${dialect}`, async () => {
      const tallies = new Map(all.filter((one) => one.dialect === dialect).map((one) => [one, emptyTally()]));
      await runBatch({ dialect, kind, size, seed: 1 }, tallies);
      for (const [{ name }, tally] of tallies) {
        assert.ok(tally.failures.length === 0, tally.failures.join('\n\n'));
        // It must not pass by leaving things out.
        const counts = `${name}: ${JSON.stringify(tally)}`;
        assert.ok(tally.bodies[kind] >= shareOf(kind) * size, counts);
        assert.ok(tally.comparisons.agreed >= 0.85 * total(tally.comparisons), counts);
      }
    });
  }
}

test('a broken rule is caught, and shown in a small body', async () => {
  const [database] = all;
  const { operations } = dialects[database.dialect];
  const { floor } = operations;
  const tally = emptyTally();
  // Wrong only below zero.
  operations.floor = operations.trunc;
  try {
    await runBatch(
      { dialect: database.dialect, kind: 'getters', size: 300, seed: 1, reported: 1 },
      new Map([[database, tally]]),
    );
  } finally {
    operations.floor = floor;
  }
  assert.ok(tally.disagreements > 0);
  assert.match(tally.failures[0], /\{\n\s+return .{0,30}(Math\.(floor|round)|isInteger)\(.{1,40};\n\s+\}/);
});

test.run();
