// Drizzle 0.45 passes the rows of a `with` through JSON.
import assert from 'node:assert/strict';
import { expressions, hydrate, Model, toUpdate } from 'drizzle-hybrid';
import { customType, float, mysqlTable } from 'drizzle-orm/mysql-core';
import { isDrizzle1, relational } from '../support/drizzle-version.mjs';
import { on } from '../support/scenarios.mjs';
import { withWarnings } from './support.mjs';

/** Each column, with two values. */
const COLUMNS = {
  pg: {
    amount: ['c.numeric({ precision: 12, scale: 2 })', '0', '-1.5'],
    tiny: ['c.numeric({ precision: 20, scale: 10 })', '0.0000001', 'NaN'],
    units: ['c.numeric({ precision: 9 })', '100', '0'],
    at: ["c.timestamp({ mode: 'string' })", '2024-03-05 10:00:00', '2024-03-05 10:20:30.123456'],
    zoned: ["c.timestamp({ mode: 'string', withTimezone: true })", '2024-03-05 10:00:00+02', '2024-03-05 10:20:30.5Z'],
    day: ['c.date()', '2024-03-05', '0999-01-01'],
    clock: ['c.time()', '10:00', '10:20:30.25'],
    zonedClock: ['c.time({ withTimezone: true })', '10:00+02', '10:20:30+05:30'],
    code: ['c.char({ length: 3 })', 'a', 'abc'],
    stars: ['c.real()', 4.1, 1 / 3],
    instant: ['c.timestamp()', new Date(1500), new Date(0)],
  },
  mysql: {
    amount: ['c.decimal({ precision: 12, scale: 2 })', '0', '-1.5'],
    tiny: ['c.decimal({ precision: 20, scale: 10 })', '0.0000001', '12.5'],
    units: ['c.decimal()', '100', '0'],
    at: ["c.datetime({ mode: 'string' })", '2024-03-05 10:00:00', '2024-03-05 10:20:30'],
    fine: ["c.datetime({ mode: 'string', fsp: 3 })", '2024-03-05 10:00:00', '2024-03-05 10:20:30.120'],
    finest: ["c.timestamp({ mode: 'string', fsp: 6 })", '2024-03-05 10:00:00', '2024-03-05 10:20:30.123450'],
    day: ["c.date({ mode: 'string' })", '2024-03-05', '1999-01-01'],
    clock: ['c.time()', '10:00', '-10:00:00'],
    stars: ['c.float()', 4.1, 1 / 3],
    instant: ['c.datetime({ fsp: 3 })', new Date(1500), new Date(0)],
  },
  sqlite: {
    amount: ['c.text()', '0.00', '-1.50'],
    tiny: ['c.numeric()', '2.00', '12.5'],
    at: ['c.text()', '2024-03-05T10:00:00', '2024-03-05 10:20:30'],
    day: ['c.text()', '2024-03-05', '1999-01-01'],
  },
};

const test = withWarnings(
  'rows that come through with',
  (dialect) => `
import { Model, hybrid, inline, models, relation } from 'drizzle-hybrid';
import * as orm from 'drizzle-orm';
import { integer, table } from '#kit';

export const payers = table('with_payers', { id: integer().primaryKey() });
export const fees = table('with_fees', {
  id: integer().primaryKey(), payerId: integer().notNull().references(() => payers.id),
  ${Object.entries(COLUMNS[dialect]).map(([key, [type]]) => `${key}: ${type}.notNull()`)}
});
export class Fee extends Model(fees) {
  @hybrid get label() { return 'EUR ' + this.amount + ' at ' + this.at; }
}
export class Payer extends Model(payers) {
  @relation(() => Fee, { orderBy: 'id' }) accessor fees!: Fee[];
  @hybrid get labels() { return this.fees.map((fee) => fee.label).join('; '); }
}
${
  isDrizzle1
    ? `const schema = orm.defineRelations({ payers, fees }, (r) => ({
         payers: { fees: r.many.fees({ from: r.payers.id, to: r.fees.payerId }) } }));
       declare const db: any;`
    : `const schema = { payers, fees,
         a: orm.relations(payers, ({ many }) => ({ fees: many(fees) })),
         b: orm.relations(fees, ({ one }) => ({ payer: one(payers, { fields: [fees.payerId], references: [payers.id] }) })) };
       declare const db: import('drizzle-orm/${dialect}-proxy').${{ pg: 'Pg', mysql: 'MySql', sqlite: 'Sqlite' }[dialect]}RemoteDatabase<typeof schema>;`
}
const model = models(schema);
type Row = typeof fees.$inferSelect;
const stamp = (fee: Row) => 'at ' + fee.at;
const worth = (fee: Row) => Number(fee.amount) + parseFloat(fee.amount ?? '0');
export const load = () => db.query.payers.findMany({ with: { fees: true } });
export const depending = () => [
  inline(model.payers, (payer) => payer.fees.some((fee) => 'EUR ' + fee.amount === 'EUR 0.00')),
  inline(fees, stamp),
];
export const independent = () => [
  inline(model.payers, (payer) => payer.fees.some((fee) => Number(fee.amount) > 0 && fee.day === '2024-03-05')),
  inline(model.payers, (payer) => payer.fees.some((fee) => fee.at.slice(0, 10) === '2024-03-05')),
  inline(fees, worth),
  inline(fees, (fee) => 'EUR ' + fee.amount),
];`,
);

