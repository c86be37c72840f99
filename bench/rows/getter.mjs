import assert from 'node:assert/strict';
import { hydrate } from 'drizzle-hybrid';
import { compare, time } from '../support/measure.mjs';
import { PlainOrder } from '../support/plain.mjs';
import { orderRows, useOtherModels } from '../support/rows.mjs';
import { loadShop } from '../support/shop.mjs';

/** Where a loop's code happens to lie changes its time by several percent, so each side has many copies of it. */
const COPIES = 20;

let copies = 0;

function summing(items) {
  const body = 'let sum = 0; for (let i = 0; i < items.length; i++) sum += items[i].total; return sum;';
  // The number keeps V8 from sharing one copy, which would see both classes.
  const loops = Array.from({ length: COPIES }, () => new Function('items', `${body} // ${copies++}`));
  return () => loops.reduce((sum, loop) => sum + loop(items), 0);
}

async function measure(Order, count, limit) {
  const rows = orderRows(count);
  const sides = { ours: summing(hydrate(Order, rows)), plain: summing(rows.map((row) => new PlainOrder(row))) };
  assert.equal(sides.ours(), sides.plain());
  const samples = await time(sides, { rounds: 501, warmUp: 50, repeat: Math.ceil(25_000 / count) });
  const each = (side) => samples[side].map((ms) => ms / count / COPIES);
  const work = `Reading a hybrid, ${count.toLocaleString('en-US')} instances`;
  return compare(work, "a plain class's getter", each('ours'), each('plain'), { limit });
}

export default async function* () {
  const { Order } = (await loadShop(['pg'])).pg;
  useOtherModels();
  // The code is the same on both sides. More instances show what their size costs in the processor's caches.
  for (const count of [100, 1000, 10_000]) yield await measure(Order, count, 1.05);
}
