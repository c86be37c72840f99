import assert from 'node:assert/strict';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import { site } from './site.mjs';
import { assertFollows, eventually, manifest, serving, stack, tsconfig } from './stack.mjs';

for (const bundler of ['--turbopack', '--webpack']) {
  test(`Next.js with ${bundler}`, async () => {
    const app = stack({ ...site('../../src/db'), 'package.json': manifest(['next']) });
    app.init();
    app.assertRefuses('next', 'build', bundler);
    app.run('next', 'build', bundler);
    await serving(app, 'next start -H 127.0.0.1 -p PORT', async (get, log) => {
      await eventually(() => get('/api'), 2, log);
      assert.match(await get('/'), /<b>20<\/b>/);
    });
    await serving(app, `next dev ${bundler} -H 127.0.0.1 -p PORT`, (get, log) =>
      assertFollows(app, () => get('/api'), log),
    );
  });
}

test('a monorepo, with the models in packages/db as source', async () => {
  const web = Object.entries(site('@shop/db')).map(([path, text]) => [`apps/web/${path}`, text]);
  const root = stack(
    {
      ...Object.fromEntries(web),
      'package.json': { private: true, workspaces: ['apps/*', 'packages/*'] },
      'tsconfig.json': { files: [] },
      'apps/web/package.json': { name: 'web', private: true, dependencies: { next: '*', '@shop/db': '*' } },
      'packages/db/package.json': manifest([], { name: '@shop/db', exports: './src/index.ts' }),
      'packages/db/tsconfig.json': tsconfig(),
    },
    'packages/db/src',
  );
  mkdirSync(join(root.folder, 'node_modules/@shop'), { recursive: true });
  symlinkSync('../../packages/db', join(root.folder, 'node_modules/@shop/db'));
  root.init();
  assert.match(root.read('packages/db/tsconfig.json'), /drizzle-hybrid\/language-service/);
  const app = { ...root, folder: join(root.folder, 'apps/web') };
  await serving(app, 'next dev -H 127.0.0.1 -p PORT', (get, log) => assertFollows(root, () => get('/api'), log));
});

test.run();
