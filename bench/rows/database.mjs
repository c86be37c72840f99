import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import { hydrate } from 'drizzle-hybrid';
import { count, eq, lt, sql, sum } from 'drizzle-orm';
import { filters, handWritten } from '../support/conditions.mjs';
import { compare, elapsed, time } from '../support/measure.mjs';
import { scaled } from '../support/options.mjs';
import { loadShop, openDatabases, seed, versionOf } from '../support/shop.mjs';

const COUNT = scaled(1_000_000);

const SCHEDULES = {
  'indexed filter': { rounds: 21, warmUp: 10, repeat: 10 },
  scan: { rounds: 15, seldom: ['obvious'] },
  'relation aggregate': { rounds: 7, seldom: ['obvious', 'join'] },
};

/** How many rows match, and the sum of their ids. So little comes back that the time is the database's. */
const summary = (db, id, from) => db.select({ rows: count(), ids: sum(id).mapWith(Number) }).from(from);

/** The relation aggregate as a join, which is the other way to write it by hand. */
function joined(db, { customers, orders }) {
  const few = db
    .select({ id: customers.id })
    .from(customers)
    .leftJoin(orders, eq(orders.customerId, customers.id))
    .groupBy(customers.id)
    .having(lt(sql`coalesce(sum(${orders.quantity}), 0)`, 70))
    .as('few');
  return summary(db, few.id, few);
}

async function indexesOf({ dialect, rows }, query) {
  const plan = await rows(sql`${sql.raw(dialect === 'sqlite' ? 'explain query plan' : 'explain')} ${query.getSQL()}`);
  const text = plan.map((step) => (dialect === 'mysql' ? step.key : Object.values(step).join(' '))).join(' ');
  return [...new Set(text.match(/\b\w+_(sku|customer|pkey)\b|\bPRIMARY\b/g))].sort().join(', ') || 'no index';
}

/** Loading the orders takes so long that it is done once, and its time is counted for each filter. */
async function filterInJavaScript(db, { orders, customers, Order, Customer }) {
  const start = elapsed();
  const rows = await db.select().from(orders);
  const loading = elapsed() - start;
  async function withOrders() {
    const owners = new Map((await db.select().from(customers)).map((row) => [row.id, { ...row, orders: [] }]));
    for (const row of rows) owners.get(row.customerId).orders.push(row);
    return hydrate(Customer, [...owners.values()]);
  }
  const results = new Map();
  for (const filter of filters) {
    const before = elapsed();
    const kept = (filter.table === 'orders' ? hydrate(Order, rows) : await withOrders()).filter(filter.keep);
    const ms = loading + elapsed() - before;
    results.set(filter, { ms, answer: [{ rows: kept.length, ids: kept.reduce((ids, { id }) => ids + id, 0) }] });
  }
  return results;
}

async function* measure(database, shop) {
  const { db, dialect } = database;
  const { exact, obvious } = handWritten(dialect, shop);
  const loaded = await filterInJavaScript(db, shop);
  for (const filter of filters) {
    const table = shop[filter.table];
    const related = filter.table === 'customers';
    const query = (t) => () => summary(db, table.id, table).where(filter.where(t));
    const sides = { ours: query(related ? shop.customer : shop.order), exact: query(exact), obvious: query(obvious) };
    if (related) sides.join = () => joined(db, shop);

    const { ms, answer } = loaded.get(filter);
    assert.notEqual(answer[0].rows, 0);
    for (const name of Object.keys(sides).filter((side) => side !== 'obvious'))
      assert.deepEqual(await sides[name](), answer, `${name} and the getter disagree on the ${filter.name}`);
    const wrong = !isDeepStrictEqual(await sides.obvious(), answer);
    const [ourIndexes, theirIndexes] = [
      await indexesOf(database, sides.ours()),
      await indexesOf(database, sides.exact()),
    ];

    const samples = await time(sides, { warmUp: 0, ...SCHEDULES[filter.name], clock: elapsed });
    const work = `${database.name}, ${filter.name}`;
    const same = ourIndexes === theirIndexes;
    const note = same ? `both use ${ourIndexes}` : `uses ${theirIndexes}, ours ${ourIndexes}`;
    const result = compare(work, 'exact SQL', samples.ours, samples.exact, { limit: 1.1, note });
    yield { ...result, holds: result.holds && same };
    if (related) yield compare(work, 'exact SQL as a join', samples.ours, samples.join);
    yield compare(work, 'obvious SQL', samples.ours, samples.obvious, { note: wrong ? 'wrong rows' : undefined });
    yield compare(work, 'filtering in JavaScript', samples.ours, [ms]);
  }
}

export default async function* () {
  const { opened, remarks } = await openDatabases();
  yield* remarks;
  const shops = await loadShop(opened.map(({ dialect }) => dialect));
  for (const database of opened) {
    await seed(database, shops[database.dialect], COUNT);
    yield `${database.name} ${await versionOf(database)}: ${COUNT.toLocaleString('en-US')} orders`;
    yield* measure(database, shops[database.dialect]);
  }
}
