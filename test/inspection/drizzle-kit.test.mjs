// The whole cycle with the real drizzle-kit: migrate, change the getters, migrate again, find what is left and repair it.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createClient } from '@libsql/client';
import { eq, is, Table, View } from 'drizzle-orm';
import { toInsert } from 'drizzle-hybrid';
import { verify, verifySchema } from 'drizzle-hybrid/testing';
import { test } from 'uvu';
import { attempt } from '../support/command.mjs';
import { openMysql, openPostgres } from '../support/drivers.mjs';
import { connect, isDrizzle1 } from '../support/drizzle-version.mjs';
import { folderOutside, readFiles } from '../support/files.mjs';
import { root } from '../support/paths.mjs';
import { atEnd } from '../support/session.mjs';
import { compiled, expressionIndexes, opened, repair, summary } from './support.mjs';

const kitFolder = join(root, 'node_modules/drizzle-kit');
const KIT = join(kitFolder, JSON.parse(readFileSync(join(kitFolder, 'package.json'), 'utf8')).bin['drizzle-kit']);

async function openFile() {
  const url = pathToFileURL(join(folderOutside('kit'), 'test.db')).href;
  const client = createClient({ url });
  atEnd(() => client.close());
  return { url, client, exec: (text) => client.executeMultiple(text) };
}

/** drizzle-kit takes a whole database for its own, so each test has a new one. */
const OPENERS = {
  libsql: ['libsql', 'sqlite', openFile],
  postgres: ['node-postgres', 'postgresql', () => openPostgres(process.env.PG_URL)],
  mariadb: ['mysql2', 'mysql', () => openMysql(process.env.MYSQL_URL)],
  mysql: ['mysql2', 'mysql', () => openMysql(process.env.MYSQL_URL)],
};

const STALE = ['generated column', 'outdated check'];
const LOST = ['missing index', 'outdated index'];

/** What drizzle-kit leaves undone, as docs/guides/generated-columns.md tells it. */
const LEFT = isDrizzle1
  ? {
      generate: { pg: [], mysql: ['outdated check', ...LOST], sqlite: [] },
      push: { pg: [...STALE, 'outdated index'], mysql: ['error', ...STALE], sqlite: [] },
    }
  : {
      generate: { pg: ['missing index'], mysql: LOST, sqlite: ['error', ...STALE, 'outdated index'] },
      push: {
        pg: [...STALE, 'outdated index'],
        mysql: ['error', ...STALE],
        sqlite: ['error', ...STALE, 'missing index'],
      },
    };

const ROWS = [
  { id: 1, price: 2.5, quantity: 4, email: 'Ada@example.com' },
  { id: 2, price: 0.1, quantity: 2, email: 'bo' },
];

for (const { name, dialect } of opened.filter(({ name }) => name in OPENERS)) {
  const [driver, kitDialect, open] = OPENERS[name];
  const { folder, load } = compiled()[dialect];
  const kit = (command, schema, ...rest) =>
    attempt(process.execPath, [KIT, command, '--dialect', kitDialect, '--schema', schema, ...rest], {
      cwd: folder,
    });

  async function fresh() {
    const database = await open();
    return { ...database, db: await connect(driver, database.client) };
  }

  /** These two give a function that brings the database to a schema, and gives the error if that fails. */
  function migrator({ exec }, out, ...options) {
    const done = new Set();
    return async (schema) => {
      const { status, output } = kit('generate', schema, '--out', out, ...options);
      assert.equal(status, 0, output);
      for (const [path, migration] of Object.entries(readFiles(join(folder, out), /\.sql$/))) {
        if (done.has(path)) continue;
        done.add(path);
        // In a transaction, as Drizzle's migrator runs it.
        try {
          await exec(`begin; ${migration.replaceAll('--> statement-breakpoint', '')}; commit`.replace(/;\s*;/g, ';'));
        } catch (error) {
          await exec('rollback').catch(() => {});
          return error.message;
        }
      }
    };
  }

  const pusher =
    ({ url }) =>
    async (schema) => {
      const { status, output } = kit('push', schema, '--url', url, '--force');
      return status === 0 ? undefined : output;
    };

  for (const [command, through] of Object.entries({
    generate: (database) => migrator(database, 'cycle'),
    push: pusher,
  })) {
    test(`what ${command} leaves behind after the getters change is found and repaired (${name})`, async () => {
      const database = await fresh();
      const { db } = database;
      const migrate = through(database);
      const [before, after] = [await load('shop.ts'), await load('changed.ts')];
      assert.equal(await migrate('./shop.js'), undefined);
      assert.deepEqual(await verifySchema(db, before.Line), []);
      assert.deepEqual(summary(await verifySchema(db, after.lines)), [
        'generated column: total',
        'generated column: label',
        'outdated check: lines_valid',
        ...expressionIndexes(dialect).map((index) => `outdated index: lines_${index}`),
      ]);
      await db.insert(before.lines).values(ROWS.map((row) => toInsert(before.Line, row)));
      assert.deepEqual(await verifySchema(db, before.Line), []);

      const error = await migrate('./changed.js');
      const problems = await verifySchema(db, after.Line);
      const left = [...(error === undefined ? [] : ['error']), ...new Set(problems.map(({ kind }) => kind))];
      // MySQL 8 differs from MariaDB in whether drizzle-kit can read it.
      if (name !== 'mysql') assert.deepEqual(left.sort(), [...LEFT[command][dialect], 'stored values'].sort(), error);
      await repair(database, problems, after.Line);
      assert.deepEqual(await verify(db, after.Line), []);
      assert.equal((await db.select().from(after.lines)).length, ROWS.length);
      // These go through the indexes, which must hold the new values.
      for (const where of [eq(after.lines.total, 13), eq(after.lines.label, 'few')])
        assert.equal((await db.select({ id: after.lines.id }).from(after.lines).where(where)).length, 1);
      const insert = async (quantity) =>
        db.insert(after.lines).values(toInsert(after.Line, { ...ROWS[0], id: 3, quantity }));
      await assert.rejects(insert(-4), (error) => /check|constraint/i.test((error.cause ?? error).message));
      await insert(-3);
    });
  }

  test(`no false alarm on any kind of column, index or constraint (${name})`, async () => {
    const database = await fresh();
    const file = `wide.${dialect}.mjs`;
    const migrate = migrator(database, 'wide', ...(isDrizzle1 ? [] : ['--casing', 'snake_case']));
    assert.equal(await migrate(`./${file}`), undefined);
    const db = await connect(driver, database.client, isDrizzle1 ? {} : { casing: 'snake_case' });
    const tables = Object.values(await load(file)).filter((one) => is(one, Table) || is(one, View));
    assert.ok(tables.length >= 3);
    assert.deepEqual(await verifySchema(db, ...tables), []);
  });
}

test.run();
