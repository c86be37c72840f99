// The models of fixtures/across/blog.ts, with rows, and instances that have every relation loaded.
import { hydrate } from 'drizzle-hybrid';
import { readFiles } from './files.mjs';

export const BLOG = readFiles('fixtures/across')['blog.ts'];

const rowsOf = (keys, ...rows) =>
  rows.map((row, i) => ({ id: i + 1, ...Object.fromEntries(keys.map((key, k) => [key, row[k]])) }));

export const ROWS = {
  users: rowsOf(
    ['name', 'age', 'mentorId', 'joinedAt'],
    ['Ann', 40, null, new Date(5000)],
    ['ann', 17, 1, new Date('2020-01-01Z')],
    ['Cy', null, 2, new Date('2999-01-01Z')],
    ['Di', 30, 9, new Date(0)],
  ),
  posts: rowsOf(
    ['authorId', 'title', 'live', 'score'],
    [1, 'Ann', true, 9],
    [1, '100%', false, null],
    [1, 'sql', true, 2],
    [2, 'Ann', true, 7],
    [null, 'lost', true, 1],
    [4, 'draft', false, 8],
  ),
  tags: rowsOf(['name'], ['ts'], ['db'], ['unused']),
  postTags: rowsOf(['postId', 'tagId'], [1, 1], [1, 2], [3, 2], [4, 1], [4, 1], [4, 1]),
  follows: rowsOf(['fromId', 'toId'], [2, 1], [3, 1], [1, 3]),
  tokens: rowsOf(['userId', 'value'], [1, 'a'], [2, 'b']),
};

/** Inserts the rows, and gives `{ users, posts, tags }` as instances. */
export async function seeded(context) {
  for (const [key, rows] of Object.entries(ROWS)) await context.db.insert(context[key]).values(rows);
  const { User, Post, Tag, PostTag, Token } = context;
  const [users, posts, tags] = [hydrate(User, ROWS.users), hydrate(Post, ROWS.posts), hydrate(Tag, ROWS.tags)];
  for (const post of posts) {
    const links = ROWS.postTags.filter(({ postId }) => postId === post.id);
    const linked = hydrate(
      PostTag,
      links.map((link) => ({ ...link, tag: tags[link.tagId - 1] })),
    );
    Object.assign(post, {
      author: users[post.authorId - 1] ?? null,
      links: linked,
      tags: linked.map(({ tag }) => tag),
    });
  }
  for (const user of users) {
    const own = posts.filter(({ authorId }) => authorId === user.id);
    const linked = (from, to) => ROWS.follows.filter((row) => row[from] === user.id).map((row) => users[row[to] - 1]);
    Object.assign(user, {
      posts: own,
      latest: own.at(-1) ?? null,
      mentor: users[user.mentorId - 1] ?? null,
      tokens: hydrate(
        Token,
        ROWS.tokens.filter(({ userId }) => userId === user.id),
      ),
      following: linked('fromId', 'toId'),
      followers: linked('toId', 'fromId'),
    });
  }
  return { users, posts, tags };
}
