// The models of bench/models/shop.ts, compiled with the transformer, and their data.
import { compileForDialects } from '../../test/support/compile.mjs';
import { databases } from '../../test/support/databases.mjs';
import { readFiles } from '../../test/support/files.mjs';

/** `{ dialect: module }` */
export async function loadShop(dialects) {
  const compiled = compileForDialects(readFiles('bench/models'), { dialects });
  return Object.fromEntries(
    await Promise.all(dialects.map(async (name) => [name, await compiled[name].load('shop.ts')])),
  );
}

/** The named databases of the test harness. A server gets a database of its own, and is left out without its URL. */
export async function openDatabases(names = ['libsql', 'postgres', 'mariadb']) {
  process.env.DATABASES = names.join(',');
  const opened = await databases();
  const missing = names.filter((name) => !opened.some((database) => database.name === name));
  return { opened, remarks: missing.map((name) => `Skipped ${name}: set ${name === 'mariadb' ? 'MYSQL' : 'PG'}_URL.`) };
}

export async function versionOf({ dialect, rows }) {
  const call = { pg: "current_setting('server_version')", mysql: 'version()', sqlite: 'sqlite_version()' }[dialect];
  return /^[\d.]+/.exec((await rows(`select ${call} as version`))[0].version)[0];
}

export const FIRST_DAY = Date.UTC(2024, 0, 1);

const PLACED_AT = {
  pg: "timestamptz '2024-01-01 00:00:00+00' + n * interval '1 second'",
  mysql: "timestamp '2024-01-01 00:00:00' + interval n second",
  sqlite: `${FIRST_DAY} + n * 1000`,
};

const ANALYSE = { pg: 'vacuum analyze', mysql: 'analyze table customers, orders', sqlite: 'analyze' };

/**
 * `count` orders, a multiple of 1,000, one a second. There is a customer for every ten, and a tenth of the customers have
 * none. Every 1,000th order has the same product.
 */
export async function seed({ dialect, create, exec }, { customers, orders }, count) {
  await create(customers, orders);
  await exec('create table thousand (i integer not null)');
  await exec(`insert into thousand values ${Array.from({ length: 1000 }, (_, i) => `(${i})`).join(', ')}`);
  const upTo = (limit) =>
    `from (select a.i * 1000 + b.i as n from thousand a, thousand b where a.i * 1000 < ${limit}) numbers
     where n < ${limit} order by n`;
  const label = (prefix, number) =>
    dialect === 'sqlite' ? `'${prefix}' || (${number})` : `concat('${prefix}', ${number})`;
  await exec(`insert into customers (id, name) select n, ${label('Customer ', 'n')} ${upTo(count / 10)}`);
  await exec(
    `insert into orders (id, customer_id, sku, quantity, price, discount, shipped, placed_at)
     select n, n * 7 % ${count * 0.09}, ${label('SKU-', 'n % 1000')}, 1 + n % 13, 0.25 + n % 199 * 0.5,
       case when n % 3 = 0 then n % 4 * 0.125 end, n % 5 > 0, ${PLACED_AT[dialect]} ${upTo(count)}`,
  );
  await exec('create index orders_customer on orders (customer_id)');
  await exec('create index orders_sku on orders (sku)');
  await exec(ANALYSE[dialect]);
}
