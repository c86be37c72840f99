// Totals against the same computed from the instances, and the methods that a column of expressions() has.
import assert from 'node:assert/strict';
import { desc, eq, gt, sql } from 'drizzle-orm';
import { expressions, optional } from 'drizzle-hybrid';
import { inline as suite } from '../support/inline.mjs';
import { alias, on } from '../support/scenarios.mjs';
import { inZone } from '../support/zone.mjs';
import { instancesOf, ROWS, seed, source } from './models.mjs';

const test = suite('totals', source);

const added = (values) => values.reduce((sum, value) => sum + value);
const byCodePoint = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));
const inOrder = (values) => values.toSorted((a, b) => (typeof a === 'string' ? byCodePoint(a, b) : Number(a - b)));

async function prepared(context) {
  const { db, Bill, bills } = context;
  await seed(context);
  const instances = instancesOf(Bill);
  return {
    ...context,
    instances,
    valuesIn: (name) => instances.map((one) => one[name]).filter((value) => value !== null),
    one: async (fields, where) => (await db.select(fields).from(bills).where(where))[0],
  };
}

test('sums and averages of whole numbers and bigints are exact, and have their types', async (context) => {
  const { bill, bills, tripled, valuesIn, one } = await prepared(context);
  for (const name of ['count', 'rank', 'score', 'twice', 'big', 'less', 'charged']) {
    const values = valuesIn(name);
    const [sum, count] = [added(values), values[0].constructor(values.length)];
    assert.deepEqual(await one({ sum: bill[name].sum(), avg: bill[name].avg() }), { sum, avg: sum / count }, name);
  }
  const sum = added(valuesIn('count'));
  assert.deepEqual(await one({ column: expressions(bills).count.sum(), inline: tripled().sum() }), {
    column: sum,
    inline: 3 * sum,
  });
});

test('the least and the greatest of each kind', async (context) => {
  const { bill, valuesIn, one } = await prepared(context);
  const names = 'count rank ratio score third big less at due micro price cost single token label charged fee';
  for (const name of names.split(' ')) {
    const values = inOrder(valuesIn(name));
    assert.deepEqual(
      await one({ min: bill[name].min(), max: bill[name].max() }),
      { min: values[0], max: values.at(-1) },
      name,
    );
  }
  const { min, max } = await one({ min: bill.amount.min(), max: bill.amount.max() });
  assert.deepEqual([min, max.replace('.00', '')], ['-0.07', '10']);
});

test('of no rows the sum is 0, and the others are null', async (context) => {
  const { bill, one } = await prepared(context);
  for (const [name, zero] of Object.entries({ score: 0, third: 0, price: 0, big: 0n, amount: '0' })) {
    const key = bill[name];
    const { sum, ...rest } = await one({ sum: key.sum(), avg: key.avg(), min: key.min(), max: key.max() }, sql`1 = 0`);
    assert.equal(sum === '0.00' ? '0' : sum, zero, name);
    assert.deepEqual(rest, { avg: null, min: null, max: null }, name);
  }
});

test(
  'decimals are exact to the digit, past the precision of their column',
  async (context) => {
    const { db, bill, bills, one } = await prepared(context);
    await db.update(bills).set({ amount: '9999999999999999999999.99' }).where(eq(bills.id, ROWS[2].id));
    const totals = {
      amount: bill.amount.sum(),
      mean: bill.amount.avg(),
      price: bill.price.sum(),
      cost: bill.cost.sum(),
      meanPrice: bill.price.avg(),
      byHand: bill.byHand.sum(),
      rounded: sql`round(${bill.price.sum()}, 1)`.mapWith(Number),
    };
    const { mean, ...rest } = await one(totals);
    assert.match(mean, /^476190476190476190479\.85285714285714285\d+$/);
    assert.deepEqual(rest, {
      amount: '10000000000000000000076.91',
      price: 6_000_005.94,
      cost: 6_000_005.94,
      meanPrice: 250_000.2475,
      byHand: 18_000_017.82,
      rounded: 6_000_005.9,
    });
  },
  on('pg', 'mysql'),
);

