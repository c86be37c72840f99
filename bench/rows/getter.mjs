import assert from 'node:assert/strict';
import { hydrate } from 'drizzle-hybrid';
import { compare, time } from '../support/measure.mjs';
import { PlainOrder } from '../support/plain.mjs';
import { orderRows, useOtherModels } from '../support/rows.mjs';
import { loadShop } from '../support/shop.mjs';

const COUNT = 1000;

// Two copies, so that each loop sees one class.
function sumOurs(items) {
  let sum = 0;
  for (let i = 0; i < items.length; i++) sum += items[i].total;
  return sum;
}

function sumPlain(items) {
  let sum = 0;
  for (let i = 0; i < items.length; i++) sum += items[i].total;
  return sum;
}

export default async function* () {
  const { Order } = (await loadShop(['pg'])).pg;
  useOtherModels();
  const rows = orderRows(COUNT);
  const [ours, plain] = [hydrate(Order, rows), rows.map((row) => new PlainOrder(row))];
  assert.equal(sumOurs(ours), sumPlain(plain));

  const sides = { ours: () => sumOurs(ours), plain: () => sumPlain(plain) };
  const samples = await time(sides, { rounds: 501, warmUp: 50, repeat: 500 });
  const each = (side) => samples[side].map((ms) => ms / COUNT);
  yield compare('Reading a hybrid', "a plain class's getter", each('ours'), each('plain'), { limit: 1.05 });
}
