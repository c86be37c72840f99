// Guards and lists where the SQL around them matters: subqueries, setters, collations and PostgreSQL's own types.
import assert from 'node:assert/strict';
import { sql } from 'drizzle-orm';
import { expressions, hydrate, toUpdate } from 'drizzle-hybrid';
import { inline } from '../support/inline.mjs';

const BODIES = [
  'me && t.id === me.id',
  't.notes.some((n) => me !== null && n.author === me.id)',
  'me ? t.notes.filter((n) => n.author === me.id).length : t.notes.length',
  '!me || (t.notes.length > 1 && t.notes.reduce((sum, n) => sum + n.author, 0) > me.id)',
  't.notes.reduce((sum, n) => sum + (me ? me.id : n.author), 0)',
  "(me ? t.name : 'A') === 'a'",
  "[me ? t.name : 'A'].join('').toString() < 'a'",
  'me !== null && new Date(me.id) < new Date(t.id)',
  '{ switch (me?.role) { case undefined: return 0; case "admin": return t.id; default: return me!.id; } }',
];

const test = inline('places of inputs', (dialect) => ({
  'models.ts': `import { integer, table, text } from '#kit';
  import { Model, hybrid, inline, relation } from 'drizzle-hybrid';
  ${dialect === 'pg' ? "import { uuid } from 'drizzle-orm/pg-core';" : 'const uuid = text;'}

  export const topics = table('input_topics', { id: integer().primaryKey(), name: text().notNull(), key: uuid().notNull() });
  export const notes = table('input_notes', { id: integer().primaryKey(), topicId: integer().notNull(), author: integer().notNull() });
  type User = { id: number; role: string };

  export class Note extends Model(notes) {}
  export class Topic extends Model(topics) {
    @relation(() => Note, { on: { id: 'topicId' }, orderBy: 'id' }) accessor notes!: Note[];
    @hybrid hasKey(keys: string[]) { return keys.includes(this.key); }
    @hybrid get title(): string { return this.name; }
    set title(value: string) { if (session.me) this.name = value + session.me.role; else this.name = value; }
  }
  export const session: { me: User | null } = { me: null };
  export const all = (me: User | null) => [${BODIES.map((body) => `[inline(Topic, (t) => ${body}), (t: Topic) => ${body}]`)}];`,
}));

const keyOf = (id) => `00000000-0000-0000-0000-00000000000${id}`;
const TOPICS = ['a', 'A', 'b'].map((name, i) => ({ id: i + 1, name, key: keyOf(i + 1) }));
const NOTES = [1, 1, 2].map((topicId, id) => ({ id, topicId, author: id + 1 }));

test('a guard works in and around subqueries, and in a setter', async (context) => {
  const { db, topics, notes, Topic, all, session, valuesOf } = context;
  await db.insert(topics).values(TOPICS);
  await db.insert(notes).values(NOTES);
  const rows = hydrate(
    Topic,
    TOPICS.map((row) => ({ ...row, notes: NOTES.filter(({ topicId }) => topicId === row.id) })),
  );
  const users = [null, { id: 2, role: 'admin' }, { id: 1, role: 'guest' }];
  for (const me of users)
    for (const [value, run] of all(me)) assert.deepEqual(await valuesOf(topics, value), rows.map(run), String(run));
  for (session.me of users) {
    await db.update(topics).set(toUpdate(Topic, { title: 'x' }));
    assert.equal((await valuesOf(topics, topics.name))[0], `x${session.me?.role ?? ''}`);
  }
});

test('a list of uuids may be a placeholder, or long, and may hold other text', async ({
  db,
  topics,
  Topic,
  idsWhere,
}) => {
  await db.insert(topics).values(TOPICS);
  const topic = expressions(Topic);
  const keys = [keyOf(2), 'no uuid'];
  const query = db
    .select({ id: topics.id })
    .from(topics)
    .where(topic.hasKey(sql.placeholder('keys')))
    .prepare();
  assert.deepEqual(await query.execute({ keys }), [{ id: 2 }]);
  assert.deepEqual(await idsWhere(topics, topic.hasKey([...keys, ...Array(1500).fill(keyOf(9))])), [2]);
});

test.run();
