// The folders of fixtures/scenarios/. Each has models for every dialect, and a data.mjs with its rows.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { is, Table } from 'drizzle-orm';
import * as mysql from 'drizzle-orm/mysql-core';
import * as pg from 'drizzle-orm/pg-core';
import * as sqlite from 'drizzle-orm/sqlite-core';
import { hydrate } from 'drizzle-hybrid';
import { suite } from 'uvu';
import { compileForDialects, dialects, formatDiagnostic } from './compile.mjs';
import { databases } from './databases.mjs';
import { relational } from './drizzle-version.mjs';
import { readFiles } from './files.mjs';
import { root } from './paths.mjs';
import { once } from './session.mjs';

const FOLDER = 'fixtures/scenarios';

export const scenarioNames = readdirSync(join(root, FOLDER), { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => name);

const sources = readFiles(FOLDER);
const compiled = once(() => compileForDialects(sources, { options: { declaration: true }, allowErrors: true }));

/** Everything that a scenario's modules export for one dialect, with its data.mjs as `data`. */
export async function loadScenario(name, dialect) {
  const { diagnostics, load } = compiled()[dialect];
  const errors = diagnostics.filter(
    ({ file, category }) => category === 'error' && (!file || file.startsWith(`${name}/`)),
  );
  if (errors.length > 0) throw new Error(errors.map(formatDiagnostic).join('\n'));
  const all = { data: { ...(await import(pathToFileURL(join(root, FOLDER, name, 'data.mjs')).href)) } };
  for (const path of Object.keys(sources).filter((path) => path.startsWith(`${name}/`))) {
    const only = path.split('.').filter((part) => dialects.includes(part));
    if (only.length === 0 || only.includes(dialect)) Object.assign(all, await load(path));
  }
  return all;
}

/** Questions that most tests ask of a table with an `id`. */
export function queries({ db }) {
  const rowsOf = async (table) => db.select().from(table).orderBy(table.id);
  return {
    rowsOf,
    instancesOf: async (Class, table) => hydrate(Class, await rowsOf(table)),
    idsWhere: async (table, where) =>
      (await db.select({ id: table.id }).from(table).where(where).orderBy(table.id)).map(({ id }) => id),
    idsBy: async (table, ...order) =>
      (
        await db
          .select({ id: table.id })
          .from(table)
          .orderBy(...order, table.id)
      ).map(({ id }) => id),
    valuesOf: async (table, value) =>
      (await db.select({ value }).from(table).orderBy(table.id)).map((row) => row.value),
  };
}

/** Per database, the scenario whose tables were made last. */
const current = new Map();

async function prepare(name, database) {
  const models = await loadScenario(name, database.dialect);
  const tables = Object.fromEntries(Object.entries(models).filter(([, value]) => is(value, Table)));
  if (current.get(database) !== name) await database.create(...Object.values(tables));
  current.set(database, name);
  for (const [key, table] of Object.entries(tables)) {
    await database.db.delete(table);
    await database.db.insert(table).values(models.data.rows[key]);
  }
  const findMany = async (...args) => (await relational(database, tables, models.data.links ?? {}))(...args);
  return { ...models, ...queries(database), findMany, database, db: database.db, dialect: database.dialect };
}

const opened = await databases();

/**
 * A uvu suite over one scenario. `test(title, run, only?)` runs on every database that `only` accepts, each time on
 * fresh rows. `test.instances(title, run)` runs once, with no database. Both pass what the scenario exports.
 */
export function scenario(name) {
  const own = suite(name);
  own.before(() => current.clear());
  const test = (title, run, only = () => true) => {
    for (const database of opened.filter(only)) {
      own(`${title} (${database.name})`, async () => run(await prepare(name, database)));
    }
  };
  test.instances = (title, run) => own(title, async () => run(await loadScenario(name, 'pg')));
  test.run = own.run;
  return test;
}

export const on =
  (...wanted) =>
  ({ dialect }) =>
    wanted.includes(dialect);

/** A dialect's own module of Drizzle. */
export const cores = { pg, mysql, sqlite };

export const alias = (dialect, table, name) => cores[dialect].alias(table, name);
