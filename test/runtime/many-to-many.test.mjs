import assert from 'node:assert/strict';
import * as orm from 'drizzle-orm';
import { create, hydrate, toPlain } from 'drizzle-hybrid';
import { verify } from 'drizzle-hybrid/testing';
import { BLOG, ROWS, seeded } from '../support/blog.mjs';
import { isDrizzle1, relational } from '../support/drizzle-version.mjs';
import { inline } from '../support/inline.mjs';

const test = inline('many-to-many', BLOG);

const TAG_LISTS = ['db,ts', '', 'db', 'ts,ts,ts', '', ''];
const nests = ({ name, dialect }) => dialect !== 'mysql' && (name !== 'sql.js' || isDrizzle1);

test('hybrids over it agree', async (context) => {
  const { db, Post, Tag, User } = context;
  await seeded(context);
  assert.deepEqual(await verify(db, Post), []);
  assert.deepEqual(await verify(db, Tag), []);
  assert.deepEqual(await verify(db, User, { members: ['popularity', 'allTags'] }), []);
});

for (const key of ['tags', 'links', 'postTags']) {
  test(
    `it is hydrated from the link's rows under '${key}'`,
    async (context) => {
      const { database, Post, posts, postTags, tags } = context;
      await seeded(context);
      const links = {
        posts: { [key]: ['many', 'postTags', { id: 'postId' }] },
        postTags: { tag: ['one', 'tags', { tagId: 'id' }] },
      };
      const findMany = await relational(database, { posts, postTags, tags }, links);
      for (const columns of [undefined, {}]) {
        const rows = await findMany('posts', {
          orderBy: (t) => t.id,
          with: { [key]: { columns, with: { tag: true } } },
        });
        if (key === 'links' && columns) continue;
        assert.deepEqual(
          hydrate(Post, rows).map((post) => post.tagList),
          TAG_LISTS,
        );
      }
    },
    nests,
  );
}

test(
  "it is hydrated from Drizzle 1.0's through",
  async (context) => {
    const { database, Post, posts, postTags, tags } = context;
    await seeded(context);
    const relations = orm.defineRelations({ posts, postTags, tags }, (r) => ({
      posts: {
        tags: r.many.tags({ from: r.posts.id.through(r.postTags.postId), to: r.tags.id.through(r.postTags.tagId) }),
      },
    }));
    const db = await database.connect({ relations });
    const rows = await db.query.posts.findMany({ orderBy: { id: 'asc' }, with: { tags: true } });
    assert.deepEqual(
      hydrate(Post, rows).map((post) => post.tagList),
      TAG_LISTS,
    );
  },
  (database) => isDrizzle1 && nests(database),
);

test.instances("it is hydrated from the target's rows, and stays unloaded without them", ({ Post }) => {
  const [post] = ROWS.posts;
  assert.equal(hydrate(Post, { ...post, tags: ROWS.tags }).tagList, 'db,ts,unused');
  assert.throws(() => hydrate(Post, { ...post, links: ROWS.postTags }).tags, /Post.tags is not loaded/);
  assert.throws(() => hydrate(Post, { ...post, comments: [] }).tags, /Post.tags is not loaded/);
  assert.throws(() => hydrate(Post, { ...post, tags: ROWS.postTags }), /got rows of PostTag without their Tag/);
});

test.instances("a link within one table is not taken by the table's name", ({ User }) => {
  const row = { ...ROWS.users[0], acrossFollows: [{ from: ROWS.users[1], to: ROWS.users[2] }] };
  assert.throws(() => hydrate(User, row).following, /not loaded/);
  const user = hydrate(User, { ...row, following: row.acrossFollows, followers: row.acrossFollows });
  assert.deepEqual([user.following[0].id, user.followers[0].id], [3, 2]);
});

test.instances('assigning it changes no key', ({ Post, Tag }) => {
  const post = create(Post, { title: 'new', tags: [new Tag({ name: 'b' }), new Tag({ name: 'a' })] });
  post.id = 7;
  assert.deepEqual(toPlain(post).tags, [{ name: 'a' }, { name: 'b' }]);
  assert.deepEqual(new Post().tags, []);
});

test.instances('a list under the name of a synonym is loaded', ({ User }) => {
  const user = hydrate(User, { ...ROWS.users[0], articles: ROWS.posts.slice(0, 3) });
  assert.deepEqual([user.articles.length, user.livePosts.length], [3, 2]);
});

test.run();
