import assert from 'node:assert/strict';
import { count, gt } from 'drizzle-orm';
import { expressions, hydrate, oneOf, toInsert, toUpdate } from 'drizzle-hybrid';
import { verify } from 'drizzle-hybrid/testing';
import { relational } from '../support/drizzle-version.mjs';
import { readFiles } from '../support/files.mjs';
import { inline } from '../support/inline.mjs';
import { alias } from '../support/scenarios.mjs';

const test = inline('several classes on one table', readFiles('fixtures/across')['tasks.ts']);

const KINDS = ['bug', 'crash', 'doc', 'note', 'chore', 'BUG', null];

async function seeded({ db, AnyTask, tasks, projects, instancesOf }) {
  await db.insert(projects).values([{ id: 1 }, { id: 2 }, { id: 3 }]);
  const rows = KINDS.map((kind, i) => ({
    id: i + 1,
    projectId: i < 2 || i > 4 ? 1 : 2,
    kind,
    title: `t${i}`,
    size: 3 + i,
    severity: i % 2 ? null : 2,
    dueAt: i % 3 ? new Date(5000) : null,
  }));
  await db.insert(tasks).values(toInsert(AnyTask, rows));
  return instancesOf(AnyTask, tasks);
}

test('each row gets its class, and SQL follows its overrides', async (context) => {
  const { db, AnyTask, Project, Task, Bug, tasks } = context;
  const all = await seeded(context);
  assert.deepEqual(
    all.map((task) => task.constructor.name),
    ['Bug', 'Crash', 'Doc', 'Doc', 'Task', 'Task', 'Task'],
  );
  assert.ok(all.every((task) => task instanceof AnyTask));
  assert.deepEqual(await verify(db, AnyTask, { args: { takes: [[4], [2.5]] } }), []);
  assert.deepEqual(await verify(db, Project), []);
  assert.deepEqual(await verify(db, Task, { members: ['alarm'] }), []);
  assert.deepEqual(await verify(db, Bug, { members: ['alarm'], where: gt(tasks.id, 0) }), []);
});

test('through an alias, in a group and in a relational query', async (context) => {
  const { db, database, dialect, AnyTask, tasks, idsWhere } = context;
  await seeded(context);
  const other = alias(dialect, tasks, 'other');
  assert.deepEqual(await idsWhere(other, expressions(AnyTask, other).twice.lte(6)), [3, 4]);
  const { alarm } = expressions(AnyTask);
  const groups = await db.select({ alarm, n: count() }).from(tasks).groupBy(alarm).orderBy(alarm);
  assert.deepEqual(groups.map(Object.values), [
    [0, 5],
    [200, 1],
    [999, 1],
  ]);
  const findMany = await relational(database, { all: tasks }, {});
  const rows = await findMany('all', { columns: { id: true }, where: (t) => expressions(AnyTask, t).effort.eq(5) });
  assert.deepEqual(rows, [{ id: 1 }]);
});

test('instanceof, in inline and in the rows of a hybrid', async (context) => {
  const { Project, projects, tasks, isUrgent, idsWhere, valuesOf } = context;
  await seeded(context);
  assert.deepEqual(await idsWhere(tasks, isUrgent(200)), [2]);
  const project = expressions(Project);
  assert.deepEqual(
    await valuesOf(
      projects,
      project.bugs.count((bug) => bug.urgency.lt(500)),
    ),
    [1, 0, 0],
  );
  assert.deepEqual(
    await valuesOf(
      projects,
      project.tasks.count((task) => task.effort.lt(4)),
    ),
    [0, 2, 0],
  );
});

for (const values of [{ effort: 20 }, { kind: 'doc', effort: 20 }]) {
  test(`toUpdate runs each row's own setter for ${JSON.stringify(values)}`, async (context) => {
    const { db, AnyTask, tasks, rowsOf } = context;
    const all = await seeded(context);
    await db.update(tasks).set(toUpdate(AnyTask, values));
    const assigned = all.map((task) => ({ ...Object.assign(task, values) }));
    // The stored hybrid is that of the class which the row will load as.
    assert.deepEqual(
      await rowsOf(tasks),
      hydrate(AnyTask, assigned).map((task) => ({ ...task })),
    );
  });
}

test('a reader of an override gets no guards that its classes do not need', ({ database, Project }) => {
  assert.doesNotMatch(database.render(expressions(Project).effort).sql, /count\(|not exists/);
});

test.instances('toInsert and the constructor write the discriminator', ({ AnyTask, Task, Bug, Crash, Doc }) => {
  const values = { title: 't', size: 1, effort: 4 };
  const kindAndSize = (row) => [row.kind, row.size, row.severity];
  assert.deepEqual(kindAndSize(toInsert(AnyTask, { ...values, kind: 'doc' })), ['doc', 8, undefined]);
  assert.deepEqual(kindAndSize(toInsert(Bug, values)), ['bug', 1, 3]);
  assert.deepEqual(kindAndSize(toInsert(AnyTask, new Crash(values))), ['crash', 1, 3]);
  assert.deepEqual(kindAndSize(toInsert(AnyTask, values)), [undefined, 4, undefined]);
  assert.ok(new AnyTask({ kind: 'crash' }) instanceof Crash);
  assert.equal(new Task().kind, null);
  assert.throws(() => toInsert(Bug, { ...values, kind: 'doc' }), /A Bug must have the kind bug/);
  assert.throws(() => toInsert(Doc, values), /A Doc must have the kind doc or note/);
});

test.instances('a wrong use says what to do', ({ AnyTask, Task, Project, Bug }) => {
  assert.throws(() => hydrate(AnyTask, { id: 1 }), /needs 'kind' to tell which Task a row is. Select it too/);
  assert.throws(() => oneOf(Task, 'effort', {}), /'effort' is none/);
  assert.throws(() => oneOf(Task, 'kind', { a: Project }), /needs a class that extends Task for 'a'/);
  assert.throws(() => oneOf(Task, 'size', { a: Bug }), /'a' is no value of Task.size/);
});

test.run();
