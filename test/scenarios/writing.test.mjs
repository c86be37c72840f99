import assert from 'node:assert/strict';
import { eq, gt, sql } from 'drizzle-orm';
import { toInsert, toUpdate } from 'drizzle-hybrid';
import { scenario } from '../support/scenarios.mjs';

let test = scenario('interval');

test.instances('a setter is ordinary on an instance', ({ Interval }) => {
  const one = new Interval({ start: 5, end: 10 });
  one.length = 12;
  assert.equal(one.end, 17);
});

test('updates every row through a setter', async ({ db, intervals, Interval, valuesOf }) => {
  const changes = toUpdate(Interval, { length: 25 });
  assert.deepEqual(Object.keys(changes), ['end']);
  await db.update(intervals).set(changes);
  assert.deepEqual(await valuesOf(intervals, intervals.end), [30, 32, 50, 28]);
});

test('assigns in the order of the keys', async ({ db, intervals, Interval, rowsOf }) => {
  await db
    .update(intervals)
    .set(toUpdate(Interval, { start: 1, length: 4 }))
    .where(eq(intervals.id, 1));
  await db
    .update(intervals)
    .set(toUpdate(Interval, { length: 4, start: 1 }))
    .where(eq(intervals.id, 2));
  await db
    .update(intervals)
    .set(toUpdate(Interval, { length: 4, end: 0 }))
    .where(eq(intervals.id, 3));
  assert.deepEqual((await rowsOf(intervals)).slice(0, 3), [
    { id: 1, start: 1, end: 5 },
    { id: 2, start: 1, end: 11 },
    { id: 3, start: 25, end: 0 },
  ]);
});

test('takes SQL, a column, a hybrid or a placeholder as the value', async ({
  db,
  intervals,
  interval,
  Interval,
  valuesOf,
}) => {
  const lengthsAfter = async (length, values) => {
    await db.update(intervals).set(toUpdate(Interval, { length })).prepare().execute(values);
    return valuesOf(intervals, interval.length);
  };
  assert.deepEqual(await lengthsAfter(sql`${interval.length} * 2`), [10, 22, 8, -10]);
  assert.deepEqual(await lengthsAfter(interval.length), [10, 22, 8, -10]);
  assert.deepEqual(await lengthsAfter(intervals.id), [1, 2, 3, 4]);
  assert.deepEqual(await lengthsAfter(sql.placeholder('length'), { length: 7 }), [7, 7, 7, 7]);
});

test('inserts one row, many rows and an instance', async ({ db, intervals, Interval, rowsOf }) => {
  assert.deepEqual(toInsert(Interval, { id: 5, start: 1, length: 4 }), { id: 5, start: 1, end: 5 });
  await db.insert(intervals).values(toInsert(Interval, { id: 5, start: 1, length: 4 }));
  await db
    .insert(intervals)
    .values(toInsert(Interval, [{ id: 6, start: 2, length: 1 }, new Interval({ id: 7, start: 3, length: 2 })]));
  await db.insert(intervals).values(toInsert(Interval, new Interval({ id: 8, start: 0, end: 1 })));
  assert.deepEqual(
    (await rowsOf(intervals)).slice(4).map(({ end }) => end),
    [5, 3, 5, 1],
  );
});

test('upserts through a setter', async ({ db, dialect, intervals, Interval, valuesOf }) => {
  const insert = db.insert(intervals).values(toInsert(Interval, { id: 1, start: 100, length: 1 }));
  const set = toUpdate(Interval, { length: 2 });
  await (dialect === 'mysql'
    ? insert.onDuplicateKeyUpdate({ set })
    : insert.onConflictDoUpdate({ target: intervals.id, set }));
  assert.deepEqual(await valuesOf(intervals, intervals.end), [7, 18, 29, -2]);
});

test.run();
test = scenario('verified');

test.instances('stamps an instance only if it has no time', ({ Login, data }) => {
  const [stamped, fresh] = data.rows.logins.map((row) => new Login({ ...row, verified: true }));
  assert.deepEqual(stamped.verifiedAt, data.rows.logins[0].verifiedAt);
  assert.ok(fresh.verifiedAt instanceof Date);
  stamped.verified = false;
  assert.equal(stamped.verifiedAt, null);
});

test('does the same in a bulk update', async ({ db, logins, Login, data, valuesOf }) => {
  await db.update(logins).set(toUpdate(Login, { verified: true }));
  const [kept, stamped] = await valuesOf(logins, logins.verifiedAt);
  assert.deepEqual(kept, data.rows.logins[0].verifiedAt);
  assert.ok(Math.abs(stamped - Date.now()) < 10 * 60_000, `stamped ${stamped}`);
  await db.update(logins).set(toUpdate(Login, { verified: false }));
  assert.deepEqual(await valuesOf(logins, logins.verifiedAt), [null, null]);
});

