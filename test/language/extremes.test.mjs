// Rare operands, which the generated bodies meet only in a long run.
import assert from 'node:assert/strict';
import { expressions } from 'drizzle-hybrid';
import { verify } from 'drizzle-hybrid/testing';
import { desc } from 'drizzle-orm';
import { compileForDialects } from '../support/compile.mjs';
import { inline } from '../support/inline.mjs';
import { on } from '../support/scenarios.mjs';

const numbers = `import { Model, hybrid } from 'drizzle-hybrid';
  import { double, integer, json, table } from '#kit';
  export const pairs = table('extreme_pairs', {
    id: integer().primaryKey(), x: double().notNull(), y: double().notNull(), tags: json<string[]>().notNull(),
  });
  class Missing extends Model(pairs) {
    @hybrid get none(): bigint { return (null as bigint | null)!; }
    @hybrid get thrown(): bigint { return BigInt(this.id) / (null as bigint | null)!; }
  }
  export class Odd extends Missing {
    @hybrid override get none(): bigint { return BigInt(this.id) - super.none - super.thrown; }
    @hybrid get odd() { return this.id === 0 ? 1152921504606846977n : this.none; }
  }
  export class Pair extends Model(pairs) {
    @hybrid get power() { return this.x ** this.y; }
    @hybrid get isWhole() { return Number.isInteger(this.y); }
    @hybrid echo(flag: boolean) { return flag; }
    @hybrid pathOf(url: string) { return url.split('?')[0]; }
    @hybrid get word() { return '$1 off'.split(' ')[0]; }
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

test('a boolean argument that is returned does not sort by a position', async (context) => {
  const { db, pairs, Pair } = context;
  await insert(context, [
    [1, 1],
    [2, 1],
  ]);
  for (const flag of [true, false]) {
    const rows = await db.select({ id: pairs.id }).from(pairs).orderBy(expressions(Pair).echo(flag), desc(pairs.id));
    assert.deepEqual(rows, [{ id: 1 }, { id: 0 }]);
  }
});

test('a literal that MySQL gets in hexadecimal works beside other text', async (context) => {
  const { db, pairs, Pair } = context;
  await insert(context, [[1, 1]]);
  const pair = expressions(Pair);
  assert.deepEqual(await db.select({ path: pair.pathOf('/a?b'), word: pair.word }).from(pairs), [
    { path: '/a', word: '$1' },
  ]);
});

test('a missing bigint takes no digits from the one that is chosen', async (context) => {
  await insert(context, [[1, 1]]);
  const [{ odd }] = await context.db.select({ odd: expressions(context.Odd).odd }).from(context.pairs);
  assert.equal(odd, 2n ** 60n + 1n);
});

test.instances('a bigint that constants come to is refused where it would not fit', () => {
  const source = numbers.replace('@hybrid echo', '@hybrid get vast() { return 2n ** 40n * 2n ** 40n; }\n$&');
  const { sqlite, pg } = compileForDialects({ 'models.ts': source }, { dialects: ['sqlite', 'pg'], allowErrors: true });
  const errors = ({ diagnostics }) => diagnostics.filter(({ message }) => message.includes('vast'));
  assert.match(errors(sqlite)[0].message, /1208925819614629174706176, which does not fit SQLite's 64 bits/);
  assert.deepEqual(errors(pg), []);
});

test.run();
