import assert from 'node:assert/strict';
import { sql } from 'drizzle-orm';
import { expressions, hydrate, toInsert, toUpdate } from 'drizzle-hybrid';
import { verify } from 'drizzle-hybrid/testing';
import { inline } from '../support/inline.mjs';

const test = inline(
  'a model of a view',
  `
import { Model, hybrid, inline, relation } from 'drizzle-hybrid';
import { eq, sql } from 'drizzle-orm';
import { QueryBuilder, integer, table, text, timestamp, view } from '#kit';

export const shops = table('view_shops', { id: integer().primaryKey(), name: text('title').notNull(), openedAt: timestamp() });
// Drizzle 0.45 itself cannot select all of a view that has unnamed columns of two tables.
export const sales = table('view_sales', { shopId: integer().notNull(), amount: integer('amount').notNull() });

export const query = new QueryBuilder()
  .select({
    id: shops.id, name: shops.name, openedAt: shops.openedAt, amount: sales.amount,
    tax: sql<number>\`coalesce(\${sales.amount}, 0) * 2\`.mapWith(Number).as('the_tax'),
  })
  .from(shops)
  .leftJoin(sales, eq(sales.shopId, shops.id));
export const lines = view('view_lines').as(query);
export const declared = view('view_lines', { id: integer().notNull(), amount: integer() }).existing();

export class Line extends Model(lines) {
  @relation(() => Shop, { on: { id: 'id' } }) accessor shop!: Shop;
  @hybrid get gross() { return (this.amount ?? -1) + this.tax / 4; }
  @hybrid get caption() { return \`\${this.name} \${this.amount} \${this.openedAt?.getUTCFullYear() ?? ''}\`; }
  @hybrid get isOnly() { return this.shop.lines.length === 1; }
}
export class Declared extends Model(declared) {
  @hybrid get next() { return this.id + (this.amount ?? 0); }
}
export class Shop extends Model(shops) {
  @relation(() => Line, { on: { id: 'id' } }) accessor lines!: Line[];
  @hybrid get best() { return Math.max(...this.lines.map((line) => line.gross)); }
}
export const taxed = (min: number) => inline(Line, (line) => line.tax > min);`,
);

async function withView(context, work) {
  const { db, database, shops, sales, query } = context;
  await db.insert(shops).values([
    { id: 1, name: 'a', openedAt: new Date(0) },
    { id: 2, name: 'b' },
  ]);
  await db.insert(sales).values([3, 5].map((amount) => ({ shopId: 1, amount })));
  await database.exec(database.render(sql`create view view_lines as ${query.getSQL()}`).sql);
  try {
    await work();
  } finally {
    await database.exec('drop view view_lines');
  }
}

test('its hybrids agree, also where its join has found no row', (context) =>
  withView(context, async () => {
    for (const model of [context.Line, context.Declared, context.Shop])
      assert.deepEqual(await verify(context.db, model), []);
  }));

test('it is queried and hydrated as a table is', (context) =>
  withView(context, async () => {
    const { db, Line, lines, taxed } = context;
    const line = expressions(Line);
    const rows = await db.select().from(lines).where(line.gross.lt(5)).orderBy(line.gross);
    assert.deepEqual(
      hydrate(Line, rows).map((one) => one.caption),
      ['b null ', 'a 3 1970'],
    );
    const fields = { name: line.name, tax: line.tax, gross: expressions(Line, lines).gross };
    assert.deepEqual(await db.select(fields).from(lines).where(taxed(6)), [{ name: 'a', tax: 10, gross: 7.5 }]);
  }));

test.instances('it cannot be written', ({ Line }) => {
  const writes = [() => toInsert(Line, {}), () => toUpdate(Line, { name: '' }), () => toUpdate(new Line())];
  for (const write of writes) assert.throws(write, /the view 'view_lines', which is read-only/);
});

test.run();
