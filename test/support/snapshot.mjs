import assert from 'node:assert/strict';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { root } from './paths.mjs';

/** Holds text against a file of the checkout. With UPDATE=1 it writes the file instead. */
export function matchesFile(path, actual) {
  const file = resolve(root, path);
  if (process.env.UPDATE) return writeFileSync(file, actual);
  assert.ok(existsSync(file), `${path} is missing. Run the test with UPDATE=1 to write it.`);
  assert.equal(actual, readFileSync(file, 'utf8').replaceAll('\r\n', '\n'), `${path} differs. UPDATE=1 rewrites it.`);
}
