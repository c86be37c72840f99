// What one server does differently, or cannot do.
import assert from 'node:assert/strict';
import { eq, sql } from 'drizzle-orm';
import { definition, expressions, toUpdate } from 'drizzle-hybrid';
import { verify, verifySchema } from 'drizzle-hybrid/testing';
import { inline } from '../support/inline.mjs';
import { on } from '../support/scenarios.mjs';
import { inZone } from '../support/zone.mjs';

/** A setter whose every line reads the one before. */
const STEPS = Array.from(
  { length: 150 },
  (_, i) => `this.n = this.n > ${i} ? (this.n * 3 + ${i}) % 1009 : this.n + 7;`,
).join('\n');

const source = (dialect) => ({
  'models.ts': String.raw`
import { double, integer, table, text, timestamp } from '#kit';
import { hybrid, Model, relation } from 'drizzle-hybrid';

export const orders = table('server_orders', { id: integer().primaryKey(), note: text().notNull().default(''), at: timestamp(), n: integer().notNull().default(1) });
export const lines = table('server_lines', { id: integer().primaryKey(), orderId: integer(), price: double().notNull(), name: text() });

export class Line extends Model(lines) {}
export class Order extends Model(orders) {
  @relation(() => Line, { on: { id: 'orderId' }, orderBy: 'id' }) accessor lines!: Line[];

  @hybrid get total() { return this.lines.reduce((sum, line) => sum + line.price, 0); }
  @hybrid get dearestFirst() { return this.lines.toSorted((a, b) => b.price - a.price).reduce((sum, line) => sum + line.price, 0); }
  @hybrid get names() { return this.lines.toSorted((a, b) => b.price - a.price).map((line) => line.name).join('-'); }
  @hybrid get time() { return this.at?.getTime() ?? 0; }

  @hybrid get theme() { try { return (JSON.parse(this.note) as { theme?: string }).theme ?? 'none'; } catch { return 'bad'; } }
  @hybrid get size() { try { return (JSON.parse(this.note) as { size?: number }).size ?? 0; } catch { return -1; } }
  @hybrid get smiles() { try { return (JSON.parse(this.note) as { tags?: string[] }).tags?.includes('😀') ?? false; } catch { return false; } }
  ${dialect === 'pg' ? '@hybrid get hour() { return this.at?.getHours() ?? 0; }' : ''}
  ${
    dialect === 'sqlite'
      ? `@hybrid get stirred() { return this.n; } set stirred(value) { this.n += value; ${STEPS} }`
      : String.raw`
  @hybrid get isWords() { return /^(?:\w+ ?)+$|!/.test(this.note); }
  @hybrid get isEmail() { return /^[^\s@]+@[^\s@]+\.[^\s@]+$/.test(this.note); }`
  }
  ${
    dialect === 'mysql'
      ? String.raw`
  @hybrid get allReplaced() { return this.note.replace(/(?:a+)+b|!/g, '-'); }
  @hybrid get oneReplaced() { return this.note.replace(/(?:a+)+b|!/, '-'); }
  @hybrid get found() { return /(?:a+)+b|!/.exec(this.note)?.[0] ?? ''; }`
      : ''
  }
}`,
});

const test = inline('servers', source);

const causeOf = (error) => `${error.message} ${error.cause?.message}`;
const fails = (query, reason) => assert.rejects(query, (error) => reason.test(causeOf(error)));

const withNotes = ({ db, orders }, notes) => db.insert(orders).values(notes.map((note, i) => ({ id: i + 1, note })));

async function withLines({ db, orders, lines }, prices) {
  await db.insert(orders).values(prices.map((_, i) => ({ id: i + 1 })));
  const rows = prices.flatMap((own, i) => own.map((price) => ({ orderId: i + 1, price })));
  await db.insert(lines).values(rows.map((row, i) => ({ ...row, id: i + 1, name: 'abcdefg'[i] })));
}

test("a sum over a relation leaves the query's own windows alone", async (context) => {
  const { orders, Order, valuesOf } = context;
  await withLines(context, [[450], [1000, 290], []]);
  const { total } = expressions(Order);
  const over = (window) => valuesOf(orders, window.mapWith(Number));
  assert.deepEqual(await over(sql`sum(${total}) over (order by ${total})`), [450, 1740, 0]);
  assert.deepEqual(await over(sql`rank() over (order by ${total} desc)`), [2, 1, 3]);
  assert.deepEqual(await over(sql`count(*) over (partition by ${total} > 0 order by ${orders.id})`), [1, 2, 1]);
  assert.deepEqual(await over(sql`sum(${orders.id}) over (order by ${total} rows 1 preceding)`), [4, 3, 3]);
});

test('sums and joins go in order', async (context) => {
  const { db, orders, Order, valuesOf } = context;
  await withLines(context, [[0.1, 0.2, 0.3], [1, 1e16, -1e16], []]);
  assert.deepEqual(await verify(db, Order, { members: ['total', 'dearestFirst'] }), []);
  assert.deepEqual(await valuesOf(orders, expressions(Order).names), ['c-b-a', 'e-d-f', '']);
});

