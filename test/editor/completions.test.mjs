import assert from 'node:assert/strict';
import { edited, onEachVersion } from './app.mjs';

const COLUMNS = ['id', 'name', 'start', 'end', 'x1', 'y1', 'initial', 'bookedAt'];
const MEMBERS = 'duration isLengthy covers half search reference days origin span stops hasLongStop'.split(' ');
const IN_SQL = [...COLUMNS, ...MEMBERS].sort();

/** What is offered at the `|` of `to`, once it has replaced `from`. */
async function offered(server, path, from, to) {
  await server.open(edited(path, from, to.replace('|', '')));
  const { entries } = await server.at('completionInfo', path, to);
  return entries.map(({ name }) => name).sort();
}

const inQueries = (server, code) => offered(server, 'queries.ts', 'const { isLengthy } = trip;', `/**/ ${code}`);

onEachVersion('completions', (test) => {
  for (const code of [
    'trip.|',
    'trip.|;',
    'trip.du|',
    'trip?.|;',
    'expressions(Trip).|;',
    'other.\n  |;',
    "trip['|'];",
    'const { | } = trip;',
  ]) {
    test(`${JSON.stringify(code)} offers what exists in SQL`, async ({ server }) => {
      assert.deepEqual(await inQueries(server, code), IN_SQL);
    });
  }

  test('so does the t of hand-written SQL', async ({ server }) => {
    assert.deepEqual(await offered(server, 'models.ts', 'abs(${t.x1})', 'abs(${t.|})'), IN_SQL);
  });

  test('a composite offers its parts, its hybrids and the comparisons', async ({ server }) => {
    const names = await inQueries(server, 'trip.origin.|;');
    assert.deepEqual(
      ['x', 'y', 'isOrigin', 'eq', 'print'].filter((name) => names.includes(name)),
      ['x', 'y', 'isOrigin', 'eq'],
    );
  });

  test('a relation offers what can be asked of its rows', async ({ server }) => {
    const names = await inQueries(server, 'trip.stops.|;');
    assert.deepEqual(
      ['some', 'every', 'count', 'on', 'map'].filter((name) => names.includes(name)),
      ['some', 'every', 'count', 'on'],
    );
  });

  test('what only read() makes is not offered', async ({ server }) => {
    const names = await inQueries(server, 'trip.span.|;');
    assert.deepEqual(
      ['from', 'width', 'eq'].filter((name) => names.includes(name)),
      ['from', 'eq'],
    );
  });

  test('an instance still offers everything', async ({ server }) => {
    const names = await inQueries(server, 'new Trip().|;');
    for (const name of [...IN_SQL, 'label', 'describe', 'cache']) assert.ok(names.includes(name), name);
  });
});
