// What verifySchema says of the server itself, and of what it is given.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { sql } from 'drizzle-orm';
import { verifySchema } from 'drizzle-hybrid/testing';
import { test } from 'uvu';
import { OLDEST_SERVERS } from '../../dist/esm/dialects/inspect/servers.js';
import { connect } from '../support/drizzle-version.mjs';
import { openPostgres } from '../support/drivers.mjs';
import { root } from '../support/paths.mjs';
import { cores } from '../support/scenarios.mjs';
import { findAndRepair, opened, summary } from './support.mjs';

const tableOf = (dialect) => {
  const c = cores[dialect];
  return c[`${dialect}Table`]('served', { n: (c.integer ?? c.int)() });
};

/** `[name, how it goes wrong, SQL whose value that changes]` */
const SETTINGS = {
  pg: [
    ['extra_float_digits', 'set extra_float_digits = 0', '0.1::float8 + 0.2::float8'],
    ['DateStyle', "set datestyle = 'German'", "date '2024-01-02'::text"],
    ['client_encoding', "set client_encoding = 'LATIN1'", "length('é')"],
  ],
  mysql: [['character_set_connection', 'set names latin1', "hex(convert('😀' using utf8mb4))"]],
  mariadb: [
    ['sql_mode', "set sql_mode = concat(@@sql_mode, ',EMPTY_STRING_IS_NULL')", "'' is null"],
    ['sql_mode', "set sql_mode = concat(@@sql_mode, ',ORACLE')", "concat('a', null)"],
    ['default_regex_flags', "set default_regex_flags = 'EXTENDED'", "'ab' regexp 'a b'"],
  ],
};

/** Gives a function that puts back what these tests and their repairs set. */
async function saveSettings({ name, url, exec }) {
  if (name === 'postgres') {
    const resets = SETTINGS.pg.map(([setting]) => `reset ${setting}`).join('; ');
    return () => exec(`${resets}; alter role current_user in database ${new URL(url).pathname.slice(1)} reset all`);
  }
  const names = ['sql_mode', 'character_set_client', 'character_set_results', 'collation_connection'];
  if (name === 'mariadb') names.push('default_regex_flags');
  await exec(`set ${names.map((one) => `@${one} = @@${one}`).join(', ')}`);
  return () => exec(`set ${names.map((one) => `${one} = @${one}`).join(', ')}`);
}

/** What a server answers for its version, and the name under which that is too old. */
const VERSIONS = {
  pg: [
    /current_setting\('server_version'\)/,
    { '13.16 (Debian)': 'PostgreSQL', '9.6.24': 'PostgreSQL', '14.0': undefined },
  ],
  mysql: [
    /version\(\)/,
    { '8.0.16': 'MySQL', '5.7.44-log': 'MySQL', '10.5.9-MariaDB': 'MariaDB', '8.0.17': undefined, '9.0.1': undefined },
  ],
  sqlite: [/sqlite_version\(\)/, { '3.43.2': 'SQLite', '3.9.0': 'SQLite', '3.44.0': undefined }],
};

/** The same database, whose selected fields are rewritten on their way. */
function answering({ db, render }, pattern, replacement) {
  const rewrite = ([key, field]) => {
    const text = field.fieldAlias ? render(field.sql).sql : '';
    return [key, pattern.test(text) ? sql.raw(text.replace(pattern, replacement)).as(key) : field];
  };
  return Object.create(db, {
    select: { value: (fields) => db.select(Object.fromEntries(Object.entries(fields).map(rewrite))) },
  });
}

for (const database of opened) {
  const { db, dialect, name, exec } = database;
  const served = tableOf(dialect);

  // PGlite talks only UTF-8, and the other drivers of PostgreSQL have rules of their own for a session.
  const settings = { postgres: SETTINGS.pg, mysql: SETTINGS.mysql, mariadb: [...SETTINGS.mysql, ...SETTINGS.mariadb] };
  for (const [setting, statement, probe] of settings[name] ?? []) {
    test(`${statement} is found and repaired (${name})`, async () => {
      await database.create(served);
      const value = async () => Object.values((await database.rows(`select ${probe}`))[0]);
      const right = await value();
      const restore = await saveSettings(database);
      await exec(statement);
      try {
        assert.notDeepEqual(await value(), right);
        await findAndRepair(database, [served], [`setting: ${setting}`]);
        assert.deepEqual(await value(), right);
      } finally {
        await restore();
      }
    });
  }

  test(`a server that is too old (${name})`, async () => {
    await database.create(served);
    const [question, answers] = VERSIONS[dialect];
    for (const [answer, server] of Object.entries(answers)) {
      const problems = await verifySchema(answering(database, question, `'${answer}'`), served);
      assert.deepEqual(summary(problems), server ? [`old server: ${server}`] : [], answer);
      if (server) assert.ok(problems[0].cause.includes(`Upgrade to ${OLDEST_SERVERS[server].version} or later`));
    }
  });

  if (name in settings && dialect === 'mysql') {
    test(`NO_BACKSLASH_ESCAPES counts only with a driver that ignores it (${name})`, async () => {
      await database.create(served);
      const restore = await saveSettings(database);
      await exec("set sql_mode = concat(@@sql_mode, ',NO_BACKSLASH_ESCAPES')");
      try {
        assert.deepEqual(await verifySchema(db, served), []);
        const escaping = answering(database, /length\(\?\)/, "length('\\\\')");
        await findAndRepair({ db: escaping, exec }, [served], ['setting: sql_mode']);
      } finally {
        await restore();
      }
    });
  }

  if (dialect === 'sqlite') {
    test(`a build without math functions, and a file in UTF-16 (${name})`, async () => {
      await database.create(served);
      const found = async (...rewrite) => summary(await verifySchema(answering(database, ...rewrite), served));
      assert.deepEqual(await found(/floor/, 'no_floor'), ['setting: SQLITE_ENABLE_MATH_FUNCTIONS']);
      assert.deepEqual(await found(/hex\('a'\)/, "'6100'"), ['setting: encoding']);
    });
  }

  if (name === 'postgres') {
    test('a database with a Turkish locale', async () => {
      const other = await openPostgres(process.env.PG_URL, "locale_provider icu icu_locale 'tr-TR'");
      await other.exec('create table served (n integer)');
      const problems = await verifySchema(await connect('node-postgres', other.client), served);
      assert.deepEqual(summary(problems), ['setting: lc_ctype']);
    });
  }

  test(`bad arguments are refused (${name})`, async () => {
    await assert.rejects(verifySchema(db), /verifySchema\(\) needs the models or tables/);
    await assert.rejects(verifySchema(db, [served]), /verifySchema\(\) needs .* but got an object \(Array\)/);
    await assert.rejects(verifySchema(db, cores[dialect].alias(served, 'other')), /Pass the table itself/);
    await assert.rejects(verifySchema({}, served), /verifySchema\(\) needs a Drizzle database/);
    await assert.rejects(
      verifySchema(db, served, tableOf(dialect === 'pg' ? 'mysql' : 'pg')),
      /once for each database/,
    );
  });
}

test('the manual states the oldest servers that verifySchema takes', () => {
  const page = readFileSync(join(root, 'docs/drivers.md'), 'utf8').replace(/ +/g, ' ');
  for (const [name, { version, needs }] of Object.entries(OLDEST_SERVERS))
    assert.ok(page.includes(`| ${name} | ${version} | ${needs} |`), name);
});

test.run();
