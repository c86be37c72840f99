// How each database is opened. An opener gives the client, `exec` for statements and `rows` for one query.
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import v8 from 'node:v8';
import { readEntry, versionAt, writeEntry } from './reuse/cache.mjs';
import { folderOutside } from './files.mjs';
import { atEnd } from './session.mjs';

const uniqueName = () => `drizzle_hybrid_${randomBytes(6).toString('hex')}`;

export async function openLibsql() {
  const { createClient } = await import('@libsql/client');
  // A file, because the client may take a new connection for a transaction, and memory is per connection.
  const client = createClient({ url: pathToFileURL(join(folderOutside('libsql'), 'test.db')).href });
  atEnd(() => client.close());
  await client.executeMultiple('pragma journal_mode = wal; pragma synchronous = off');
  return {
    client,
    exec: (text) => client.executeMultiple(text),
    rows: async (sql, args) => (await client.execute({ sql, args })).rows.map((row) => ({ ...row })),
  };
}

async function openSqlJs() {
  const { default: initSqlJs } = await import('sql.js');
  const { Database } = await initSqlJs({ useOldExtensionFunctions: false });
  const client = new Database();
  atEnd(() => client.close());
  return {
    client,
    exec: (text) => client.exec(text),
    rows(text, params) {
      const [{ columns, values } = { values: [] }] = client.exec(text, params);
      return values.map((row) => Object.fromEntries(columns.map((name, index) => [name, row[index]])));
    },
  };
}

async function openPglite() {
  // V8 would spend more time optimising PostgreSQL's WebAssembly than the tests spend running it.
  v8.setFlagsFromString('--wasm-tiering-budget=2000000000');
  const { PGlite } = await import('@electric-sql/pglite');
  // Making an empty database takes several times as long as loading one.
  const name = `pglite-${versionAt('node_modules/@electric-sql/pglite')}.tar`;
  const empty = readEntry(name);
  const client = await PGlite.create(empty ? { loadDataDir: new Blob([empty]) } : {});
  if (!empty) writeEntry(name, Buffer.from(await (await client.dumpDataDir('none')).arrayBuffer()));
  atEnd(() => client.close());
  return {
    client,
    exec: (text) => client.exec(text),
    rows: async (text, params) => (await client.query(text, params)).rows,
  };
}

/** The settings of a database that sorts text as people do. */
export const ICU = `locale_provider icu icu_locale 'en-US'`;

export async function openPostgres(url, settings = '') {
  const { default: pg } = await import('pg');
  const open = async (connectionString) => {
    const client = new pg.Client({ connectionString });
    await client.connect();
    atEnd(() => client.end());
    return client;
  };
  const admin = await open(url);
  const name = uniqueName();
  await admin.query(`create database ${name} template template0 encoding 'UTF8' ${settings}`);
  atEnd(() => admin.query(`drop database ${name} with (force)`));
  const own = Object.assign(new URL(url), { pathname: `/${name}` }).href;
  const client = await open(own);
  await client.query('set synchronous_commit = off');
  return {
    client,
    url: own,
    exec: (text) => client.query(text),
    rows: async (text, params) => (await client.query(text, params)).rows,
  };
}

export async function openMysql(url) {
  const { createConnection } = await import('mysql2/promise');
  const client = await createConnection({ uri: url, multipleStatements: true, supportBigNumbers: true });
  atEnd(() => client.end());
  const name = uniqueName();
  await client.query(`create database ${name} character set utf8mb4; use ${name}`);
  atEnd(() => client.query(`drop database ${name}`));
  return {
    client,
    url: Object.assign(new URL(url), { pathname: `/${name}` }).href,
    exec: (text) => client.query(text),
    rows: async (text, params) => (await client.query(text, params))[0],
  };
}

/** `needs` names the environment variable that holds a server's URL. */
export const drivers = [
  { name: 'libsql', dialect: 'sqlite', driver: 'libsql', open: openLibsql },
  { name: 'sql.js', dialect: 'sqlite', driver: 'sql-js', open: openSqlJs },
  { name: 'pglite', dialect: 'pg', driver: 'pglite', open: openPglite },
  { name: 'postgres', dialect: 'pg', driver: 'node-postgres', needs: 'PG_URL', open: openPostgres },
  {
    name: 'postgres-icu',
    dialect: 'pg',
    driver: 'node-postgres',
    needs: 'PG_URL',
    open: (url) => openPostgres(url, ICU),
  },
  { name: 'mariadb', dialect: 'mysql', driver: 'mysql2', needs: 'MYSQL_URL', open: openMysql },
];
