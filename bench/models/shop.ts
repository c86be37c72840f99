import { Model, expressions, hybrid, inline, relation } from 'drizzle-hybrid';
import { boolean, double, integer, json, table, text, timestamp } from '#kit';

export const customers = table('customers', {
  id: integer().primaryKey(),
  name: text().notNull(),
});

export const orders = table('orders', {
  id: integer().primaryKey(),
  customerId: integer('customer_id').notNull(),
  sku: text().notNull(),
  quantity: integer().notNull(),
  price: double().notNull(),
  discount: double(),
  shipped: boolean().notNull(),
  placedAt: timestamp('placed_at').notNull(),
});

export const events = table('events', {
  id: integer().primaryKey(),
  payload: json<{ kind: string; tags: string[] }>().notNull(),
});

export class Order extends Model(orders) {
  @hybrid
  get netPrice() {
    return this.price * (1 - (this.discount ?? 0));
  }

  @hybrid
  get total() {
    return this.quantity * this.netPrice;
  }

  @hybrid
  get isBulk() {
    return this.quantity / 4 > 2 && this.total > 500;
  }

  @hybrid
  isFor(sku: string, since: Date) {
    return this.sku === sku && this.placedAt >= since;
  }
}

export class Customer extends Model(customers) {
  @relation(() => Order, { on: { id: 'customerId' } }) accessor orders!: Order[];

  @hybrid
  get units() {
    return this.orders.reduce((sum, order) => sum + order.quantity, 0);
  }
}

export class Event extends Model(events) {}

export const order = expressions(Order);
export const customer = expressions(Customer);

export const hasOrdered = (sku: string, least: number) =>
  inline(Customer, (c) => c.id >= least && c.orders.some((o) => o.sku === sku && o.quantity > 2));
