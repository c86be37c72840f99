// Each way in which a table can differ from its schema is found, and its repair ends it.
import assert from 'node:assert/strict';
import { eq, sql } from 'drizzle-orm';
import { expressions, Model, toInsert } from 'drizzle-hybrid';
import { verify, verifySchema } from 'drizzle-hybrid/testing';
import { test } from 'uvu';
import { snakeCase } from '../support/drizzle-version.mjs';
import { cores } from '../support/scenarios.mjs';
import { compiled, findAndRepair, opened, repair, summary } from './support.mjs';

/** Columns as `[in the schema, in the database, a value in SQL]`, whose two types give other answers. */
const WRONG_TYPES = {
  pg: (c) => [
    [c.text(), 'char(4)', "'abcd'"],
    [c.integer(), 'numeric', '1'],
    [c.integer(), 'bigint', '1'],
    [c.doublePrecision(), 'real', '0.1'],
    [c.doublePrecision(), 'integer', '1'],
    [c.numeric({ precision: 8, scale: 2 }), 'numeric(8, 3)', '1.5'],
    [c.timestamp({ withTimezone: true }), 'timestamp', "'2024-01-02 03:04:05'"],
    [c.timestamp({ precision: 3 }), 'timestamp', "'2024-01-02 03:04:05'"],
    [c.jsonb(), 'json', "'{}'"],
    [c.uuid(), 'text', "'00000000-0000-0000-0000-000000000000'"],
    [c.integer().array(), 'text[]', "'{1}'"],
  ],
  mysql: (c) => [
    [c.varchar({ length: 9 }), 'varbinary(9)', "'ab'"],
    [c.varchar({ length: 9 }), "enum('b', 'a)')", "'b'"],
    [c.int(), 'int unsigned', '1'],
    [c.int(), 'decimal(8, 2)', '1'],
    [c.double(), 'float', '0.5'],
    [c.double(), 'double(8, 2)', '0.5'],
    [c.boolean(), 'bit(1)', '1'],
    [c.datetime({ fsp: 3 }), 'datetime(6)', "'2024-01-02 03:04:05'"],
    [c.datetime(), 'date', "'2024-01-02'"],
  ],
  sqlite: (c) => [
    [c.text(), 'datetime', "'2024'"],
    [c.integer(), 'varchar(9)', '1'],
    [c.integer(), 'real', '1'],
    [c.real(), 'integer', '1'],
  ],
};

/** The same, where the answers are the same. */
const HARMLESS_TYPES = {
  pg: (c) => [
    [c.text(), 'varchar(9) collate "C"'],
    [c.integer(), 'smallint'],
    [c.timestamp(), 'timestamp(3)'],
    [c.numeric({ precision: 8, scale: 2 }), 'numeric(12, 2)'],
    [c.integer(), 'information_schema.cardinal_number'],
  ],
  mysql: (c) => [
    [c.text(), 'varchar(9) character set latin1'],
    [c.int(), 'smallint'],
    [c.datetime(), 'timestamp null'],
  ],
  sqlite: (c) => [
    [c.text(), 'varchar(9)'],
    [c.integer({ mode: 'boolean' }), 'boolean'],
    [c.text({ mode: 'json' }), 'json'],
    [c.real(), ''],
  ],
};

