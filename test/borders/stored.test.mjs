// A stored hybrid is read from its column only if that holds every answer of the getter.
import assert from 'node:assert/strict';
import { Column, eq, getTableColumns, is } from 'drizzle-orm';
import { expressions, toInsert, toUpdate } from 'drizzle-hybrid';
import { verify } from 'drizzle-hybrid/testing';
import { cores, on } from '../support/scenarios.mjs';
import { inZone } from '../support/zone.mjs';
import { namesIn, withWarnings } from './support.mjs';

const TYPES = {
  whole: { pg: 'c.integer()', mysql: 'c.int()', sqlite: 'c.integer()' },
  double: { pg: 'c.doublePrecision()', mysql: 'c.double()', sqlite: 'c.real()' },
  money: { pg: 'money()', mysql: 'money()' },
  anyScale: { pg: "c.numeric({ mode: 'number' })", sqlite: "c.numeric({ mode: 'number' })" },
  noScale: { pg: "c.numeric({ precision: 9, mode: 'number' })", mysql: "c.decimal({ mode: 'number' })" },
  scaledDouble: { mysql: 'c.double({ precision: 10, scale: 2 })' },
  float: { pg: 'c.real()', mysql: 'c.float()' },
  moneyText: { pg: 'c.numeric({ precision: 12, scale: 2 })', mysql: 'c.decimal({ precision: 12, scale: 2 })' },
  numericText: { sqlite: 'c.numeric()' },
  short: { pg: 'c.varchar({ length: SHORT })', mysql: 'c.varchar({ length: SHORT })' },
  long: { pg: 'c.varchar({ length: 40 })', mysql: 'c.varchar({ length: 40 })', sqlite: 'c.text({ length: 1 })' },
  char: { pg: 'c.char({ length: 3 })', mysql: 'c.char({ length: 3 })' },
  dayText: { pg: 'c.date()', mysql: "c.date({ mode: 'string' })" },
  time: { pg: 'c.time()', mysql: 'c.time()' },
  uuid: { pg: 'c.uuid()' },
  day: { pg: "c.date({ mode: 'date' })", mysql: 'c.date()' },
  seconds: { pg: 'c.timestamp({ precision: 0 })', mysql: 'c.datetime()', sqlite: "c.integer({ mode: 'timestamp' })" },
  instant: { pg: 'c.timestamp()', mysql: 'c.datetime({ fsp: 3 })', sqlite: "c.integer({ mode: 'timestamp_ms' })" },
};

const UNFIT = {
  half: ['whole', 'this.n / 2'],
  ofHalf: ['whole', 'this.half * 3'],
  ofOuter: ['whole', 'this.n * rates.tax'],
  total: ['money', 'this.price * this.hours'],
  tripled: ['money', 'this.cost * 3'],
  eighth: ['money', 'this.n / 8'],
  unscaled: ['noScale', 'this.n / 2'],
  scaled: ['scaledDouble', 'this.n / 3'],
  third: ['float', 'this.n / 3'],
  large: ['float', 'this.n * 10_000_001'],
  oneDigit: ['moneyText', 'this.price.toFixed(1)'],
  twoDigits: ['numericText', 'this.price.toFixed(2)'],
  padded: ['short', 'this.name + "    "', 'pg'],
  code: ['char', 'this.name.slice(0, 1) + " "'],
  clock: ['time', "this.n > 1 ? '10:30' : '09:00'"],
  id36: ['uuid', "this.n > 1 ? 'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11' : null"],
  onDay: ['day', 'new Date(this.at.getTime() + DAY)'],
  inSeconds: ['seconds', 'new Date(this.at.getTime() + DAY)'],
  nudged: ['seconds', 'new Date(this.since.getTime() + 400)'],
};

const FIT = {
  square: ['whole', 'this.n * this.n'],
  floored: ['whole', 'Math.floor(this.n / 2)'],
  exact: ['double', 'this.price * this.hours'],
  unlimited: ['anyScale', 'this.n / 4'],
  rounded: ['money', 'Math.round(this.price * this.hours * 100) / 100'],
  taxed: ['money', 'Math.round(this.n * rates.tax) / 100'],
  viaFixed: ['money', 'Number((this.price * this.hours).toFixed(2))'],
  viaHybrid: ['money', 'this.n > 2 ? this.rounded : Math.max(this.cost, 0.25)'],
  quarter: ['money', 'this.n * 0.25'],
  stars: ['float', 'this.n > 2 ? 5 : 1'],
  fixed: ['moneyText', '(this.price * this.hours).toFixed(2)'],
  cut: ['short', 'this.name.slice(0, SHORT)'],
  joined: ['long', '`${this.name.toUpperCase()} #${this.n}`'],
  unit: ['char', "this.n > 1 ? 'EUR' : 'USD'"],
  date: ['dayText', 'this.at.toISOString().slice(0, 10)'],
  midnight: ['day', 'new Date(Math.floor(this.at.getTime() / DAY) * DAY)'],
  due: ['seconds', 'new Date(this.since.getTime() + this.n * DAY)'],
  later: ['instant', 'new Date(this.at.getTime() + 1)'],
};

