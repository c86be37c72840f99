// Strings compare exactly, whatever the column's collation.
import assert from 'node:assert/strict';
import { expressions } from 'drizzle-hybrid';
import { eq, sql } from 'drizzle-orm';
import { test } from 'uvu';
import { databases } from '../support/databases.mjs';
import { assertClassAgrees, idsWhere } from './agreement.mjs';
import { loadFixture } from './fixtures.mjs';

const types = {
  sqlite: ['text collate nocase', 'text collate rtrim'],
  pg: ['text collate language_blind'],
  mysql: [
    'varchar(20)',
    'varchar(20) character set latin1',
    'varchar(20) character set utf8mb3',
    'varchar(20) collate utf8mb4_bin',
  ],
};

const blind = `create collation if not exists language_blind
  (provider = icu, locale = '@colStrength=primary', deterministic = false)`;

for (const database of await databases()) {
  for (const type of types[database.dialect]) {
    test(`${type} on ${database.name}`, async () => {
      const { samples, rows, Words, args } = await loadFixture(database, 'special/collations.ts');
      if (database.dialect === 'pg') await database.exec(blind);
      await database.exec('drop table if exists language_collations');
      await database.exec(`create table language_collations (id integer primary key, s ${type} not null, t ${type})`);
      await database.db.insert(samples).values(rows);

      const ids = (wanted) => rows.filter(wanted).map(({ id }) => id);
      const exact = ids(({ s }) => s === 'a');
      const loose = await idsWhere(database, samples, sql`${samples.s} = 'a'`);
      assert.ok(loose.length > exact.length, 'The collation is exact, so it tests nothing.');

      await assertClassAgrees(database, { samples, args }, Words);
      const { same, either } = expressions(Words);
      assert.deepEqual(await idsWhere(database, samples, same.eq('a')), exact);
      assert.deepEqual(
        await idsWhere(database, samples, eq(either, 'a')),
        ids(({ s, t }) => (t ?? s) === 'a'),
      );
    });
  }
}

test.run();
