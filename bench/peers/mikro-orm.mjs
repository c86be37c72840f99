import { EntitySchema, MikroORM } from '@mikro-orm/postgresql';

class Order {}

const schema = new EntitySchema({
  class: Order,
  tableName: 'orders',
  properties: {
    id: { type: 'integer', primary: true },
    customerId: { type: 'integer' },
    sku: { type: 'text' },
    quantity: { type: 'integer' },
    price: { type: 'double' },
    discount: { type: 'double', nullable: true },
    shipped: { type: 'boolean' },
    placedAt: { type: 'datetime' },
  },
});

export async function open(url) {
  const orm = await MikroORM.init({ clientUrl: url, entities: [schema] });
  // A fork has an empty identity map, as in a new request.
  return { load: () => orm.em.fork().findAll(Order), close: () => orm.close() };
}
