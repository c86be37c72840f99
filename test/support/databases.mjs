import { setTimeout } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { recreate } from './ddl.mjs';
import { drivers } from './drivers.mjs';
import { connect } from './drizzle-version.mjs';
import { otherDrivers } from './other-drivers.mjs';
import { once, skips } from './session.mjs';

function selectDrivers() {
  const wanted = process.env.DATABASES?.split(',');
  const known = [...drivers, ...otherDrivers];
  const unknown = wanted?.find((name) => !known.some((driver) => driver.name === name));
  if (unknown !== undefined) {
    throw new Error(`DATABASES names '${unknown}'. Choose from ${known.map(({ name }) => name).join(', ')}.`);
  }
  return [...drivers, ...otherDrivers.filter(({ name }) => wanted?.includes(name))].filter(({ name, needs }) => {
    if (wanted && !wanted.includes(name)) skips.add(`${name} (not in DATABASES)`);
    else if (needs && !process.env[needs]) skips.add(`${name} (${needs} is not set)`);
    else return true;
    return false;
  });
}

async function openDatabase({ name, dialect, driver, needs, open, atomic = 'transaction' }) {
  const { client, url, exec: execOnce, rows } = await open(process.env[needs]);
  // libSQL keeps an EXPLAIN open, and its tables locked, until the statement is collected.
  const exec = async (text) => {
    try {
      await execOnce(text);
    } catch (error) {
      if (error.code !== 'SQLITE_LOCKED') throw error;
      setFlagsFromString('--expose-gc');
      runInNewContext('gc')();
      await setTimeout(10);
      await execOnce(text);
    }
  };
  const db = await connect(driver, client);
  const render = (query) =>
    typeof query === 'string' ? { sql: query, params: [] } : db.dialect.sqlToQuery(query.getSQL());
  return {
    name,
    dialect,
    db,
    client,
    /** The most that it can do all or none of: a 'transaction', a 'batch' or a 'statement'. */
    atomic,
    /** The URL of this run's own database, on a server. */
    url,
    /** Another Drizzle instance over the same connection, with a config of its own such as `logger`. */
    connect: (config) => connect(driver, client, config),
    /** Drizzle SQL, or a query builder, as `{ sql, params }`. */
    render,
    /** Runs one or more statements given as text. */
    exec: async (text) => void (await exec(text)),
    /** Runs text or Drizzle SQL, and gives the driver's rows as objects, not decoded by Drizzle. */
    async rows(query, values) {
      const { sql, params } = render(query);
      return rows(sql, values ?? params);
    },
    /** Drops and creates Drizzle tables. */
    async create(...tables) {
      // Drizzle 0.45 remembers column names by table name, and another test file may have used the same one.
      db.dialect.casing?.clearCache();
      for (const statement of tables.flatMap((table) => recreate(table, dialect))) await exec(render(statement).sql);
    },
  };
}

/**
 * The databases of this run, opened on first use and shared by all test files. Each has one connection, so a
 * session setting holds until it is reset. A server gets a database of its own, which is dropped at the end.
 */
export const databases = once(async () => {
  const opened = [];
  for (const driver of selectDrivers()) opened.push(await openDatabase(driver));
  return opened;
});
