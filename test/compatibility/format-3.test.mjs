// Code of format 3, as a library would have published it, on today's runtime.
import assert from 'node:assert/strict';
import { expressions, toInsert, toUpdate } from 'drizzle-hybrid';
import { verify } from 'drizzle-hybrid/testing';
import { test } from 'uvu';
import { compileForDialects, dialects } from '../support/compile.mjs';
import { databases } from '../support/databases.mjs';
import { readFiles } from '../support/files.mjs';
import { queries } from '../support/scenarios.mjs';
import { once } from '../support/session.mjs';
import { definitionsIn } from './format-3.mjs';

const published = readFiles('fixtures/formats/3', /\.(js|ts|json)$/);
const builds = compileForDialects((dialect) => ({ 'models.js': published[`${dialect}.js`] }), { transform: false });
const today = once(() => compileForDialects({ 'source.ts': published['source.ts'] }));

const ROWS = [1, 2, 3, 5].map((n, i) => ({ id: i + 1, parentId: i || null, n, title: 'ab'[i % 2], fee: n + 0.25 }));

for (const dialect of dialects) {
  test(`the definitions of functions keep their text on ${dialect}`, async () => {
    const pinned = JSON.parse(published['definitions.json'])[dialect];
    for (const module of [await builds[dialect].load('models.js'), await today()[dialect].load('source.ts')])
      assert.deepEqual(await definitionsIn(module, dialect), pinned);
  });
}

for (const database of await databases()) {
  const { db, name, dialect } = database;
  const { idsWhere, valuesOf } = queries(database);

  async function seeded() {
    const module = await builds[dialect].load('models.js');
    await database.create(module.tasks);
    // The column `half` cannot hold its getter's answers, so it stays empty.
    await db.insert(module.tasks).values(toInsert(module.Task, ROWS).map((row) => ({ ...row, half: null })));
    return module;
  }

  test(`format 3 reads on ${name}`, async () => {
    const { Task, tasks, limits, filtered, verified } = await seeded();
    const grants = [3, 5].map((n) => ({ n, isOwner: n === 3 }));
    const args = {
      isLarge: [
        [true, { a: 9, b: 30 }],
        [false, {}],
      ],
      isBelow: [[2.5], [Infinity]],
      visibleTo: [[{ ids: [1], grants }], [{ ids: [], grants: [] }]],
    };
    for (limits.b of [3, Infinity]) assert.deepEqual(await verify(db, Task, { args }), []);
    assert.deepEqual(await verified(db), []);
    assert.deepEqual(await valuesOf(tasks, tasks.thrice), [3, 6, 9, 15]);
    assert.deepEqual(await idsWhere(tasks, filtered(null)), []);
    assert.deepEqual(await idsWhere(tasks, filtered({ id: 1, bonus: 2 })), [1]);
    assert.deepEqual(await idsWhere(tasks, filtered({ id: 2, bonus: 2.5 }, [1, 2, 4])), [1, 2]);
  });

  test(`format 3 reads a view's mapped field on ${name}`, async () => {
    const { Share, shares } = await seeded();
    await database.exec('create view format_3_shares as select id, n as share from format_3_tasks');
    try {
      assert.deepEqual(await idsWhere(shares, expressions(Share).isSmall), [1]);
    } finally {
      await database.exec('drop view format_3_shares');
    }
  });

  test(`format 3 writes on ${name}`, async () => {
    const { Task, tasks, copyParents } = await seeded();
    await db.update(tasks).set(toUpdate(Task, { charge: tasks.n }));
    assert.deepEqual(await valuesOf(tasks, tasks.fee), [1, 2, 3, 5]);
    await copyParents(db);
    assert.deepEqual(await valuesOf(tasks, tasks.n), [0, 1, 2, 3]);
  });
}

test.run();
