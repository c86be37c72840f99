import assert from 'node:assert/strict';
import { create, expressions, toInsert, toUpdate } from 'drizzle-hybrid';
import { inline } from '../support/inline.mjs';

const test = inline(
  'a part of a composite that is undefined',
  `
import { Model, composite } from 'drizzle-hybrid';
import { integer, table } from '#kit';

export const pins = table('undefined_parts', { id: integer().primaryKey(), x: integer().notNull(), y: integer().notNull().default(7) });
export class Point { constructor(public x: number, public y?: number) {} }
export class Pin extends Model(pins) {
  @composite(Point, { x: 'x', y: 'y' }) accessor at!: Point;
}`,
);

test('an insert leaves its column to the default, and an update leaves it as it is', async (context) => {
  const { db, Pin, Point, pins, rowsOf } = context;
  const rows = [{ id: 1, at: new Point(1) }, create(Pin, { id: 2, at: new Point(2) }), { id: 3, at: new Point(3, 4) }];
  await db.insert(pins).values(toInsert(Pin, rows));
  assert.deepEqual(
    (await rowsOf(pins)).map(({ y }) => y),
    [7, 7, 4],
  );
  await db.update(pins).set(toUpdate(Pin, { at: new Point(9) }));
  assert.deepEqual(
    (await rowsOf(pins)).map(({ x, y }) => [x, y]),
    [
      [9, 7],
      [9, 7],
      [9, 4],
    ],
  );
});

test.instances('it cannot be compared', ({ Pin, Point }) => {
  assert.throws(() => expressions(Pin).at.eq(new Point(1)), /The value for Pin.at has no 'y'/);
});

test.run();
