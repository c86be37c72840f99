// The three filters, each as a hybrid, as careful hand-written SQL, and as the SQL that first comes to mind.
import { gt, lt, sql } from 'drizzle-orm';
import { FIRST_DAY } from './shop.mjs';

/** What a person keeps beside the tables: fragments built once, and functions where there are arguments. */
export function handWritten(dialect, { orders, customers }) {
  const total = sql`(${orders.quantity} * (${orders.price} * (1 - coalesce(${orders.discount}, 0))))`.mapWith(Number);
  const sum = sql`(select sum(${orders.quantity}) from ${orders} where ${orders.customerId} = ${customers.id})`;
  const placed = (since) => sql.param(since, orders.placedAt);
  const looseIsFor = (sku, since) => sql`(${orders.sku} = ${sku} and ${orders.placedAt} >= ${placed(since)})`;
  // MariaDB's = ignores case and trailing spaces.
  const binaryIsFor = (sku, since) =>
    sql`(${orders.sku} = ${sku} and cast(${orders.sku} as binary) = ${sku} and ${orders.placedAt} >= ${placed(since)})`;
  const isSku = (sku) =>
    dialect === 'mysql'
      ? sql`${orders.sku} = ${sku} and cast(${orders.sku} as binary) = ${sku}`
      : sql`${orders.sku} = ${sku}`;
  const four = sql.raw({ pg: '4::float8', mysql: '4e0', sqlite: '4.0' }[dialect]);
  return {
    exact: {
      total,
      isFor: dialect === 'mysql' ? binaryIsFor : looseIsFor,
      isBulk: sql`(${orders.quantity} / ${four} > 2 and ${total} > 500)`,
      hasOrdered: (sku, least) =>
        sql`(${customers.id} >= ${least} and exists (select 1 from ${orders} where ${orders.customerId} = ${customers.id} and ${isSku(sku)} and ${orders.quantity} > 2))`,
      units: sql`coalesce(${sum}, 0)`.mapWith(Number),
    },
    obvious: { isFor: looseIsFor, isBulk: sql`(${orders.quantity} / 4 > 2 and ${total} > 500)`, units: sum },
  };
}

export const SKU = 'SKU-123';
export const SINCE = new Date(FIRST_DAY + 600_000);

/** `where` takes expressions, derived or hand-written. `keep` is the same test on an instance. */
export const filters = [
  {
    name: 'indexed filter',
    table: 'orders',
    where: (t) => t.isFor(SKU, SINCE),
    keep: (order) => order.isFor(SKU, SINCE),
  },
  { name: 'scan', table: 'orders', where: (t) => t.isBulk, keep: (order) => order.isBulk },
  { name: 'relation aggregate', table: 'customers', where: (t) => lt(t.units, 70), keep: ({ units }) => units < 70 },
];

/** A page of a list: a hybrid in the selection, the filter and the order. */
export const page = (db, { orders }, t) =>
  db
    .select({ id: orders.id, total: t.total })
    .from(orders)
    .where(gt(t.total, 500))
    .orderBy(t.total, orders.id)
    .limit(20);
