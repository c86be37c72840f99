// Paging gives the rows of the unpaged query, each once and in its order, forwards and backwards.
import assert from 'node:assert/strict';
import { asc, count, desc, eq, sql } from 'drizzle-orm';
import { CursorError, expressions, keyset, optional } from 'drizzle-hybrid';
import { hashOf } from '../../dist/runtime/pages/cursor.js';
import { isDrizzle1 } from '../support/drizzle-version.mjs';
import { inline as suite } from '../support/inline.mjs';
import { alias, on } from '../support/scenarios.mjs';
import { instancesOf, seed, source } from './models.mjs';

const test = suite('keyset', source);

/** Follows the cursors to the end. `query` takes a filter and an order. */
async function walk(query, filter, order, size) {
  const rows = [];
  for (let page; !page || page.length === size; rows.push(...page)) {
    page = await query(filter(rows.at(-1)?.cursor), order).limit(size);
    assert.ok(rows.length < 100, 'The pages do not end.');
  }
  return rows;
}

/** `expected` is the ids in the order of Drizzle's own `orderBy`. */
async function assertPages(pages, query, expected, title, size = 2) {
  const ids = (rows) => rows.map(({ id }) => id);
  assert.ok(expected.length > size);
  const forwards = await walk(query, pages.after, pages.orderBy, size);
  assert.deepEqual(ids(forwards), expected, title);
  for (const { cursor } of forwards) assert.match(cursor, /^[\w-]+$/);
  assert.deepEqual(ids(await walk(query, pages.before, pages.reversed, size + 3)).reverse(), expected, title);
}

const from = (db, table, pages) => (where, order) =>
  db
    .select({ id: table.id, cursor: pages.cursor })
    .from(table)
    .where(where)
    .orderBy(...order);

async function assertKeys({ db, bills, idsBy }, keys, title) {
  const pages = keyset(...keys, bills.id);
  await assertPages(pages, from(db, bills, pages), await idsBy(bills, ...keys), title);
}

async function seedFinely(context) {
  await seed(context);
  const { database, dialect } = context;
  if (dialect === 'sqlite') return;
  const micros = dialect === 'pg' ? "id % 5 * interval '1 microsecond'" : 'interval id % 5 microsecond';
  await database.exec(`update page_bills set micro = micro + ${micros}, amount = amount + 1000000000000000000`);
}

const COLUMNS = 'count rank ratio big name open at raw fee twice micro amount price single state token';
const HYBRIDS = 'score third label isLarge due cost charged range byHand thirdByHand';

test('each kind of column and hybrid, in both directions', async (context) => {
  const { bill, bills, tripled } = context;
  await seedFinely(context);
  const keys = {
    ...Object.fromEntries(`${COLUMNS} ${HYBRIDS}`.split(' ').map((name) => [name, bill[name]])),
    collated: bill.label.collated(),
    argument: bill.distance(0.5),
    inline: tripled(),
    sql: sql`lower(${bills.name})`,
  };
  for (const [name, key] of Object.entries(keys)) {
    await assertKeys(context, [key], name);
    await assertKeys(context, [desc(key)], `desc(${name})`);
  }
});

test('several keys in every mix of directions', async (context) => {
  const { bill } = context;
  await seedFinely(context);
  for (const names of ['open rank label', 'state isLarge micro', 'rank count third'])
    for (let bits = 0; bits < 8; bits++) {
      const keys = names.split(' ').map((name, i) => ((bits >> i) & 1 ? desc : asc)(bill[name]));
      await assertKeys(context, keys, `${names} ${bits}`);
    }
});

test('a computed bigint is in the order of its getter', async (context) => {
  const { db, bill, bills, Bill } = context;
  await seed(context);
  const sorted = instancesOf(Bill).sort((a, b) => Number(a.less - b.less));
  const pages = keyset(bill.less);
  const ids = sorted.map(({ id }) => id);
  await assertPages(pages, from(db, bills, pages), ids);
});