async function loaded({ db, database, dialect, payers, fees }) {
  const row = (id) => Object.fromEntries(Object.entries(COLUMNS[dialect]).map(([key, values]) => [key, values[id]]));
  await db.insert(payers).values({ id: 1 });
  await db.insert(fees).values([1, 2].map((id) => ({ id, payerId: 1, ...row(id) })));
  const findMany = await relational(
    database,
    { payers, fees },
    { payers: { fees: ['many', 'fees', { id: 'payerId' }] } },
  );
  return (await findMany('payers', { with: { fees: true } }))[0];
}

/** Drizzle 1.0 needs lateral joins for `with`, which MariaDB lacks. On sql.js, 0.45 leaves the related rows as JSON text. */
const hasWith = ({ name }) => name !== (isDrizzle1 ? 'mariadb' : 'sql.js');

test(
  'hydrate gives them the values of a select',
  async (context) => {
    const { Payer, Fee, payers, fees, rowsOf, valuesOf } = context;
    const row = await loaded(context);
    const given = structuredClone(row);
    const payer = hydrate(Payer, row);
    const selected = await rowsOf(fees);
    const plain = (instances) => instances.map((fee) => ({ ...fee })).toSorted((a, b) => a.id - b.id);
    for (const instances of [payer.fees, hydrate(Fee, row.fees), hydrate(Fee, selected)]) {
      assert.deepEqual(plain(instances), selected);
      assert.deepEqual(toUpdate(instances[0]), {});
    }
    assert.deepEqual(row, given);
    assert.match(payer.labels, /^EUR 0\.00 at .*; EUR -1\.50 at /);
    assert.deepEqual(await valuesOf(payers, expressions(Payer).labels), [payer.labels]);
  },
  hasWith,
);

test(
  'an offset keeps only the minutes that it needs',
  ({ Fee }) => {
    const zoned = (offset) => hydrate(Fee, { zoned: `2024-03-05T10:00:00${offset}` }).zoned.slice(10);
    assert.deepEqual(['-03:00', '+05:30', '+00:53:28'].map(zoned), [
      ' 10:00:00-03',
      ' 10:00:00+05:30',
      ' 10:00:00+00:53:28',
    ]);
  },
  on('pg'),
);

test(
  "the six digits of MySQL 8 are cut to the column's",
  ({ Fee }) => {
    const text = '2024-03-05 10:00:00.000000';
    const { at, fine, finest } = hydrate(Fee, { at: text, fine: text, finest: text });
    assert.deepEqual([at, fine, finest], [text.slice(0, -7), text.slice(0, -3), text]);
    assert.equal(hydrate(Fee, { at: '2024-03-05 10:00:00.123450' }).at, '2024-03-05 10:00:00.123450');
  },
  on('mysql'),
);

test(
  'only a float that a select would round is rounded',
  () => {
    const custom = (more) => customType({ dataType: () => 'float', ...more })();
    const columns = {
      plain: float(),
      scaled: float({ precision: 10, scale: 2 }),
      bare: custom(),
      mapped: custom({ fromDriver: Number }),
    };
    const row = { plain: 123456.25, scaled: 123456.25, bare: 123456.25, mapped: 123456.25 };
    assert.deepEqual(
      { ...hydrate(Model(mysqlTable('floats', columns)), row) },
      { ...row, plain: 123456, bare: 123456 },
    );
  },
  on('mysql'),
);

test('a function of plain rows gets a warning if it depends on the spelling', ({ dialect, warned }) => {
  const columns = warned(990312).map((message) => /text of '(\w+)'/.exec(message)[1]);
  assert.deepEqual(columns, isDrizzle1 || dialect === 'sqlite' ? [] : ['amount', 'at']);
});

test.run();
