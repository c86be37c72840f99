import assert from 'node:assert/strict';
import { count, desc, eq, gt, not, sql } from 'drizzle-orm';
import { expressions, hydrate, toInsert, toUpdate } from 'drizzle-hybrid';
import { isDrizzle1 } from '../support/drizzle-version.mjs';
import { alias, on, scenario } from '../support/scenarios.mjs';

let test = scenario('balance');

const balances = [30, 0, 31];
const counts = [2, 0, 6];

for (const [name, values] of [
  ['balance', balances],
  ['balanceByHand', balances],
  ['count', counts],
  ['countByHand', counts],
]) {
  test(`${name} in a single-table select, a filter and a sort`, async ({ users, user, valuesOf, idsWhere, idsBy }) => {
    assert.deepEqual(await valuesOf(users, user[name]), values);
    assert.deepEqual(await valuesOf(users, user[name].as('named')), values);
    assert.deepEqual(await idsWhere(users, eq(user[name], 0)), [2]);
    assert.deepEqual(await idsBy(users, desc(user[name])), [3, 1, 2]);
  });

  test(`${name} in a join with the related table`, async ({ db, users, user, accounts }) => {
    const rows = await db
      .selectDistinct({ id: users.id, value: user[name] })
      .from(users)
      .leftJoin(accounts, eq(accounts.userId, users.id))
      .orderBy(users.id);
    assert.deepEqual(
      rows.map(({ value }) => value),
      values,
    );
  });

  test(`${name} on an alias and a subquery`, async ({ db, dialect, users, User, valuesOf }) => {
    for (const label of ['u', 'accounts']) {
      for (const source of [alias(dialect, users, label), db.select().from(users).as(label)]) {
        const read = () => valuesOf(source, expressions(User, source)[name]);
        if (label === 'accounts' && name.endsWith('ByHand'))
          assert.throws(read, /subquery over 'accounts'[^]*alias\(\)/);
        else assert.deepEqual(await read(), values, label);
      }
    }
  });

  test(
    `${name} in returning`,
    async ({ db, users, user }) => {
      const rows = await db.update(users).set({ name: 'x' }).where(eq(users.id, 1)).returning({ value: user[name] });
      assert.deepEqual(rows, [{ value: values[0] }]);
      assert.deepEqual(await db.insert(users).values({ id: 4, name: 'Di' }).returning({ value: user[name] }), [
        { value: 0 },
      ]);
      assert.deepEqual(await db.delete(users).where(eq(users.id, 3)).returning({ value: user[name] }), [
        { value: values[2] },
      ]);
    },
    on('pg', 'sqlite'),
  );

  test(`${name} in update and delete filters, and as a value`, async ({ db, users, user, User, valuesOf }) => {
    await db
      .update(users)
      .set(toUpdate(User, { limit: user[name] }))
      .where(gt(user[name], 0));
    assert.deepEqual(await valuesOf(users, users.limit), [values[0], null, values[2]]);
    await db.delete(users).where(eq(user[name], 0));
    assert.deepEqual(await valuesOf(users, users.id), [1, 3]);
  });

  test(`${name} grouped through a subquery`, async ({ db, users, user }) => {
    const inner = db
      .select({ some: user[name].gt(0).as('some') })
      .from(users)
      .as('inner_users');
    const rows = await db.select({ some: inner.some, n: count() }).from(inner).groupBy(inner.some).orderBy(inner.some);
    assert.deepEqual(rows, [
      { some: false, n: 1 },
      { some: true, n: 2 },
    ]);
  });
}

test('a renamed key of a subquery is not captured by the related table', async ({ db, users, User, valuesOf }) => {
  const id = isDrizzle1 ? users.id.as('amount') : sql`${users.id}`.as('amount');
  const source = db.select({ id }).from(users).as('renamed');
  assert.deepEqual(await valuesOf(source, expressions(User, source).count), counts);
  assert.deepEqual(await valuesOf(source, expressions(User, source).countByHand), counts);
});

test('aggregates, with no rows too', async ({ users, user, valuesOf }) => {
  assert.deepEqual(await valuesOf(users, user.openRatio), [1, 0, 0.5]);
  assert.deepEqual(await valuesOf(users, user.openBalance), [30, 0, 10]);
  assert.deepEqual(await valuesOf(users, user.allOpen), [true, true, false]);
  assert.deepEqual(await valuesOf(users, user.overLimit), [true, false, false]);
  assert.deepEqual(await valuesOf(users, user.holds(10)), [true, false, false]);
  assert.deepEqual(await valuesOf(users, user.customerSince), [new Date('2020-01-08'), null, new Date('2020-01-01')]);
});

