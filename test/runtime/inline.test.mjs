import assert from 'node:assert/strict';
import { eq, not } from 'drizzle-orm';
import { expressions, optional } from 'drizzle-hybrid';
import { BLOG, seeded } from '../support/blog.mjs';
import { relational } from '../support/drizzle-version.mjs';
import { inline as suite } from '../support/inline.mjs';
import { alias } from '../support/scenarios.mjs';

/** Each is compiled twice: inside `inline`, and as the plain function that it must agree with. */
const BODIES = [
  '(u) => (u.age ?? 0) >= min && u.posts.some((p) => p.title.includes(word))',
  '(u) => u.isAdult',
  '(u) => u.ageInDays > min',
  '({ name, age }) => `${name}:${age ?? word}`',
  '(u) => (u.age === null ? null : u.age / min)',
  '(u) => ids.includes(u.id)',
  '(u) => filter.name === undefined || u.name === filter.name',
  '(u) => u.joinedAt < filter.before',
  '(u) => u.id > LIMIT',
  '(u) => u.livePosts.flatMap((p) => p.tags).length + u.postsOver(min).length',
  '(u) => ({ name: u.name, joined: u.joinedAt, titles: u.posts.map((p) => p.title) })',
  'function (u) { const first = u.posts[0]; if (!first) return word; return first.title; }',
  'hasMentor',
  '() => min',
];

const PARAMETERS = 'min: number, word: string, ids: number[], filter: { name?: string; before: Date }';

const QUERIES = `
import * as all from 'drizzle-hybrid';
import { inline, inline as where } from 'drizzle-hybrid';
import { Post, User } from './blog.js';
export * from './blog.js';

const LIMIT = 2;
const hasMentor = (u: User) => u.mentor !== null;
const plain = <T>(body: (u: User) => T) => body;

export const cases = (${PARAMETERS}, source?: object) => [
${BODIES.map((body) => `  [inline(User, ${body}, source), plain(${body})],`).join('\n')}
];

export class Search {
  #word = 'A';
  constructor(private min: number) {}
  get test() { return where(User, (u) => u.id >= this.min && u.name.startsWith(this.#word) === false); }
}
export const each = () => [1, 2, 3].map((id) => all.inline(User, (u) => u.id === id));
export function local() {
  const text = "it's";
  return inline(User, (u) => u.name === text);
}
export const narrowed = (value: string | number | undefined) =>
  typeof value === 'string' ? inline(User, (u) => u.name.includes(value)) : undefined;
export const ofPost = (min: number, post: object) => inline(Post, (p) => (p.score ?? 0) > min, post);
export const isYoung = (source: object) => inline(User, (u) => u.age === null || u.age < 18, source);

export class Lenient extends User {
  override get isAdult() { return true; }
}
export const adult = (model: typeof User) => inline(model, (u) => u.isAdult);
`;

const FILES = { 'blog.ts': BLOG, 'models.ts': QUERIES };
const ARGUMENTS = [
  [18, 'A', [1, 3], { before: new Date(6000) }],
  [2.5, '%', [], { name: 'ann', before: new Date(0) }],
];

let test = suite('inline', FILES);

test("it gives the function's answer, with the values of each call", async (context) => {
  const { cases, users, dialect, valuesOf, idsWhere } = context;
  const instances = (await seeded(context)).users;
  for (const source of [undefined, alias(dialect, users, 'other')]) {
    const built = ARGUMENTS.flatMap((args) => cases(...args, source));
    for (const [value, body] of built) {
      assert.deepEqual(await valuesOf(source ?? users, value), instances.map(body), String(body));
      if (typeof body(instances[0]) !== 'boolean') continue;
      const others = instances.filter((user) => !body(user)).map(({ id }) => id);
      assert.deepEqual(await idsWhere(source ?? users, not(value)), others, String(body));
    }
  }
});

test('in a relational query', async (context) => {
  const { database, cases, users } = context;
  await seeded(context);
  const findMany = await relational(database, { people: users }, {});
  const rows = await findMany('people', { columns: { id: true }, where: (t) => cases(...ARGUMENTS[0], t)[0][0] });
  assert.deepEqual(rows, [{ id: 1 }]);
});

test('it captures this, loop variables and narrowed values, under any name', async (context) => {
  const { Search, each, narrowed, users, idsWhere } = context;
  await seeded(context);
  assert.deepEqual(await idsWhere(users, new Search(3).test), [3, 4]);
  assert.deepEqual(await idsWhere(users, narrowed('nn')), [1, 2]);
  for (const [i, value] of each().entries()) assert.deepEqual(await idsWhere(users, value), [i + 1]);
});

test("a function's own constant is bound", ({ database, local }) => {
  const { sql, params } = database.render(local());
  assert.ok(params.includes("it's") && !sql.includes("it'"), sql);
});

test('its source can be a related row, or the missing side of a join', async (context) => {
  const { db, User, users, posts, ofPost, isYoung, idsWhere } = context;
  await seeded(context);
  const user = expressions(User);
  assert.deepEqual(
    await idsWhere(
      users,
      user.posts.some((p) => ofPost(7, p)),
    ),
    [1, 4],
  );
  const query = db.select({ young: isYoung(optional(user)) }).from(posts);
  const rows = await query.leftJoin(users, eq(users.id, posts.authorId)).orderBy(posts.id);
  assert.deepEqual(
    rows.map(({ young }) => young),
    [false, false, false, true, null, false],
  );
});

test.instances('a subclass that overrides what it has followed is refused', ({ adult, Lenient }) => {
  assert.throws(() => adult(Lenient), /inline\(Lenient\) has no exact SQL.*'isAdult', which Lenient.isAdult overrides/);
});

test.run();

test = suite('inline, without the transformer', FILES, { transform: false });
test.instances('it names the fix', ({ local }) => {
  assert.throws(local, /inline\(\) has no SQL, because its file was compiled without the transformer.*tspc/);
});
test.run();
