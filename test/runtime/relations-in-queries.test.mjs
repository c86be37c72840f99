import assert from 'node:assert/strict';
import { and, desc, eq, gt, not, sql } from 'drizzle-orm';
import { expressions, optional } from 'drizzle-hybrid';
import { BLOG, seeded } from '../support/blog.mjs';
import { relational } from '../support/drizzle-version.mjs';
import { inline } from '../support/inline.mjs';
import { alias } from '../support/scenarios.mjs';

/** Each is the SQL of a user, and the same question in JavaScript. */
const OF_RELATIONS = [
  [(u) => u.posts.some(), (u) => u.posts.length > 0],
  [(u) => u.posts.count(), (u) => u.posts.length],
  [(u) => u.articles.count((p) => p.live), (u) => u.posts.filter((p) => p.live).length],
  [(u) => u.posts.some((p) => gt(p.score, 8)), (u) => u.posts.some((p) => p.score > 8)],
  [(u) => u.posts.every((p) => gt(p.score, 1)), (u) => u.posts.every((p) => p.score > 1)],
  [(u) => u.posts.every((p) => p.live), (u) => u.posts.every((p) => p.live)],
  [(u) => u.posts.every(() => and()), () => true],
  [(u) => u.posts.count(() => and()), (u) => u.posts.length],
  [(u) => u.posts.some((p) => sql`${p.id} = 5 or ${p.id} = 6`), (u) => u.id === 4],
  [(u) => u.posts.some((p) => p.title.eq(u.name)), (u) => u.posts.some((p) => p.title === u.name)],
  [(u) => u.posts.count().gt(1), (u) => u.posts.length > 1],
  [(u) => u.mentor.has(), (u) => !!u.mentor],
  [(u) => u.mentor.has((m) => m.mentor.has((top) => gt(top.age, 1))), (u) => u.mentor?.mentor?.age > 1],
  [(u) => u.following.count(), (u) => u.following.length],
  [(u) => u.followers.some((f) => f.following.some((g) => eq(g.id, u.id))), (u) => u.followers.length > 0],
  [
    (u) => u.posts.some((p) => p.tags.some((t) => and(eq(t.name, 'db'), gt(p.score, 5), gt(u.age, 1)))),
    (u) => u.id === 1,
  ],
];

const OF_HYBRIDS = [
  [(u) => u.posts.every((p) => p.isGood), (u) => u.posts.every((p) => p.isGood)],
  [(u) => u.latest.has((p) => gt(p.score, 5)), (u) => u.latest?.score > 5],
  [(u) => u.livePosts.count(), (u) => u.livePosts.length],
  [(u) => u.livePosts.every((p) => gt(p.score, 2)), (u) => u.livePosts.every((p) => p.score > 2)],
  [(u) => u.firstTwo.count((p) => gt(p.score, 1)), (u) => u.firstTwo.filter((p) => p.score > 1).length],
  [(u) => u.postsOver(7).some((p) => p.live), (u) => u.postsOver(7).some((p) => p.live)],
  [(u) => u.allTags.count((t) => eq(t.name, 'ts')), (u) => u.allTags.filter((t) => t.name === 'ts').length],
  [(u) => u.newTokens.some(), (u) => u.newTokens.length > 0],
  [
    (u) => u.posts.count((p) => p.linkedTags.some((t) => eq(t.name, 'db'))),
    (u) => u.posts.filter((p) => p.linkedTags.some((t) => t.name === 'db')).length,
  ],
  [
    (u) => u.posts.count((p) => p.editor.has((e) => gt(e.age, 35))),
    (u) => u.posts.filter((p) => p.editor?.age > 35).length,
  ],
];

async function agree(context, questions) {
  const { User, users, dialect, valuesOf, idsWhere } = context;
  const instances = (await seeded(context)).users;
  for (const [ask, answer] of questions) {
    for (const source of [users, alias(dialect, users, 'other')]) {
      const value = ask(expressions(User, source));
      assert.deepEqual(await valuesOf(source, value), instances.map(answer), String(ask));
      if (typeof answer(instances[0]) !== 'boolean') continue;
      const others = instances.filter((user) => !answer(user)).map(({ id }) => id);
      assert.deepEqual(await idsWhere(source, not(value)), others, String(ask));
    }
  }
}

