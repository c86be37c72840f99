import assert from 'node:assert/strict';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import { assertFollows, eventually, manifest, serving, stack, tsconfig } from './stack.mjs';

const OPTIONS = {
  target: 'es2017',
  lib: ['dom', 'esnext'],
  jsx: 'react-jsx',
  isolatedModules: true,
  plugins: [{ name: 'next' }],
};

const site = (db) => ({
  'tsconfig.json': tsconfig(OPTIONS, { include: ['next-env.d.ts', '**/*.ts', '**/*.tsx'], exclude: ['node_modules'] }),
  'next.config.ts': `import type { NextConfig } from "next";

// The packages are installed in a folder above.
const root = process.cwd().replace(/\\/app-.*/, "");

const nextConfig: NextConfig = { turbopack: { root }, outputFileTracingRoot: root };

export default nextConfig;
`,
  'app/layout.tsx':
    'export default function Layout({ children }: { children: React.ReactNode }) { return <html><body>{children}</body></html>; }',
  'app/api/route.ts': `import { ask } from '${db}';
    export const dynamic = 'force-dynamic';
    export const GET = async () => Response.json(await ask());`,
  'app/total.tsx': `'use client';
    export const Total = ({ item }: { item: { total: number } }) => <b>{item.total}</b>;`,
  'app/page.tsx': `import { ask } from '${db.replace('../', '')}';
    import { Total } from './total';
    export default async function Page() { return <Total item={(await ask()).items[0]} />; }`,
});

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
