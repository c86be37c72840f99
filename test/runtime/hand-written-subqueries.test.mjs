// A subquery over the outer row's own table is where hand-written SQL goes wrong with no error.
import assert from 'node:assert/strict';
import { expressions } from 'drizzle-hybrid';
import { inline } from '../support/inline.mjs';
import { alias } from '../support/scenarios.mjs';

const test = inline(
  'hand-written subqueries',
  `
import { alias, integer, QueryBuilder, table } from '#kit';
import { hybrid, Model } from 'drizzle-hybrid';
import { count, eq, sql } from 'drizzle-orm';

export const posts = table('posts', { id: integer().primaryKey(), parentId: integer() });
const reply = alias(posts, 'reply');

export class Post extends Model(posts) {
  @hybrid get key() { return this.id + 0; }

  @hybrid.expression((t) => sql\`select count(*) from \${posts} where \${posts.parentId} = \${t.id}\`)
  get byTemplate() { return 0; }

  @hybrid.expression((t) => sql\`(select count(*) from \${posts} where (\${posts.parentId} = \${t.key}))\`)
  get byHybrid() { return 0; }

  @hybrid.expression((t) => new QueryBuilder().select({ n: count() }).from(posts).where(eq(posts.parentId, t.id)).getSQL().mapWith(Number))
  get byBuilder() { return 0; }

  @hybrid.expression((t) => new QueryBuilder().select({ n: count() }).from(reply).where(eq(reply.parentId, t.id)))
  get byAlias() { return 0; }

  @hybrid.expression((t) => sql\`(select count(*) from \${posts} r where r.\${sql.identifier('parentId')} = \${t.id})\`)
  get byText() { return 0; }

  @hybrid.expression((t) => sql\`(select max(\${posts.id}) from \${posts}) - \${t.id}\`)
  get age() { return 0; }
}`,
);

const fill = ({ db, posts }) => db.insert(posts).values([{ id: 1 }, { id: 2, parentId: 1 }, { id: 3, parentId: 1 }]);

test('one that would capture the outer row is refused, and works once the two have different names', async (context) => {
  const { dialect, posts, Post, valuesOf } = context;
  await fill(context);
  const outer = alias(dialect, posts, 'outer_posts');
  for (const name of ['byTemplate', 'byHybrid', 'byBuilder']) {
    assert.throws(() => expressions(Post)[name], new RegExp(`Post\\.${name}[^]*'posts'[^]*alias\\(\\)`));
    assert.deepEqual(await valuesOf(outer, expressions(Post, outer)[name]), [2, 0, 0], name);
  }
  assert.throws(() => expressions(Post, alias(dialect, posts, 'reply')).byAlias, /Post\.byAlias[^]*'reply'/);
});

test('one with an alias, or with no use of the outer row, is right', async (context) => {
  const { posts, Post, valuesOf } = context;
  await fill(context);
  assert.deepEqual(await valuesOf(posts, expressions(Post).byAlias), [2, 0, 0]);
  assert.deepEqual(await valuesOf(posts, expressions(Post).byText), [2, 0, 0]);
  assert.deepEqual(await valuesOf(posts, expressions(Post).age), [2, 1, 0]);
});

test.run();
