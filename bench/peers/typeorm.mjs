import { DataSource, EntitySchema } from 'typeorm';

class Order {}

const schema = new EntitySchema({
  name: 'Order',
  target: Order,
  tableName: 'orders',
  columns: {
    id: { type: 'integer', primary: true },
    customerId: { type: 'integer', name: 'customer_id' },
    sku: { type: 'text' },
    quantity: { type: 'integer' },
    price: { type: 'double precision' },
    discount: { type: 'double precision', nullable: true },
    shipped: { type: 'boolean' },
    placedAt: { type: 'timestamptz', name: 'placed_at' },
  },
});

export async function open(url) {
  const source = await new DataSource({ type: 'postgres', url, entities: [schema] }).initialize();
  return { load: () => source.getRepository(Order).find(), close: () => source.destroy() };
}
