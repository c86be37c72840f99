// Drizzle drops a key that it does not know, so toInsert and toUpdate must not let one through.
import assert from 'node:assert/strict';
import { eq, sql } from 'drizzle-orm';
import { hydrate, toInsert, toUpdate } from 'drizzle-hybrid';
import { scenario } from '../support/scenarios.mjs';

const test = scenario('interval');

const writers = {
  toInsert: (Class, values) => toInsert(Class, values),
  'toInsert of many': (Class, values) => toInsert(Class, [{ id: 1 }, values]),
  toUpdate: (Class, values) => toUpdate(Class, values),
  new: (Class, values) => new Class(values),
};

for (const [name, write] of Object.entries(writers)) {
  test.instances(`${name} refuses an unknown key, a read-only hybrid and a method`, ({ Interval }) => {
    for (const key of ['lenght', 'radius', 'contains', 'toString', 'constructor']) {
      assert.throws(
        () => write(Interval, { start: 1, [key]: 1 }),
        new RegExp(`drizzle-hybrid: [^]*(Interval[^]*${key}|${key}[^]*Interval)`),
        key,
      );
    }
  });

  test.instances(`${name} refuses __proto__ from parsed JSON, and is not harmed by it`, ({ Interval }) => {
    assert.throws(() => write(Interval, JSON.parse('{"start":1,"__proto__":{"polluted":true}}')), /__proto__/);
    assert.deepEqual([{}.polluted, new Interval({}).polluted], [undefined, undefined]);
  });

  if (name === 'new') continue;

  test.instances(`${name} refuses what is not an object`, ({ Interval }) => {
    for (const values of ['start', 5, null])
      assert.throws(() => write(Interval, values), /drizzle-hybrid: /, String(values));
  });
}

test.instances('hydrate is not harmed by __proto__ or constructor', ({ Interval }) => {
  const one = hydrate(Interval, JSON.parse('{"start":1,"end":3,"__proto__":{"length":9},"constructor":1}'));
  assert.equal(Object.getPrototypeOf(one), Interval.prototype);
  assert.deepEqual([one.length, one.constructor], [2, Interval]);
});

test.instances('hydrate refuses what is not a row', ({ Interval }) => {
  for (const row of [5, 'row', [null]]) assert.throws(() => hydrate(Interval, row), /hydrate/, String(row));
});

test.instances("hydrate refuses a join's row, which holds none of the columns", ({ Interval }) => {
  assert.throws(() => hydrate(Interval, { intervals: { id: 1, start: 1, end: 2 }, others: null }), /hydrate/);
});

test.instances('undefined is skipped, as Drizzle does', ({ Interval }) => {
  assert.deepEqual(Object.keys(toUpdate(Interval, { start: 1, length: undefined, end: undefined })), ['start']);
  assert.deepEqual(toInsert(Interval, { id: 1, start: 1, end: 2, length: undefined }), { id: 1, start: 1, end: 2 });
});

test.instances('a value of the wrong type for a setter is an error that names it', ({ Interval }) => {
  assert.throws(() => toUpdate(Interval, { length: '5' }), /Interval\.length[^]*number/);
  assert.throws(() => toUpdate(Interval, { length: null }), /Interval\.length[^]*number/);
});

test('toInsert passes SQL through to a column', async ({ db, intervals, Interval }) => {
  await db.insert(intervals).values(toInsert(Interval, { id: 9, start: sql`1 + 1`, end: 5 }));
  assert.deepEqual(await db.select().from(intervals).where(eq(intervals.id, 9)), [{ id: 9, start: 2, end: 5 }]);
});

test.instances('toInsert does not let a setter compute with SQL, or with a column that is not set', ({ Interval }) => {
  assert.throws(() => toInsert(Interval, { id: 9, start: sql`1`, length: 5 }), /drizzle-hybrid: [^]*start/);
  assert.throws(() => toInsert(Interval, { id: 9, start: 1, length: sql`5` }), /drizzle-hybrid: [^]*length/);
  assert.throws(() => toInsert(Interval, { id: 9, length: 5, start: 1 }), /drizzle-hybrid: [^]*(start|end)/);
});

test.run();
