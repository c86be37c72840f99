import assert from 'node:assert/strict';
import { bundle, entries } from '../../test/bundle/bundles.mjs';

function size(work, entry, limit) {
  const { gzipped, imports } = bundle(entry);
  assert.ok(imports.every((path) => path.startsWith('drizzle-orm')));
  return { work, unit: 'B', ours: gzipped, target: `≤ ${limit / 1000} kB`, holds: gzipped <= limit };
}

export default function* () {
  yield size('An application with one compiled model', entries.application, 20_000);
  yield size('Every export', entries.all, 45_000);
}
