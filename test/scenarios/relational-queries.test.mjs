import assert from 'node:assert/strict';
import { desc, gt } from 'drizzle-orm';
import { expressions, hydrate, toUpdate } from 'drizzle-hybrid';
import { isDrizzle1 } from '../support/drizzle-version.mjs';
import { scenario } from '../support/scenarios.mjs';
import { skips } from '../support/session.mjs';

/** Where Drizzle's own `with` fails, with or without hybrids. */
const cannotNest = {
  mariadb: "MariaDB has no lateral joins, which Drizzle's SQL needs",
  'mysql-proxy': 'it runs on MariaDB',
  'sql.js': !isDrizzle1 && 'Drizzle 0.45 leaves nested rows as text on this driver',
};

function nests({ name }) {
  if (cannotNest[name]) skips.add(`relational queries with \`with\` on ${name} (${cannotNest[name]})`);
  return !cannotNest[name];
}

const byId = (t) => t.id;

let test = scenario('balance');

for (const name of ['count', 'countByHand']) {
  test(`${name} in where, orderBy and extras`, async ({ User, findMany }) => {
    const value = (t) => expressions(User, t)[name];
    const rows = await findMany('users', {
      columns: { id: true },
      where: (t) => gt(value(t), 0),
      orderBy: (t) => desc(value(t)),
      extras: { [name]: value },
    });
    assert.deepEqual(
      hydrate(User, rows).map((one) => [one.id, one[name]]),
      [
        [3, 6],
        [1, 2],
      ],
    );
    assert.deepEqual(
      rows.map((row) => row[name]),
      [6, 2],
    );
  });

  test(
    `${name} from the table's own expressions`,
    async ({ user, findMany }) => {
      const rows = await findMany('users', { columns: { id: true }, where: () => user[name].eq(2) });
      assert.deepEqual(rows, [{ id: 1 }]);
    },
    () => !isDrizzle1,
  );

  test(
    `${name} in a nested with`,
    async ({ User, Account, findMany }) => {
      const rows = await findMany('accounts', {
        where: (t) => expressions(Account, t).isLargest,
        orderBy: byId,
        with: { owner: { extras: { [name]: (t) => expressions(User, t)[name] } } },
      });
      assert.deepEqual(
        hydrate(Account, rows).map(({ id, owner }) => [id, owner[name]]),
        [
          [3, 2],
          [8, 6],
        ],
      );
    },
    nests,
  );
}

test('a number in extras is a number without hydrate', async ({ User, findMany }) => {
  const names = ['balance', 'balanceByHand', 'openRatio'];
  const extras = Object.fromEntries(names.map((name) => [name, (t) => expressions(User, t)[name]]));
  const rows = await findMany('users', { columns: {}, where: (t) => gt(t.id, 2), extras });
  assert.deepEqual(rows, [{ balance: 31, balanceByHand: 31, openRatio: 0.5 }]);
});

test('what makes it one stays out of other queries', ({ db, database, users, user }) => {
  const { sql } = db
    .select({ n: user.count.as('n') })
    .from(users)
    .toSQL();
  assert.ok(sql.startsWith(`select ${database.render(user.count).sql} as `), sql);
});

test('hydrate gives extras their declared types', async ({ User, findMany }) => {
  const names = ['balance', 'balanceByHand', 'openRatio', 'allOpen', 'customerSince'];
  const extras = Object.fromEntries(names.map((name) => [name, (t) => expressions(User, t)[name]]));
  const instances = hydrate(User, await findMany('users', { orderBy: byId, extras }));
  assert.deepEqual(
    instances.map((one) => names.map((name) => one[name])),
    [
      [30, 30, 1, true, new Date('2020-01-08')],
      [0, 0, 0, true, null],
      [31, 31, 0.5, false, new Date('2020-01-01')],
    ],
  );
});

