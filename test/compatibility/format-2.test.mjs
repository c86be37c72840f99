// As formats.test.mjs does for format 1: the compiled code that was kept must go on giving the getter's answers.
import { expressions, hydrate, toUpdate } from 'drizzle-hybrid';
import { verify } from 'drizzle-hybrid/testing';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compileForDialects } from '../support/compile.mjs';
import { databases } from '../support/databases.mjs';
import { readFiles } from '../support/files.mjs';
import { inZone } from '../support/zone.mjs';

const published = readFiles('fixtures/formats/2', /\.js$/);
const builds = compileForDialects(
  (dialect) => ({ 'model.js': published[`${dialect}.js`], 'recursive.js': published[`recursive/${dialect}.js`] ?? '' }),
  { transform: false },
);

const ROWS = [
  [null, 'bug', 'Root', 2.5, null, '2024-02-29', ['a', 'bb']],
  [1, 'bug', 'Leaf', 0.1, new Date(5), null, []],
  [1, 'chore', 'leaf', 0.2, null, '1999-12-31', ['bb']],
].map(([parentId, kind, title, hours, closedAt, plannedOn, tags], i) => {
  const openedAt = new Date(Date.UTC(2024, i, 1, i));
  return { id: i + 1, parentId, kind, title, hours, openedAt, closedAt, plannedOn, details: { tags } };
});

for (const database of await databases()) {
  const { db, name, dialect } = database;
  const { AnyTask, tasks, settings, longerThan } = await builds[dialect].load('model.js');
  const reset = async () => {
    await database.create(tasks);
    await db.insert(tasks).values(ROWS);
  };

  test(`format 2 reads on ${name}`, async () => {
    await reset();
    for (const host of ['a.example', 'b.example']) {
      settings.set('host', host);
      assert.equal(await inZone('UTC', () => verify(db, AnyTask, { args: { hasTag: [['bb'], [['bug']]] } })), []);
    }
    const { effort, url } = expressions(AnyTask);
    assert.equal(await db.select({ effort, url }).from(tasks).where(longerThan(0.15)).orderBy(tasks.id), [
      { effort: 5, url: '"b.example"/1' },
      { effort: 1, url: '"b.example"/3' },
    ]);
  });

  test(`format 2 writes on ${name}`, async () => {
    for (const isClosed of [true, false]) {
      await reset();
      await db.update(tasks).set(toUpdate(AnyTask, { isClosed }));
      const expected = hydrate(AnyTask, ROWS).map((task) => ({ ...Object.assign(task, { isClosed }) }));
      assert.equal(await db.select().from(tasks).orderBy(tasks.id), expected);
    }
  });

  if (dialect !== 'mysql') {
    test(`format 2 recurses on ${name}`, async () => {
      const { Folder, folders } = await builds[dialect].load('recursive.js');
      await database.create(folders);
      await db.insert(folders).values([null, 1, 2].map((parentId, i) => ({ id: i + 1, parentId })));
      const rows = await db
        .select({ depth: expressions(Folder).depth })
        .from(folders)
        .orderBy(folders.id);
      assert.equal(rows, [{ depth: 0 }, { depth: 1 }, { depth: 2 }]);
    });
  }
}

test.run();
