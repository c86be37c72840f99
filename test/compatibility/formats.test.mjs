// Libraries publish compiled models, so code compiled by any release must keep giving the getter's answers.
import { expressions, hydrate, toUpdate } from 'drizzle-hybrid';
import { verify } from 'drizzle-hybrid/testing';
import { asc } from 'drizzle-orm';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compileForDialects } from '../support/compile.mjs';
import { databases } from '../support/databases.mjs';
import { readFiles } from '../support/files.mjs';

const published = readFiles('fixtures/formats/1', /\.js$/);
// Only the kit is compiled. The model is the JavaScript that was kept.
const builds = compileForDialects(
  (dialect) => ({ 'model.js': published[`${dialect}.js`], 'nulls.js': published[`nulls/${dialect}.js`] }),
  { transform: false },
);

const ROWS = [
  { id: 1, parentId: null, x: 1, y: 0, weight: null, name: 'root', seenAt: null },
  { id: 2, parentId: 1, x: 2, y: 9, weight: 0.1, name: 'leaf', seenAt: new Date('1969-12-31T23:59:59.999Z') },
  { id: 3, parentId: 1, x: 7, y: 5, weight: 2.2, name: 'Leaf', seenAt: new Date('2024-02-29T12:00:00Z') },
];

for (const database of await databases()) {
  const { db, name, dialect } = database;
  const { Node, nodes, settings } = await builds[dialect].load('model.js');
  const reset = async () => {
    await database.create(nodes);
    await db.insert(nodes).values(ROWS);
  };

  test(`format 1 reads on ${name}`, async () => {
    await reset();
    const args = {
      seenAfter: [[new Date(0)]],
      describe: [[5], [2.5, null], [9, 'm']],
      isLeftOf: [[new Node(ROWS[1])]],
    };
    // The second round takes the builders that assume less.
    for (const bonus of [1, 0.5]) {
      settings.bonus = bonus;
      settings.LABELS.root = `R${bonus === 1 ? '' : '2'}`;
      assert.equal(await verify(db, Node, { args }), []);
    }
    const selected = await db
      .select({ label: expressions(Node).label })
      .from(nodes)
      .orderBy(asc(nodes.id));
    assert.equal(selected, [{ label: 'R2' }, { label: 'root/leaf' }, { label: 'root/Leaf' }]);
  });

  test(`format 1 tells its NULLs apart on ${name}`, async () => {
    const { Loan, loans } = await builds[dialect].load('nulls.js');
    await database.create(loans);
    await db.insert(loans).values([null, 0, 3].map((days, id) => ({ id, days, name: 'axy'[id], start: new Date(id) })));
    assert.equal(await verify(db, Loan, { args: { isAmong: [[['a']]] } }), []);
    await db.update(loans).set(toUpdate(Loan, { weeks: 2.6 }));
    assert.equal(await db.selectDistinct({ days: loans.days }).from(loans), [{ days: 21 }]);
  });

  test(`format 1 writes on ${name}`, async () => {
    for (const span of [4, -1]) {
      await reset();
      await db.update(nodes).set(toUpdate(Node, { span }));
      const expected = hydrate(Node, ROWS).map((node) => ({ ...Object.assign(node, { span }) }));
      assert.equal(await db.select().from(nodes).orderBy(asc(nodes.id)), expected);
    }
  });
}

test.run();
