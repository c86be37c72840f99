// The tests that the runtime shortens, from what it knows of a column.
import assert from 'node:assert/strict';
import { definition, expressions } from 'drizzle-hybrid';
import { verify } from 'drizzle-hybrid/testing';
import { inline } from '../support/inline.mjs';
import { on } from '../support/scenarios.mjs';

const ARRAYS = `import * as pg from 'drizzle-orm/pg-core';
  export const lists = table('searches_lists', { id: integer().primaryKey(), tags: pg.varchar({ length: 3 }).array(), ns: pg.integer().array().notNull() });
  export class List extends Model(lists) {
    @hybrid has(tag: string) { return this.tags?.includes(tag) ?? false; }
    @hybrid holds(n: number) { return this.ns.includes(n); }
    @hybrid get long() { return (this.tags ?? []).filter((tag) => tag.length > 1); }
    @hybrid get total() { return this.ns.reduce((sum, n) => sum + n, 0); }
  }
  export const waits = table('searches_waits', { id: integer().primaryKey(), wait: pg.interval() });
  export class Wait extends Model(waits) {
    @hybrid get same() { return this.wait; }
    @hybrid get orNull() { return this.wait ?? null; }
    @hybrid get isSet() { return this.wait !== null; }
  }`;

const test = inline('searches', (dialect) => ({
  'models.ts': `import { Model, hybrid } from 'drizzle-hybrid';
    import { integer, table, text } from '#kit';
    export const words = table('searches_words', { id: integer().primaryKey(), word: text().notNull() });
    export class Word extends Model(words, { exactText: true }) {
      @hybrid get isA() { return this.word === 'a'; }
    }
    ${dialect === 'pg' ? ARRAYS : ''}`,
}));

const COLLATIONS = {
  pg: (isExact) =>
    `create collation if not exists searches_ci (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
     alter table searches_words alter word type text collate ${isExact ? '"C"' : 'searches_ci'}`,
  mysql: (isExact, name) =>
    `alter table searches_words modify word varchar(9) collate ${isExact ? `utf8mb4_${name === 'mysql' ? '0900' : 'nopad'}_bin` : 'utf8mb4_bin'} not null`,
  sqlite: (isExact) =>
    `drop table searches_words; create table searches_words (id integer primary key, word text collate ${isExact ? 'binary' : 'nocase'})`,
};

test('exactText writes one test, keeps definitions, and is checked by verify', async ({
  db,
  database,
  dialect,
  Word,
}) => {
  const uses = (sql) => database.render(sql).sql.match(/\bword\b/g).length;
  assert.deepEqual([uses(expressions(Word).isA), uses(definition(Word, 'isA'))], [1, 2]);
  await database.exec(COLLATIONS[dialect](true, database.name));
  assert.deepEqual(await verify(db, Word), []);
  await database.exec(COLLATIONS[dialect](false, database.name));
  assert.deepEqual(
    (await verify(db, Word)).map(({ member, hint }) => [member, /exactText/.test(hint)]),
    [['word', true]],
  );
});

test(
  'an array is searched by its GIN index, and is a collection',
  async ({ db, database, lists, List }) => {
    await db
      .insert(lists)
      .values([null, [], ['a', 'abc'], ['A']].map((tags, id) => ({ id, tags, ns: [id, 2147483647] })));
    assert.deepEqual(await verify(db, List, { args: { has: [['a'], ['abcd']], holds: [[1], [3e9], [1.5]] } }), []);
    await database.exec('create index by_tags on searches_lists using gin (tags); set enable_seqscan = off');
    const { sql, params } = database.render(db.select().from(lists).where(expressions(List).has('a')));
    const plan = JSON.stringify(await database.rows(`explain ${sql}`, params));
    await database.exec('reset enable_seqscan');
    assert.match(plan, /by_tags/, sql);
  },
  on('pg'),
);

test(
  'an interval can be returned and tested for null',
  async ({ db, waits, Wait }) => {
    await db.insert(waits).values([{ id: 1, wait: '1 day' }, { id: 2 }]);
    assert.deepEqual(await verify(db, Wait), []);
  },
  on('pg'),
);

test.run();
