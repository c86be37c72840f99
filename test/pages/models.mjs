// A table with every awkward kind of sort key, and its rows.

const BUILDERS = {
  pg: `
import * as core from 'drizzle-orm/pg-core';
const state = core.pgEnum('page_state', ['sent', 'draft', 'paid']);
const own = {
  micro: core.timestamp({ withTimezone: true }).notNull(),
  amount: core.numeric({ precision: 24, scale: 2 }),
  price: core.numeric({ precision: 8, scale: 2, mode: 'number' }).notNull(),
  single: core.real(),
  state: state().notNull(),
  token: core.uuid().notNull(),
};
const BYTES = 'bytea';`,
  mysql: `
import * as core from 'drizzle-orm/mysql-core';
const own = {
  micro: core.datetime({ fsp: 6 }).notNull(),
  amount: core.decimal({ precision: 24, scale: 2 }),
  price: core.decimal({ precision: 8, scale: 2, mode: 'number' }).notNull(),
  single: core.float(),
  state: core.mysqlEnum(['sent', 'draft', 'paid']).notNull(),
  token: core.char({ length: 36 }).notNull(),
};
const BYTES = 'varbinary(4)';`,
  sqlite: `
import * as core from 'drizzle-orm/sqlite-core';
const own = {
  micro: core.integer({ mode: 'timestamp' }).notNull(),
  amount: core.numeric(),
  price: core.numeric({ mode: 'number' }).notNull(),
  single: core.real(),
  state: core.text({ enum: ['sent', 'draft', 'paid'] }).notNull(),
  token: core.text().notNull(),
};
const BYTES = 'blob';`,
};

const MODELS = `
import { bigint, boolean, customType, double, index, integer, json, primaryKey, serial, table, text, timestamp } from '#kit';
import { sql, type SQL } from 'drizzle-orm';
import { Model, composite, definition, expressions, hybrid, inline, relation } from 'drizzle-hybrid';

const bytes = customType<{ data: Uint8Array }>({ dataType: () => BYTES });
const dollars = customType<{ data: number; driverData: number }>({
  dataType: () => 'integer',
  fromDriver: (cents) => cents / 100,
  toDriver: (value) => Math.round(value * 100),
});

export const clients = table('page_clients', { id: serial(), name: text().notNull(), code: integer().notNull().unique() });
export const bills = table(
  'page_bills',
  {
    id: serial(),
    clientId: integer().references(() => clients.id),
    count: integer().notNull(),
    rank: integer(),
    ratio: double(),
    big: bigint().notNull(),
    name: text(),
    open: boolean().notNull(),
    at: timestamp().notNull(),
    raw: bytes(),
    fee: dollars().notNull(),
    extra: json<{ a: number }>(),
    twice: integer().notNull().generatedAlwaysAs((): SQL => definition(Bill, 'twice')),
    ...own,
  },
  (t) => [index('page_by_twice').on(t.twice, t.id), index('page_by_micro').on(t.micro, t.id)],
);
export const pairs = table('page_pairs', { a: integer().notNull(), b: integer().notNull(), c: integer() }, (t) => [
  primaryKey({ columns: [t.a, t.b] }),
]);
export const notes = table('page_notes', { body: text().notNull(), mark: integer().unique() });

export class Range {
  constructor(public min: number, public max: number) {}
}

export class Bill extends Model(bills) {
  @composite(Range, { min: 'count', max: 'id' }) accessor range!: Range;
  @hybrid get twice(): number { return this.count * 2; }
  @hybrid get score() { return this.count * 3 + (this.rank ?? 0); }
  @hybrid get third() { return this.ratio === null ? null : this.ratio / 3; }
  @hybrid get label() { return this.name === null ? null : this.name + '!'; }
  @hybrid get isLarge() { return this.count > 1; }
  @hybrid get due() { return new Date(this.at.getTime() + this.count * 1001); }
  @hybrid get less() { return this.big - 1n; }
  @hybrid get cost() { return this.price; }
  @hybrid get charged() { return this.fee; }
  @hybrid get month() { return this.at.getMonth(); }
  @hybrid get monthStart() { return new Date(this.at.getFullYear(), this.at.getMonth(), 1); }
  @hybrid get age() { return Date.now() - this.at.getTime(); }
  @hybrid get both() { return [this.count, this.id]; }
  @hybrid distance(to: number) { return Math.abs(this.count - to); }
  @hybrid.expression((t) => sql\`\${t.price} * 3\`) get byHand(): number { return this.price * 3; }
  @hybrid.expression((t) => sql\`\${t.ratio} / 3\`) get thirdByHand(): number | null { return this.third; }
}
export class Client extends Model(clients) {
  @relation(() => Bill) accessor bills!: Bill[];
  @hybrid get units() { return this.bills.reduce((sum, bill) => sum + bill.count, 0); }
}
export class Rounded extends Model(bills) {
  @hybrid.comparator((t, operator, other) => sql\`abs(\${t.count} * 2) \${operator} abs(\${other})\`)
  get twice(): number { return this.count * 2; }
}

export const bill = expressions(Bill);
export const client = expressions(Client);
export const times = () => [inline(bills, (row) => row.at.getTime()), inline(bills, (row) => row.micro.getTime())];
export const tripled = () => inline(bills, (row) => row.count * 3);
`;

