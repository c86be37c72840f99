// A view's computed fields: null where their type says otherwise, and decoded by functions of their own.
import assert from 'node:assert/strict';
import { not, sql } from 'drizzle-orm';
import { expressions, hydrate } from 'drizzle-hybrid';
import { verify } from 'drizzle-hybrid/testing';
import { namesIn, withWarnings } from './support.mjs';

const SECONDS = { pg: 'c.timestamp()', mysql: 'c.datetime()', sqlite: "c.integer({ mode: 'timestamp' })" };
const FLOAT = { pg: 'c.real()', mysql: 'c.float()', sqlite: 'c.real()' };

const test = withWarnings(
  "a view's computed field",
  (dialect) => `
import { Model, hybrid, inline, relation } from 'drizzle-hybrid';
import { count, eq, max, sql, sum } from 'drizzle-orm';
import { QueryBuilder, integer, table, text, view } from '#kit';

export const buyers = table('field_buyers', { id: integer().primaryKey() });
export const buys = table('field_buys', {
  buyerId: integer().notNull(), cents: integer().notNull(), note: text(), at: ${SECONDS[dialect]}, stars: ${FLOAT[dialect]},
});

function toEuros(cents: string) { return parseFloat(cents) / 100; }
const bonus = sum(buys.cents).mapWith((cents) => Math.round(Number(cents) / 7) + 1).as('bonus');
export const query = new QueryBuilder()
  .select({
    id: buyers.id,
    spent: sum(buys.cents).mapWith(Number).as('spent'),
    times: count(buys.cents).as('times'),
    wrapped: sum(buys.cents).mapWith((value) => Number(value)).as('wrapped'),
    euros: sum(buys.cents).mapWith((x) => Number(x) / 100).as('euros'),
    parsed: sum(buys.cents).mapWith(toEuros).as('parsed'),
    isRegular: count(buys.cents).mapWith({ mapFromDriverValue: (n) => +(n as number) > 1 }).as('is_regular'),
    bonus,
    note: sql<string>\`max(\${buys.note})\`.as('note'),
    shouted: max(buys.note).mapWith((note: string) => note.toUpperCase()).as('shouted'),
    last: max(buys.at).as('last_at'),
    best: max(buys.stars).as('best'),
  })
  .from(buyers)
  .leftJoin(buys, eq(buys.buyerId, buyers.id))
  .groupBy(buyers.id);
export const totals = view('field_totals').as(query);

// Drizzle 1.0 types a sum as nullable, and 0.45 does not.
export class Total extends Model(totals) {
  @hybrid get isSmall() { return this.spent! < 100; }
  @hybrid get same() { return this.spent; }
  @hybrid get next() { return this.same! + this.wrapped! + this.times + 1; }
  @hybrid get remark() { return 'note: ' + this.note; }
  @hybrid get inEuros() { return this.euros; }
  @hybrid get isCheap() { return this.euros! < 3 && this.parsed! < 3; }
  @hybrid get points() { return this.isRegular ? this.bonus! + this.parsed! : -1; }
  @hybrid get lastTime() { return this.last?.getTime(); }
  @hybrid get mean() { return this.times ? (this.spent! / this.times).toFixed(2) : undefined; }
  @hybrid get caption() { return \`\${Math.round(this.times)} for \${Math.max(Math.trunc(this.spent!), 1)}\`; }
  @hybrid get size() { return ['none', 'one'][this.times] ?? (this.note && this.note.toUpperCase()); }
  @hybrid get isGood() { return (this.best ?? 0) >= 4.1; }
}
export class Loud extends Model(totals) {
  @hybrid get isLoud() { return this.shouted === 'HI'; }
}
export class Buyer extends Model(buyers) {
  @relation(() => Total, { on: { id: 'id' } }) accessor total!: Total;
  @hybrid get euros() { return this.total.euros; }
}
export const small = () => inline(totals, (row) => row.spent! < 100);
export const over = (euros: number) => inline(totals, (row) => row.euros! > euros);
export const loud = () => inline(totals, (row) => row.shouted === 'HI');`,
);

const at = new Date('2024-03-05T10:20:30Z');

const onView = (title, run) =>
  test(title, async (context) => {
    const { db, database, buyers, buys, query } = context;
    await db.insert(buyers).values([1, 2, 3].map((id) => ({ id })));
    await db.insert(buys).values([
      { buyerId: 1, cents: 250, note: 'hi', at, stars: 4.1 },
      { buyerId: 1, cents: 100 },
      { buyerId: 2, cents: 50 },
    ]);
    await database.exec(database.render(sql`create view field_totals as ${query.getSQL()}`).sql);
    try {
      await run(context);
    } finally {
      await database.exec('drop view field_totals');
    }
  });

onView('every hybrid agrees', async ({ db, Total, Buyer }) => {
  for (const model of [Total, Buyer]) assert.deepEqual(await verify(db, model), []);
});

onView('it can be null, whatever its type', async ({ Total, totals, small, idsWhere }) => {
  for (const isSmall of [expressions(Total).isSmall, small()]) {
    assert.deepEqual(await idsWhere(totals, isSmall), [2, 3]);
    assert.deepEqual(await idsWhere(totals, not(isSmall)), [1]);
  }
});

onView('its mapWith() is followed', async ({ Total, totals, over, idsWhere, valuesOf, rowsOf }) => {
  const total = expressions(Total);
  assert.deepEqual(await valuesOf(totals, total.inEuros), [3.5, 0.5, null]);
  assert.deepEqual(await valuesOf(totals, total.lastTime), [at.getTime(), null, null]);
  assert.deepEqual(await idsWhere(totals, over(1)), [1]);
  assert.deepEqual(await idsWhere(totals, total.isGood), [1]);
  assert.equal(hydrate(Total, await rowsOf(totals))[0].points, 54.5);
});

test('a mapWith() that cannot be followed gets a warning, and its query throws', ({ Loud, loud, warned }) => {
  assert.deepEqual(namesIn(warned(990311)), ['isLoud', 'shouted']);
  for (const build of [() => expressions(Loud).isLoud, loud]) assert.throws(build, /'shouted' has a mapWith\(\)/);
});

test.run();
