// Operands at the ends of their types, which the generated bodies meet only in a long run.
import assert from 'node:assert/strict';
import { expressions } from 'drizzle-hybrid';
import { verify } from 'drizzle-hybrid/testing';
import { inline } from '../support/inline.mjs';
import { on } from '../support/scenarios.mjs';

const numbers = `import { Model, hybrid } from 'drizzle-hybrid';
  import { double, integer, json, table } from '#kit';
  export const pairs = table('extreme_pairs', {
    id: integer().primaryKey(), x: double().notNull(), y: double().notNull(), tags: json<string[]>().notNull(),
  });
  export class Pair extends Model(pairs) {
    @hybrid get power() { return this.x ** this.y; }
    @hybrid get isWhole() { return Number.isInteger(this.y); }
    @hybrid get beforeFirst() { return (this.tags[-1] as string | undefined) ?? 'none'; }
  }`;

const dates = `
  import { pgTable, timestamp } from 'drizzle-orm/pg-core';
  export const jobs = pgTable('extreme_jobs', {
    id: integer().primaryKey(), start: timestamp().notNull(), end: timestamp().notNull(), allowed: integer().notNull(),
  });
  export class Job extends Model(jobs) {
    @hybrid get isLate() { return this.end > new Date(this.start.getTime() + this.allowed); }
  }`;

const test = inline('extremes', (dialect) => ({ 'models.ts': numbers + (dialect === 'pg' ? dates : '') }));

const insert = ({ db, pairs }, values) =>
  db.insert(pairs).values(values.map(([x, y], id) => ({ id, x, y, tags: ['a'] })));

test('a number past 64 bits is whole and even, and no list has an item -1', async (context) => {
  await insert(context, [
    [-0.5, 1e21],
    [-2, -3e25],
    [-1, 1e21],
    [1, 0.49999999999999994],
    [1, -2.5],
  ]);
  assert.deepEqual(await verify(context.db, context.Pair), []);
});

test('a power keeps its digits just below a half', async (context) => {
  const { db, pairs, Pair } = context;
  const [x, y] = [2147483647, 0.49999999999999994];
  await insert(context, [[x, y]]);
  const [{ power }] = await db.select({ power: expressions(Pair).power }).from(pairs);
  assert.ok(Math.abs(power / x ** y - 1) <= 2 * Number.EPSILON, String(power));
});

test(
  'a date is compared with one that is the largest integer later',
  async ({ db, jobs, Job }) => {
    const allowed = 2 ** 31 - 1;
    await db
      .insert(jobs)
      .values([0, 1].map((id) => ({ id, start: new Date(0), end: new Date(allowed + id), allowed })));
    assert.deepEqual(await db.select({ id: jobs.id }).from(jobs).where(expressions(Job).isLate), [{ id: 1 }]);
  },
  on('pg'),
);

test.run();
