// A comparison in a getter and the operators of Hybrid<T> follow the same rules.
import assert from 'node:assert/strict';
import { expressions } from 'drizzle-hybrid';
import { not } from 'drizzle-orm';
import { inline } from '../support/inline.mjs';

const OPERATORS = { eq: '===', ne: '!==', lt: '<', lte: '<=', gt: '>', gte: '>=' };

/** Each member with its type, and the values that the rows have and that it is compared with. */
const MEMBERS = {
  whole: ['number', [-1, 2, 3], [2.5, 3e9]],
  fraction: ['number', [0.1, 0.3, 2], [0.1 + 0.2]],
  big: ['bigint', [-1n, 0n, 2n ** 53n - 1n], [2n ** 53n]],
  shout: ['string', ['a', 'A', 'a '], ['a!', 'A!', 'a !', 'B', 'é']],
  at: ['Date', [-1, 0, 1].map((time) => new Date(time + 1e12)), [new Date(0)]],
};

const methods = Object.entries(MEMBERS).flatMap(([name, [type]]) =>
  Object.entries(OPERATORS).map(([method, operator]) => {
    const time = type === 'Date' ? '.getTime()' : '';
    return `@hybrid ${method}_${name}(other: ${type}) { return this.${name}${time} ${operator} other${time}; }`;
  }),
);

const test = inline(
  'comparisons',
  `import { bigint, double, integer, table, text, timestamp } from '#kit';
  import { Model, hybrid } from 'drizzle-hybrid';
  export const rows = table('compared', {
    id: integer().primaryKey(), i: integer().notNull(), x: double().notNull(), b: bigint().notNull(), s: text().notNull(), t: timestamp().notNull(),
  });
  export class Row extends Model(rows) {
    @hybrid get whole() { return this.i; }
    @hybrid get fraction() { return this.x; }
    @hybrid get big() { return this.b; }
    @hybrid get shout() { return this.s + '!'; }
    @hybrid get at() { return this.t; }
    ${methods.join('\n')}
  }`,
);

test('both give the rows that JavaScript does', async ({ db, rows, Row, idsWhere, instancesOf }) => {
  const columns = Object.values(MEMBERS).map(([, values]) => values);
  await db
    .insert(rows)
    .values(
      [0, 1, 2].map((id) => ({ id, ...Object.fromEntries([...'ixbst'].map((key, i) => [key, columns[i][id]])) })),
    );
  const [row, instances] = [expressions(Row), await instancesOf(Row, rows)];
  for (const [name, [, values, more]] of Object.entries(MEMBERS)) {
    for (const method of Object.keys(OPERATORS)) {
      for (const other of [...values, ...more]) {
        const ids = (wanted) =>
          instances.filter((one) => one[`${method}_${name}`](other) === wanted).map(({ id }) => id);
        for (const filter of [row[`${method}_${name}`](other), row[name][method](other)]) {
          const found = [await idsWhere(rows, filter), await idsWhere(rows, not(filter))];
          assert.deepEqual(found, [ids(true), ids(false)], `${name} ${method} ${other}`);
        }
      }
    }
  }
});

test.run();
