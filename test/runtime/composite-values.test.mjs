// A composite is selected and sorted as one SQL value, which must lose nothing of any type of part.
import assert from 'node:assert/strict';
import { asc, desc } from 'drizzle-orm';
import { expressions, toInsert } from 'drizzle-hybrid';
import { inline } from '../support/inline.mjs';

const test = inline(
  'composite values',
  `
import { bigint, boolean, double, integer, table, text, timestamp } from '#kit';
import { composite, Model } from 'drizzle-hybrid';

export const samples = table('samples', {
  id: integer().primaryKey(),
  number: double(),
  string: text(),
  date: timestamp(),
  boolean: boolean(),
  bigint: bigint(),
});

export class Pair<T> {
  constructor(public value: T | null, public id: number) {}
}

export class Sample extends Model(samples) {
  @composite(Pair, { value: 'number', id: 'id' }) accessor numbers!: Pair<number>;
  @composite(Pair, { value: 'string', id: 'id' }) accessor strings!: Pair<string>;
  @composite(Pair, { value: 'date', id: 'id' }) accessor dates!: Pair<Date>;
  @composite(Pair, { value: 'boolean', id: 'id' }) accessor booleans!: Pair<boolean>;
  @composite(Pair, { value: 'bigint', id: 'id' }) accessor bigints!: Pair<bigint>;
}`,
);

const ascending = {
  numbers: [
    -1e300,
    -1024,
    -2.5,
    -1e-200,
    0,
    1e-290,
    0.1,
    0.1 + 0.2,
    0.5,
    1 - 2 ** -53,
    1,
    1 + 2 ** -52,
    8,
    10,
    2 ** 53 - 1,
    1.7e308,
  ],
  strings: ['', ' ', '"', 'B', 'a', 'a ', 'a b', 'ab', 'null', 'é', '😀'],
  dates: [new Date('1901-01-01'), new Date(-1), new Date(0), new Date(1), new Date('2999-12-31T23:59:59.999Z')],
  booleans: [false, true],
  bigints: [-(2n ** 63n), -10n, -9n, 0n, 9n, 10n, 2n ** 53n + 1n, 2n ** 63n - 1n],
};

for (const [name, values] of Object.entries(ascending)) {
  test(`${name} survive a select, and sort with null first`, async ({
    db,
    samples,
    Sample,
    Pair,
    valuesOf,
    idsBy,
    idsWhere,
  }) => {
    const whole = () => expressions(Sample)[name];
    // The ids run against the order, so that sorting by the second part alone would fail.
    const pairs = [null, ...values].map((value, index) => new Pair(value, 100 - index));
    const ids = pairs.map(({ id }) => id);
    await db.insert(samples).values(
      toInsert(
        Sample,
        pairs.map((pair) => ({ [name]: pair })),
      ),
    );
    assert.deepEqual(await valuesOf(samples, whole()), pairs.toReversed());
    assert.deepEqual(await idsBy(samples, asc(whole())), ids);
    assert.deepEqual(await idsBy(samples, desc(whole())), ids.toReversed());
    for (const pair of pairs) assert.deepEqual(await idsWhere(samples, whole().eq(pair)), [pair.id]);
  });
}

test.run();
