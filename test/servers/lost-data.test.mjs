// Writes that would lose a value without a word.
import assert from 'node:assert/strict';
import { eq, gt, lt, or, sql } from 'drizzle-orm';
import { create, expressions, hydrate, toInsert, toUpdate } from 'drizzle-hybrid';
import { inline } from '../support/inline.mjs';
import { on } from '../support/scenarios.mjs';

const test = inline(
  'writes that could lose data',
  `
import { sql } from 'drizzle-orm';
import { alias, integer, table, text } from '#kit';
import { composite, expressions, hybrid, inline, Model, relation, synonym } from 'drizzle-hybrid';

export const tasks = table('lost_tasks', {
  id: integer().primaryKey(),
  listId: integer().notNull().default(1),
  parentId: integer(),
  title: text(),
  n: integer().notNull().default(0),
  twice: integer().generatedAlwaysAs(sql\`n * 2\`),
  x: integer(),
  y: integer(),
});
export const notes = table('lost_notes', { id: integer().primaryKey(), taskId: integer() });
const other = alias(tasks, 'other');

export class Note extends Model(notes) {}
export class Point { constructor(public x: number, public y: number) {} }
export class Place { constructor(public under: Task | null, public n: number) {} }

export class Task extends Model(tasks) {
  @relation(() => Task, { on: { parentId: 'id' } }) accessor parent!: Task | null;
  @relation(() => Task, { on: { listId: 'listId' }, orderBy: 'id' }) accessor peers!: Task[];
  @relation(() => Note, { on: { id: 'taskId' } }) accessor note!: Note | null;
  @synonym('parent') accessor above!: Task | null;
  @composite(Point, { x: 'x', y: 'y' }) accessor at!: Point | null;
  @composite(Place, { under: 'parent', n: 'n' }) accessor place!: Place;

  @hybrid get rank() { return this.peers.filter((peer) => peer.n < this.n).length + 1; }
  @hybrid get lateRank() { return this.id < 3 ? 1000 : this.rank; }
  @hybrid get byTwice() { return this.peers.filter((peer) => (peer.twice ?? 0) > this.n * 2).length; }
  @hybrid get depth(): number { return this.parent ? this.parent.n + (this.parent.parent?.n ?? 0) : 0; }
  @hybrid get corner() { return { x: this.x ?? 0, y: this.y ?? 0 }; }
  set corner(value) { this.x = value.x; this.y = value.y; }

  @hybrid.expression((t) => sql\`(select count(*) + 1 from \${tasks} \${other} where \${other.n} < \${t.n})\`)
  get byHand(): number { return this.rank; }
}

interface Database { update(table: typeof tasks): { set(values: object): unknown } }
const task = expressions(Task);
const n = task.depth;
export const bareUpdates = (db: Database) => [
  () => db.update(tasks).set({ n: task.rank }),
  () => db.update(tasks).set({ n, title: 'deep' }),
  () => db.update(tasks).set({ n: sql\`\${inline(Task, (one) => one.rank)} * 2\` }),
];`,
);

const LOST = /Task\.parent is set to a row that has no 'id'/;
const loaded = (Task) => hydrate(Task, { id: 2, listId: 1, parentId: 1, title: 't', n: 0, twice: 0, x: 1, y: 2 });

test('a related row without its key is refused', ({ Task }) => {
  for (const parent of [{ title: 'x' }, {}, { id: undefined }, new Task({ title: 'x' })]) {
    for (const values of [{ parent }, { above: parent }, { place: { under: parent, n: 1 } }]) {
      assert.throws(() => toUpdate(Task, values), LOST);
      assert.throws(() => toInsert(Task, { id: 1, ...values }), LOST);
      assert.throws(() => toInsert(Task, create(Task, values)), LOST);
      assert.throws(() => toUpdate(Object.assign(loaded(Task), values)), LOST);
    }
  }
  for (const parent of [1, '1', false, [], [{ id: 1 }]]) {
    assert.throws(() => toUpdate(Task, { parent }), /Task\.parent/);
    assert.throws(() => toInsert(Task, { parent }), /Task\.parent/);
  }
});

test.instances('a refused assignment leaves the instance as it was', ({ Task }) => {
  const task = loaded(Task);
  assert.throws(() => (task.parent = { title: 'x' }), LOST);
  for (const at of ['', 0, false, '1,2']) assert.throws(() => (task.at = at), /Task\.at is a composite/);
  assert.deepEqual(toUpdate(task), {});
});

test.instances('a key that is given, that comes later or that is null is written', ({ Task }) => {
  assert.deepEqual(toUpdate(Task, { parent: { id: 7 } }), { parentId: 7 });
  assert.deepEqual(toUpdate(Task, { parent: null }), { parentId: null });
  assert.deepEqual(toInsert(Task, { parent: { id: 7 } }), { parentId: 7 });
  const task = Object.assign(loaded(Task), { parent: new Task() });
  task.parent.id = 8;
  assert.deepEqual(toUpdate(task), { parentId: 8 });
  const partial = hydrate(Task, { id: 2, n: 0, parent: { title: 'x' } });
  assert.deepEqual(toUpdate(Object.assign(partial, { n: 1 })), { n: 1 });
});

test.instances('a row that holds the key itself cannot be written through its owner', ({ Task }) => {
  assert.throws(() => toInsert(Task, { id: 1, note: { id: 1 } }), /Task\.note cannot be written/);
  assert.throws(() => toUpdate(Task, { note: { id: 1 } }), /Task\.note cannot be written/);
});

