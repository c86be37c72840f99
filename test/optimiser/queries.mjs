// The models of fixtures/queries/ with their rows, for the tests of the optimiser and for the benchmark.
import { count, sql } from 'drizzle-orm';
import { expressions } from 'drizzle-hybrid';
import { obvious } from '../../fixtures/queries/obvious.mjs';
import { compileForDialects } from '../support/compile.mjs';
import { readFiles } from '../support/files.mjs';
import { once } from '../support/session.mjs';

const { 'level.pg.ts': asEnum, ...sources } = readFiles('fixtures/queries');
const programs = once(() =>
  compileForDialects((dialect) => ({ ...sources, ...(dialect === 'pg' && { 'level.ts': asEnum }) }), {
    plugin: { ignore: ['ascii-case-mapping'] },
  }),
);

const FIRST = Date.UTC(1990, 0, 1);

const SPELLINGS = {
  pg: {
    time: (ms) => `timestamptz 'epoch' + (${ms}) * interval '1 ms'`,
    join: (...parts) => `concat(${parts})`,
    as: (value, type) => `(${value})::${type}`,
    analyse: 'vacuum analyze',
  },
  mysql: {
    time: (ms) => `timestamp '1970-01-01 00:00:00' + interval (${ms}) * 1000 microsecond`,
    join: (...parts) => `concat(${parts})`,
    analyse: 'analyze table query_buyers, query_orders',
  },
  sqlite: { time: (ms) => ms, join: (...parts) => parts.map((part) => `(${part})`).join(' || '), analyse: 'analyze' },
};

/** `size` orders at even steps from 1990 until now, and a buyer for every `perBuyer` of them. */
export async function seed({ dialect, create, exec }, size, perBuyer = 10) {
  const models = await programs()[dialect].load('models.ts');
  const { time, join, as = (value) => value, analyse } = SPELLINGS[dialect];
  await create(models.buyers, models.orders);
  await exec('drop table if exists query_thousand');
  await exec('create table query_thousand (i bigint not null)');
  await exec(`insert into query_thousand values ${Array.from({ length: 1000 }, (_, i) => `(${i})`).join(', ')}`);
  const upTo = (limit) =>
    `from (select a.i * 1000 + b.i as n from query_thousand a, query_thousand b where a.i * 1000 < ${limit}) numbers where n < ${limit} order by n`;
  const buyers = Math.ceil(size / perBuyer);
  // The last order is half an hour old, so none is near enough to a whole number of days for the clock to matter.
  const step = Math.floor((Date.now() - FIRST) / size / 3_600_000) * 3_600_000 || 3_600_000;
  const at = `${Date.now() - 1_800_000} - n * ${step}`;
  const options = join(
    `'{"gift":'`,
    `case when n % 4 = 0 then 'true' else 'false' end`,
    `',"tags":["a","t'`,
    'n % 50',
    `'"]}'`,
  );
  await exec(`insert into query_buyers (id, name, days) select n, ${join("'Buyer '", 'n')}, n % 5 ${upTo(buyers)}`);
  await exec(
    `insert into query_orders (id, buyer, sku, email, code, note, state, level, quantity, price, discount, paid, at, due, options)
     select n, n * 7 % ${buyers}, ${join("'SKU-'", 'n % 10000')}, ${join("'user'", 'n', "case when n % 3 = 0 then '@example.org' else '@mail.test' end")},
       ${join('n % 900', "''")}, case when n % 2 = 0 then 'note' end, case n % 3 when 0 then 'open' when 1 then 'held' else 'done' end,
       ${as("case when n % 500 = 0 then 'urgent' else 'usual' end", 'query_level')}, 1 + n % 13, 0.1 + n % 199 * 0.37,
       case when n % 3 = 0 then n % 4 * 0.125 end, n % 5 > 0, ${time(at)}, ${time(`${at} + (n % 7 - 1) * 86400000`)}, ${as(options, 'jsonb')} ${upTo(size)}`,
  );
  for (const column of ['buyer', 'at', 'sku'])
    await exec(`create index by_query_${column} on query_orders (${column})`);
  await exec(
    `create index by_query_level on query_orders ${dialect === 'pg' ? "(id) where level = 'urgent'" : '(level)'}`,
  );
  // LIKE needs an index in the order of bytes.
  if (dialect === 'pg') await exec('create index by_query_sku_prefix on query_orders (sku text_pattern_ops)');
  await exec(analyse);
  return models;
}

/** Each getter with its two queries. A test counts the rows that pass it, and any other getter is computed for every row. */
export function casesOf({ db, dialect }, models) {
  return Object.entries(obvious).flatMap(([model, getters]) =>
    Object.entries(getters).map(([name, written]) => {
      const table = model === 'Order' ? models.orders : models.buyers;
      const [ours, theirs] = [() => expressions(models[model])[name], () => sql.raw(written[dialect] ?? written.any)];
      const isTest = /^(is|in|has|owes|mentions)/.test(name);
      const query = (value) => () =>
        isTest ? db.select({ n: count() }).from(table).where(value()) : db.select({ n: count(value()) }).from(table);
      return { name, index: written.index, ours, theirs, queries: { ours: query(ours), theirs: query(theirs) } };
    }),
  );
}

/** The index that a query searches, if any. */
export async function indexOf({ dialect, rows }, query) {
  const plan = await rows(sql`${sql.raw(dialect === 'sqlite' ? 'explain query plan' : 'explain')} ${query.getSQL()}`);
  const searches = plan.map((step) =>
    dialect === 'mysql' ? /range|ref/.test(step.type) && step.key : Object.values(step).join(' '),
  );
  const found = /by_query_([a-z]+)|(PRIMARY|_pkey)/.exec(searches.filter((step) => !/SCAN/.test(step)).join(' '));
  return found ? (found[1] ?? 'primary') : undefined;
}

/** Without quotes and the names of tables, which a person leaves out. */
export const lengthOf = ({ render }, value) => render(value).sql.replace(/["`]query_orders["`]\.|["`]/g, '').length;
