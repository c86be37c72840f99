import assert from 'node:assert/strict';
import { bundle, entries } from '../../test/bundle/bundles.mjs';

function size(work, entry, limit) {
  const { gzipped, imports } = bundle(entry);
  assert.ok(imports.every((path) => path.startsWith('drizzle-orm')));
  return { work, unit: 'B', ours: gzipped, target: limit && `≤ ${limit / 1000} kB`, holds: gzipped <= limit };
}

export default function* () {
  yield size('Model, expressions and hydrate', entries.core, 4000);
  yield size('An application with one compiled model', entries.application);
  yield size('Every export', entries.all, 10_000);
}
