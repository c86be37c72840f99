// Definitions with toFixed, parseInt and library calls keep the text of release 4e52b21, whoever compiled the model.
import { definition, hydrate } from 'drizzle-hybrid';
import { verify } from 'drizzle-hybrid/testing';
import { sql } from 'drizzle-orm';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compileForDialects, dialects } from '../support/compile.mjs';
import { databases } from '../support/databases.mjs';
import { renderer } from '../support/drizzle-version.mjs';
import { readFiles } from '../support/files.mjs';

const pinned = readFiles('fixtures/formats/definitions', /\.(ts|js|json)$/);
/** By server, then by getter. A getter is missing where the release had no definition for it. */
const texts = JSON.parse(pinned['texts.json']);
const builds = compileForDialects((dialect) => ({
  'released.js': pinned[`${dialect}.js`],
  'recompiled.ts': pinned['source.ts'],
}));

for (const dialect of dialects) {
  for (const server of dialect === 'mysql' ? ['mariadb', 'mysql'] : [undefined]) {
    for (const file of ['released.js', 'recompiled.ts']) {
      test(`${file} has the released definitions on ${server ?? dialect}`, async () => {
        const { Offer } = await builds[dialect].load(file);
        const render = await renderer(dialect);
        for (const [name, text] of Object.entries(texts[server ?? dialect]))
          assert.is(render(definition(Offer, name, { server })).sql, text, name);
      });
    }
  }
}

const ROWS = [
  ['12px', 0, 1.005, 1],
  [' -7', 4, 2.5, 119.5],
  ['ff', 11, -0.125, 120],
  ['', -3, 1234.56, -90],
].map(([code, seats, rate, minutes], i) => {
  const opensAt = new Date(Date.UTC(2023 + i, 11 - i, 30, 23, 30));
  return { id: i + 1, code, seats, rate, opensAt, closesAt: new Date(+opensAt + minutes * 60_000) };
});

for (const database of await databases()) {
  const { db, name, dialect } = database;

  test(`the released definitions give the getters' answers on ${name}`, async () => {
    const { Offer, offers } = await builds[dialect].load('released.js');
    await database.create(offers);
    await db.insert(offers).values(ROWS);
    assert.equal(await verify(db, Offer), []);

    const instances = hydrate(Offer, ROWS);
    for (const [getter, text] of Object.entries(texts[dialect === 'mysql' ? name : dialect])) {
      const expected = instances.map((offer) => offer[getter]);
      const decode = { string: String, number: Number, boolean: (value) => Boolean(Number(value)) }[typeof expected[0]];
      const value = sql.raw(text).mapWith(decode);
      const rows = await db.select({ value }).from(offers).orderBy(offers.id);
      assert.equal(
        rows.map((row) => row.value),
        expected,
        getter,
      );
    }
  });
}

test.run();