test('a missing part never becomes NULL', ({ Task }) => {
  assert.deepEqual(toUpdate(Task, { at: { x: 5 } }), { x: 5 });
  assert.deepEqual(toUpdate(Task, { place: { n: 5 } }), { n: 5 });
  assert.deepEqual(toUpdate(Object.assign(loaded(Task), { at: { x: 5 } })), { x: 5 });
  assert.deepEqual(toInsert(Task, { at: { x: 5 } }), { x: 5 });
  assert.deepEqual(toUpdate(Task, { corner: { x: 5 } }), { x: 5 });
  assert.deepEqual(toUpdate(Object.assign(loaded(Task), { corner: { x: 5 } })), { x: 5 });
  for (const write of [toInsert, toUpdate]) assert.throws(() => write(Task, { at: '' }), /Task\.at is a composite/);
});

async function seed({ db, tasks }) {
  await db.delete(tasks);
  await db.insert(tasks).values([-30, -30, -20, -10].map((n, i) => ({ id: i + 1, parentId: i || null, n })));
}

test('a value that reads other rows sees them as they were', async (context) => {
  const { db, tasks, Task, valuesOf } = context;
  const task = expressions(Task);
  const cases = { rank: [1, 1, 3, 4], lateRank: [1000, 1000, 3, 4], byTwice: [2, 2, 1, 0], depth: [0, -30, -60, -50] };
  for (const [name, expected] of Object.entries(cases)) {
    await seed(context);
    await db.update(tasks).set(toUpdate(Task, { n: task[name] }));
    assert.deepEqual(await valuesOf(tasks, tasks.n), expected, name);
    await seed(context);
    await db.update(tasks).set(toUpdate(Task, { n: task[name], x: task[name] }));
    assert.deepEqual([await valuesOf(tasks, tasks.n), await valuesOf(tasks, tasks.x)], [expected, expected], name);
  }
  await seed(context);
  await db
    .update(tasks)
    .set(toUpdate(Task, { n: sql`${task.rank} * 10` }))
    .where(gt(task.rank, 1));
  assert.deepEqual(await valuesOf(tasks, tasks.n), [-30, -30, 30, 40]);
});

test(
  'a prepared update copies the table again each time',
  async (context) => {
    const { db, tasks, Task, valuesOf } = context;
    await seed(context);
    const update = db
      .update(tasks)
      .set(toUpdate(Task, { n: expressions(Task).byTwice }))
      .prepare();
    await update.execute();
    await update.execute();
    assert.deepEqual(await valuesOf(tasks, tasks.n), [0, 0, 2, 3]);
  },
  on('sqlite'),
);

test('a filter that reads other rows sees them as they were', async (context) => {
  const { db, tasks, Task, valuesOf } = context;
  const { rank } = expressions(Task);
  await seed(context);
  await db.update(tasks).set({ n: 0 }).where(eq(rank, 1));
  assert.deepEqual(await valuesOf(tasks, tasks.n), [0, 0, -20, -10]);
  await db.delete(tasks).where(eq(rank, 1));
  assert.deepEqual(await valuesOf(tasks, tasks.id), [1, 2, 4]);
});

test(
  'so does one that reaches its subquery only after a row has changed',
  async (context) => {
    const { db, tasks, Task, valuesOf } = context;
    await seed(context);
    await db
      .update(tasks)
      .set({ n: 0 })
      .where(or(eq(tasks.id, 1), lt(expressions(Task).depth, 0)));
    assert.deepEqual(await valuesOf(tasks, tasks.n), [0, 0, 0, 0]);
  },
  ({ name }) => name !== 'mysql',
);

test('an upsert whose value reads other rows', async (context) => {
  const { db, dialect, tasks, Task, valuesOf } = context;
  await seed(context);
  const [insert, set] = [db.insert(tasks).values({ id: 3 }), toUpdate(Task, { n: expressions(Task).depth })];
  await (dialect === 'mysql'
    ? insert.onDuplicateKeyUpdate({ set })
    : insert.onConflictDoUpdate({ target: tasks.id, set }));
  assert.deepEqual(await valuesOf(tasks, tasks.n), [-30, -30, -60, -10]);
});

test("Drizzle's own set does so too, where it is compiled", async (context) => {
  const { db, tasks, bareUpdates, valuesOf } = context;
  const expected = [
    [1, 1, 3, 4],
    [0, -30, -60, -50],
    [2, 2, 6, 8],
  ];
  for (const [i, update] of bareUpdates(db).entries()) {
    await seed(context);
    await update();
    assert.deepEqual(await valuesOf(tasks, tasks.n), expected[i]);
  }
});

test(
  'and on some servers also where it is not',
  async (context) => {
    const { db, tasks, Task, valuesOf } = context;
    const { rank, depth } = expressions(Task);
    for (const [n, expected] of [
      [rank, [1, 1, 3, 4]],
      [depth, [0, -30, -60, -50]],
    ]) {
      await seed(context);
      await db.update(tasks).set({ n });
      assert.deepEqual(await valuesOf(tasks, tasks.n), expected);
    }
  },
  ({ dialect, name }) => dialect === 'pg' || name === 'mariadb',
);

test(
  'hand-written SQL that reads changed rows is refused',
  ({ Task }) => assert.throws(() => toUpdate(Task, { n: expressions(Task).byHand }), /Task changes 'n'[^]*SQLite/),
  on('sqlite'),
);

test(
  'a subquery in returning sees the other rows as they were',
  async (context) => {
    const { db, tasks, Task } = context;
    await seed(context);
    const rows = await db
      .update(tasks)
      .set({ n: 0 })
      .returning({ rank: expressions(Task).rank });
    assert.deepEqual(rows, Array(4).fill({ rank: 5 }));
  },
  on('pg'),
);

test.run();