test('in having, orderBy and a subquery', async (context) => {
  const { db, bill, bills, instances } = await prepared(context);
  const states = ['draft', 'paid', 'sent'];
  const of = (state, name) =>
    instances.filter((one) => one.state === state && one[name] !== null).map((one) => one[name]);
  const groups = () => db.select({ state: bills.state }).from(bills).groupBy(bills.state);
  const passing = async (test) => (await groups().having(test)).map(({ state }) => state).sort();

  const cases = [
    [bill.score.sum(), (state) => added(of(state, 'score'))],
    [bill.score.avg(), (state) => added(of(state, 'score')) / of(state, 'score').length],
    [bill.less.sum(), (state) => added(of(state, 'less'))],
    [bill.due.min(), (state) => inOrder(of(state, 'due'))[0]],
    [bill.price.max(), (state) => Math.max(...of(state, 'price'))],
  ];
  for (const [total, ofState] of cases) {
    const [least] = inOrder(states.map(ofState));
    const above = states.filter((state) => ofState(state) > least);
    assert.ok(above.length > 0, total.label);
    assert.deepEqual(await passing(total.gt(least)), above, total.label);
    assert.deepEqual(await passing(gt(total, least)), above, total.label);
    assert.equal((await passing(total.eq(least))).length, 3 - above.length, total.label);
    const sorted = (await groups().orderBy(desc(total))).map(({ state }) => ofState(state));
    assert.deepEqual(sorted, inOrder(sorted).reverse(), total.label);
  }

  // The sums are 20.20, 20.20 and 36.52, which are all less than '9' as text.
  assert.deepEqual(await passing(bill.amount.sum().gt('9')), states);
  assert.deepEqual(await passing(gt(bill.amount.sum(), '30')), ['sent']);
  assert.deepEqual(await passing(bill.amount.sum().between('30', '100')), ['sent']);

  const inner = db
    .select({ big: bill.big.sum().as('total') })
    .from(bills)
    .as('inner');
  assert.deepEqual(await db.select().from(inner), [{ big: added(instances.map(({ big }) => big)) }]);
});

test('over a window, and inside one', async (context) => {
  const { db, bill, bills, instances, valuesOf } = await prepared(context);
  const byId = sql`order by ${bills.id}`;
  const soFar = (name, total) => instances.map((_, i) => total(instances.slice(0, i + 1).map((one) => one[name])));
  assert.deepEqual(await valuesOf(bills, bill.score.sum().over(byId)), soFar('score', added));
  assert.deepEqual(
    await valuesOf(bills, bill.big.avg().over(byId)),
    soFar('big', (values) => added(values) / BigInt(values.length)),
  );
  assert.deepEqual(
    await valuesOf(bills, bill.due.max().over(byId)),
    soFar('due', (values) => inOrder(values).at(-1)),
  );

  const total = bill.count.sum();
  const fields = { total, all: total.sum().over(), place: sql`rank() over (order by ${total} desc)`.mapWith(Number) };
  const rows = await db.select(fields).from(bills).groupBy(bills.open).orderBy(desc(total));
  const all = added(instances.map(({ count }) => count));
  assert.deepEqual(rows, [
    { total: all - rows[1].total, all, place: 1 },
    { total: added(instances.filter(({ open }) => open).map(({ count }) => count)), all, place: 2 },
  ]);
});

test('of a relation, and on the missing side of a join', async (context) => {
  const { db, bill, bills, client, clients, instances } = await prepared(context);
  const sums = [1, 2, 3, 4].map((id) =>
    added([0, ...instances.filter((one) => one.clientId === id).map((one) => one.count)]),
  );
  assert.deepEqual(await db.select({ sum: client.units.sum(), max: client.units.max() }).from(clients), [
    { sum: added(sums), max: Math.max(...sums) },
  ]);
  const rows = await db
    .select({ sum: optional(bill).count.sum() })
    .from(clients)
    .leftJoin(bills, eq(bills.clientId, clients.id))
    .groupBy(clients.id)
    .orderBy(clients.id);
  assert.deepEqual(
    rows.map(({ sum }) => sum),
    sums,
  );
});

