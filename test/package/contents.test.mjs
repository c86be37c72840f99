import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'uvu';
import { manual } from '../docs/page.mjs';
import { attempt, run } from '../support/command.mjs';
import { tarball } from '../support/packed.mjs';
import { root } from '../support/paths.mjs';

function assertPasses(tool, ...args) {
  const { status, output } = attempt(join(root, 'node_modules/.bin', tool), args, { cwd: root });
  assert.equal(status, 0, output);
}

test('publint finds nothing', () => assertPasses('publint', 'run', tarball(), '--strict'));

test('attw finds nothing', () => assertPasses('attw', tarball(), '--no-definitely-typed'));

test('the tarball holds the build, the licence and the docs, and no sources or tests', () => {
  const files = run('tar', ['-tzf', tarball()]).trim().split('\n');
  for (const file of [
    'LICENSE',
    'dist/runtime/index.js',
    'dist/esm/index.d.ts',
    'transformer/package.json',
    ...manual,
  ]) {
    assert.ok(files.includes(`package/${file}`), file);
  }
  assert.deepEqual(
    files.filter((file) => /^package\/(test|fixtures|bench|\.tmp)\/|(?<!\.d)\.[cm]?ts$/.test(file)),
    [],
  );
});

test.run();