export const source = (dialect) => ({ 'models.ts': BUILDERS[dialect] + MODELS });

const pick = (values, i) => values[i % values.length];

/** Each column has ties, and values that differ only in what a careless cursor drops. */
export const ROWS = Array.from({ length: 24 }, (_, i) => ({
  id: ((i * 7) % 24) + 1,
  clientId: pick([1, 2, null, 3, 1], i),
  count: pick([2, -1, 0, 2, 2_000_000], i),
  rank: pick([null, 1, 2, null, 1, -3, 2], i),
  ratio: pick([0.1 + 0.2, 0.3, null, 1 / 3, -1e-7, 1e21 + 2 ** 17, 1e21], i),
  big: pick([2n ** 53n + 1n, 2n ** 53n, -(2n ** 53n) - 3n, 5n, -(2n ** 53n) - 7n, 2n ** 53n + 2n], i),
  name: pick(['a', 'A', 'a ', null, '', 'é', "o'b.\\", 'Z', '😀', '10', '9'], i),
  open: i % 3 === 0,
  at: new Date(Date.UTC(2024, i % 3, 31, 23, 30, 0, i % 2)),
  raw: pick([[0], [0, 0], null, [255, 1], [128]], i) && Buffer.from(pick([[0], [0, 0], [], [255, 1], [128]], i)),
  fee: pick([1.25, 0.5, 3], i),
  micro: new Date(Date.UTC(2024, 0, 1 + (i % 2))),
  amount: pick(['0.10', '0.20', null, '9.00', '10.00', '-0.07'], i),
  price: pick([0.1, 0.2, 999_999.99, 0.7], i),
  single: pick([0.1, 0.7, null, 65_536, 1.1], i),
  state: pick(['paid', 'sent', 'draft', 'sent'], i),
  token: `${pick(['0', 'a', '9', 'f'], i).repeat(8)}-0000-4000-8000-000000000000`,
}));

export async function seed({ db, clients, bills }) {
  const names = ['Bo', 'Al', 'Bo', 'Cy'];
  await db.insert(clients).values(names.map((name, i) => ({ id: i + 1, name, code: 9 - i })));
  await db.insert(bills).values(ROWS);
}

/** The rows as instances, in the order of their ids. Drizzle 1.0 cannot select so large a bigint through libSQL. */
export const instancesOf = (Bill) => ROWS.map((row) => new Bill(row)).sort((a, b) => a.id - b.id);
