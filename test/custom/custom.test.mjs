// Columns of custom types, run on every database against their getters and setters.
import assert from 'node:assert/strict';
import { eq, not, sql } from 'drizzle-orm';
import { expressions, hydrate, toUpdate } from 'drizzle-hybrid';
import { verify } from 'drizzle-hybrid/testing';
import { inline as suite } from '../support/inline.mjs';
import { inZone } from '../support/zone.mjs';
import { customFiles, seed } from './schema.mjs';

const suiteTest = suite('custom types', customFiles);

/** `new Date` takes MySQL's text for local time, and MySQL has no zones. */
const test = (title, run, only) =>
  suiteTest(title, (context) => inZone('UTC', () => seed(context).then(() => run(context))), only);

const gettersOf = (Class) =>
  Object.entries(Object.getOwnPropertyDescriptors(Class.prototype))
    .filter(([name, { get }]) => get && name !== 'account' && name !== 'payments')
    .map(([name]) => name);

async function instances({ rowsOf, accounts, payments, Account, Payment }) {
  const [owners, paid] = [await rowsOf(accounts), await rowsOf(payments)];
  return {
    accounts: owners.map((row) => hydrate(Account, { ...row, payments: paid.filter((p) => p.accountId === row.id) })),
    payments: paid.map((row) =>
      hydrate(Payment, { ...row, account: owners.find((a) => a.id === row.accountId) ?? null }),
    ),
  };
}

test("each hybrid gives its getter's answer", async (context) => {
  const { Account, Payment, valuesOf, idsWhere, database } = context;
  const loaded = await instances(context);
  for (const [Class, key, names] of [
    [Account, 'accounts', [...gettersOf(Account), 'isFirst']],
    [Payment, 'payments', gettersOf(Payment)],
  ]) {
    for (const name of names) {
      const value = () => expressions(Class)[name];
      if (process.env.SHOW) console.log(name, database.render(value()).sql);
      const expected = loaded[key].map((one) => one[name]);
      assert.deepEqual(await valuesOf(context[key], value()), expected, name);
      if (!expected.every((one) => typeof one === 'boolean')) continue;
      const others = loaded[key].filter((one) => !one[name]).map(({ id }) => id);
      assert.deepEqual(await idsWhere(context[key], not(value())), others, name);
    }
  }
  const [first] = loaded.payments;
  assert.deepEqual(
    await valuesOf(context.payments, expressions(Payment).exceeds(first)),
    loaded.payments.map((one) => one.exceeds(first)),
  );
});

test('verify, plain tables and a definition agree with JavaScript', async (context) => {
  const { db, Account, Payment, payments, accounts, plain, rowsOf, valuesOf, idsWhere } = context;
  assert.deepEqual(await verify(db, Account), []);
  assert.deepEqual(await verify(db, Payment), []);
  assert.deepEqual(await valuesOf(payments, plain.cheap()), (await rowsOf(payments)).map(plain.isCheap));
  assert.deepEqual(await valuesOf(payments, payments.large), [true, false, false]);
  assert.deepEqual(await idsWhere(accounts, plain.ofAccount('acc')), ['acc']);
  assert.deepEqual(await idsWhere(accounts, plain.ofAccount('ACC')), []);
  for (const [remote, ids] of [
    ['7', [2]],
    ['-7', [3]],
    ['07', []],
    ['x', []],
    ['9'.repeat(19), []],
  ])
    assert.deepEqual(await idsWhere(payments, plain.ofRemote(remote)), ids, remote);
});

