// A seeded slice of the long run. `npm run fuzz` is the whole.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { test } from 'uvu';
import { databases } from '../support/databases.mjs';
import { emptyTally, runBatch } from './campaign.mjs';
import { tooFewBodies, tooManyExcuses } from './caps.mjs';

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
  inputs: 80,
  borders: 80,
  narrow: 40,
};

const all = await databases();

for (const dialect of new Set(all.map((database) => database.dialect))) {
  for (const [kind, size] of Object.entries(SIZES)) {
    test(`generated ${kind} agree on ${dialect}`, async () => {
      const tallies = new Map(all.filter((one) => one.dialect === dialect).map((one) => [one, emptyTally()]));
      await runBatch({ dialect, kind, size, seed: 1, cache: true }, tallies);
      for (const [{ name }, tally] of tallies) {
        assert.ok(tally.failures.length === 0, tally.failures.join('\n\n'));
        const excesses = [...tooFewBodies({ kind, size }, tally), ...tooManyExcuses(tally)];
        assert.deepEqual(excesses, [], `${name}: ${JSON.stringify(tally)}`);
      }
    });
  }
}

test('a run that leaves out too much does not pass', () => {
  const running = (getters) => tooFewBodies({ kind: 'getters', size: 100 }, { bodies: { getters } });
  assert.deepEqual([running(80), running(79)], [[], ['Only 79 of 100 bodies ran.']]);
  const excusing = (comparisons) => tooManyExcuses({ comparisons });
  assert.deepEqual(excusing({ agreed: 995, 'last digit': 5 }), []);
  assert.deepEqual(excusing({ agreed: 994, 'last digit': 6 }), ["Too many of 'last digit': 6 of 1000 rows."]);
  assert.deepEqual(excusing({ agreed: 999, unheard: 1 }), ["Too many of 'unheard': 1 of 1000 rows."]);
  assert.equal(excusing({ agreed: 840, 'NaN as NULL': 160 })[0], 'Only 840 of 1000 rows agree.');
});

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
