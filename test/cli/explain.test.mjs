import { createClient } from '@libsql/client';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { invalid, shop } from '../toolchains/shop.mjs';

const sale = {
  'src/sale.ts': `import { Item } from './models.js';
    import { computed } from './orm.js';
    export class Sale extends Item { @computed override get netPrice() { return this.price / 4; } }`,
};

const labels = (text) => [...text.matchAll(/^-- (\S+) \(SQLite, src\/\w+\.ts:\d+\)$/gm)].map(([, label]) => label);

test('with no argument it explains every hybrid, and with a model that model', () => {
  const app = shop(sale);
  const names = ['netPrice', 'total', 'place', 'légende', 'costsOver'];
  const of = (model) => names.map((name) => `${model}.${name}`);
  const all = app.run('drizzle-hybrid', 'explain');
  assert.equal(labels(all), [...of('Item'), 'Item.inline', ...of('Sale')]);
  assert.match(all, /-- Its setter, in toUpdate:\n[^-]*"price" =/);
  assert.equal(labels(app.run('drizzle-hybrid', 'explain', 'Sale')), of('Sale'));
});

test("the SQL of one member runs, and follows the model's overrides", async () => {
  const app = shop(sale);
  const client = createClient({ url: ':memory:' });
  await client.execute('create table items as select 10 as price, 3 as quantity, 0.25 as discount');
  const args = { limit: 10, settings_shipping: 0 };
  for (const [model, answer] of Object.entries({ Item: 1, Sale: 0 })) {
    const sql = app.run('drizzle-hybrid', 'explain', `${model}.costsOver`);
    const { rows } = await client.execute({ sql: `select\n${sql} as answer from items`, args });
    assert.is(rows[0].answer, answer);
  }
  client.close();
});

test('a oneOf is explained with the overrides of its classes', () => {
  const app = shop({
    ...sale,
    'src/any.ts': `import { oneOf } from 'drizzle-hybrid';
      import { Item } from './models.js';
      import { Sale } from './sale.js';
      export const AnyItem = oneOf(Item, 'name', { sale: Sale });`,
  });
  assert.match(app.run('drizzle-hybrid', 'explain', 'AnyItem.total'), /case\s+when[^]*'sale'[^]*4/);
});

test('an unknown name exits with 2 and lists what there is', () => {
  const app = shop(sale);
  for (const [target, message] of [
    ['Iten', "There is no class with hybrids 'Iten'. Choose from Item, Sale."],
    ['Item.fail', "There is no hybrid 'Item.fail'. Choose from Item.netPrice, "],
  ]) {
    const { status, stderr } = app.attempt('drizzle-hybrid', 'explain', target);
    assert.is(status, 2);
    assert.match(stderr, message, stderr);
  }
});

test('an invalid hybrid exits with 1, and the others are still explained', () => {
  const { status, stdout, stderr } = shop(invalid).attempt('drizzle-hybrid', 'explain', 'Item');
  assert.is(status, 1);
  assert.equal(labels(stdout), ['Item.netPrice', 'Item.total', 'Item.légende', 'Item.inline']);
  assert.equal(stderr.match(/TS\d+/g), ['TS990007', 'TS990012']);
});

test.run();