test('takes a condition as the value', async ({ db, logins, login, Login, valuesOf }) => {
  await db.update(logins).set(toUpdate(Login, { verified: gt(logins.id, 1) }));
  assert.deepEqual(await valuesOf(logins, login.verified), [false, true]);
});

test.run();
test = scenario('full-name');

test('splits at the first space', async ({ db, authors, Author, rowsOf }) => {
  for (const [fullName, first, last] of [
    ['Ada King Lovelace', 'Ada', 'King Lovelace'],
    ['Hypatia', 'Hypatia', ''],
    ["D'Arcy \\ ? $1 --", "D'Arcy", '\\ ? $1 --'],
  ]) {
    assert.deepEqual(toInsert(Author, { id: 1, fullName }), { id: 1, first, last });
    await db.update(authors).set(toUpdate(Author, { fullName }));
    assert.deepEqual(
      await rowsOf(authors),
      [1, 2].map((id) => ({ id, first, last })),
    );
  }
});

test.run();
test = scenario('write-once');

test('loading runs no setter, and the setter still guards instances', async ({ devices, Device, instancesOf }) => {
  const [set, unset] = await instancesOf(Device, devices);
  assert.equal(set.code, 'A1');
  assert.throws(() => (set.code = 'B2'), /already set/);
  unset.code = 'B2';
  assert.deepEqual(toUpdate(unset), { serial: 'B2' });
});

test('a setter that throws serves inserts, and in a bulk update leaves those rows as they are', async ({
  db,
  devices,
  Device,
  valuesOf,
}) => {
  assert.deepEqual(toInsert(Device, { id: 3, code: 'C3' }), { id: 3, serial: 'C3' });
  assert.throws(() => toInsert(Device, { id: 3, serial: 'A', code: 'C3' }), /already set/);
  await db.update(devices).set(toUpdate(Device, { code: 'C3' }));
  assert.deepEqual(await valuesOf(devices, devices.serial), ['A1', 'C3']);
});

test('@hybrid.update gives the SET list', async ({ db, devices, Device, valuesOf }) => {
  await db.update(devices).set(toUpdate(Device, { firstCode: 'Z9' }));
  assert.deepEqual(await valuesOf(devices, devices.serial), ['A1', 'Z9']);
});

test('@hybrid.update sees what earlier keys assigned', async ({ db, devices, Device, valuesOf }) => {
  await db.update(devices).set(toUpdate(Device, { serial: null, firstCode: 'Z9' }));
  assert.deepEqual(await valuesOf(devices, devices.serial), ['Z9', 'Z9']);
});

test.run();
test = scenario('synonym');

test.instances('a synonym mirrors a column, a synonym or a hybrid', ({ Job }) => {
  const one = new Job({ id: 1, status: 'open', minutes: 2 });
  assert.deepEqual({ ...one }, { id: 1, jobStatus: 'open', _timeUnits: 120 });
  one.state = 'done';
  assert.deepEqual([one.jobStatus, one.status, one.done], ['done', 'done', true]);
  one.jobStatus = 'held';
  assert.equal(one.state, 'held');
});

test('queries by a synonym', async ({ jobs, job, idsWhere, valuesOf }) => {
  assert.deepEqual(await idsWhere(jobs, eq(job.status, 'done')), [2]);
  assert.deepEqual(await idsWhere(jobs, job.state.eq('open')), [1]);
  assert.deepEqual(await idsWhere(jobs, job.state.eq('OPEN')), []);
  assert.deepEqual(await valuesOf(jobs, job.minutes), [1.5, 10]);
});

test('writes by a synonym, also from inside a setter', async ({ db, jobs, Job, rowsOf }) => {
  await db
    .update(jobs)
    .set(toUpdate(Job, { state: 'held', minutes: 0.5 }))
    .where(eq(jobs.id, 1));
  await db
    .update(jobs)
    .set(toUpdate(Job, { done: false }))
    .where(eq(jobs.id, 2));
  await db.insert(jobs).values(toInsert(Job, { id: 3, status: 'new', timeUnits: 3 }));
  assert.deepEqual(await rowsOf(jobs), [
    { id: 1, jobStatus: 'held', _timeUnits: 30 },
    { id: 2, jobStatus: 'open', _timeUnits: 0 },
    { id: 3, jobStatus: 'new', _timeUnits: 180 },
  ]);
});

test.run();
