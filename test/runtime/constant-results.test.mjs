// A hybrid whose SQL turns out to be a constant can still be sorted and grouped by.
import assert from 'node:assert/strict';
import { expressions } from 'drizzle-hybrid';
import { count } from 'drizzle-orm';
import { inline } from '../support/inline.mjs';

const test = inline(
  'constant results',
  `
import { integer, table, timestamp } from '#kit';
import { hybrid, Model } from 'drizzle-hybrid';

export const events = table('constant_events', { id: integer().primaryKey(), at: timestamp().notNull() });

export class Event extends Model(events) {
  @hybrid get isAncient() { return this.at < new Date(-7e13); }
}`,
);

test('a comparison that no date of the column can pass', async ({ db, events, Event }) => {
  await db.insert(events).values([1, 2].map((id) => ({ id, at: new Date(id * 1000) })));
  const { isAncient } = expressions(Event);
  const grouped = db.select({ isAncient, count: count() }).from(events).groupBy(isAncient).orderBy(isAncient);
  assert.deepEqual(await grouped, [{ isAncient: false, count: 2 }]);
});

test.run();