test('nulls go where a key says, on every database', async (context) => {
  const { db, bills, idsBy } = context;
  await seed(context);
  for (const direction of [asc, desc])
    for (const place of ['first', 'last']) {
      const pages = keyset(sql`${direction(bills.rank)} nulls ${sql.raw(place)}`, bills.id);
      const nulls = (place === 'last' ? asc : desc)(sql`(${bills.rank} is null)`);
      await assertPages(pages, from(db, bills, pages), await idsBy(bills, nulls, direction(bills.rank)), place);
    }
});

test("a column's own collation, in which different strings tie", async (context) => {
  const { database, dialect, bill } = context;
  if (dialect === 'pg') {
    await database.exec(
      "create collation if not exists page_blind (provider = icu, locale = '@colStrength=primary', deterministic = false)",
    );
    await database.exec('alter table page_bills alter name type text collate page_blind');
  } else if (dialect === 'sqlite') {
    await database.exec('alter table page_bills drop name; alter table page_bills add name text collate nocase');
  }
  await seed(context);
  for (const key of [bill.name, bill.label, bill.label.collated()]) await assertKeys(context, [desc(key)]);
});

test(
  'doubles, where the server prints only 15 digits',
  async (context) => {
    const { database, bill } = context;
    await seed(context);
    await database.exec('set extra_float_digits = 0');
    try {
      for (const key of [bill.ratio, bill.single, bill.third, bill.thirdByHand]) await assertKeys(context, [key]);
    } finally {
      await database.exec('reset extra_float_digits');
    }
  },
  on('pg'),
);

