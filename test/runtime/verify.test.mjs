import assert from 'node:assert/strict';
import { gt } from 'drizzle-orm';
import { verify } from 'drizzle-hybrid/testing';
import { inline } from '../support/inline.mjs';

const test = inline(
  'verify',
  `
import { integer, primaryKey, table, text } from '#kit';
import { hybrid, Model, relation } from 'drizzle-hybrid';
import { sql } from 'drizzle-orm';

export const boxes = table('boxes', { id: integer().primaryKey(), n: integer().notNull(), next: integer().notNull() });
export const things = table(
  'things',
  { boxId: integer().notNull().references(() => boxes.id), code: text().notNull(), weight: integer() },
  (t) => [primaryKey({ columns: [t.boxId, t.code] })],
);

export class Thing extends Model(things) {
  @hybrid.expression((t) => sql\`\${t.weight} + 1\`)
  get heavier() { return (this.weight ?? 0) + 1; }
}

export class Box extends Model(boxes) {
  @relation(() => Thing) accessor things!: Thing[];

  @hybrid override get next() { return this.n + 1; }
  @hybrid get weight() { return this.things.reduce((sum, thing) => sum + (thing.weight ?? 0), 0); }

  @hybrid.expression((t) => sql\`\${t.n}\`)
  get size() { return Math.abs(this.n); }

  @hybrid.expression((t, limit) => sql\`\${t.n} > \${limit}\`)
  reaches(limit: number) { return this.n >= limit; }

  @hybrid.expression((t) => sql\`(select count(\${things.weight}) from \${things} where \${things.boxId} = \${t.id})\`)
  get count() { return this.things.length; }
}`,
);

async function fill({ db, boxes, things }) {
  await db.insert(boxes).values([3, -4, 5, 6, -7].map((n, index) => ({ id: index + 1, n, next: n === 6 ? 0 : n + 1 })));
  await db.insert(things).values([
    { boxId: 1, code: 'a', weight: 2 },
    { boxId: 1, code: 'b', weight: null },
    { boxId: 3, code: 'a', weight: 1 },
  ]);
}

test('finds drifted SQL, a stale column, and drift over a relation', async (context) => {
  await fill(context);
  const expected = [
    { member: 'count', key: 1, instance: 2, sql: 1 },
    { member: 'size', key: 2, instance: 4, sql: -4 },
    { member: 'next', key: 4, instance: 7, sql: 0 },
    { member: 'size', key: 5, instance: 7, sql: -7 },
  ];
  for (const batchSize of [undefined, 1, 2, 5])
    assert.deepEqual(await verify(context.db, context.Box, { batchSize }), expected);
});

test('calls a method with sample arguments', async (context) => {
  await fill(context);
  assert.deepEqual(await verify(context.db, context.Box, { members: ['reaches'], args: { reaches: [[4], [5]] } }), [
    { member: 'reaches', args: [5], key: 3, instance: true, sql: false },
  ]);
});

test('narrows by where and limit', async (context) => {
  await fill(context);
  const keys = async (options) =>
    (await verify(context.db, context.Box, { members: ['size'], ...options })).map(({ key }) => key);
  assert.deepEqual(await keys({ where: gt(context.boxes.id, 2), batchSize: 1 }), [5]);
  assert.deepEqual(await keys({ limit: 4, batchSize: 3 }), [2]);
});

test('gives a key of several columns as an object', async (context) => {
  await fill(context);
  assert.deepEqual(await verify(context.db, context.Thing, { batchSize: 1 }), [
    { member: 'heavier', key: { boxId: 1, code: 'b' }, instance: 1, sql: null },
  ]);
});

test('only reads, in bounded batches', async (context) => {
  await fill(context);
  const log = [];
  const db = await context.database.connect({ logger: { logQuery: (sql) => log.push(sql) } });
  await verify(db, context.Box, { members: ['size'], batchSize: 2 });
  assert.equal(log.length, 3);
  for (const sql of log) assert.match(sql, /^select .* limit /);
  await verify(db, context.Box);
  assert.deepEqual(
    log.filter((sql) => !sql.startsWith('select ')),
    [],
  );
});

test('refuses options that would check nothing', async ({ db, Box }) => {
  await assert.rejects(verify(db, Box, { members: ['sise'] }), /sise/);
  await assert.rejects(verify(db, Box, { members: ['reaches'] }), /reaches[^]*args/);
  await assert.rejects(verify(db, Box, { args: { reaches: [4] } }), /reaches/);
  await assert.rejects(verify(db, Box, { batchSize: 0 }), /batchSize/);
  await assert.rejects(verify(db, Box, { limit: NaN }), /limit/);
});

test.run();
