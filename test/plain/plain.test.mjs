// An application with no classes: its functions on plain rows, and the relations that Drizzle has been told of.
import assert from 'node:assert/strict';
import { eq, getTableColumns, not, sql } from 'drizzle-orm';
import { expressions, hydrate, inline, Model, models, optional, toPlain, toUpdate } from 'drizzle-hybrid';
import { verify } from 'drizzle-hybrid/testing';
import { isDrizzle1 } from '../support/drizzle-version.mjs';
import { inline as suite } from '../support/inline.mjs';
import { PLAIN, seed } from './schema.mjs';

const test = suite('plain rows', PLAIN, { options: { declaration: true } });

const relational = ({ database, declared }) =>
  database.connect(isDrizzle1 ? { relations: declared } : { schema: declared });

test("a function's SQL gives its answer, whatever its parameter is declared as", async (context) => {
  const { invoices, ofTable, rowsOf, valuesOf, idsWhere } = context;
  await seed(context);
  const rows = await rowsOf(invoices);
  for (const [value, fn] of [1, 2].flatMap((id) => ofTable({ id, isAdmin: id === 2 }))) {
    const expected = rows.map((row) => fn(row));
    assert.deepEqual(await valuesOf(invoices, value), expected, String(fn));
    if (typeof expected[0] !== 'boolean') continue;
    const others = rows.filter((_, i) => !expected[i]).map(({ id }) => id);
    assert.deepEqual(await idsWhere(invoices, not(value)), others, String(fn));
  }
});

test('an alias, a view, a subquery and the missing side of a join stand for the table', async (context) => {
  const { db, database, customers, invoices, others, unpaid, lateOfAlias, owedOfView, lateIn, idsWhere } = context;
  await seed(context);
  assert.deepEqual(await idsWhere(others, lateOfAlias()), [1, 2]);
  const some = db.select().from(invoices).where(eq(invoices.cents, 50)).as('some');
  assert.deepEqual(await idsWhere(some, lateIn(some)), [2]);

  const joined = db.select({ late: lateIn(optional(expressions(invoices))) }).from(customers);
  const rows = await joined.leftJoin(invoices, eq(invoices.customerId, customers.id)).orderBy(customers.id);
  assert.deepEqual(
    rows.map(({ late }) => late),
    [true, true, false, false, null],
  );

  await database.exec('create view plain_unpaid as select id, cents, paid_at from plain_invoices');
  try {
    assert.deepEqual(await context.valuesOf(unpaid, owedOfView()), [1500, 50, 0, 1000]);
  } finally {
    await database.exec('drop view plain_unpaid');
  }
});

test("a function makes its table's check and generated column", async (context) => {
  const { db, invoices, valuesOf } = context;
  await seed(context);
  assert.deepEqual(await valuesOf(invoices, invoices.twice), [3000, 100, 400, 2000]);
  for (const values of [{ cents: -1 }, { note: "n'a" }])
    await assert.rejects(async () => db.update(invoices).set(values), /check|constraint|Failed query/i);
  await db.update(invoices).set({ note: "N'A" });
});

test('verify runs functions both ways', async (context) => {
  const { db, invoices, verified, verifiedWith, verifiedApart, verifiedCustomers } = context;
  await seed(context);
  assert.deepEqual(await verified(db), []);
  assert.deepEqual(await verifiedCustomers(db), []);

  // The SQL is built before the limit changes, and the function runs after.
  const limit = { cents: 1200 };
  const found = verifiedWith(db, limit);
  limit.cents = 500;
  assert.deepEqual(await found, [{ member: 'isOver', key: 4, instance: true, sql: false }]);

  await assert.rejects(verifiedApart(db), /no SQL for the function 'isLate'. Write \{ functions: \{ isLate \} \} at/);
  await assert.rejects(verify(db, invoices, {}), /got the table 'plain_invoices' and nothing to check/);
});

test("Drizzle's relations: named, by two columns, and with no foreign key", async (context) => {
  const { customers, ofCustomers, valuesOf } = context;
  await seed(context);
  const expected = [
    [true, false, false],
    [1550, 1000, 0],
    [0, 2, 1],
    [null, 'Ann', 'Ann'],
    [1, 0, 0],
    [true, false, false],
  ];
  for (const [i, [value, fn]] of ofCustomers().entries())
    assert.deepEqual(await valuesOf(customers, value), expected[i], String(fn));
});

