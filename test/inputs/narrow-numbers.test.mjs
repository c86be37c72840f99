// Infinity against a float or a decimal, whose index is searched with a margin that must not overflow.
import assert from 'node:assert/strict';
import { sql } from 'drizzle-orm';
import { expressions } from 'drizzle-hybrid';
import { inline } from '../support/inline.mjs';

const COLUMNS = {
  pg: ['c.real()', 'c.numeric({ precision: 12, scale: 2, mode: "number" })', 'c.numeric({ precision: 12, scale: 2 })'],
  mysql: [
    'c.float()',
    'c.decimal({ precision: 12, scale: 2, mode: "number" })',
    'c.decimal({ precision: 12, scale: 2 })',
  ],
  sqlite: ['c.real()', 'c.numeric({ mode: "number" })', 'c.text()'],
};

const BODIES = [
  'd.stars < limit',
  'd.stars >= limit',
  'd.stars === limit',
  'limit > d.cost',
  'd.cost > -limit',
  'Number(d.costText) <= limit',
  'd.mapped < limit',
  'd.stars < Math.min(limit, other)',
  'Math.max(d.cost, other) <= limit',
  '(other > 0 ? d.stars : other) <= limit',
  'Math.max(d.cost, limit) === Infinity',
  'd.stars < (other > 0 ? limit : -Infinity)',
];

const test = inline('infinity and narrow numbers', (dialect) => ({
  'models.ts': `
  import * as c from 'drizzle-orm/${dialect}-core';
  import { Model, hybrid, inline } from 'drizzle-hybrid';
  import { customType, integer, table } from '#kit';

  const money = customType<{ data: number; driverData: string }>({ dataType: () => 'decimal(12, 2)', fromDriver: Number });
  export const goods = table('unlimited_goods', {
    id: integer().primaryKey(),
    mapped: money().notNull(),
    ${['stars', 'cost', 'costText'].map((key, i) => `${key}: ${COLUMNS[dialect][i]}.notNull()`)}
  });
  export class Good extends Model(goods) {
    ${BODIES.map((body, i) => `@hybrid m${i}(limit: number, other: number) { const d = this; return ${body}; }`).join('\n')}
    @hybrid get rating() { return this.stars; }
    @hybrid get price() { return this.cost; }
  }
  export const plain = (limit: number, other: number) => [${BODIES.map((body) => `inline(goods, (d) => ${body})`)}];`,
}));

const ROWS = [
  { id: 1, stars: 4.1, cost: 19.99, costText: '19.99', mapped: 19.99 },
  { id: 2, stars: -3e30, cost: -5, costText: '-5', mapped: -5 },
];

test('a comparison gives the answer of JavaScript', async ({ db, goods, Good, plain, instancesOf }) => {
  await db.insert(goods).values(ROWS);
  const [good, rows] = [expressions(Good), await instancesOf(Good, goods)];
  for (const limit of [Infinity, -Infinity]) {
    const ids = async (filter) => {
      const query = db.select({ id: goods.id }).from(goods).where(filter).orderBy(goods.id);
      return (await query.prepare().execute({ limit })).map(({ id }) => id);
    };
    const given = sql.placeholder('limit');
    for (const [i, body] of BODIES.entries()) {
      const expected = rows.filter((row) => row[`m${i}`](limit, limit)).map(({ id }) => id);
      for (const filter of [plain(limit, limit)[i], good[`m${i}`](limit, limit), good[`m${i}`](given, given)])
        assert.deepEqual(await ids(filter), expected, `${body} for ${limit}`);
    }
    for (const value of [good.rating, good.price])
      for (const operand of [limit, given]) {
        assert.deepEqual(await ids(value.lt(operand)), limit > 0 ? [1, 2] : []);
        assert.deepEqual(await ids(value.gte(operand)), limit > 0 ? [] : [1, 2]);
      }
  }
});

test.run();
