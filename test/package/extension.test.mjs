import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import { run } from '../support/command.mjs';
import { folderOutside } from '../support/files.mjs';
import { root } from '../support/paths.mjs';

test('the VS Code extension is packed with its code, and none of its tools', () => {
  const path = join(folderOutside('extension'), 'ours.vsix');
  run('node', ['scripts/pack-extension.mjs', path], { cwd: root });
  // A zip has the names of its files as plain text.
  const names = readFileSync(path, 'latin1');
  for (const name of ['extension.vsixmanifest', 'extension/package.json', 'extension/dist/extension.js'])
    assert.ok(names.includes(name), name);
  assert.ok(!names.includes('node_modules/'));
});

test.run();
