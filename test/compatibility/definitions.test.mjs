// Columns and indexes were made from what definition() gave at a release, so that text must stay as it is.
// fixtures/formats/definitions.json has its hashes. It only grows, and so the getters that it names are never edited.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import { dialects } from '../support/compile.mjs';
import { definitionsFor } from './definitions.mjs';

const released = JSON.parse(readFileSync(new URL('../../fixtures/formats/definitions.json', import.meta.url), 'utf8'));
const hash = (sql = '') => createHash('sha256').update(sql).digest('hex').slice(0, 8);

for (const dialect of dialects) {
  test(`the released definitions have the same text on ${dialect}`, async () => {
    const now = await definitionsFor(dialect);
    const changed = Object.keys(released[dialect]).filter((name) => hash(now[name]) !== released[dialect][name]);
    assert.deepEqual(
      changed.map((name) => `${name}: ${now[name]}`),
      [],
    );
  });
}

test.run();
