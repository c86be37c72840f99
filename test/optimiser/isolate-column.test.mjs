import assert from 'node:assert/strict';
import { expressions, hybrid } from 'drizzle-hybrid';
import { sql } from 'drizzle-orm';
import { PgDialect } from 'drizzle-orm/pg-core';
import { isBare, ORDERS, passTest } from './pass.mjs';

const NEW_YEAR = 'Date.UTC(2024, 0, 1)';
const staysDates = (text) => !/epoch|'0001-01-01', /.test(text);

const test = passTest(
  'isolating a column',
  [
    ...[...ORDERS, '==='].flatMap((is) => [
      [`${NEW_YEAR} - this.at.getTime() ${is} DAY`, isBare('at')],
      [`this.at.getTime() + k ${is} ${NEW_YEAR}`, isBare('at'), [86_400_000, -1, 0.5, 1e18]],
      [`-(this.n + 1) ${is} -2`, isBare('n')],
      [`5 - this.n ${is} k`, isBare('n'), [4, 4.5, -1e30]],
      [`this.a.getTime() - 1 ${is} ${NEW_YEAR}`, isBare('a')],
    ]),
    ...ORDERS.flatMap((is) => [
      [`this.a ${is} this.b`, staysDates],
      [`this.a.getTime() - this.b.getTime() ${is} 1`, staysDates],
      [`this.until !== null && +this.until + DAY ${is} +this.at`, staysDates],
      [`Date.now() - this.at.getTime() ${is} DAY`, isBare('at')],
    ]),
    ['fns.subHours(this.at, 2) < new Date()', isBare('at')],
    ['this.age < DAY', isBare('at')],
    ['this.n + this.x > 1', (text) => text.includes('n + x')],
  ],
  '@hybrid get age() { return Date.now() - this.at.getTime(); } @hybrid get isYoung() { return this.age < DAY; }',
);

test.instances('a hybrid that is written into another still follows its override', ({ Sample }) => {
  class Timeless extends Sample {
    get age() {
      return 0;
    }
  }
  hybrid.expression(() => sql`no_age()`).define(Timeless, 'age', { format: 2, kind: 'number', shape: 0 });
  assert.match(new PgDialect().sqlToQuery(expressions(Timeless).isYoung).sql, /no_age/);
});

test.run();
