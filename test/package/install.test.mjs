import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { test } from 'uvu';
import { run } from '../support/command.mjs';
import { folderOutside, readFiles } from '../support/files.mjs';
import { application, pinned } from '../support/packed.mjs';
import { root } from '../support/paths.mjs';
import { typescript7 } from '../toolchains/installs.mjs';

const example = readFiles('fixtures/example', /\.(ts|json|sql)$/);

/** What its package.json asks for, and so no compiler but TypeScript 7. */
const needs = {
  ...pinned('@electric-sql/pglite', '@hono/node-server', 'hono', 'drizzle-kit'),
  typescript: typescript7.typescript,
  'ts-patch': undefined,
};

function assertExampleOutput(output) {
  const answers = new Map(
    [...output.matchAll(/^((?:GET|POST) \S+)\n[^→]*→ (.*)$/gm)].map(([, request, json]) => [request, JSON.parse(json)]),
  );
  const page = (request) => [answers.get(request).items.map(({ id }) => id), answers.get(request).next];
  assert.deepEqual(page('GET /products')[0], [4, 5]);
  assert.deepEqual(page('GET /products?after=NEXT'), [[1, 3], null]);
  assert.match(answers.get('GET /products?sort=dearest&after=NEXT').error, /made for another order/);
  assert.deepEqual(page('GET /products?search=austen&tag=classic'), [[1], null]);
  assert.equal(answers.get('GET /orders/1').total, 3100);
  assert.deepEqual(answers.get('POST /orders/2/pay'), { id: 2, isPaid: true, total: 1500 });
  assert.deepEqual(answers.get('GET /customers?author=Jane%20Austen'), [
    { name: 'Ada Lovelace', orders: 1, spent: 3100 },
  ]);
  assert.deepEqual(answers.get('GET /sales'), [
    { author: 'Jane Austen', copies: 2, revenue: 2800, ofAll: 4600 },
    { author: 'Émile Zola', copies: 1, revenue: 1500, ofAll: 4600 },
    { author: 'Edwin Abbott', copies: 1, revenue: 300, ofAll: 4600 },
  ]);
  assert.match(output, /^select .* from "products" where .*"products"\."stock"/m);
  assert.match(output, /its SQL differ: 0\n$/);
}

function builtExample(dependencies) {
  const app = application(example, { ...needs, ...dependencies });
  app.run('npm', 'run', 'build');
  return app;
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

test('the example works on the installed tarball: it runs, serves, and has all its migrations', async () => {
  const app = builtExample();
  assertExampleOutput(app.run('node', 'dist/main.js'));
  assert.match(app.run('npm', 'run', 'generate'), /No schema changes/);

  const server = spawn(process.execPath, ['dist/serve.js'], { cwd: app.folder, env: { PORT: '0' } });
  try {
    const [said] = await Promise.race([once(server.stdout, 'data'), once(server, 'exit')]);
    const url = /http:\S+/.exec(said)[0];
    assert.equal((await (await fetch(`${url}/3`)).json()).postage, 300);
    assert.equal((await fetch(`${url}/three`)).status, 400);
  } finally {
    server.kill();
  }
});

test('the example works on an install from a git URL', () => {
  assertExampleOutput(builtExample({ 'drizzle-hybrid': gitUrl() }).run('node', 'dist/main.js'));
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
