import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { application } from '../support/packed.mjs';
import { root } from '../support/paths.mjs';

const read = (path) => readFileSync(join(root, path), 'utf8');

test('--version prints the version, and --help the text that the docs show', () => {
  const app = application({});
  assert.is(app.run('drizzle-hybrid', '--version'), `${JSON.parse(read('package.json')).version}\n`);
  const help = app.run('drizzle-hybrid', 'check', '-h');
  assert.match(help, /^Usage: drizzle-hybrid/);
  assert.ok(read('docs/toolchains.md').includes(help), 'docs/toolchains.md does not show the help text');
});

const misuses = [
  [[], 'No command was given'],
  [['chek'], "Unknown command 'chek'"],
  [['check', '--fix'], "Unknown option '--fix'"],
  [['check', 'src'], "Unexpected argument 'src'"],
  [['check', '-p'], '--project <value>'],
  [['check', '--max-warnings', 'few'], "--max-warnings takes a whole number, not 'few'"],
  [['explain', '--json'], '--json is an option of check'],
  [['init'], 'There is no tsconfig.json'],
  [['check', '-p', 'nowhere'], 'nowhere does not exist'],
  [['check', '-p', 'empty'], 'empty/tsconfig.json includes no files'],
  [['check', '-p', 'broken.json'], 'broken.json(1,22): error TS'],
  [['check', '-p', 'orphan.json'], 'lost.json'],
  [['init', '-p', 'broken.json'], 'broken.json:1 is not valid JSON'],
  [['init', '-p', 'orphan.json'], "extends './lost.json', which cannot be found"],
  [['init', '-p', 'latin.json'], 'latin.json is not in UTF-8'],
  [['init', '-p', 'circle.json'], 'circle.json extends itself'],
  [['init', '-p', 'plugins.json'], '"plugins" in plugins.json must be an array'],
];

for (const [args, message] of misuses) {
  test(`drizzle-hybrid ${args.join(' ')} exits with 2: ${message}`, () => {
    const app = application({
      'empty/tsconfig.json': {},
      'broken.json': '{ "compilerOptions": ',
      'orphan.json': { extends: './lost.json' },
      'latin.json': Buffer.from('// café\n{}', 'latin1'),
      'circle.json': { extends: './circle.json' },
      'plugins.json': { compilerOptions: { plugins: {} } },
    });
    const { status, stdout, stderr } = app.attempt('drizzle-hybrid', ...args);
    assert.is(status, 2);
    assert.is(stdout, '');
    assert.match(stderr, message, stderr);
    assert.not.match(stderr, /^\s+at /m);
  });
}

test.run();
