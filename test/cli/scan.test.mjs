import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { application } from '../support/packed.mjs';

const tsconfig = { compilerOptions: { strict: true, module: 'nodenext', skipLibCheck: true, types: [] } };

const shop = {
  'packages/db/tsconfig.json': tsconfig,
  'packages/db/schema.ts': `import { integer, sqliteTable } from 'drizzle-orm/sqlite-core';
    export const items = sqliteTable('items', { price: integer().notNull(), stock: integer().notNull() });`,
  'apps/web/tsconfig.json': { ...tsconfig, extends: '@not-installed/tsconfig' },
  'apps/web/rules.ts': `import type { items } from '../../packages/db/schema.js';
    type Item = typeof items.$inferSelect;
    export const inStock = (item: Item) => item.stock > 0;
    export const tag = (item: Item) => item.price.toLocaleString();`,
};

test('scan needs no set-up, and reads the projects of a workspace from its root', () => {
  const { status, stdout, stderr } = application(shop).attempt('drizzle-hybrid', 'scan', '--sql');
  assert.is(status, 0);
  assert.match(stderr, 'apps/web/tsconfig.json has errors, so some types may be missing');
  assert.equal(stdout.trimEnd().split('\n'), [
    'yes  inStock (items), apps/web/rules.ts:3',
    '     ("stock" > 0)',
    'no   tag (items), apps/web/rules.ts:4',
    "     It calls toLocaleString(), which depends on the process's language. Use toFixed(). (TS990002, apps/web/rules.ts:4)",
    '',
    '1 table. Of 2 functions on their rows, 1 compiles.',
  ]);
});

test('scan says why it may have found no table', () => {
  const app = application({ 'tsconfig.json': tsconfig, 'main.ts': 'export const one = 1;' });
  assert.match(app.run('drizzle-hybrid', 'scan'), /^Found no table. Install the project's packages/);
});

test.run();