const casesOn = (dialect, cases) =>
  Object.entries(cases).filter(([, [type, , only = dialect]]) => TYPES[type][dialect] && only === dialect);

/** MySQL has no SQL for these. */
const RECURSIVE = `
  @hybrid get depth(): number { return this.parent ? this.parent.depth + 1 : 0; }
  @hybrid get weight(): number { return this.parent ? this.parent.weight / 2 : 1; }`;

function source(dialect) {
  const type = (name) => TYPES[name][dialect] ?? TYPES.double[dialect];
  const cases = casesOn(dialect, { ...UNFIT, ...FIT });
  return `
import { Model, definition, hybrid, inline, oneOf, relation, type ModelWith } from 'drizzle-hybrid';
import type { SQL } from 'drizzle-orm';
import { table } from '#kit';

const DAY = 86_400_000;
const SHORT = 5;
export const rates: { tax: number } = JSON.parse('{ "tax": 1.5 }');
${dialect === 'sqlite' ? '' : "function money() { return c.decimal({ precision: 12, scale: 2, mode: 'number' }); }"}

export const jobs = table('stored_jobs', {
  id: ${type('whole')}.primaryKey(), n: ${type('whole')}.notNull(), price: ${type('double')}.notNull(),
  hours: ${type('double')}.notNull(), cost: ${type('money')}.notNull(), at: ${type('instant')}.notNull(),
  name: ${dialect === 'sqlite' ? 'c.text()' : type('short')}.notNull(), since: ${type('seconds')}.notNull(),
  ${cases.map(([name, [kind]]) => `${name}: ${type(kind)},`).join('\n')}
});
export class Job extends Model(jobs) {
  ${cases.map(([name, [, body]]) => `@hybrid get ${name}() { return ${body}; }`).join('\n')}
  @hybrid get isOdd() { return this.half > Math.floor(this.half) && this.inSeconds > this.at; }
}
export const aboveTwo = () => inline(Job, (job) => job.half > 2);

export const bills = table('stored_bills', {
  id: ${type('whole')}.primaryKey(), n: ${type('whole')}.notNull(),
  half: ${type('whole')}.generatedAlwaysAs((): SQL => definition(Bill, 'half')),
  share: ${type('money')}.generatedAlwaysAs((): SQL => definition(Bill, 'share')),
  fee: ${type('whole')},
});
export class Bill extends Model(bills) {
  @hybrid get half(): number { return this.n / 2; }
  @hybrid get share(): number { return this.n / 100; }
  @hybrid get rate(): number { return 2; }
  @hybrid get fee(): number { return this.n * this.rate; }
}
export class Reduced extends Bill {
  @hybrid override get rate(): number { return 0.5; }
}

export const Either = oneOf(Bill, 'id', { 1: Bill, 2: class extends Bill {
  @hybrid override get fee(): number { return this.n / 4; }
} });

export const nodes = table('stored_nodes', {
  id: ${type('whole')}.primaryKey(), parentId: ${type('whole')}, at: ${type('instant')},
  depth: ${type('whole')}, weight: ${type('whole')}, hour: ${type('whole')},
});
export class Tree extends Model(nodes) {
  @relation(() => Tree, { on: { parentId: 'id' } }) accessor parent!: Tree | null;
  ${dialect === 'mysql' ? '' : RECURSIVE}
  @hybrid get hour() { return this.at && this.at.getHours(); }
}

// A mixin is compiled without its columns, so the runtime decides.
function Priced<B extends ModelWith<{ n: number; rate: number; at: Date }>>(Base: B) {
  abstract class Priced extends Base {
    @hybrid get rounded() { return Math.round((this.n / 3) * 100) / 100; }
    @hybrid get total() { return this.n / 3; }
    @hybrid get third() { return this.n / 3; }
    @hybrid get twice() { return this.n * 2; }
    @hybrid get scaled() { return this.n * this.rate; }
    @hybrid get next() { return new Date(this.at.getTime() + 1); }
    @hybrid get code() { return this.n > 1 ? 'a ' : 'b'; }
  }
  return Priced;
}
export const mixed = table('stored_mixed', {
  id: ${type('whole')}.primaryKey(), n: ${type('whole')}.notNull(), at: ${type('instant')}.notNull(),
  rate: ${type('double')}.notNull(), scaled: ${type('whole')},
  rounded: ${type('money')}, total: ${type('money')}, third: ${type('float')}, twice: ${type('whole')},
  next: ${type('seconds')}, code: ${TYPES.char[dialect] ?? 'c.text()'},
});
export class Mixed extends Priced(Model(mixed)) {}

const halved = (row: { n: number }) => row.n / 2;
export const plain = table('stored_plain', {
  id: ${type('whole')}.primaryKey(), n: ${type('whole')}.notNull(),
  halved: ${type('whole')}.generatedAlwaysAs((): SQL => definition(plain, halved)),
  doubled: ${type('whole')}.generatedAlwaysAs((): SQL => definition(plain, (row) => row.n * 2)),
});
export const plainHalf = () => inline(plain, halved);`;
}

