// What happens over an editing session: edits, cancellation, faults and settings.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { test } from 'uvu';
import { pluginEntry } from '../support/packed.mjs';
import { edited, onEachVersion, sources } from './app.mjs';
import { project, tsconfig } from './project.mjs';
import { startServer } from './tsserver.mjs';

const summary = async (server, path) => (await server.diagnostics(path)).map(({ code, text }) => `${code} ${text}`);
const localTime = edited('models.ts', 'this.duration > 7', 'this.bookedAt.toLocaleDateString() > "7"');

onEachVersion('a session', (test) => {
  test('diagnostics follow a table in another file', async ({ server }) => {
    await server.open(edited('tables.ts', 'y1: integer()', 'y1: text()'));
    assert.ok((await summary(server, 'models.ts')).includes("990107 'y1'"));
    await server.open(sources);
    assert.deepEqual(await summary(server, 'models.ts'), []);
  });

  test('and a decorator in another file', async ({ server }) => {
    await server.open(edited('models.ts', '@hybrid\n  covers', 'covers'));
    assert.deepEqual(await summary(server, 'queries.ts'), ['990201 covers']);
  });

  test("a member that does not parse gets TypeScript's error alone, and the others keep theirs", async ({ server }) => {
    await server.open({ 'models.ts': localTime['models.ts'].replace('this.minutes > 30', 'this.minutes >') });
    assert.equal((await server.at('syntacticDiagnosticsSync', 'models.ts', 0)).length, 1);
    assert.deepEqual(await summary(server, 'models.ts'), ['990012 toLocaleDateString']);
  });

  test("a missing import gets TypeScript's errors alone", async ({ server }) => {
    for (const [from, to] of [
      ["'./tables.js'", "'./missing.js'"],
      ["'drizzle-hybrid'", "'drizzle-hybird'"],
      ['{ Model, ', '{ '],
      [' hybrid,', ''],
    ]) {
      await server.open(edited('models.ts', from, to));
      const found = await server.diagnostics('models.ts');
      assert.ok(found.length > 0, from);
      assert.deepEqual(
        found.filter(({ code }) => code > 990000),
        [],
        from,
      );
    }
  });

  test('a request that is cancelled once TypeScript has answered stops, and the next is right', async ({
    server,
    app,
  }) => {
    await server.open(localTime);
    for (const [command, where] of [
      ['semanticDiagnosticsSync', 0],
      ['quickinfo', 'get dur|ation'],
    ]) {
      writeFileSync(`${app.folder}/cancel-late`, server.cancellationFile());
      assert.deepEqual(await server.at(command, 'models.ts', where), { canceled: true });
    }
    assert.deepEqual(await summary(server, 'models.ts'), ['990012 toLocaleDateString']);
  });

  test("a fault in the plugin is logged, and TypeScript's answer stands", async ({ server }) => {
    await server.open({ 'scratch.ts': 'export const faultInChecker = 1;' });
    const { displayString } = await server.at('quickinfo', 'scratch.ts', 'fault|InChecker');
    assert.equal(displayString, 'const faultInChecker: 1');
    assert.match(server.log(), /drizzle-hybrid: failed in .*scratch\.ts: TypeError: a fault on purpose/);
  });
});

const warned = `
import { Model, hybrid } from 'drizzle-hybrid';
import { integer, sqliteTable, text } from 'drizzle-orm/sqlite-core';
export class Post extends Model(sqliteTable('posts', { id: integer().notNull(), title: text().notNull() })) {
  @hybrid get lower() { return this.title.toLowerCase(); }
  @hybrid get limit() { return this.id > 0 ? 1 : Infinity; }
  @hybrid get lucky() { return Math.random(); }
}`;

test('the plugin entry turns off warnings by code or name, but not errors', async () => {
  const config = (ignore) => tsconfig({}, [{ ...pluginEntry, ignore }]);
  const ignores = { code: [990301, 990007], name: ['infinity-is-null'], text: ['TS990301', 'TS990302'] };
  const files = Object.entries(ignores).flatMap(([folder, ignore]) => [
    [`${folder}/tsconfig.json`, config(ignore)],
    [`${folder}/post.ts`, warned],
  ]);
  const server = startServer(project('6.0', Object.fromEntries(files)));
  await server.open(Object.fromEntries(files.filter(([path]) => path.endsWith('.ts'))));
  assert.deepEqual(await summary(server, 'code/post.ts'), ['990302 Infinity', '990007 random']);
  assert.deepEqual(await summary(server, 'name/post.ts'), ['990301 toLowerCase', '990007 random']);
  assert.deepEqual(await summary(server, 'text/post.ts'), ['990007 random']);
  await server.stop();
});

test('a TypeScript that ts-patch has patched shows each finding once', async () => {
  // A copy of its own, since the install is shared.
  const app = project('6.0', { 'post.ts': warned });
  app.run(
    'node',
    '-e',
    "fs.cpSync(process.argv[1], 'node_modules/typescript', { recursive: true })",
    `${app.installed}/node_modules/typescript`,
  );
  app.run('ts-patch', 'install', '--dir', 'node_modules/typescript');
  const server = startServer(app, { script: `${app.folder}/node_modules/typescript/lib/tsserver.js` });
  await server.open({ 'post.ts': warned });
  assert.deepEqual(await summary(server, 'post.ts'), ['990301 toLowerCase', '990302 Infinity', '990007 random']);
  // The transformer did run there: it prints warnings as it does in a build.
  await server.stop();
  assert.match(server.errors(), /warning TS990301/);
});

test.run();
