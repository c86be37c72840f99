import assert from 'node:assert/strict';
import { expressions, hydrate, toPlain } from 'drizzle-hybrid';
import { inline } from '../support/inline.mjs';

const test = inline(
  'toPlain',
  `import { integer, json, table, timestamp } from '#kit';
  import { Model, composite, hybrid, relation, synonym } from 'drizzle-hybrid';

  export const orders = table('plain_orders', { id: integer().primaryKey(), x: integer().notNull(), y: integer().notNull(), at: timestamp(), tags: json<string[]>() });
  export const lines = table('plain_lines', { id: integer().primaryKey(), orderId: integer(), place: integer(), price: integer().notNull() });

  export class Point {
    constructor(public x: number, public y: number) {}
    get sum() { return this.x + this.y; }
    scaled() { return this; }
  }
  export class Line extends Model(lines) {
    @relation(() => Order, { on: { orderId: 'id' } }) accessor order!: Order;
    @hybrid get net() { return this.price / 2; }
  }
  export class Order extends Model(orders) {
    secret = 'kept back';
    @synonym('x') accessor left!: number;
    @composite(Point, { x: 'x', y: 'y' }) accessor point!: Point;
    @relation(() => Line, { on: { id: 'orderId' }, position: 'place' }) accessor lines!: Line[];
    @hybrid get total() { return this.lines.reduce((sum, line) => sum + line.price, 0); }
    @hybrid get area() { return this.x * this.y; }
    @hybrid has(id: number) { return this.id === id; }
  }`,
);

const ORDER = { id: 1, x: 2, y: 3, at: new Date(5), tags: ['a'] };
const LINES = [0, 1].map((place) => ({ id: place, orderId: 1, place, price: 10 + place }));

// A strict comparison holds the prototypes too, so it fails on an instance or on an ordering list.
test.instances('gives the columns, what is loaded and what is named, all as plain data', ({ Order }) => {
  const order = hydrate(Order, { ...ORDER, lines: LINES });
  assert.deepEqual(toPlain(order), { ...ORDER, lines: LINES });
  const plain = toPlain([order], { total: true, left: true, point: true, area: undefined, lines: { net: true } });
  const lines = LINES.map((line) => ({ ...line, net: line.price / 2 }));
  assert.deepEqual(plain, [{ ...ORDER, lines, total: 21, left: 2, point: { x: 2, y: 3, sum: 5 } }]);
  assert.deepEqual(structuredClone(plain), plain);
  assert.notEqual(plain[0].tags, order.tags);
  assert.deepEqual([toPlain(undefined), toPlain(null), toPlain([])], [undefined, null, []]);
});

test('keeps what a query selected, and leaves out what it did not', async ({ db, orders, lines, Order }) => {
  await db.insert(orders).values(ORDER);
  await db.insert(lines).values(LINES);
  const { total, area } = expressions(Order);
  const [partial] = hydrate(Order, await db.select({ id: orders.id, total }).from(orders));
  assert.deepEqual(toPlain(partial), { id: 1, total: 21 });
  assert.throws(() => toPlain(partial, { area: true }), /Order\.area reads 'x'/);
  const [whole] = hydrate(
    Order,
    await db.select({ id: orders.id, x: orders.x, y: orders.y, at: orders.at, tags: orders.tags, area }).from(orders),
  );
  assert.deepEqual(toPlain(whole), { ...ORDER, area: 6 });
  assert.equal(JSON.stringify(whole), JSON.stringify({ secret: 'kept back', ...ORDER }));
});

test.instances('does not follow a relation back, unless it is named', ({ Order }) => {
  const order = hydrate(Order, { ...ORDER, lines: LINES });
  for (const line of order.lines) line.order = order;
  assert.deepEqual(toPlain(order), { ...ORDER, lines: LINES });
  assert.deepEqual(toPlain(order, { lines: { order: true } }).lines[0], { ...LINES[0], order: ORDER });
});

test.instances('says what is wrong with its input', ({ Order }) => {
  const order = hydrate(Order, ORDER);
  assert.throws(() => toPlain(order, { totl: true }), /'totl', which Order does not have/);
  assert.throws(() => toPlain(order, { has: true }), /Order\.has is a method/);
  assert.throws(() => toPlain(order, { lines: true }), /Order\.lines is not loaded/);
  assert.throws(() => toPlain([ORDER]), /needs instances of a model[^]*hydrate/);
});

test.run();
