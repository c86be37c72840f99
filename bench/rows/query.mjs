import assert from 'node:assert/strict';
import { filters, handWritten, page, SKU } from '../support/conditions.mjs';
import { compare, time } from '../support/measure.mjs';
import { loadShop, openDatabases, seed } from '../support/shop.mjs';

function queriesOn(db, shop) {
  const [indexed, , aggregate] = filters;
  const filtered =
    ({ table, where }) =>
    (t) =>
      db.select({ id: shop[table].id }).from(shop[table]).where(where(t));
  return [
    ['a getter', shop.order, (t) => page(db, shop, t)],
    ['a method with arguments', shop.order, filtered(indexed)],
    ['a relation aggregate', shop.customer, filtered(aggregate)],
    ['inline', shop, filtered({ table: 'customers', where: (t) => t.hasOrdered(SKU, 1) }), 1.3],
  ];
}

export default async function* () {
  const { opened, remarks } = await openDatabases();
  yield* remarks;
  const shops = await loadShop(opened.map(({ dialect }) => dialect));
  for (const database of opened) {
    const { name, dialect, db } = database;
    await seed(database, shops[dialect], 10_000);
    const { exact } = handWritten(dialect, shops[dialect]);
    for (const [what, derived, query, limit = 1.15] of queriesOn(db, shops[dialect])) {
      const answer = async (t) => (await query(t)).sort((a, b) => a.id - b.id);
      assert.notEqual((await answer(derived)).length, 0);
      assert.deepEqual(await answer(derived), await answer(exact));
      const sides = { ours: () => query(derived).toSQL(), hand: () => query(exact).toSQL() };
      const { ours, hand } = await time(sides, { rounds: 201, warmUp: 100, repeat: 50 });
      yield compare(`toSQL() with ${what}, ${name}`, 'a sql template', ours, hand, { limit });
    }
  }
}
