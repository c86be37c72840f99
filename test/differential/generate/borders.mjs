// What the table has in the kinds that test a schema's borders: more types of column, and a view. The other kinds do
// without them, so that their seeds keep their bodies and rows.
import fc from 'fast-check';
import { rules } from './grammar.mjs';
import * as values from './values.mjs';

const { nullable } = values;

const custom = (data, sqlType, mappings = '') =>
  `c.customType<{ data: ${data}; driverData: any }>({ dataType: () => '${sqlType}', ${mappings} })()`;

const column = (type, builder, arbitrary) =>
  type.endsWith('_')
    ? { type, builder, values: nullable(arbitrary) }
    : { type, builder: `${builder}.notNull()`, values: arbitrary };

const mapped = (type, data, sqlType, [from, to], arbitrary) =>
  column(type, custom(data, sqlType, `fromDriver: (v) => ${from}, toDriver: (v) => ${to}`), arbitrary);

const customColumns = (instant) => ({
  code: column('str', custom('string', 'varchar(150)'), values.text),
  memo: column('str_', custom('string', 'text'), values.text),
  money: mapped('num', 'number', 'decimal(12, 2)', ['Number(v)', 'String(v)'], values.cents),
  dollars: mapped('num_', 'number', 'bigint', ['Number(v) / 100', 'Math.round(v * 100)'], values.cents),
  rank: mapped('int_', 'number', 'integer', ['Number(v) + 1', 'v - 1'], values.small),
  huge: mapped('big_', 'bigint', 'bigint', ['BigInt(v)', 'String(v)'], values.int32.map(BigInt)),
  letter: mapped('bool_', 'boolean', 'varchar(1)', ["v === 'Y'", "(v ? 'Y' : 'N')"], fc.boolean()),
  marked: mapped('str_', 'string', 'text', ['(v as string).slice(1)', "'#' + v"], values.text),
  epoch: mapped('date_', 'Date', 'bigint', ['new Date(Number(v))', 'v.getTime()'], values.date),
  instant: mapped('date', 'Date', instant.type, ['new Date(v as string)', instant.text], values.unixDate),
});

const scaled = (builder, float) => ({
  fine: column(
    'num_',
    `${builder}({ precision: 20, scale: 6, mode: 'number' })`,
    values.cents.map((v) => v / 1000),
  ),
  fineText: column(
    'numeral',
    `${builder}({ precision: 20, scale: 8 })`,
    values.cents.map((v) => (v / 1e5).toFixed(7)),
  ),
  single: column('num', float, values.float),
  customSingle: column('num_', custom('number', float.slice(2, -2)), values.float),
});

export const borderColumns = {
  pg: {
    ...customColumns({ type: 'timestamp(3) with time zone', text: 'v.toISOString()' }),
    ...scaled('c.numeric', 'c.real()'),
  },
  mysql: {
    ...customColumns({ type: 'datetime(3)', text: "v.toISOString().replace('T', ' ').slice(0, -1)" }),
    ...scaled('c.decimal', 'c.float()'),
  },
  sqlite: customColumns({ type: 'text', text: 'v.toISOString()' }),
};

const money = "c.decimal({ precision: 30, scale: 2, mode: 'number' })";

/** The columns of stored hybrids that hold only some values of their type. No body reads them. */
export const narrowColumns = {
  pg: {
    narrowWhole: ['num', "c.bigint({ mode: 'number' })"],
    narrowMoney: ['num', money],
    narrowFloat: ['num', 'c.real()'],
    narrowText: ['str', 'c.varchar({ length: 5 })'],
    narrowChar: ['str', 'c.char({ length: 5 })'],
    narrowSeconds: ['date', 'c.timestamp({ precision: 0 })'],
    narrowDay: ['date', "c.date({ mode: 'date' })"],
  },
  mysql: {
    narrowWhole: ['num', "c.bigint({ mode: 'number' })"],
    narrowMoney: ['num', money],
    narrowFloat: ['num', 'c.float()'],
    narrowText: ['str', 'c.varchar({ length: 5 })'],
    narrowChar: ['str', 'c.char({ length: 5 })'],
    narrowSeconds: ['date', 'c.datetime()'],
    narrowDay: ['date', 'c.date()'],
  },
  sqlite: {
    narrowWhole: ['num', 'c.integer()'],
    narrowSeconds: ['date', "c.integer({ mode: 'timestamp' })"],
  },
};

/** Ways to make a value fit such a column, and ways that only nearly do. */
export const fittings = {
  num: [
    '#small',
    '#small / 4',
    '#small / 8',
    '#small * 0.1',
    'Math.round(modest(#num))',
    'Math.round(modest(#num) * 100) / 100',
    'Math.round(modest(#num) * 1000) / 1000',
    'Math.round(modest(#num) * 100) * 0.01',
    'Number(modest(#num).toFixed(2))',
    '#test ? this.decimal : #small',
    'this.decimal + #small',
    'Math.max(this.money, #small)',
    'this.dollars ?? #small',
    'modest(#num)',
  ],
  str: ['#str.slice(0, 5)', '#str.slice(0, 5).trimEnd()', '#str.slice(-3) + "  "', '#test ? "EUR" : "a"', '#mood'],
  date: [
    'near(#date)',
    'new Date(Math.floor(near(#date).getTime() / 1000) * 1000)',
    'new Date(Math.floor(near(#date).getTime() / 86_400_000) * 86_400_000)',
    'new Date(#small * 1000)',
    'new Date(#small * 500)',
    'fns.startOfDay(near(#date))',
  ],
};

/** A view of totals over each row's children, of which most rows have none. */
export const viewSource = (dialect) => `
const kids = c.alias(items, 'kids');
export const totalsQuery = new c.QueryBuilder()
  .select({
    id: items.id,
    spent: sum(kids.k).mapWith(Number).as('spent'),
    times: count(kids.id).as('times'),
    euros: sum(kids.k).mapWith((cents) => Number(cents) / 100).as('euros'),
    isBusy: count(kids.id).mapWith((n) => Number(n) > 1).as('is_busy'),
    latest: max(kids.at).as('latest'),
    word: sql<string>\`max(\${kids.s})\`.as('word'),
  })
  .from(items)
  .leftJoin(kids, eq(kids.ownerId, items.id))
  .groupBy(items.id);
export const totals = c.${dialect}View('differential_totals').as(totalsQuery);
export class Total extends Model(totals) {
  @hybrid get isSmall() { return this.spent! < 3; }
  @hybrid get next() { return this.euros! + this.times; }
  @hybrid get remark() { return 'a' + this.word; }
}`;

const viewFields = {
  num: ['next', 'times'],
  num_: ['euros', 'spent'],
  bool: ['isBusy', 'isSmall'],
  str: ['remark'],
  date_: ['latest'],
};

/** The names that these kinds add to a scope. They outweigh the other columns. */
export const borderNames = (dialect) => [
  ...Object.entries(borderColumns[dialect]).flatMap(([key, { type }]) => rules(type, 5, '', [`this.${key}`])),
  ...Object.entries(viewFields).flatMap(([type, keys]) =>
    keys.flatMap((key) => rules(type, 2, '', [`this.total.${key}`])),
  ),
];
