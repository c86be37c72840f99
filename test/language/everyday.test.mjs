// Everyday getters, the corners of each kind, and the libraries agree with JavaScript, in UTC and in a zone with summer time.
import assert from 'node:assert/strict';
import { test } from 'uvu';
import { databases } from '../support/databases.mjs';
import { inZone } from '../support/zone.mjs';
import { assertMemberAgrees } from './agreement.mjs';
import { hybridsIn, programs, refusedOn } from './everyday.mjs';

const NO_SQL = ['localDate', 'ago', 'encoded', 'percentText', 'byKind', 'alphabetical', 'serialized'];
const REFUSED = { pg: NO_SQL, mysql: NO_SQL, sqlite: ['slug', 'isEmail', ...NO_SQL] };

for (const [dialect, names] of Object.entries(REFUSED)) {
  test(`only what is known to have no SQL is refused on ${dialect}`, () => {
    const { diagnostics } = programs()[dialect];
    assert.deepEqual([...refusedOn(dialect)], names, diagnostics.map(({ message }) => message).join('\n'));
  });
}

for (const database of await databases()) {
  const { dialect, db } = database;
  for (const path of ['coverage.ts', 'kinds.ts', 'libraries.ts']) {
    for (const zone of ['UTC', 'America/New_York']) {
      test(`${path} agrees with its getters in ${zone} on ${database.name}`, () =>
        inZone(zone, async () => {
          const fixture = await programs()[dialect].load(path);
          await database.create(fixture.samples, fixture.guests);
          for (const row of fixture.rows) await db.insert(fixture.samples).values(row);
          for (const row of fixture.guestRows) await db.insert(fixture.guests).values(row);
          const failures = [];
          for (const [owner, name] of hybridsIn(path).map((label) => label.split('.'))) {
            if (refusedOn(dialect).has(name)) continue;
            for (const args of fixture.args?.[name] ?? [undefined]) {
              await assertMemberAgrees(database, fixture, fixture[owner], name, args).catch(({ message }) => {
                const saysWhy = /cannot compute in the process's zone, America\/New_York|date in text has no zone/.test(
                  message,
                );
                if (!(saysWhy && zone !== 'UTC' && dialect !== 'pg')) failures.push(`${owner}.${name}: ${message}`);
              });
            }
          }
          assert.ok(failures.length === 0, failures.join('\n\n'));
        }));
    }
  }
}

test.run();
