// Quotes, backslashes, `?`, `$1`, `%` and `--` stay text in literals, arguments and identifiers.
import assert from 'node:assert/strict';
import { expressions } from 'drizzle-hybrid';
import { test } from 'uvu';
import { databases } from '../support/databases.mjs';
import { assertClassAgrees } from './agreement.mjs';
import { prepare } from './fixtures.mjs';

for (const database of await databases()) {
  test(`awkward text on ${database.name}`, async () => {
    const { samples, Quoting, args } = await prepare(database, 'special/quoting.ts');
    await assertClassAgrees(database, { samples, args }, Quoting);
  });

  test(`run-time strings are bound on ${database.name}`, async () => {
    const { Quoting, outer } = await prepare(database, 'special/quoting.ts');
    const { sql, params } = database.render(expressions(Quoting).around('given by the caller'));
    assert.ok(params.includes('given by the caller') && !sql.includes('given'));
    // Other files of this worker share the fixture.
    const { phrase } = outer;
    outer.phrase = "changed ?'\\ $3";
    try {
      assert.ok(database.render(expressions(Quoting).wrapped).params.includes(outer.phrase));
    } finally {
      outer.phrase = phrase;
    }
  });
}

test.run();
