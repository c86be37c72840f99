// After any edit, what the compiler leaves on disk and reports is what a clean build would.
import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import { application, pluginEntry } from '../support/packed.mjs';
import { start } from '../support/watcher.mjs';
import { assertAsClean, cleanBuilds, MODELS } from './clean-builds.mjs';
import { editSequence } from './edits.mjs';
import { tsconfig } from './project.mjs';

const outputsOf = (app) => MODELS.map((name) => app.read(`dist/${name}.js`));
const stampsOf = (app) => MODELS.map((name) => statSync(join(app.folder, `dist/${name}.js`)).mtimeMs);

/** Of a referenced project a clean build gets the declarations, as the application does. */
const asBuilt = (app, files) =>
  Object.fromEntries(
    Object.entries(files).map(([path, text]) => {
      const declarations = path.replace(/^lib\/src\/(\w+)\.ts$/, 'lib/dist/$1.d.ts');
      return declarations === path ? [path, text] : [declarations, app.read(declarations)];
    }),
  );

/** `build` gives what the compiler printed. */
async function followEdits(app, edits, build) {
  await build();
  const steps = [];
  for (const { name, changed, files } of edits) {
    const before = stampsOf(app);
    app.write(changed);
    steps.push({ name, printed: await build(), outputs: outputsOf(app), files: asBuilt(app, files) });
    if (name === 'unrelated') assert.deepEqual(stampsOf(app), before, 'an unrelated edit compiled the models');
  }
  assertAsClean(steps, cleanBuilds(steps.map(({ files }) => files)));
}

const withoutNodeTypes = (options, rest) => tsconfig({ types: [], ...options }, rest);
const plainEntry = { plugins: [{ transform: pluginEntry.transform }] };

for (const [seed, title, options, without] of [
  [1, 'incremental', { incremental: true }],
  [2, 'incremental with isolatedModules', { incremental: true, isolatedModules: true }],
  // The compiler calls a plain entry only when it has a file to emit, and an installed package has none.
  [3, 'incremental with the plain entry', { incremental: true, isolatedModules: true, ...plainEntry }, ['packaged']],
]) {
  test(`${title} follows seeded edits`, async () => {
    const { start: files, edits } = editSequence(seed, { without });
    const app = application({ ...files, 'tsconfig.json': withoutNodeTypes(options) });
    await followEdits(app, edits, () => app.attempt('tspc').output);
  });
}

for (const [seed, options] of [
  [4, {}],
  [5, { isolatedModules: true }],
]) {
  test(`--watch follows seeded edits, with ${JSON.stringify(options)}`, async () => {
    const { start: files, edits } = editSequence(seed);
    const app = application({ ...files, 'tsconfig.json': withoutNodeTypes(options) });
    const watcher = start(app, 'tspc', '--watch', '--preserveWatchOutput', '--pretty', 'false');
    const build = async () => (await watcher.until('a build', (line) => line.includes('Watching for'))).join('\n');
    await followEdits(app, edits, build).finally(watcher.stop);
  });
}

test('-b follows seeded edits across projects', async () => {
  // -b judges a project by the dates of its own files and references, so it does not start for an installed package.
  const { start: files, edits } = editSequence(6, { lib: 'lib/src', from: '../lib/dist', without: ['packaged'] });
  const app = application({
    ...files,
    'lib/tsconfig.json': withoutNodeTypes({ composite: true }),
    'tsconfig.json': withoutNodeTypes({ incremental: true }, { references: [{ path: 'lib' }] }),
  });
  await followEdits(app, edits, () => app.attempt('tspc', '-b').output);
});

test('-b gives the right SQL for a constant two references away, though it does not compile the model again', () => {
  const project = (folder, reference) => ({
    [`${folder}/tsconfig.json`]: withoutNodeTypes(
      { composite: true },
      { references: reference ? [{ path: reference }] : [] },
    ),
  });
  const rate = (tax) => ({ 'rate/src/rate.ts': `export const TAX = ${tax};\nexport enum Level { Low = ${tax} }` });
  const app = application({
    ...project('rate'),
    ...project('tax', '../rate'),
    ...project('.', 'tax'),
    ...rate(2),
    'tax/src/tax.ts': `export * from '../../rate/dist/rate.js';`,
    'src/main.ts': `import { Model, expressions, hybrid } from 'drizzle-hybrid';
      import { drizzle } from 'drizzle-orm/libsql';
      import { integer, sqliteTable } from 'drizzle-orm/sqlite-core';
      import { Level, TAX } from '../tax/dist/tax.js';
      const items = sqliteTable('items', { n: integer().notNull() });
      class Item extends Model(items) { @hybrid get taxed() { return this.n + TAX * Level.Low; } }
      const db = drizzle(':memory:');
      await db.$client.executeMultiple('create table items (n); insert into items values (1)');
      export const [{ taxed }] = await db.select({ taxed: expressions(Item).taxed }).from(items);`,
  });
  const built = () => {
    app.run('tspc', '-b');
    return app.run('node', '--input-type=module', '-e', `console.log((await import('./dist/main.js')).taxed)`).trim();
  };
  assert.equal(built(), '5');
  app.write(rate(5));
  assert.equal(built(), '26');
});

test('tspc after a plain tsc compiles the models', () => {
  const { start: files } = editSequence(7);
  const app = application({ ...files, 'tsconfig.json': withoutNodeTypes({ incremental: true }) });
  app.run('tsc');
  app.run('tspc');
  assert.deepEqual(outputsOf(app), cleanBuilds([files])[0].outputs);
});

test('a changed option of the type checker compiles the models again', () => {
  const { start: files } = editSequence(8);
  const app = application({ ...files, 'tsconfig.json': withoutNodeTypes({ incremental: true }) });
  app.run('tspc');
  const before = stampsOf(app);
  app.run('tspc', '--noUncheckedIndexedAccess');
  assert.ok(stampsOf(app).every((stamp, i) => stamp > before[i]));
});

test.run();