test('the primary key is added where it is needed, in the last direction', async (context) => {
  const { db, database, bill, bills, clients, pairs, notes } = context;
  await seed(context);
  const order = (pages) => pages.orderBy.map((term) => database.render(term).sql.replace(/["`]|page_/g, ''));
  assert.deepEqual(order(keyset(desc(bill.count))), ['bills.count desc', 'bills.id desc']);
  assert.deepEqual(order(keyset(clients.name, clients.code)), ['clients.name', 'clients.code']);
  assert.deepEqual(order(keyset(pairs.b, pairs.c)), ['pairs.b', 'pairs.c', 'pairs.a']);
  assert.deepEqual(order(keyset(clients.id, bills.at)), ['clients.id', 'bills.at', 'bills.id']);
  if (context.dialect === 'pg') {
    const likeIndex = ['bills.at desc nulls last', 'bills.id desc nulls last'];
    assert.deepEqual(order(keyset(sql`${bills.at} desc nulls last`)), likeIndex);
  }
  assert.deepEqual(order(keyset.unique(notes.body)), ['notes.body']);
  assert.throws(() => keyset(notes.mark), /'page_notes' has no primary key to add.*keyset\.unique\(\)/);

  const pages = keyset(desc(bill.score));
  const rows = await db.select({ id: bills.id }).from(bills).orderBy(desc(bill.score), desc(bills.id));
  const ids = rows.map(({ id }) => id);
  await assertPages(pages, from(db, bills, pages), ids);
});

test('an alias, a subquery, a relation and the missing side of a join', async (context) => {
  const { db, dialect, Bill, bill, bills, client, clients, idsBy } = context;
  await seed(context);
  const expected = await idsBy(bills, bill.third);
  const others = alias(dialect, bills, 'others');
  const aliased = keyset(expressions(Bill, others).third);
  await assertPages(aliased, from(db, others, aliased), expected, 'alias');

  const inner = db
    .select({ id: bills.id, third: bill.third.as('third') })
    .from(bills)
    .as('inner');
  const selected = keyset(inner.third, inner.id);
  await assertPages(selected, from(db, inner, selected), expected, 'subquery');

  const related = keyset(desc(client.units), clients.id);
  await assertPages(related, from(db, clients, related), await idsBy(clients, desc(client.units)), 'relation', 1);

  for (const key of [clients.name, desc(clients.name), optional(client).units]) {
    const pages = keyset(key, bills.id);
    const joined = (where, order) =>
      db
        .select({ id: bills.id, cursor: pages.cursor })
        .from(bills)
        .leftJoin(clients, eq(clients.id, bills.clientId))
        .where(where)
        .orderBy(...order);
    const ids = (await joined(undefined, [key, bills.id])).map(({ id }) => id);
    await assertPages(pages, joined, ids, 'join');
  }
});

test('groups, by their totals', async (context) => {
  const { db, bill, bills } = context;
  await seed(context);
  assert.throws(() => keyset(bill.score.sum(), bills.count), /a total among them.*keyset\.unique\(\)/);
  for (const total of [
    bill.price.sum(),
    bill.amount.sum(),
    bill.score.avg(),
    bill.due.max(),
    bill.big.sum(),
    count(),
  ]) {
    const pages = keyset.unique(desc(total), bills.rank);
    const groups = (having, order) =>
      db
        .select({ id: bills.rank, cursor: pages.cursor })
        .from(bills)
        .groupBy(bills.rank)
        .having(having)
        .orderBy(...order);
    const ids = (await groups(undefined, pages.orderBy)).map(({ id }) => id);
    await assertPages(pages, groups, ids, total.label, 1);
  }
});

test('relational queries, whose extras may run no decoder', async (context) => {
  const { database, Bill, bill, bills, idsBy } = context;
  await seed(context);
  const { defineRelations } = await import('drizzle-orm');
  const { query } = await database.connect(
    isDrizzle1 ? { relations: defineRelations({ bills }) } : { schema: { bills } },
  );
  const pagesOf = (t) => keyset(desc(expressions(Bill, t).label), t.id);
  const page = (cursor) =>
    query.bills.findMany({
      columns: { id: true },
      extras: isDrizzle1 ? { cursor: (t) => pagesOf(t).cursor } : (t) => ({ cursor: pagesOf(t).cursor.as('cursor') }),
      where: isDrizzle1 ? (cursor ? { RAW: (t) => pagesOf(t).after(cursor) } : {}) : (t) => pagesOf(t).after(cursor),
      orderBy: (t) => pagesOf(t).orderBy,
      limit: 5,
    });
  const rows = [];
  for (let i = 0; i < 6; i++) rows.push(...(await page(rows.at(-1)?.cursor)));
  assert.deepEqual(
    rows.map(({ id }) => id),
    await idsBy(bills, desc(bill.label)),
  );
  for (const { cursor } of rows) assert.equal(encodeURIComponent(cursor), cursor);
  assert.ok(pagesOf(bills).after(rows[0].cursor));
});

const isRefused = (pattern) => (error) =>
  error instanceof CursorError && error.status === 400 && pattern.test(error.message);

test('a cursor that is damaged, or made for other keys, is refused', async (context) => {
  const { db, bill, bills } = context;
  await seed(context);
  const pages = keyset(bill.distance(1), bill.name);
  const [{ cursor }] = await from(db, bills, pages)(undefined, pages.orderBy);
  for (const none of [undefined, null, '']) assert.equal(pages.after(none), undefined);
  const changed = [...cursor].map((char, i) => cursor.slice(0, i) + (char === 'a' ? 'b' : 'a') + cursor.slice(i + 1));
  const cut = [...cursor].slice(1).map((_, i) => cursor.slice(0, i + 1));
  for (const damaged of [...changed, ...cut, `${cursor}a`, '%', 5, [cursor], {}])
    assert.throws(() => pages.before(damaged), isRefused(/is damaged/), String(damaged));

  const others = [keyset(bill.distance(2), bill.name), keyset(desc(bill.distance(1)), bill.name), keyset(bills.id)];
  for (const other of others) assert.throws(() => other.after(cursor), isRefused(/another order/));
  assert.ok(keyset(bill.distance(1), bill.name).after(cursor));
});

test('whatever a well-formed cursor holds is bound or refused, and never fails the query', async (context) => {
  const { db, database, bill, bills } = context;
  await seed(context);
  const texts = ["x' or 'y", "'x'' or ''y'", '1e999', '9'.repeat(40), '2024-02-30 00:00:00', 'a\0', '', null];
  for (const name of `${COLUMNS} ${HYBRIDS}`.split(' ')) {
    const pages = keyset(bill[name]);
    const [{ cursor }] = await from(db, bills, pages)(undefined, pages.orderBy);
    const mark = cursor.slice(0, 7);
    for (const value of texts) {
      const body = Buffer.from(JSON.stringify([value, '1'])).toString('base64url');
      let filter;
      try {
        filter = pages.after(mark + hashOf(mark + body) + body);
      } catch (error) {
        assert.ok(isRefused(/is damaged/)(error) && value !== null, `${name}: ${error}`);
        continue;
      }
      assert.doesNotMatch(database.render(filter).sql, /or '+y|999999999999999|2024/);
      await from(db, bills, pages)(filter, pages.orderBy);
    }
  }
});

test.instances('keys that cannot be paged by are named', ({ bill }) => {
  assert.throws(() => keyset(), /at least one key/);
  assert.throws(() => keyset(undefined), /needs columns and hybrids.*got undefined/);
  assert.throws(() => keyset(bill.id, desc(bill.age)), /Key 2 of keyset\(\) reads the clock/);
  assert.throws(() => keyset(bill.both), /Bill.both, which is an object or a list/);
  assert.throws(() => keyset(bill.extra), /'extra', which is an object or a list/);
  assert.throws(() => keyset(sql`1 + 1`), /name no table/);
});

/** What the database says of a query's plan, and for a server how many rows it read. */
async function planOf({ database, dialect }, query) {
  const { sql: text, params } = database.render(query);
  const prefix = { pg: 'explain analyze', mysql: 'analyze', sqlite: 'explain query plan' }[dialect];
  const rows = await database.rows(`${prefix} ${text}`, params);
  const plan = rows.map((row) => Object.values(row).join(' ')).join('\n');
  if (dialect !== 'pg') return { plan, read: Number(rows[0].r_rows ?? 0) };
  const counts = [/Scan.*actual.* rows=(\d+)/, /Removed by Filter: (\d+)/].map((form) => +(form.exec(plan)?.[1] ?? 0));
  return { plan, read: counts[0] + counts[1] };
}

test(
  'page 1,000 searches the index, and reads no more rows than it gives',
  async (context) => {
    const { db, database, dialect, bill, bills } = context;
    await seed(context);
    const copied = 'big, open, at, fee, micro, price, state, token';
    const [a, b, c] = ['a', 'b', 'c'].map((name) => `page_bills ${name}`);
    await database.exec(
      `insert into page_bills (id, count, ${copied}) select a.id * 1000 + b.id * 30 + c.id, a.id * 30 + b.id, ` +
        `${copied.replace(/\w+/g, 'a.$&')} from ${a}, ${b}, ${c}`,
    );
    await database.exec(dialect === 'mysql' ? 'analyze table page_bills' : 'analyze page_bills');
    // `micro` has two values, so there the search must go on into the id. SQLite does not search a rowid that way.
    for (const [key, index] of [
      [bill.twice, /page_by_twice/],
      [desc(bill.twice), /page_by_twice/],
      [desc(bill.micro), /page_by_micro/],
    ]) {
      const pages = keyset(key);
      const query = from(db, bills, pages);
      const [{ cursor }] = await query(undefined, pages.orderBy).limit(1).offset(9989);
      for (const page of [query(pages.after(cursor), pages.orderBy), query(pages.before(cursor), pages.reversed)]) {
        const { plan, read } = await planOf(context, page.limit(10));
        assert.match(plan, index);
        assert.match(plan, /Index Cond|range|SEARCH/);
        assert.doesNotMatch(plan, /Sort|filesort|TEMP B-TREE/);
        if (dialect !== 'sqlite') assert.equal(read, 10, plan);
      }
    }
  },
  // MySQL has another ANALYZE than MariaDB.
  ({ name }) => name !== 'mysql',
);

test.run();
