// JSON that a database holds in another form than it seems to.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { verify } from 'drizzle-hybrid/testing';
import { inline } from '../support/inline.mjs';
import { on } from '../support/scenarios.mjs';

const source = (column) => `
  import { Model, hybrid } from 'drizzle-hybrid';
  import { integer, table } from '#kit';
  ${column}
  export const profiles = table('profiles', { id: integer().primaryKey(), prefs: column().$type<{ theme?: string; a?: number }>().notNull() });
  export class Profile extends Model(profiles) {
    @hybrid get theme() { return this.prefs.theme; }
    @hybrid get a() { return this.prefs.a; }
  }`;

let test = inline(
  'JSON in a blob',
  source(`import { blob } from 'drizzle-orm/sqlite-core'; const column = () => blob({ mode: 'json' });`),
  {
    dialects: ['sqlite'],
  },
);

test(
  'is read as text, though SQLite could take it for its own binary JSON',
  async ({ db, profiles, Profile }) => {
    await db
      .insert(profiles)
      .values([{ a: 12 }, { a: 1 }, { a: 1234 }, { theme: 'é' }].map((prefs, id) => ({ id, prefs })));
    assert.deepEqual(await verify(db, Profile), []);
  },
  on('sqlite'),
);

test.run();
test = inline('jsonb that was encoded twice', source(`import { jsonb as column } from 'drizzle-orm/pg-core';`), {
  dialects: ['pg'],
});

test(
  'verify() finds it, and the statement in the docs repairs it',
  async ({ db, database, profiles, Profile }) => {
    await database.exec(
      `insert into profiles values (1, '{"theme": "light"}'), (2, to_jsonb('{"theme": "dark"}'::text))`,
    );
    const [, { prefs }] = await db.select().from(profiles).orderBy(profiles.id);
    // Drizzle 1.0 gives the string as it is, so there the two sides agree.
    if (typeof prefs === 'object') {
      const [{ hint, ...found }, ...rest] = await verify(db, Profile);
      assert.deepEqual([found, rest], [{ member: 'theme', key: 2, instance: 'dark', sql: null }, []]);
      assert.match(hint, /'prefs' was stored encoded twice/);
    }
    const docs = readFileSync(new URL('../../docs/drivers.md', import.meta.url), 'utf8');
    await database.exec(/```sql\n(update profiles [^`]*)```/.exec(docs)[1]);
    assert.deepEqual(await verify(db, Profile), []);
    assert.deepEqual((await db.select().from(profiles).orderBy(profiles.id))[1].prefs, { theme: 'dark' });
  },
  on('pg'),
);

test.run();
