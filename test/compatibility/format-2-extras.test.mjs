// The smaller models of fixtures/formats/2, which call the parts of the runtime that the main one does not.
import { definition, expressions, hydrate, toUpdate } from 'drizzle-hybrid';
import { verify } from 'drizzle-hybrid/testing';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compileForDialects } from '../support/compile.mjs';
import { databases } from '../support/databases.mjs';
import { readFiles } from '../support/files.mjs';
import { queries } from '../support/scenarios.mjs';

const published = readFiles('fixtures/formats/2', /\.js$/);
const builds = compileForDialects(
  (dialect) =>
    Object.fromEntries(
      ['lists', 'rows', 'arrays'].map((name) => [`${name}.js`, published[`${name}/${dialect}.js`] ?? '']),
    ),
  { transform: false },
);

const HOUR = 3_600_000;

const PARCELS = [
  { id: 1, code: 'AB-1', grams: 999, sentAt: new Date(0) },
  { id: 2, code: 'ab-2', grams: 1000, sentAt: new Date(12 * HOUR) },
  { id: 3, code: 'X%3', grams: 20, sentAt: new Date(48 * HOUR) },
];

const TEAMS = [null, 1, 1, 1, 2, 2].map((parentId, i) => ({ id: i + 1, parentId, seats: 2 ** i, homeX: i, homeY: 7 }));

for (const database of await databases()) {
  const { db, name, dialect } = database;
  const { idsWhere, rowsOf } = queries(database);

  test(`format 2 reads lists, settings and inlined hybrids on ${name}`, async () => {
    const { Parcel, Express, parcels, settings } = await builds[dialect].load('lists.js');
    await database.create(parcels);
    await db.insert(parcels).values(PARCELS);
    const ranges = [
      { from: 0, to: 999 },
      { from: 20.5, to: 2000 },
    ];
    const args = {
      isDueBefore: [[new Date(24 * HOUR)], [new Date(25 * HOUR)]],
      hasPrefix: [[[]], [['AB', 'X%']]],
      isWithinAll: [[[]], [ranges]],
    };
    for (const heavyFrom of [1000, 20.5]) {
      settings.heavyFrom = heavyFrom;
      for (const Class of [Parcel, Express]) assert.equal(await verify(db, Class, { args }), []);
    }
    // Express overrides the hybrid whose body was copied into this one.
    assert.equal(await idsWhere(parcels, expressions(Parcel).isDueBefore(new Date(25 * HOUR))), [1]);
    assert.equal(await idsWhere(parcels, expressions(Express).isDueBefore(new Date(25 * HOUR))), [1, 2]);
    assert.throws(() => definition(Parcel, 'isHeavy'), /calls 'heavyFrom\(\)', whose result a definition would keep/);
  });

  test(`format 2 asks about rows, reads a prefix and runs a setter's check on ${name}`, async () => {
    const { Team, Point, teams } = await builds[dialect].load('rows.js');
    await database.create(teams);
    await db.insert(teams).values(TEAMS);
    assert.equal(await verify(db, Team), []);
    const { grandchildren, seatsOfFirstTwo, home } = expressions(Team);
    const hasLarge = grandchildren.some((team) => team.seats.gt(16));
    assert.equal(await idsWhere(teams, hasLarge), [1]);
    assert.equal(await idsWhere(teams, grandchildren.count().eq(2)), [1]);
    assert.equal(await idsWhere(teams, seatsOfFirstTwo.eq(6)), [1]);
    assert.equal(await idsWhere(teams, home.eq(new Point(2, 7))), [3]);

    assert.throws(() => toUpdate(Team, { pairs: -1 }), /fewer than no pairs/);
    await db.update(teams).set(toUpdate(Team, { pairs: 3 }));
    const expected = hydrate(Team, TEAMS).map((team) => ({ ...Object.assign(team, { pairs: 3 }) }));
    assert.equal(await rowsOf(teams), expected);
  });

  if (dialect === 'pg') {
    test(`format 2 searches an array on ${name}`, async () => {
      const { Post, posts } = await builds[dialect].load('arrays.js');
      await database.create(posts);
      await db.insert(posts).values([[], ['news', 'a'], ['News']].map((tags, i) => ({ id: i + 1, tags })));
      assert.equal(await verify(db, Post, { args: { hasTag: [['a'], ['News'], ['none']] } }), []);
      assert.equal(await idsWhere(posts, expressions(Post).isNews), [2]);
    });
  }
}

test.run();