test(
  'a join has no order inside its aggregate, which Turso lacks',
  ({ database, Order }) =>
    assert.match(database.render(expressions(Order).names).sql, /group_concat\(_v, ''\)[^]* order by /),
  on('sqlite'),
);

test(
  'a long chain of steps stays within the 100 columns of D1',
  async (context) => {
    const { db, database, orders, Order, instancesOf, valuesOf } = context;
    await withNotes(context, ['']);
    const [order] = await instancesOf(Order, orders);
    order.stirred = 5;
    const set = toUpdate(Order, { stirred: 5 });
    const selects = [...database.render(set.n).sql.matchAll(/ as \(select ((?:\*, |_s\d+, )*)/g)];
    let width = 0;
    for (const [, kept] of selects) {
      width = 1 + (kept === '*, ' ? width : kept.split(', ').length - 1);
      assert.ok(width <= 100, `A step has ${width} columns.`);
    }
    assert.ok(selects.length > 100, `It has only ${selects.length} steps.`);
    await db.update(orders).set(set);
    assert.deepEqual(await valuesOf(orders, orders.n), [order.n]);
  },
  on('sqlite'),
);

test(
  'JSON in a try may have escapes that text cannot hold, beside what is read',
  async (context) => {
    const { db, orders, Order, valuesOf } = context;
    const odd = ['\0', 'a\ud83d', '\ude00', '\\u0000'].map((other) => ({ other, [other]: 1, theme: 'dark', size: 2 }));
    const spelled = [
      String.raw`{"theme":"\ud83d\ude00","tags":["\uD83D\uDE00"],"x":"\u0000"}`,
      '{"theme":"\\\\u0000"}',
    ];
    await withNotes(context, [...odd.map((value) => JSON.stringify(value)), ...spelled, '{}', '{', 'null']);
    assert.deepEqual(await verify(db, Order, { members: ['theme', 'size', 'smiles'] }), []);
    await db.update(orders).set({ note: JSON.stringify({ theme: 'a\0' }) });
    await fails(valuesOf(orders, expressions(Order).theme), /unsupported Unicode escape/);
  },
  on('pg'),
);

test(
  'an infinite timestamp fails a query that computes with it, and verifySchema finds it',
  async ({ db, orders, Order, valuesOf }) => {
    await db.insert(orders).values([{ id: 1, at: sql`'infinity'` }, { id: 2, at: sql`'-infinity'` }, { id: 3 }]);
    await fails(valuesOf(orders, expressions(Order).time), /out of range|infinity/);
    const causes = (await verifySchema(db, Order)).filter(({ kind }) => kind === 'values').map(({ cause }) => cause);
    assert.match(causes.join(), /server_orders\.at' holds 'infinity'[^]*in 2 rows/);
  },
  on('pg'),
);

test(
  'a zone goes by the name that the zone database has for it today',
  async ({ db, database, orders, Order, valuesOf }) => {
    const at = new Date('2024-07-01T12:45:00Z');
    await db.insert(orders).values({ id: 1, at });
    const places = ['Buenos_Aires', 'Catamarca', 'Cordoba', 'Jujuy', 'Mendoza', 'Salta'].map(
      (city) => `Argentina/${city}`,
    );
    const zones = Object.entries({
      Africa: ['Asmara'],
      America: [...places, 'Atikokan', 'Nuuk', 'Indiana/Indianapolis', 'Kentucky/Louisville', 'New_York'],
      Asia: ['Kolkata', 'Kathmandu', 'Yangon', 'Ho_Chi_Minh'],
      Atlantic: ['Faroe'],
      Europe: ['Kyiv'],
      Pacific: ['Kanton', 'Pohnpei', 'Chuuk'],
    }).flatMap(([area, names]) => names.map((name) => `${area}/${name}`));
    for (const zone of zones) {
      await inZone(zone, async () => {
        const { hour } = expressions(Order);
        assert.ok(database.render(hour).sql.includes(`'${zone}'`), zone);
        assert.deepEqual(await valuesOf(orders, hour), [at.getHours()], zone);
      });
    }
  },
  on('pg'),
);

test(
  'a search that is abandoned fails the query',
  async (context) => {
    const { db, database, orders, Order, valuesOf } = context;
    const members = ['isWords', 'allReplaced', 'oneReplaced', 'found'];
    await withNotes(context, ['', 'two words', 'aab aaa! ab\n!', 'aaa?', 'é']);
    assert.deepEqual(await verify(db, Order, { members }), []);
    await db
      .update(orders)
      .set({ note: `${'a'.repeat(40)}!` })
      .where(eq(orders.id, 1));
    for (const name of members) await fails(valuesOf(orders, expressions(Order)[name]), /backtracks too much|Timeout/);
    const searches = (value) => database.render(value).sql.match(/regexp/g).length;
    assert.deepEqual([expressions(Order).isEmail, definition(Order, 'isWords')].map(searches), [1, 1]);
  },
  on('mysql'),
);

test.run();
