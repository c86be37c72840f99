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
  everyday: 200,
  'everyday-relations': 120,
};

/** How many of the bodies must run. A database takes fewer in a generated column than in a query. */
const shareOf = (kind) => (kind === 'definitions' ? 0.6 : 0.8);

/** The largest share of a batch's rows that each outcome but agreement may have. */
const CAPS = {
  // What SQL gives there is checked.
  'NaN as NULL': 0.05,
  'by code point': 0.01,
  'last digit': 0.005,
  'last digits of a large number': 0.005,
  // It is not.
  'NaN or Infinity': 0.015,
  'integer beyond 2^53': 0.04,
  'case beyond ASCII': 0.005,
  'getter throws': 0.02,
  'setter throws': 0.04,
  'column cannot hold it': 0.04,
  fails: 0.025,
};

const all = await databases();

for (const dialect of new Set(all.map((database) => database.dialect))) {
  for (const [kind, size] of Object.entries(SIZES)) {
    test(`generated ${kind} agree on ${dialect}`, async () => {
      const tallies = new Map(all.filter((one) => one.dialect === dialect).map((one) => [one, emptyTally()]));
      await runBatch({ dialect, kind, size, seed: 1, cache: true }, tallies);
      for (const [{ name }, tally] of tallies) {
        assert.ok(tally.failures.length === 0, tally.failures.join('\n\n'));
        // It must not pass by leaving things out.
        const counts = `${name}: ${JSON.stringify(tally)}`;
        assert.ok(tally.bodies[kind] >= shareOf(kind) * size, counts);
        assert.ok(tally.comparisons.agreed >= 0.85 * total(tally.comparisons), counts);
        for (const [outcome, count] of Object.entries(tally.comparisons)) {
          const cap = CAPS[outcome.replace(/^fails: .*/, 'fails')] ?? 0;
          assert.ok(
            outcome === 'agreed' || count <= cap * total(tally.comparisons),
            `Too many of '${outcome}'. ${counts}`,
          );
        }
      }
    });
  }
}

/** Rules that are wrong only on some values, each with the call that should be left when the body has been made small. */
const BROKEN = {
  pg: ['floor', 'trunc({0})', /Math\.(floor|round)|isInteger/],
  mysql: ['length', 'length({0})', /\.(length|at|slice|pad|ends|substring)/],
  sqlite: ['trim', 'trim({0})', /\.trim\(|Number\(/],
};

for (const [dialect, [operation, wrong, call]] of Object.entries(BROKEN)) {
  const database = all.find((one) => one.dialect === dialect);
  if (!database) continue;
  test(`a broken rule is caught on ${dialect}, and shown in a small body`, async () => {
    const { operations } = dialects[dialect];
    const right = operations[operation];
    const tally = emptyTally();
    operations[operation] = wrong;
    try {
      await runBatch({ dialect, kind: 'getters', size: 200, seed: 1, reported: 1 }, new Map([[database, tally]]));
    } finally {
      operations[operation] = right;
    }
    assert.ok(tally.disagreements > 0);
    const [, body] = /\{\n\s+return (.{1,80});\n\s+\}/.exec(tally.failures[0]) ?? assert.fail(tally.failures[0]);
    assert.match(body, call);
  });
}

test.run();