test('a @relation of the same name gives the class and the order, and inherits the join', async (context) => {
  const { db, Bill, invoices, valuesOf } = context;
  await seed(context);
  assert.deepEqual(await valuesOf(invoices, expressions(Bill).last), ['nut!', 'Ann', 'gear!', 'Bob']);
  assert.deepEqual(await verify(db, Bill), []);
});

// MariaDB and sql.js cannot run Drizzle's own `with`.
const loadsRelations = ({ dialect, name }) => dialect !== 'mysql' && name !== 'sql.js';

test(
  'hydrate takes those relations',
  async (context) => {
    const { Bill, Line, model, shouted } = context;
    await seed(context);
    const { query } = await relational(context);
    const bills = hydrate(Bill, await query.invoices.findMany({ with: { lines: true, customer: true } }));
    const first = bills.find(({ id }) => id === 1);
    assert.ok(first.lines[0] instanceof Line && first.customer instanceof model.customers);
    assert.equal(first.last, 'nut!');
    assert.equal(shouted(first).lines[1].shout, 'bolt!');
    assert.throws(() => first.payer, /invoices.payer is not loaded. Add `with: \{ payer: true \}`/);
  },
  loadsRelations,
);

test('hydrate keeps what is no member', async (context) => {
  const { db, Bill, invoices, rankOf } = context;
  await seed(context);
  const rank = sql`rank() over (order by ${invoices.cents})`.mapWith(Number);
  const query = db.select({ ...getTableColumns(invoices), rank }).from(invoices);
  const [bill] = hydrate(Bill, await query.orderBy(invoices.id));
  assert.equal(bill.rank, 4);
  assert.equal(toPlain(bill).rank, 4);
  assert.deepEqual(toUpdate(bill), {});
  assert.equal(rankOf({ id: 1, rank: 2 }), 2);

  const lines = [{ number: 1 }];
  const kept = hydrate(
    class extends Model(invoices) {},
    JSON.parse(`{ "id": 1, "lines": [{ "number": 1 }], "__proto__": 1 }`),
  );
  assert.deepEqual({ ...kept }, { id: 1, lines });
});

if (isDrizzle1) {
  test('through and where, also where it is taken from the relation that leads back', async (context) => {
    const { db, customers, invoices, model, filtered, verifiedFilters, valuesOf } = context;
    await seed(context);
    const { open, payers, debtor } = filtered();
    assert.deepEqual(await valuesOf(customers, open), [1, 1, 0]);
    assert.deepEqual(await valuesOf(customers, payers), [2, 2, 0]);
    assert.deepEqual(await valuesOf(invoices, debtor), ['Ann', null, null, 'Bob']);
    assert.deepEqual(await verifiedFilters(db), []);
    const joined = db.select({ id: invoices.id }).from(customers);
    const rows = await joined.innerJoin(invoices, expressions(model.customers).open.on()).orderBy(invoices.id);
    assert.deepEqual(rows, [{ id: 1 }, { id: 4 }]);
    if (!loadsRelations(context.database)) return;
    const { query } = await relational(context);
    const loaded = await query.invoices.findMany({ with: { debtor: true }, orderBy: { id: 'asc' } });
    assert.deepEqual(
      loaded.map((row) => row.debtor?.name ?? null),
      ['Ann', null, null, 'Bob'],
    );
  });
} else {
  test.instances('a relation with no columns says so when it is used, and only then', ({ model }) => {
    assert.deepEqual({ ...hydrate(model.remarks, { id: 1, invoiceId: 1, line: 1 }) }, { id: 1, invoiceId: 1, line: 1 });
    assert.throws(
      () => expressions(model.remarks).unjoined.some(),
      /'unjoined' of 'plain_remarks' has no columns to join by. Declare the one\(\) that leads back/,
    );
  });
}

test.instances('what is no table or schema is named', ({ invoices }) => {
  assert.throws(
    () => inline({}, () => true),
    /needs a class that extends Model\(table\), or a table, but got an object/,
  );
  assert.throws(() => inline(invoices, () => true), /compiled without the transformer/);
  assert.throws(() => models(invoices), /models\(\) needs what drizzle\(\) takes/);
});

test.run();
