import assert from 'node:assert/strict';
import { test } from 'uvu';
import { application } from '../support/packed.mjs';
import { DRIZZLE_1 } from '../toolchains/installs.mjs';

const MAIN = `
import { LibsqlClient } from '@effect/sql-libsql';
import { Model, hydrate, relation, saveOrder } from 'drizzle-hybrid';
import { verify } from 'drizzle-hybrid/testing';
import { makeWithDefaults } from 'drizzle-orm/effect-libsql';
import { integer, sqliteTable } from 'drizzle-orm/sqlite-core';
import { Effect } from 'effect';

const items = sqliteTable('items', { id: integer().primaryKey(), owner: integer(), at: integer() });
class Item extends Model(items) {
  @relation(() => Item, { on: { id: 'owner' }, position: 'at' }) accessor items!: Item[];
}

const db = await Effect.runPromise(makeWithDefaults().pipe(Effect.provide(LibsqlClient.layer({ url: ':memory:' }))));
const list = hydrate(Item, { id: 1, items: [{ id: 2, owner: 1, at: 0 }] }).items;
for (const run of [() => saveOrder(db as never, list), () => verify(db, Item)]) {
  await Promise.resolve().then(run as () => unknown).then(() => console.log('ran'), (error) => console.log(error.message));
}
`;

test('saveOrder and verify refuse an Effect driver', () => {
  const dependencies = { 'drizzle-orm': DRIZZLE_1, effect: '4.2.1', '@effect/sql-libsql': '4.2.1', tsx: '4' };
  const app = application(
    { 'main.ts': MAIN, 'tsconfig.json': { compilerOptions: { target: 'es2022' } } },
    dependencies,
  );
  assert.match(app.run('tsx', 'main.ts'), /saveOrder\(\) cannot run the queries[^]*verify\(\) cannot run the queries/);
});

test.run();
