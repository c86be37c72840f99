// Models that a release has compiled say nothing of their columns, so the runtime must tell by itself.
import assert from 'node:assert/strict';
import { Column, getTableColumns, is, sql } from 'drizzle-orm';
import { expressions } from 'drizzle-hybrid';
import { verify } from 'drizzle-hybrid/testing';
import { readFiles } from '../support/files.mjs';
import { inline } from '../support/inline.mjs';

const published = readFiles('fixtures/formats/2/borders', /\.js$/);

const test = inline('a model of format 2', (dialect) => ({ 'models.js': published[`${dialect}.js`] }), {
  transform: false,
});

const ROWS = [
  { id: 1, size: 5, bonus: 250, half: 3, twice: 10, third: 5 / 3, label: '5 people' },
  { id: 2, size: 2, bonus: null, half: 1, twice: 4, third: 2 / 3, label: '2 people' },
];

test('computes what its column cannot hold, and reads the others', async ({ db, Team, teams, valuesOf }) => {
  await db.insert(teams).values(ROWS);
  const team = expressions(Team);
  assert.deepEqual(await valuesOf(teams, team.half), [2.5, 1]);
  assert.deepEqual(await verify(db, Team), []);
  assert.deepEqual(
    Object.keys(getTableColumns(teams)).filter((key) => !is(team[key], Column)),
    ['half'],
  );
});

test("takes a view's computed field for nullable, and refuses one that is mapped", async (context) => {
  const { db, database, Bonus, bonuses, teams, query, idsWhere } = context;
  await db.insert(teams).values(ROWS);
  await database.exec(database.render(sql`create view format_2_bonuses as ${query.getSQL()}`).sql);
  try {
    assert.deepEqual(await idsWhere(bonuses, expressions(Bonus).isSmall), [2]);
  } finally {
    await database.exec('drop view format_2_bonuses');
  }
  assert.throws(() => expressions(Bonus).isLarge, /'euros' has a mapWith\(\)/);
});

test.run();