let test = inline('relations in expressions(), without the transformer', BLOG, { transform: false });
test('some, every, count and has', (context) => agree(context, OF_RELATIONS));
test.run();

test = inline('relations in expressions()', BLOG);

test('some, every, count and has', (context) => agree(context, OF_RELATIONS));
test('hybrids that give rows', (context) => agree(context, OF_HYBRIDS));

test('in a relational query', async (context) => {
  const { database, User, users } = context;
  const instances = (await seeded(context)).users;
  const findMany = await relational(database, { people: users }, {});
  for (const [ask, answer] of [...OF_RELATIONS, ...OF_HYBRIDS]) {
    const value = (t) => ask(expressions(User, t));
    const rows = await findMany('people', { extras: { value }, orderBy: (t) => [desc(value(t)), t.id] });
    const expected = instances.map((user) => [user.id, Number(answer(user))]).sort((a, b) => b[1] - a[1]);
    assert.deepEqual(
      rows.map((row) => [row.id, Number(row.value)]),
      expected,
      String(ask),
    );
  }
});

test('on() joins the related rows', async (context) => {
  const { db, dialect, User, Post, users, posts, tags } = context;
  const all = await seeded(context);
  const joins = [
    ...['posts', 'latest', 'livePosts', 'firstTwo'].map((name) => [User, users, all.users, name, posts]),
    [User, users, all.users, 'allTags', tags],
    ...['mentor', 'following'].map((name) => [User, users, all.users, name, users]),
    ...['author', 'editor'].map((name) => [Post, posts, all.posts, name, users]),
    ...['tags', 'linkedTags'].map((name) => [Post, posts, all.posts, name, tags]),
  ];
  for (const [Class, table, instances, name, target] of joins) {
    const expected = instances.flatMap((one) =>
      [...new Set([one[name] ?? []].flat().map(({ id }) => id))].sort().map((other) => ({ own: one.id, other })),
    );
    for (const source of [alias(dialect, target, 'joined'), ...(target === table ? [] : [undefined])]) {
      const joined = source ?? target;
      const query = db.select({ own: table.id, other: joined.id }).from(table);
      const rows = await query.innerJoin(joined, expressions(Class)[name].on(source)).orderBy(table.id, joined.id);
      assert.deepEqual(rows, expected, name);
    }
  }
});

test('a filtered relation joins with no subquery', ({ database, User }) => {
  assert.doesNotMatch(database.render(expressions(User).livePosts.on()).sql, /select/);
});

test('on the missing side of a join they are null', async (context) => {
  const { db, User, Post, users, posts } = context;
  await seeded(context);
  const user = optional(expressions(User));
  const rows = await db
    .select({ all: user.posts.count(), live: user.livePosts.every((p) => p.isGood) })
    .from(posts)
    .leftJoin(users, expressions(Post).author.on())
    .where(gt(posts.id, 3))
    .orderBy(posts.id);
  assert.deepEqual(rows.map(Object.values), [
    [1, true],
    [null, null],
    [1, true],
  ]);
});

test('in an update and a delete', async (context) => {
  const { db, User, users, valuesOf } = context;
  await seeded(context);
  const user = expressions(User);
  await db.update(users).set({ age: user.livePosts.count() }).where(user.posts.some());
  await db.delete(users).where(not(user.posts.some()));
  assert.deepEqual(await valuesOf(users, users.age), [2, 1, 0]);
});

test('a wrong use says what to do', ({ database, User }) => {
  const user = expressions(User);
  assert.throws(() => database.render(sql`${user.posts}`), /User.posts is a relation.*some\(\)/);
  assert.throws(() => user.posts.has(), /User.posts is to-many. Use some\(\)/);
  assert.throws(() => user.mentor.count(), /User.mentor is to-one. Use has\(\)/);
  assert.throws(() => user.posts.every(), /User.posts.every\(\) needs a function/);
  assert.throws(() => user.posts.some((p) => p.score > 1), /gave a boolean, not SQL.*inline\(\)/);
  assert.throws(() => user.mentor.on(), /User.mentor joins 'across_users' to itself.*alias\(\)/);
  assert.throws(() => database.render(user.newTokens), /whose 'value' cannot be selected/);
});

test.run();
