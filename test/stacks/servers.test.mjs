import assert from 'node:assert/strict';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import { freePort } from '../support/ports.mjs';
import { assertAnswer, assertFollows, eventually, firstAnswer, manifest, serving, stack, tsconfig } from './stack.mjs';

test('NestJS', async () => {
  const app = stack({
    'package.json': manifest(['@nestjs/cli'], { type: 'commonjs', scripts: { build: 'nest build' } }),
    'nest-cli.json': { sourceRoot: 'src', compilerOptions: { deleteOutDir: true } },
    'tsconfig.json': tsconfig(
      {
        module: 'nodenext',
        moduleResolution: 'nodenext',
        noEmit: false,
        rootDir: 'src',
        outDir: 'dist',
        tsBuildInfoFile: 'dist/build.tsbuildinfo',
        types: ['node'],
        declaration: true,
        incremental: true,
        isolatedModules: true,
        experimentalDecorators: true,
        emitDecoratorMetadata: true,
      },
      { include: ['src'] },
    ),
    'src/main.ts': `import { ClassSerializerInterceptor, Controller, Get, Module, UseInterceptors } from '@nestjs/common';
      import { Expose } from 'class-transformer';
      import { hybrid, hydrate } from 'drizzle-hybrid';
      import { Item } from './db/models';
      import { NestFactory } from '@nestjs/core';
      import { ask } from './db';
      class Shown extends Item { @Expose() @hybrid get half() { return this.price / 2; } }
      @Controller() class Items {
        @Get() get() { return ask().catch(String); }
        @Get('shown') @UseInterceptors(ClassSerializerInterceptor) shown() { return hydrate(Shown, { id: 1, price: 8 }); }
      }
      @Module({ controllers: [Items] }) class App {}
      void NestFactory.create(App).then((app) => app.listen(Number(process.env.PORT), '127.0.0.1'));`,
  });
  app.run('nest', 'build');
  await serving(app, 'node dist/main.js', async (get) => assert.match(await firstAnswer(get), /For NestJS, add/));
  app.init();
  app.assertRefuses('nest', 'build');
  app.run('nest', 'build');
  await serving(app, 'node dist/main.js', async (get) => {
    assertAnswer(await firstAnswer(get));
    assert.deepEqual(JSON.parse(await get('/shown')), { id: 1, price: 8, half: 4 });
  });
  await serving(app, 'nest start --watch', (get, log) => assertFollows(app, get, log));
});

const worker = (from) => `import { drizzle } from 'drizzle-orm/d1';
import { Hono } from 'hono';
import { answer } from '${from}';
import banner from './banner.txt';
export default new Hono<{ Bindings: { DB: never } }>().get('/', async (c) => c.json([banner, await answer(drizzle(c.env.DB)).catch(String)]));
`;

const dev = async () => `wrangler dev --ip 127.0.0.1 --port PORT --inspector-port ${await freePort()}`;

test('a Worker in workerd, on D1', async () => {
  const app = stack({
    'package.json': manifest(['wrangler']),
    'src/index.ts': worker('./db/answer'),
    'src/banner.txt': 'shop',
    'wrangler.jsonc': `{
	// The shop
	"name": "shop",
	"main": "src/index.ts",
	"compatibility_date": "2026-04-01",
	"d1_databases": [{ "binding": "DB", "database_name": "shop", "database_id": "shop" }],
}
`,
  });
  await serving(app, await dev(), async (get) => assert.match(await firstAnswer(get), /For wrangler, make/));
  app.init();
  app.assertRefuses('wrangler', 'deploy', '--dry-run');
  app.run('wrangler', 'deploy', '--dry-run');
  await serving(app, await dev(), (get, log) => assertFollows(app, get, log));
});

test('a Worker whose models are another package, with wrangler.toml', async () => {
  const app = stack(
    {
      'package.json': manifest(['wrangler', '@shop/db']),
      'tsconfig.json': tsconfig({}, { include: ['src'] }),
      'packages/db/package.json': manifest([], { name: '@shop/db', exports: './src/answer.ts' }),
      'packages/db/tsconfig.json': tsconfig(),
      'src/index.ts': worker('@shop/db'),
      'src/banner.txt': 'shop',
      'wrangler.toml': `name = "shop"
main = "src/index.ts" # The entry
compatibility_date = "2026-04-01"

[[d1_databases]]
binding = "DB"
database_name = "shop"
database_id = "shop"
`,
    },
    'packages/db/src',
  );
  mkdirSync(join(app.folder, 'node_modules/@shop'), { recursive: true });
  symlinkSync('../../packages/db', join(app.folder, 'node_modules/@shop/db'));
  app.init();
  await serving(app, await dev(), async (get, log) => {
    await eventually(get, 2, log);
    app.setRate(3);
    await eventually(get, 3, log);
  });
});

test.run();
