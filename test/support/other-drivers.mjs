// The drivers that run only when DATABASES names them. test/drivers/ installs what they need.
import { sql } from 'drizzle-orm';
import { ICU, openLibsql, openMysql, openPostgres } from './drivers.mjs';
import { atEnd } from './session.mjs';

/** `open` makes a client of the postgres.js kind for a URL. */
const openUnsafe = (open) => async (serverUrl) => {
  const { url } = await openPostgres(serverUrl);
  const client = await open(url);
  atEnd(() => client.end());
  await client.unsafe('set synchronous_commit = off');
  return {
    client,
    url,
    exec: (text) => client.unsafe(text),
    rows: async (text, params) => [...(await client.unsafe(text, params))],
  };
};

const openPostgresJs = openUnsafe(async (url) => (await import('postgres')).default(url, { max: 1, onnotice() {} }));

/** The driver of Drizzle 1.0's own. */
async function openDrizzlePostgres(serverUrl) {
  const { url } = await openPostgres(serverUrl, ICU);
  const client = (await import('drizzle-orm/postgres')).createPool({ url, max: 1 });
  atEnd(() => client.end());
  await client.execute('set synchronous_commit = off');
  return {
    client,
    url,
    // It takes one statement at a time, so several go in a block.
    exec: (text) =>
      client.execute(text.includes(';') ? `do $all$ begin ${text.replace(/;?\s*$/, ';')} end $all$` : text),
    rows: async (text, params) => (await client.query(text, params, { mode: 'object' })).rows,
  };
}

async function openBunSqlite() {
  const client = new (await import('bun:sqlite')).Database(':memory:');
  return {
    client,
    exec: (text) => client.exec(text),
    rows: (text, params = []) => client.prepare(text).all(...params),
  };
}

const literal = (value) =>
  Array.isArray(value)
    ? `x'${Buffer.from(value).toString('hex')}'`
    : typeof value === 'string'
      ? `cast(x'${Buffer.from(value).toString('hex')}' as text)`
      : String(value);

/** Runs statements on its D1 binding, as an application's Worker does. */
const WORKER = `export default {
  async fetch(request, { DB }) {
    const { method, statements } = await request.json();
    const bound = statements.map(({ text, params }) => DB.prepare(text).bind(...params));
    try {
      return Response.json({ result: await (method === 'batch' ? DB.batch(bound) : bound[0][method]()) });
    } catch ({ message }) {
      return Response.json({ message });
    }
  },
};`;

/** The tests fill a table in one statement, which has more parameters than D1 takes. Only a fraction must stay one. */
function withinLimit(text, params) {
  if (params.length <= 100 || !text.startsWith('insert into')) return { text, params };
  const isKept = (value) => typeof value === 'number' && !Number.isSafeInteger(value);
  let next = 0;
  return {
    text: text.replaceAll('?', () => (isKept(params[next++]) ? '?' : literal(params[next - 1]))),
    params: params.filter(isKept),
  };
}

async function openD1() {
  const { Miniflare } = await import('miniflare');
  const miniflare = new Miniflare({ host: '127.0.0.1', cf: false, modules: true, script: WORKER, d1Databases: ['DB'] });
  atEnd(() => miniflare.dispose());
  const url = await miniflare.ready;
  async function send(method, statements) {
    // The server closes an idle connection while the tests compile.
    const response = await fetch(url, {
      method: 'POST',
      headers: { connection: 'close' },
      body: JSON.stringify({ method, statements }),
    });
    const { result, message } = await response.json();
    if (message) throw new Error(message);
    return result;
  }
  function bind(text, params) {
    const statement = withinLimit(
      text,
      params.map((value) => (value instanceof Uint8Array ? [...value] : value)),
    );
    const methods = ['all', 'raw', 'run'].map((method) => [method, () => send(method, [statement])]);
    return { ...statement, ...Object.fromEntries(methods) };
  }
  return {
    client: {
      prepare: (text) => ({ bind: (...params) => bind(text, params) }),
      batch: (statements) => send('batch', statements),
    },
    exec: (text) => bind(text, []).run(),
    rows: async (text, params = []) => (await bind(text, params).all()).results,
  };
}

