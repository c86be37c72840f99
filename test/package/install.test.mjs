import assert from 'node:assert/strict';
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { test } from 'uvu';
import { run } from '../support/command.mjs';
import { folderOutside, readFiles } from '../support/files.mjs';
import { application } from '../support/packed.mjs';
import { root } from '../support/paths.mjs';

const example = readFiles('fixtures/example', /\.(ts|json)$/);

function assertExampleOutput(output) {
  assert.match(output, /select .* from "lines" where .*"lines"\."quantity"/);
  assert.match(output, /The same getter on instances: 30 22\.5\n/);
  assert.match(output, /'Ada Lovelace' +│ 58\.5 /);
  assert.match(output, /'Alan Turing' +│ 0 /);
  assert.match(output, /'Ink' +│ 0\.5 +│ 15 /);
}

function runExample(dependencies) {
  const app = application(example, dependencies);
  app.run('tspc');
  return app.run('node', 'dist/main.js');
}

/** A repository with the checkout's files as they are now, committed or not, and nothing that is built. */
function gitUrl() {
  const folder = folderOutside('git');
  const files = run('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], { cwd: root }).split('\0');
  for (const file of files.filter((file) => file !== '' && existsSync(join(root, file)))) {
    cpSync(join(root, file), join(folder, file));
  }
  const git = (...args) =>
    run('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', ...args], { cwd: folder });
  git('init', '--quiet');
  git('add', '--all');
  git('commit', '--quiet', '--no-gpg-sign', '--message', 'Snapshot');
  return `git+${pathToFileURL(folder).href}`;
}

test('npm run example works in the checkout', () => assertExampleOutput(run('npm', ['run', 'example'], { cwd: root })));

test('the example works on the installed tarball', () => assertExampleOutput(runExample()));

test('the example works on an install from a git URL', () => {
  assertExampleOutput(runExample({ 'drizzle-hybrid': gitUrl() }));
});

test('the runtime loads by import and by require, with no compiler installed', () => {
  const app = application(
    {
      'names.mjs': `import { createRequire } from 'node:module';
const require = createRequire(import.meta.url);
const kinds = async (name, member) => [typeof (await import(name))[member], typeof require(name)[member]];
console.log(...(await kinds('drizzle-hybrid', 'Model')), ...(await kinds('drizzle-hybrid/testing', 'verify')));`,
    },
    { typescript: undefined, 'ts-patch': undefined, '@types/node': undefined, '@libsql/client': undefined },
  );
  assert.equal(app.run('node', 'names.mjs'), 'function function function function\n');
  assert.equal(existsSync(join(app.installed, 'node_modules/typescript')), false);
});

test.run();