test('some and length > 0 become EXISTS', ({ database, user }) => {
  for (const expression of [user.hasAccounts, user.overLimit]) {
    assert.match(database.render(expression).sql, /exists/i);
    assert.doesNotMatch(database.render(expression).sql, /count\(/i);
  }
});

test('a missing owner falls back', async ({ accounts, account, valuesOf, idsWhere }) => {
  assert.deepEqual(await valuesOf(accounts, account.limit), [100, 15, 15, 100, 100, 100, 100, 100, 3]);
  assert.deepEqual(await idsWhere(accounts, account.ownerName.eq(null)), [9]);
  assert.deepEqual(await idsWhere(accounts, not(account.ownerName.eq('Cy'))), [2, 3, 9]);
  assert.deepEqual(await idsWhere(accounts, account.isLargest), [3, 8]);
});

test('a delete filter may read its own table through a relation', async ({ db, accounts, account, valuesOf }) => {
  await db.delete(accounts).where(account.isLargest);
  assert.deepEqual(await valuesOf(accounts, accounts.id), [1, 2, 4, 5, 6, 7, 9]);
});

test("hand-written SQL may name a joined table's column", async ({ db, users, accounts, account }) => {
  const rows = await db
    .select({ over: account.overOwnersLimit })
    .from(accounts)
    .innerJoin(users, eq(users.id, accounts.userId))
    .where(eq(users.id, 1))
    .orderBy(accounts.id);
  assert.deepEqual(rows, [{ over: false }, { over: true }]);
});

test.instances('a relation that was not loaded throws, and names the `with`', ({ User, Account }) => {
  const ada = hydrate(User, { id: 1, name: 'Ada', limit: null });
  assert.throws(() => ada.accounts, /User\.accounts[^]*with: \{ accounts: true \}/);
  assert.throws(() => ada.balance, /with: \{ accounts: true \}/);
  assert.throws(() => hydrate(Account, { id: 1, userId: 1 }).owner, /with: \{ owner: true \}/);
});

test('a selected hybrid serves where its relation is not loaded', async ({ db, users, user, User }) => {
  const rows = await db
    .select({ ...user, balance: user.balance, count: user.count })
    .from(users)
    .orderBy(users.id);
  const [ada] = hydrate(User, rows);
  assert.deepEqual([ada.balance, ada.count], [30, 2]);
  assert.throws(() => ada.allOpen, /with/);
  assert.deepEqual(toUpdate(ada), {});
  ada.accounts = [];
  assert.equal(ada.balance, 0);
});

test.instances('a relation follows its key', ({ User, Account }) => {
  const [ada, bob] = hydrate(User, [
    { id: 1, name: 'Ada', limit: 15 },
    { id: 2, name: 'Bob', limit: 7 },
  ]);
  const one = hydrate(Account, { id: 5, userId: 1, owner: { ...ada } });
  one.owner = bob;
  assert.deepEqual([one.limit, toUpdate(one)], [7, { userId: 2 }]);
  one.userId = 3;
  assert.throws(() => one.owner, /with/, 'the owner of the old key must not be served');
  assert.deepEqual({ ...one }, { id: 5, userId: 3 });
  const unsaved = new User({ name: 'Di' });
  one.owner = unsaved;
  one.userId = unsaved.id = 4;
  assert.equal(one.owner, unsaved);
  one.owner = null;
  assert.deepEqual([one.userId, one.limit], [null, 3]);
});

test.instances('a selected hybrid is not served after the key that it went through has changed', ({ Account }) => {
  const one = hydrate(Account, { id: 5, userId: 1, limit: 15 });
  one.amount = 1;
  assert.equal(one.limit, 15);
  one.userId = 3;
  assert.throws(() => one.limit, /with/);
});

test.instances("a selected NULL is served as the getter's own undefined", ({ Account }) => {
  assert.equal(hydrate(Account, { id: 9, userId: null, ownerName: null }).ownerName, undefined);
});

test.run();
test = scenario('first-of');

const orders = {
  name: ['sport', null, 'a'],
  lastName: ['news', null, 'Z'],
  byRank: ['news,sport', '', 'Z,b,a'],
  byName: ['sport,news', '', 'b,a,Z'],
};

test('SQL and instances see the same order', async ({ channels, channel, Channel, titles, rowsOf, valuesOf }) => {
  const shuffled = (await rowsOf(titles)).reverse();
  const instances = hydrate(
    Channel,
    [1, 2, 3].map((id) => {
      const own = shuffled.filter(({ channelId }) => channelId === id);
      return { id, titles: own, ranked: own, backwards: own };
    }),
  );
  const assigned = new Channel({ id: 3, titles: instances[2].backwards });
  assert.deepEqual([assigned.name, assigned.lastName], ['a', 'Z']);
  for (const [name, values] of Object.entries(orders)) {
    assert.deepEqual(await valuesOf(channels, channel[name]), values, name);
    assert.deepEqual(
      instances.map((one) => one[name]),
      values,
      name,
    );
  }
});

test.run();
test = scenario('lookup');

test('filters by the text of a related row', async ({ tokens, token, idsWhere }) => {
  assert.deepEqual(await idsWhere(tokens, eq(token.surface, 'dog')), [1, 3]);
  assert.deepEqual(await idsWhere(tokens, eq(token.surface, 'DOG')), []);
});

test('is set by text', async ({ db, tokens, token, Token, forms, Form, knownForms, instancesOf, valuesOf }) => {
  for (const form of await instancesOf(Form, forms)) knownForms.set(form.text, form);
  await db.insert(tokens).values(toInsert(Token, { id: 4, surface: 'cat' }));
  await db
    .update(tokens)
    .set(toUpdate(Token, { surface: 'cat' }))
    .where(eq(tokens.id, 1));
  await db
    .update(tokens)
    .set(toUpdate(Token, { form: knownForms.get('dog') }))
    .where(eq(tokens.id, 2));
  assert.deepEqual(await valuesOf(tokens, token.surface), ['cat', 'dog', 'dog', 'cat']);
});

test.run();
test = scenario('typed-value');

test('loads with its type in one query', async ({ db, settings, setting, Setting }) => {
  const rows = await db
    .select({ ...setting, kindName: setting.kindName })
    .from(settings)
    .orderBy(settings.id);
  assert.deepEqual(
    hydrate(Setting, rows).map(({ value }) => value),
    ['blue', 42, true],
  );
});

test('compares on the raw column', async ({ settings, setting, idsWhere }) => {
  assert.deepEqual(await idsWhere(settings, setting.value.eq('42')), [2]);
  assert.deepEqual(await idsWhere(settings, setting.value.in(['blue', 'true'])), [1, 3]);
});

test.run();
test = scenario('valid-at');

test('finds who has a role at a date', async ({ db, members, member, idsWhere }) => {
  const prepared = db
    .select()
    .from(members)
    .where(member.hasRoleAt(sql.placeholder('at')))
    .orderBy(members.id)
    .prepare();
  for (const [date, ids] of [
    ['2019-12-31T23:59:59.999Z', []],
    ['2020-01-01', [1]],
    ['2020-12-31', [1, 2]],
    ['2021-01-01', [2]],
  ]) {
    assert.deepEqual(await idsWhere(members, member.hasRoleAt(new Date(date))), ids, date);
    assert.deepEqual(
      (await prepared.execute({ at: new Date(date) })).map(({ id }) => id),
      ids,
      date,
    );
  }
});

test('finds orphans', async ({ members, member, idsWhere }) => {
  assert.deepEqual(await idsWhere(members, member.orphan), [3]);
});

test.run();
test = scenario('graph');

test('a table relates to itself, at any depth', async ({ nodes, node, valuesOf, idsWhere }) => {
  assert.deepEqual(await valuesOf(nodes, node.grandparentName), [null, null, null, 'root', 'root']);
  assert.deepEqual(await valuesOf(nodes, node.childCount), [2, 2, 0, 0, 0]);
  assert.deepEqual(await valuesOf(nodes, node.grandchildCount), [2, 0, 0, 0, 0]);
  assert.deepEqual(await idsWhere(nodes, node.hasNamesakeGrandchild), [1]);
});

test('hand-written SQL relates a table to itself', async ({ nodes, node, valuesOf }) => {
  assert.deepEqual(await valuesOf(nodes, node.childCountByHand), [2, 2, 0, 0, 0]);
  assert.deepEqual(await valuesOf(nodes, node.grandchildCountByHand), [2, 0, 0, 0, 0]);
});

test("inner aliases do not capture the query's own", async ({ db, database, dialect, nodes, node, Node, valuesOf }) => {
  const inner = [...database.render(node.hasNamesakeGrandchild).sql.matchAll(/["`](\w+)["`]\./g)].map(
    (match) => match[1],
  );
  assert.ok(new Set(inner).size >= 3);
  for (const name of inner.filter((name) => name !== 'nodes')) {
    assert.throws(() => expressions(Node, alias(dialect, nodes, name)), /Choose another alias/);
  }
  const child = alias(dialect, nodes, 'children');
  const pairs = await db
    .select({ parent: nodes.id, child: child.id })
    .from(nodes)
    .innerJoin(child, node.isParentOf(expressions(Node, child)))
    .orderBy(child.id);
  assert.deepEqual(pairs.map(Object.values), [
    [1, 2],
    [1, 3],
    [2, 4],
    [2, 5],
  ]);
  assert.deepEqual(await valuesOf(child, expressions(Node, child).grandchildCount), [2, 0, 0, 0, 0]);
});

test('many-to-many through a join model with a composite key', async ({ db, nodes, node, tags, tag, valuesOf }) => {
  assert.deepEqual(await valuesOf(nodes, node.labels), ['red, big', 'red', '', '', '']);
  const rows = await db.select({ uses: tag.uses }).from(tags).orderBy(tags.space, tags.code);
  assert.deepEqual(
    rows.map(({ uses }) => uses),
    [2, 0, 1],
  );
});

test.run();
