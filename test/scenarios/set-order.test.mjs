// After toUpdate, each row is what assigning the same values in order on its instance gives.
import assert from 'node:assert/strict';
import { sql } from 'drizzle-orm';
import { toUpdate } from 'drizzle-hybrid';
import { scenario } from '../support/scenarios.mjs';

const test = scenario('swap');

for (const values of [
  { ascending: true },
  { ascending: false },
  { mirrored: true },
  { newest: 5 },
  { top: 3 },
  { a: 20, ascending: true },
  { ascending: true, a: 20 },
  { top: 3, newest: 1 },
  { newest: 1, top: 3, ascending: false },
  { left: 'x', mirrored: true },
  { mirrored: true, ascending: false, c: null },
]) {
  test(`assigns ${JSON.stringify(values)}`, async ({ db, pairs, Pair, instancesOf, rowsOf }) => {
    const expected = (await instancesOf(Pair, pairs)).map((one) => ({ ...Object.assign(one, values) }));
    await db.update(pairs).set(toUpdate(Pair, values));
    assert.deepEqual(await rowsOf(pairs), expected);
  });
}

test('SQL values all read the row as it was', async ({ db, pairs, pair, Pair, rowsOf }) => {
  const before = await rowsOf(pairs);
  await db.update(pairs).set(toUpdate(Pair, { a: pairs.b, b: sql`${pairs.a}`, c: pair.sum }));
  assert.deepEqual(
    await rowsOf(pairs),
    before.map((row) => ({ ...row, a: row.b, b: row.a, c: row.a + row.b })),
  );
});

test('a prepared swap can run twice', async ({ db, pairs, Pair, rowsOf }) => {
  const before = await rowsOf(pairs);
  const swap = db
    .update(pairs)
    .set(toUpdate(Pair, { mirrored: sql.placeholder('on') }))
    .prepare();
  await swap.execute({ on: true });
  assert.deepEqual(
    await rowsOf(pairs),
    before.map((row) => ({ ...row, left: row.right, right: row.left })),
  );
  await swap.execute({ on: false });
  await swap.execute({ on: true });
  assert.deepEqual(await rowsOf(pairs), before);
});

test.run();
