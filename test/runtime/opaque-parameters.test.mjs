// PostgreSQL cannot tell the type of a bound array, interval or point unless it meets a column.
import assert from 'node:assert/strict';
import { expressions, hydrate, toUpdate } from 'drizzle-hybrid';
import { selectAll } from '../language/agreement.mjs';
import { inline } from '../support/inline.mjs';
import { on } from '../support/scenarios.mjs';

const full = {
  tags: ['a,', '"'],
  scores: [1, 3],
  flags: [true, false],
  weights: [0.1],
  stamps: [new Date(-1)],
  docs: [{ a: 1 }],
  span: '2 days',
  place: [1, 2.5],
  address: '192.0.2.1',
};
const keys = Object.keys(full);
const empty = { ...Object.fromEntries(keys.map((key) => [key, null])), tags: [] };

const members = (key) => `
  @hybrid ${key}Of(other: Thing) { return other.${key}; }
  @hybrid ${key}Lacking(other: Thing) { return other.${key} === null; }`;

const models = `
import { hybrid, Model } from 'drizzle-hybrid';
import * as pg from 'drizzle-orm/pg-core';

export const things = pg.pgTable('opaque_things', {
  id: pg.integer().primaryKey(),
  count: pg.integer(),
  tags: pg.varchar({ length: 2 }).array().notNull(),
  scores: pg.integer().array(),
  flags: pg.boolean().array(),
  weights: pg.doublePrecision().array(),
  stamps: pg.timestamp().array(),
  docs: pg.jsonb().array(),
  span: pg.interval(),
  place: pg.point(),
  address: pg.inet(),
});

export class Thing extends Model(things) {
  ${keys.map(members).join('\n')}
  @hybrid against(other: Thing) {
    return \`\${other.tags.length} \${other.tags.includes('too long')} \${other.scores?.includes(this.id)}\`;
  }
  @hybrid get hasDocs() { return this.docs !== null; }
  @hybrid get tagCount() { return this.tags.length; }
  @hybrid get counted() { return 0; }
  set counted(more: number) { this.count = this.tagCount + more; }
}`;

const test = inline('opaque parameters', models, { dialects: ['pg'] });
const rows = [
  { id: 1, count: 0, ...full },
  { id: 2, count: 0, ...empty },
];

test(
  'the fields of an instance have the types of their columns',
  async ({ database, db, things, Thing }) => {
    await db.insert(things).values(rows);
    const instances = hydrate(Thing, rows);
    for (const other of [...instances, new Thing({ ...full, tags: ['too long'] })]) {
      for (const name of ['against', ...keys.flatMap((key) => [`${key}Of`, `${key}Lacking`])]) {
        const expected = instances.map((thing) => thing[name](other));
        assert.deepEqual(await selectAll(database, things, expressions(Thing)[name](other)), expected, name);
      }
    }
  },
  on('pg'),
);

test(
  'an array of JSON is not taken for JSON',
  async ({ database, db, things, Thing }) => {
    await db.insert(things).values(rows);
    assert.deepEqual(await selectAll(database, things, expressions(Thing).hasDocs), [true, false]);
  },
  on('pg'),
);

test(
  'a setter reads an array that the same update assigns',
  async ({ db, things, Thing, rowsOf }) => {
    await db.insert(things).values(rows);
    await db.update(things).set(toUpdate(Thing, { ...full, counted: 10 }));
    assert.deepEqual(
      await rowsOf(things),
      rows.map(({ id }) => ({ id, count: 12, ...full })),
    );
  },
  on('pg'),
);

test.run();
