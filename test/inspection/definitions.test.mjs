// A database keeps an expression in its own words. No definition may look changed for that, and no two may look the same.
import assert from 'node:assert/strict';
import { sql } from 'drizzle-orm';
import { verifySchema } from 'drizzle-hybrid/testing';
import { test } from 'uvu';
import { definitionsFor } from '../compatibility/definitions.mjs';
import { loadFixture } from '../language/fixtures.mjs';
import { databases } from '../support/databases.mjs';
import { cores } from '../support/scenarios.mjs';

/** These definitions are written for MariaDB, and one server of each other kind is enough. */
const ENOUGH = ['libsql', 'postgres', 'mariadb'];

for (const database of (await databases()).filter(({ name }) => ENOUGH.includes(name))) {
  test(`each definition of the language fixtures is told from the next, on an empty table (${database.name})`, async () => {
    const { dialect, exec } = database;
    const c = cores[dialect];
    const definitions = Object.entries(await definitionsFor(dialect));
    let count = 0;
    for (const path of new Set(definitions.map(([key]) => key.split(' ')[0]))) {
      const { samples } = { ...(await loadFixture(database, 'schema.ts')), ...(await loadFixture(database, path)) };
      const { name } = c.getTableConfig(samples);
      await database.create(samples);
      const made = [];
      for (const text of new Set(definitions.filter(([key]) => key.startsWith(`${path} `)).map(([, text]) => text))) {
        const mode = dialect === 'pg' ? 'stored' : 'virtual';
        // The database has rules of its own for a generated column.
        await exec(`alter table ${name} add column g${made.length} text generated always as (${text}) ${mode}`).then(
          () => made.push(text),
          () => {},
        );
      }
      async function problemsWith(texts) {
        const columns = texts.map((text, i) => [`g${i}`, c.text().generatedAlwaysAs(sql.raw(text))]);
        return verifySchema(await database.connect(), c[`${dialect}Table`](name, Object.fromEntries(columns)));
      }
      if (made.length < 2) continue;
      assert.deepEqual(await problemsWith(made), [], path);
      assert.equal((await problemsWith([...made.slice(1), made[0]])).length, made.length, path);
      count += made.length;
    }
    assert.ok(count > 200, `only ${count} were made`);
  });
}

test.run();