for (const database of opened) {
  const { dialect, name, exec } = database;
  const c = cores[dialect];
  const table = c[`${dialect}Table`];
  const integer = c.integer ?? c.int;
  const text = () => (dialect === 'mysql' ? c.varchar({ length: 20 }) : c.text());
  const on = (title, run, only = true) => only && test(`${title} (${name})`, async () => run(await own()));

  /** Drizzle remembers a table's column names, and each test has another table under this name. */
  async function own() {
    await exec('drop view if exists probe_view');
    for (const one of ['probe_children', 'probe', 'probe_log']) await exec(`drop table if exists ${one}`);
    return { ...database, db: await database.connect() };
  }

  async function typed(pairs) {
    await exec(`create table probe (${pairs.map(([, type], i) => `c${i} ${type}`).join(', ')})`);
    return table('probe', Object.fromEntries(pairs.map(([column], i) => [`c${i}`, column])));
  }

  on('a missing table or column', async (database) => {
    const probe = table('probe', {
      twice: integer().generatedAlwaysAs(sql`n * 2`),
      id: integer().primaryKey(),
      n: integer(),
    });
    const [problem, ...rest] = await verifySchema(database.db, probe);
    assert.deepEqual([problem.kind, problem.table, problem.repair, rest], ['missing table', 'probe', [], []]);
    await exec('create table probe (id integer primary key)');
    await findAndRepair(database, [probe], ['missing column: n', 'missing column: twice']);

    const later = table('probe', { id: integer().primaryKey(), required: integer().notNull() });
    const problems = await verifySchema(await database.connect(), later);
    assert.deepEqual([summary(problems), problems[0].repair], [['missing column: required'], []]);
  });

  on('a type that changes answers', async (database) => {
    const pairs = WRONG_TYPES[dialect](c);
    const probe = await typed(pairs);
    await exec(`insert into probe values (${pairs.map(([, , value]) => value).join(', ')})`);
    await findAndRepair(
      database,
      [probe],
      pairs.map((_, i) => `type: c${i}`),
    );
    if (dialect !== 'pg') return;
    const [{ c3, c6 }] = await database.db.select().from(probe);
    assert.deepEqual([c3, c6], [0.1, new Date('2024-01-02T03:04:05Z')]);
  });

  on('a type that changes none is no problem', async ({ db }) => {
    assert.deepEqual(await verifySchema(db, await typed(HARMLESS_TYPES[dialect](c))), []);
  });

  on(
    'an untrue exactText and an untrue notNull, on one column',
    async (database) => {
      const probe = table('probe', { id: integer().primaryKey(), code: text().notNull() });
      class Exact extends Model(probe, { exactText: true }) {}
      if (dialect === 'pg') {
        await exec(
          "create collation if not exists probe_loose (provider = icu, locale = '@colStrength=secondary', deterministic = false)",
        );
      }
      const type = { pg: 'text collate probe_loose', mysql: "varchar(20) default 'x'", sqlite: 'text collate nocase' };
      await exec(`create table probe (id integer primary key, code ${type[dialect]})`);
      await exec("insert into probe values (1, 'AB')");
      const found = async () => (await database.db.select().from(probe).where(eq(probe.code, 'ab'))).length;
      assert.equal(await found(), 1);
      // MySQL's default collation is what drizzle-kit gives, and derived SQL allows for it.
      assert.deepEqual(summary(await verifySchema(database.db, probe)), [
        ...(dialect === 'mysql' ? [] : ['collation: code']),
        'nullable: code',
      ]);
      const [{ cause }] = await findAndRepair(database, [probe, Exact], ['collation: code', 'nullable: code']);
      assert.match(cause, /exactText/);
      assert.equal(await found(), 0);
      if (dialect !== 'mysql') return;
      await exec('insert into probe (id) values (2)');
      assert.deepEqual(await database.rows('select code from probe where id = 2'), [{ code: 'x' }]);
    },
    name !== 'pglite',
  );

  on(
    'a collation that maps case as Turkish does',
    async (database) => {
      const probe = table('probe', { code: text() });
      await exec(
        `create table probe (code varchar(20) collate ${dialect === 'pg' ? '"tr-x-icu"' : 'utf8mb4_turkish_ci'})`,
      );
      await exec("insert into probe values ('I')");
      const lower = async () => (await database.rows('select lower(code) as code from probe'))[0].code;
      assert.equal(await lower(), 'ı');
      await findAndRepair(database, [probe], ['collation: code']);
      assert.equal(await lower(), 'i');
    },
    dialect !== 'sqlite' && name !== 'pglite',
  );

  on(
    'citext under text(), which a generated column with an index reads',
    async (database) => {
      const probe = table('probe', { code: c.text(), size: c.integer().generatedAlwaysAs(sql`length(code)`) }, (t) => [
        c.index('probe_size').on(t.size),
      ]);
      await exec('create extension if not exists citext');
      await exec('create table probe (code citext, size integer generated always as (length(code)) stored)');
      await exec("create index probe_size on probe (size); insert into probe values ('AB')");
      const found = async () => (await database.db.select().from(probe).where(eq(probe.code, 'ab'))).length;
      assert.equal(await found(), 1);
      await findAndRepair(database, [probe], ['type: code']);
      assert.equal(await found(), 0);
    },
    dialect === 'pg' && name !== 'pglite',
  );

  on(
    'an expression that the plan does not settle is held to the rows',
    async (database) => {
      const choice = (cast) => `case when true then n${cast} else 0.5 end`;
      const over = (cast) => table('probe', { n: c.numeric(), s: c.text().generatedAlwaysAs(sql.raw(choice(cast))) });
      await exec(`create table probe (n numeric, s text generated always as (${choice('::bigint')}) stored)`);
      await exec('insert into probe values (1.25)');
      assert.deepEqual(await verifySchema(database.db, over('::bigint')), []);
      await findAndRepair(database, [over('')], ['generated column: s']);
    },
    dialect === 'pg',
  );

  on(
    'the labels of an enum',
    async (database) => {
      await exec("drop type if exists probe_mood; create type probe_mood as enum ('sad', 'ok')");
      await exec('create table probe (mood probe_mood)');
      const over = (...labels) => table('probe', { mood: c.pgEnum('probe_mood', labels)() });
      const [extra] = await verifySchema(database.db, over('ok'));
      assert.deepEqual([extra.kind, extra.repair], ['type', []]);
      await findAndRepair(database, [over('sad', 'ok', "it's fine")], ['type: mood']);
    },
    dialect === 'pg',
  );

  on(
    'text in an integer date, and other stray values',
    async (database) => {
      const date = (mode) => c.integer({ mode });
      const probe = table('probe', { at: date('timestamp'), fine: date('timestamp_ms'), n: c.integer(), s: c.text() });
      await exec('create table probe (at integer, fine integer, n integer, s text)');
      await exec(
        "insert into probe values ('2024-01-02 03:04:05', '2024-01-02T03:04:05.678Z', 1, x'61'), (1, 1.5, 2, 'b')",
      );
      await findAndRepair(database, [probe], ['values: at', 'values: fine', 'values: fine', 'values: s']);
      assert.deepEqual(await database.db.select().from(probe), [
        { at: new Date('2024-01-02T03:04:05Z'), fine: new Date('2024-01-02T03:04:05.678Z'), n: 1, s: 'a' },
        { at: new Date(1000), fine: new Date(1), n: 2, s: 'b' },
      ]);

      await exec("insert into probe values ('soon', 1, '', 'c'), (1, 1, 0.5, 'd')");
      const problems = await verifySchema(database.db, probe);
      assert.deepEqual(summary(problems), ['values: at', 'values: n', 'values: n']);
      await exec(problems[0].repair[0]);
      assert.deepEqual(await database.rows("select at from probe where s = 'c'"), [{ at: 'soon' }]);
    },
    dialect === 'sqlite',
  );

  on(
    'a zero date',
    async ({ db }) => {
      await exec("create table probe (at datetime); insert ignore into probe values ('0000-00-00'), ('2024-01-02')");
      const [problem, ...rest] = await verifySchema(db, table('probe', { at: c.datetime() }));
      assert.deepEqual([problem.kind, rest], ['values', []]);
      assert.match(problem.cause, /in 1 row/);
    },
    dialect === 'mysql',
  );

  on('an index, a unique constraint or a check that is missing or differs', async (database) => {
    const probe = table('probe', { a: integer(), b: integer(), c: integer().unique() }, (t) => [
      c.index('probe_order').on(t.a, t.b),
      c.uniqueIndex('probe_once').on(t.b),
      c.index('probe_gone').on(t.b, t.c),
      c.index('probe_renamed').on(t.c, t.a),
      c.check('probe_small', sql`${t.a} < ${5}`),
      c.check('probe_unnamed', sql`${t.b} > 0`),
    ]);
    await exec('create table probe (a integer, b integer, c integer, check (b > 0))');
    for (const index of ['order on probe (b, a)', 'once on probe (b)', 'other on probe (c, a)'])
      await exec(`create index probe_${index}`);
    const problems = await verifySchema(database.db, probe);
    assert.deepEqual(summary(problems).slice(0, -1), [
      'missing check: probe_small',
      'outdated index: probe_order',
      'outdated index: probe_once',
      'missing index: probe_gone',
    ]);
    assert.match(problems.at(-1).cause, /on .c., so duplicates/);
    await repair(database, problems, probe);
    await assert.rejects(exec('insert into probe values (5, 1, 1)'));
  });

  on('a column that is generated on one side only', async (database) => {
    await exec('create table probe (n integer, twice integer)');
    await exec('create index probe_twice on probe (twice)');
    await exec('insert into probe values (2, 0)');
    const generated = table('probe', { n: integer(), twice: integer().generatedAlwaysAs(sql`n * 2`) }, (t) => [
      c.index('probe_twice').on(t.twice),
    ]);
    await findAndRepair(database, [generated], ['generated column: twice']);
    assert.deepEqual(await database.db.select().from(generated).where(eq(generated.twice, 4)), [{ n: 2, twice: 4 }]);
    const ordinary = table('probe', { n: integer(), twice: integer() });
    assert.deepEqual(summary(await verifySchema(database.db, ordinary)), ['generated column: twice']);
  });

  on(
    'making a table anew keeps its rows, keys, triggers and views',
    async (database) => {
      const probe = table('probe', { id: c.integer().primaryKey(), n: c.integer().notNull() }, (t) => [
        c.check('probe_small', sql`${t.n} < 9`),
      ]);
      for (const statement of [
        'pragma foreign_keys = on',
        'create table probe (id integer primary key autoincrement, n integer, extra text, check ("probe"."n" > 0)) strict',
        'create table probe_children (parent integer references probe (id) on delete cascade)',
        'create table probe_log (id integer)',
        'create view probe_view as select n from probe',
        "insert into probe values (1, 1, 'kept'), (7, 2, null); delete from probe where id = 7",
        'insert into probe_children values (1)',
        'create trigger probe_logged after insert on probe begin insert into probe_log values (new.id); end',
      ])
        await exec(statement);

      // In a transaction foreign keys stay on, and dropping the table would delete the children.
      const [{ repair: statements }] = await verifySchema(database.db, probe);
      await assert.rejects(exec(`begin; ${statements.join('; ')}; commit`), /outside a transaction/);
      await exec('rollback').catch(() => {});

      await findAndRepair(database, [probe], ['nullable: n', 'missing check: probe_small']);
      await exec('insert into probe (n) values (3)');
      const read = async (query) => (await database.rows(query)).flatMap(Object.values);
      assert.deepEqual(await read('select * from probe'), [1, 1, 'kept', 8, 3, null]);
      assert.deepEqual(await read('select * from probe_children, probe_log'), [1, 8]);
      assert.deepEqual(await read('select * from probe_view'), [1, 3]);
      await assert.rejects(exec('insert into probe (n) values (0)'), /CHECK/);
      await assert.rejects(exec('insert into probe_children values (99)'), /FOREIGN KEY/);
    },
    name === 'libsql',
  );

  on('stored hybrids are held to their getters', async (database) => {
    const { db } = database;
    const { notes, Note, AnyNote } = await compiled()[dialect].load('notes.ts');
    await database.create(notes);
    const rows = ['École', 'Second', 'Third'].map((title, i) => ({
      id: i,
      kind: i ? 'pinned' : '',
      title,
      weight: 0.7,
    }));
    await db.insert(notes).values(rows.map((row) => toInsert(AnyNote, row)));
    assert.deepEqual(await verifySchema(db, AnyNote), []);
    assert.deepEqual(summary(await verifySchema(db, Note)), ['stored values: rank']);

    await db.update(notes).set({ title: 'Other title' }).where(eq(notes.id, 1));
    await db.update(notes).set({ slug: 'THIRD', rank: null }).where(eq(notes.id, 2));
    assert.deepEqual(await verifySchema(db, notes), []);
    await findAndRepair(database, [AnyNote], ['stored values: slug', 'stored values: rest', 'stored values: rank']);
    const where = sql`${notes.id} > 0`;
    assert.deepEqual(await verify(db, AnyNote, { where }), []);
    assert.equal(
      (
        await db
          .select()
          .from(notes)
          .where(eq(expressions(Note).slug, 'other title'))
      ).length,
      1,
    );
  });

  on('every getter that has changed is found on an empty table, and repaired', async (database) => {
    const [before, after] = await Promise.all(['shop.ts', 'changed.ts'].map(compiled()[dialect].load));
    await database.create(before.lines);
    assert.deepEqual(await verifySchema(database.db, before.Line), []);
    const problems = await verifySchema(database.db, after.Line);
    assert.deepEqual(summary(problems).slice(0, 2), ['generated column: total', 'generated column: label']);
    await repair(database, problems, after.Line);
  });

  on('the definitions of a plain table', async (database) => {
    const [before, after] = await Promise.all(['plain.ts', 'plain-changed.ts'].map(compiled()[dialect].load));
    await database.create(before.stock);
    await database.db.insert(before.stock).values({ id: 1, count: 2 });
    assert.deepEqual(await verifySchema(database.db, before.stock), []);
    // The tests' own DDL gives a check no name.
    await findAndRepair(database, [after.stock], ['generated column: reorder', 'missing check: stock_fits']);
    assert.deepEqual(await database.db.select().from(after.stock), [{ id: 1, count: 2, reorder: 1 }]);
  });

  on('it only reads, and follows the casing of the connection', async () => {
    const make = snakeCase.config.casing ? table : c.snakeCase.table;
    const probe = make('probe', { someNumber: integer().notNull() }, (t) => [c.index('probe_n').on(t.someNumber)]);
    await exec('create table probe (some_number integer)');
    const sent = [];
    const db = await database.connect({ ...snakeCase.config, logger: { logQuery: (query) => sent.push(query) } });
    await findAndRepair({ db, exec }, [probe], ['nullable: some_number', 'missing index: probe_n']);
    assert.ok(sent.length > 0);
    assert.deepEqual(
      sent.filter((query) => !/^(select|show|explain) /.test(query)),
      [],
    );
  });
}

test.run();