const test = withWarnings('a stored column', source);

const [at, since] = [new Date('2024-03-05T10:20:30.678Z'), new Date('2024-03-05T10:20:30Z')];
const ROWS = [
  { id: 1, n: 5, price: 19.5, hours: 0.75, cost: 0.1, name: 'abc', at, since },
  { id: 2, n: 2, price: 10, hours: 1, cost: 7.25, name: 'de', at, since },
];

test('queries give the answer of the getter, whatever the column has made of it', async (context) => {
  const { db, Job, jobs, idsWhere, valuesOf, aboveTwo, dialect } = context;
  // PostgreSQL rounds a fraction for an integer column only if it is no parameter.
  const rounded = (row) => Object.fromEntries(['half', 'ofHalf', 'ofOuter'].map((key) => [key, Math.round(row[key])]));
  await db.insert(jobs).values(toInsert(Job, ROWS).map((row) => ({ ...row, ...rounded(row) })));
  assert.deepEqual(await verify(db, Job), []);
  const job = expressions(Job);
  assert.deepEqual(await valuesOf(jobs, job.half), [2.5, 1]);
  assert.deepEqual(await idsWhere(jobs, eq(job.half, 2.5)), [1]);
  assert.deepEqual(await idsWhere(jobs, aboveTwo()), [1]);
  assert.deepEqual(await idsWhere(jobs, eq(job.inSeconds, new Date('2024-03-06T10:20:30.678Z'))), [1, 2]);
  if (dialect === 'sqlite') return;
  assert.deepEqual(await valuesOf(jobs, jobs.total), [14.63, 10]);
  assert.deepEqual(await valuesOf(jobs, job.total), [14.625, 10]);
});

test('a getter that fits is its column, and the others get a warning', ({ Job, dialect, warned }) => {
  const names = (cases) => casesOn(dialect, cases).map(([name]) => name);
  const isColumn = (name) => is(expressions(Job)[name], Column);
  assert.deepEqual(names({ ...UNFIT, ...FIT }).filter(isColumn), names(FIT));
  const recursive = dialect === 'mysql' ? [] : ['weight'];
  assert.deepEqual(namesIn(warned(990310)), [...names(UNFIT), 'half', 'fee', ...recursive, 'halved']);
});

test('the same holds for a generated column, and for an override', async ({ db, Bill, Reduced, bills, valuesOf }) => {
  await db.insert(bills).values({ id: 1, n: 1 });
  await db.update(bills).set(toUpdate(Reduced, { n: 5 }));
  assert.deepEqual(await valuesOf(bills, expressions(Bill).half), [2.5]);
  assert.deepEqual(await valuesOf(bills, expressions(Reduced).fee), [2.5]);
  assert.equal(expressions(Bill).share, bills.share);
  assert.equal(expressions(Bill).fee, bills.fee);
  assert.deepEqual(await valuesOf(bills, bills.share), [0.05]);
});

test('and for the classes of a oneOf', async ({ db, Either, bills, valuesOf }) => {
  await db.insert(bills).values([1, 2].map((id) => ({ id, n: 5, fee: id === 1 ? 10 : 1 })));
  assert.deepEqual(await valuesOf(bills, expressions(Either).fee), [10, 1.25]);
});

test(
  'and for a getter that reads itself',
  async ({ db, Tree, nodes, valuesOf }) => {
    await db.insert(nodes).values([null, 1, 2].map((parentId, i) => ({ id: i + 1, parentId, depth: i, weight: 1 })));
    assert.equal(expressions(Tree).depth, nodes.depth);
    assert.deepEqual(await valuesOf(nodes, expressions(Tree).weight), [1, 0.5, 0.25]);
  },
  on('pg', 'sqlite'),
);

test('and for a mixin', async ({ db, Mixed, mixed, dialect }) => {
  await db.insert(mixed).values(toInsert(Mixed, { id: 1, n: 5, rate: 2, at }));
  assert.deepEqual(await verify(db, Mixed), []);
  const computed = Object.keys(getTableColumns(mixed)).filter((key) => !is(expressions(Mixed)[key], Column));
  assert.deepEqual(computed, dialect === 'sqlite' ? ['scaled', 'next'] : ['scaled', 'total', 'third', 'next', 'code']);
});

test('a getter that has no SQL in this zone keeps its column', ({ Tree, nodes }) =>
  inZone('America/New_York', () => assert.equal(expressions(class extends Tree {}).hour, nodes.hour)));

test('a function of a plain row is computed', async ({ db, plain, plainHalf, valuesOf }) => {
  await db.insert(plain).values({ id: 1, n: 5 });
  assert.deepEqual(await valuesOf(plain, plainHalf()), [2.5]);
});

test('a subquery that has only the unfit column is refused', ({ Bill, bills, dialect }) => {
  const { half, share } = bills;
  const source = new cores[dialect].QueryBuilder().select({ half, share }).from(bills).as('source');
  assert.throws(() => expressions(Bill, source).half, /'source' has no field 'n'/);
  assert.ok(is(expressions(Bill, source).share, Column));
});

test.run();