test(
  'grouping by a getter in local time needs no alias',
  (context) =>
    inZone('Europe/Paris', async () => {
      const { db, bill, bills, instances } = await prepared(context);
      for (const name of ['month', 'monthStart']) {
        const fields = { key: bill[name], sum: bill.count.sum() };
        const rows = await db.select(fields).from(bills).groupBy(bill[name]).orderBy(bill[name]);
        const expected = rows.map(({ key }) => ({
          key,
          sum: added(instances.filter((one) => +one[name] === +key).map(({ count }) => count)),
        }));
        assert.equal(rows.length, 3);
        assert.deepEqual(rows, expected);
      }
    }),
  on('pg'),
);

test('the forms that the guide to reports gives for all databases', async (context) => {
  const { db, bill, bills, times, instances } = await prepared(context);
  const away = bill.distance(1).as('away');
  const groups = await db.select({ away, sum: bill.count.sum() }).from(bills).groupBy(away).orderBy(away);
  assert.deepEqual(groups, [
    { away: 1, sum: 20 },
    { away: 2, sum: -5 },
    { away: 1_999_999, sum: 8_000_000 },
  ]);

  const byScore = db.select({ max: bill.score.max() }).from(bills).groupBy(bill.score);
  assert.deepEqual(await byScore.having(bill.score.min().eq(7)), [{ max: 7 }]);

  const [fine, coarse] = times().map((time) => db.select({ time: time.as('moment') }).from(bills));
  const union = await fine.unionAll(coarse).orderBy(sql`moment`);
  assert.deepEqual(
    union.map(({ time }) => time),
    inOrder(instances.flatMap(({ at, micro }) => [+at, +micro])),
  );
});

test("a column or a stored hybrid is the table's own column, with the methods of a hybrid", async (context) => {
  const { db, dialect, Bill, Rounded, bill, bills, instances, idsWhere } = await prepared(context);
  const ids = (test) => instances.filter(test).map(({ id }) => id);
  assert.equal(bill.twice, bills.twice);
  assert.ok(!Object.keys(bills.twice).includes('sum'));
  assert.deepEqual(
    await idsWhere(bills, bill.twice.between(-2.5, 0)),
    ids(({ twice }) => twice <= 0),
  );
  assert.deepEqual(
    await idsWhere(bills, bill.rank.ne(1)),
    ids(({ rank }) => rank !== 1),
  );
  assert.deepEqual(
    await idsWhere(bills, bill.name.in(['a', null])),
    ids(({ name }) => name === 'a' || name === null),
  );
  assert.deepEqual(
    await idsWhere(bills, expressions(Rounded).twice.eq(2)),
    ids(({ twice }) => twice === -2),
  );
  assert.deepEqual(await idsWhere(bills, bill.twice.eq(2)), []);

  const others = alias(dialect, bills, 'others');
  assert.deepEqual(
    await idsWhere(others, expressions(Bill, others).twice.eq(4)),
    ids(({ twice }) => twice === 4),
  );
  const some = db.select({ id: bill.id, count: bill.count }).from(bills).where(bill.count.lt(0)).as('some');
  assert.deepEqual(await db.select({ sum: expressions(bills, some).count.sum() }).from(some), [{ sum: -5 }]);
});

test("a composite's parts may be named like totals", async (context) => {
  const { bill, bills, valuesIn, valuesOf, one } = await prepared(context);
  assert.deepEqual(await valuesOf(bills, bill.range.min), valuesIn('count'));
  assert.deepEqual(await one({ max: bill.range.max.max() }), { max: 24 });
});

test.instances('what has no total is named', ({ bill }) => {
  assert.throws(() => bill.label.sum(), /Bill.label has no sum\(\)/);
  assert.throws(() => bill.at.avg(), /'at' has no avg\(\)/);
  assert.throws(() => bill.fee.sum(), /'fee' has no sum\(\).*inline/);
  assert.throws(() => bill.isLarge.max(), /Bill.isLarge has no max\(\)/);
  assert.throws(() => bill.both.min(), /Bill.both has no min\(\)/);
  assert.throws(() => bill.range.sum(), /Bill.range has no sum\(\)/);
});

test.run();