/** A proxy's client is the list of functions that its `drizzle()` takes. */
async function openPgProxy(url) {
  const opened = await openPostgres(url);
  const { types } = (await import('pg')).default;
  const AS_TEXT = [types.builtins.DATE, types.builtins.TIMESTAMP, types.builtins.TIMESTAMPTZ, types.builtins.INTERVAL];
  const getTypeParser = (oid) => (AS_TEXT.includes(oid) ? String : types.getTypeParser(oid));
  const send = (text, values, method) =>
    opened.client.query({ text, values, rowMode: method === 'all' ? 'array' : undefined, types: { getTypeParser } });
  return { ...opened, client: [send] };
}

async function openMysqlProxy(url) {
  const opened = await openMysql(url);
  async function send(sql, values, method) {
    const result = await opened.client.query({ sql, values, rowsAsArray: method === 'all', dateStrings: true });
    return { rows: method === 'all' ? result[0] : result };
  }
  return { ...opened, client: [send] };
}

async function openSqliteProxy() {
  const opened = await openLibsql();
  const rowsOf = ({ rows }, method) => {
    const arrays = rows.map((row) =>
      Array.from(row, (value) => (value instanceof ArrayBuffer ? Buffer.from(value) : value)),
    );
    return { rows: method === 'get' ? arrays[0] : arrays };
  };
  const send = async (sql, args, method) => rowsOf(await opened.client.execute({ sql, args }), method);
  async function sendBatch(queries) {
    const results = await opened.client.batch(queries.map(({ sql, params }) => ({ sql, args: params })));
    return results.map((result, i) => rowsOf(result, queries[i].method));
  }
  return { ...opened, client: [send, sendBatch] };
}

const openBunSql = openUnsafe(async (url) => {
  // Bun encodes JSON itself, so with Drizzle 0.45 it would be stored encoded twice. See docs/drivers.md.
  const { PgJson, PgJsonb } = await import('drizzle-orm/pg-core');
  for (const { prototype } of [PgJson, PgJsonb])
    prototype.mapToDriverValue = (value) => sql`${JSON.stringify(value)}::text::jsonb`;
  return new (await import('bun')).SQL({ url, max: 1 });
});

/** `atomic` is what a driver has in place of transactions. */
export const otherDrivers = [
  { name: 'postgres.js', dialect: 'pg', driver: 'postgres-js', needs: 'PG_URL', open: openPostgresJs },
  { name: 'drizzle-postgres', dialect: 'pg', driver: 'postgres', needs: 'PG_URL', open: openDrizzlePostgres },
  { name: 'pg-proxy', dialect: 'pg', driver: 'pg-proxy', needs: 'PG_URL', open: openPgProxy, atomic: 'statement' },
  { name: 'bun-sql', dialect: 'pg', driver: 'bun-sql', needs: 'PG_URL', open: openBunSql },
  // The same driver as for MariaDB. The name tells the tests which of the two MYSQL_URL is.
  { name: 'mysql', dialect: 'mysql', driver: 'mysql2', needs: 'MYSQL_URL', open: openMysql },
  {
    name: 'mysql-proxy',
    dialect: 'mysql',
    driver: 'mysql-proxy',
    needs: 'MYSQL_URL',
    open: openMysqlProxy,
    atomic: 'statement',
  },
  { name: 'd1', dialect: 'sqlite', driver: 'd1', open: openD1, atomic: 'batch' },
  { name: 'sqlite-proxy', dialect: 'sqlite', driver: 'sqlite-proxy', open: openSqliteProxy, atomic: 'batch' },
  { name: 'bun:sqlite', dialect: 'sqlite', driver: 'bun-sqlite', open: openBunSqlite },
];