test("a hybrid's operators take the instance's values", async ({
  database,
  Account,
  Payment,
  accounts,
  payments,
  idsWhere,
}) => {
  const [account, payment] = [expressions(Account), expressions(Payment)];
  assert.deepEqual(await idsWhere(payments, payment.price.gt(100)), [1, 3]);
  assert.deepEqual(await idsWhere(payments, payment.price.eq(120.1)), [1]);
  assert.deepEqual(await idsWhere(payments, payment.charge.in([0.07, 3])), [2, 3]);
  assert.deepEqual(await idsWhere(payments, eq(payment.charge, 1.25)), [1]);
  assert.deepEqual(await idsWhere(payments, payment.remoteId.eq('7')), [2]);
  assert.deepEqual(await idsWhere(payments, payment.paid.lt(new Date('2024-01-01'))), [3]);
  assert.deepEqual(await idsWhere(accounts, account.key.in(['ACC', 'other'])), ['other']);
  assert.deepEqual(await idsWhere(payments, payment.note.eq(null)), [2, 3]);
  for (const compare of [() => payment.note.eq('é&'), () => database.render(eq(payment.note, 'é&'))])
    assert.throws(compare, /of a custom type that SQL cannot read/);
});

test('a setter writes through toDriver', async (context) => {
  const { db, Payment, payments, rowsOf } = context;
  const stored = ['amount', 'fee', 'tip', 'views', 'refunded', 'memo', 'weight'];
  const pick = (row) => Object.fromEntries(stored.map((key) => [key, row[key]]));
  for (const values of [
    { charge: 12.5 },
    { net: 7.25 },
    { isVoid: true },
    { note: 'a&b' },
    { note: null },
    { fee: 2, net: 1 },
  ]) {
    const expected = (await rowsOf(payments)).map((row) => pick(Object.assign(hydrate(Payment, row), values)));
    await db.update(payments).set(toUpdate(Payment, values));
    const rounded = expected.map((row) => ({ ...row, amount: Number(row.amount.toFixed(2)) }));
    assert.deepEqual((await rowsOf(payments)).map(pick), rounded, JSON.stringify(values));
  }
  // The field keeps the digits that toDriver drops.
  await db.update(payments).set(toUpdate(Payment, { charge: 0.004 }));
  assert.deepEqual(
    (await rowsOf(payments)).map(({ fee, tip }) => [fee, tip]),
    Array(3).fill([0, 0.008]),
  );
  await db.update(payments).set(toUpdate(Payment, { charge: expressions(Payment).price }));
  assert.deepEqual(
    (await rowsOf(payments)).map(({ fee }) => fee),
    [3, 3, 3],
  );
});

test('a write that would skip toDriver fails', async ({ db, Payment, payments, valuesOf }) => {
  const { net, remoteId } = expressions(Payment);
  for (const values of [{ fee: net }, { note: remoteId }])
    assert.throws(() => toUpdate(Payment, values), /has a toDriver that is not applied/);
  assert.throws(() => toUpdate(Payment, { fee: 0.004, net: 1 }), /is read after another member has assigned it/);
  await db
    .update(payments)
    .set(toUpdate(Payment, { amount: expressions(Payment).charge, fee: sql`${payments.fee} * 2` }));
  assert.deepEqual(await valuesOf(payments, payments.amount), [1.25, 0.07, 3]);
  assert.deepEqual(await valuesOf(payments, payments.fee), [2.5, 0.14, 6]);
});

test('equality on an id uses its index', async ({ database, db, dialect, accounts, payments, plain }) => {
  const searches = [
    [accounts, plain.ofAccount('acc')],
    [payments, plain.viewed(9)],
    ...(dialect === 'sqlite' ? [] : [[payments, plain.ofRemote('7')]]),
  ];
  const explain = { pg: 'explain', mysql: 'explain', sqlite: 'explain query plan' }[dialect];
  const searched = { pg: /Index Cond/, mysql: /"type":"(const|ref)"/, sqlite: /SEARCH/ }[dialect];
  if (dialect === 'pg') await database.exec('set enable_seqscan = off');
  try {
    for (const [table, test] of searches) {
      const { sql: text, params } = database.render(db.select().from(table).where(test));
      assert.match(JSON.stringify(await database.rows(`${explain} ${text}`, params)), searched, text);
    }
  } finally {
    if (dialect === 'pg') await database.exec('reset enable_seqscan');
  }
});

suiteTest.run();
