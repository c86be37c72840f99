// Rows in memory, as a query would return them.
import { Model, hydrate } from 'drizzle-hybrid';
import { integer, pgTable } from 'drizzle-orm/pg-core';
import { FIRST_DAY } from './shop.mjs';

export const orderRows = (length) =>
  Array.from({ length }, (_, n) => ({
    id: n,
    customerId: (n * 7) % 9000,
    sku: `SKU-${n % 1000}`,
    quantity: 1 + (n % 13),
    price: 0.25 + (n % 199) * 0.5,
    discount: n % 3 === 0 ? (n % 4) * 0.125 : null,
    shipped: n % 5 > 0,
    placedAt: new Date(FIRST_DAY + n * 1000),
  }));

export const eventRows = (length) =>
  Array.from({ length }, (_, n) => ({ id: n, payload: { kind: `kind-${n % 9}`, tags: ['a', `tag-${n % 100}`] } }));

/** An application has many models. With only one, V8 would fit the package's shared code to it. */
export function useOtherModels() {
  for (let i = 0; i < 10; i++) {
    const Other = class extends Model(pgTable(`other${i}`, { id: integer(), [`column${i}`]: integer() })) {};
    hydrate(
      Other,
      Array.from({ length: 2000 }, (_, id) => ({ id, [`column${i}`]: id })),
    );
  }
}
