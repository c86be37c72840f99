import { createClient } from '@libsql/client';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readFiles } from '../support/files.mjs';
import { application } from '../support/packed.mjs';
import { sideBySide, typescript7 } from './installs.mjs';
import { commonJs, tsconfig } from './shop.mjs';

const sources = readFiles('fixtures/toolchains/kit');
const files = { ...sources, 'tsconfig.json': tsconfig({ rootDir: '.' }, { include: ['schema.ts'] }) };

async function assertMigrates(app, output) {
  assert.ok(existsSync(join(app.folder, 'drizzle')), output);
  const client = createClient({ url: ':memory:' });
  await client.executeMultiple(Object.values(readFiles(join(app.folder, 'drizzle'), /\.sql$/)).join('\n'));
  const insert = (quantity) =>
    client.execute(`insert into lines (price, quantity) values (2.5, ${quantity}) returning total`);
  assert.is((await insert(3)).rows[0].total, 8);
  assert.match(await insert(-1).then(String, String), 'CHECK constraint failed: in_stock');
  client.close();
}

for (const [version, dependencies] of Object.entries({ 0.31: typescript7, '1.0': sideBySide })) {
  test(`drizzle-kit ${version} without the hook is told where it goes`, () => {
    const config = sources['drizzle.config.ts'].replace(/import 'drizzle-hybrid.*/, '');
    const { output } = application({ ...files, 'drizzle.config.ts': config }, dependencies).attempt(
      'drizzle-kit',
      'generate',
    );
    assert.match(output, 'For drizzle-kit, start drizzle.config.ts with');
  });

  for (const [format, manifest] of Object.entries({ 'ES modules': {}, CommonJS: commonJs })) {
    test(`drizzle-kit ${version} generates a migration from definition(), with ${format}`, async () => {
      const app = application({ ...files, ...manifest }, dependencies);
      await assertMigrates(app, app.attempt('drizzle-kit', 'generate').output);
    });
  }

  for (const [format, manifest] of Object.entries({ 'ES modules': {}, CommonJS: commonJs })) {
    test(`drizzle-kit ${version} generates it with the models in other files, with ${format}`, async () => {
      const config = sources['drizzle.config.ts'].replace('./schema.ts', './src/schema.ts');
      const apart = {
        ...readFiles('fixtures/toolchains/apart'),
        'drizzle.config.ts': config,
        'tsconfig.json': tsconfig(),
      };
      const app = application({ ...apart, ...manifest }, dependencies);
      await assertMigrates(app, app.attempt('drizzle-kit', 'generate').output);
    });
  }

  test(`drizzle-kit ${version} fails on a schema that throws`, () => {
    const app = application(
      { ...files, 'schema.ts': `${sources['schema.ts']}\nthrow new Error('broken');` },
      dependencies,
    );
    const { status, output } = app.attempt('drizzle-kit', 'generate');
    assert.is.not(status, 0, output);
    assert.match(output, 'broken');
  });

  test(`drizzle-kit ${version} fails on a hybrid that has no definition`, () => {
    const app = application({ ...files, 'schema.ts': sources['schema.ts'].replace('0.5', 'Date.now()') }, dependencies);
    const { status, output } = app.attempt('drizzle-kit', 'generate');
    assert.is.not(status, 0, output);
    assert.match(output, 'reads the clock');
  });

  test(`drizzle-kit ${version} fails on an invalid hybrid, and writes no migration`, () => {
    const schema = sources['schema.ts'].replace('0.5', 'Math.random()');
    const app = application({ ...files, 'schema.ts': schema }, dependencies);
    const { status, output } = app.attempt('drizzle-kit', 'generate');
    assert.is.not(status, 0);
    assert.match(output, "TS990007: Hybrid 'total'");
    assert.not(
      existsSync(join(app.folder, 'drizzle')) && Object.keys(readFiles(join(app.folder, 'drizzle'), /\.sql$/))[0],
    );
  });
}

test.run();