test(
  'and nested extras too',
  async ({ User, Account, findMany }) => {
    const names = ['balance', 'openRatio', 'allOpen', 'customerSince'];
    const extras = Object.fromEntries(names.map((name) => [name, (t) => expressions(User, t)[name]]));
    const [{ owner }] = hydrate(Account, await findMany('accounts', { orderBy: byId, with: { owner: { extras } } }));
    assert.deepEqual(
      names.map((name) => owner[name]),
      [31, 0.5, false, new Date('2020-01-01')],
    );
  },
  nests,
);

test(
  'a nested where and orderBy take hybrids',
  async ({ Account, findMany }) => {
    const rows = await findMany('users', {
      orderBy: byId,
      with: {
        accounts: {
          where: (t) => expressions(Account, t).doubled.gt(12),
          orderBy: (t) => desc(expressions(Account, t).doubled),
        },
      },
    });
    assert.deepEqual(
      rows.map(({ accounts }) => accounts.map(byId)),
      [[3, 2], [], [8, 7]],
    );
  },
  nests,
);

test(
  'hydrate builds nested instances, in the order of the relation',
  async ({ User, Account, findMany }) => {
    const rows = await findMany('users', { orderBy: byId, with: { accounts: { with: { owner: true } } } });
    const [ada, bob] = hydrate(User, rows);
    assert.ok(ada.accounts[0] instanceof Account && ada.accounts[0].owner instanceof User);
    assert.deepEqual(ada.accounts.map(byId), [3, 2]);
    assert.deepEqual([ada.balance, ada.overLimit, bob.balance, bob.allOpen], [30, true, 0, true]);
    assert.equal(ada.wallets, ada.accounts);
    assert.deepEqual([toUpdate(ada), toUpdate(ada.accounts[0])], [{}, {}]);
  },
  nests,
);

test(
  'a loaded relation without a row is null',
  async ({ Account, findMany }) => {
    const orphan = hydrate(Account, await findMany('accounts', { orderBy: byId, with: { owner: true } })).at(-1);
    assert.deepEqual([orphan.owner, orphan.limit], [null, 3]);
  },
  nests,
);

test.run();
test = scenario('graph');

test('a self-relation keeps inner and outer rows apart', async ({ Node, findMany }) => {
  const extras = Object.fromEntries(
    ['grandchildCount', 'childCountByHand', 'labels'].map((name) => [name, (t) => expressions(Node, t)[name]]),
  );
  const [root, ...rest] = hydrate(
    Node,
    await findMany('nodes', { where: (t) => expressions(Node, t).hasNamesakeGrandchild, extras }),
  );
  assert.deepEqual([root.grandchildCount, root.childCountByHand, root.labels, rest], [2, 2, 'red, big', []]);
});

test(
  'and in a nested with',
  async ({ Node, findMany }) => {
    const extras = { childCount: (t) => expressions(Node, t).childCount };
    const [root] = hydrate(
      Node,
      await findMany('nodes', { orderBy: byId, with: { children: { extras }, taggings: { with: { tag: true } } } }),
    );
    assert.deepEqual(
      root.children.map(({ name, childCount }) => [name, childCount]),
      [
        ['a', 0],
        ['b', 2],
      ],
    );
    assert.deepEqual([root.grandchildCount, root.labels], [2, 'red, big']);
  },
  nests,
);

test.run();
test = scenario('vertex');

test('a composite in extras does not disturb hydrate', async ({ Vertex, Point, findMany }) => {
  const [row] = await findMany('vertices', { orderBy: byId, extras: { end: (t) => expressions(Vertex, t).end } });
  assert.deepEqual(hydrate(Vertex, row).end, new Point(3, 4));
});

test('composites in where and orderBy', async ({ Vertex, Point, findMany }) => {
  const rows = await findMany('vertices', {
    where: (t) => expressions(Vertex, t).start.gt(new Point(1, 2)),
    orderBy: (t) => desc(expressions(Vertex, t).start),
  });
  assert.deepEqual(rows.map(byId), [4, 3, 5, 2]);
});

test.run();
