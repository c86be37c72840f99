// definition() through the real drizzle-kit, with the migration applied.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { definition, expressions, hydrate } from 'drizzle-hybrid';
import { test } from 'uvu';
import { run } from '../support/command.mjs';
import { compileForDialects } from '../support/compile.mjs';
import { databases } from '../support/databases.mjs';
import { readFiles } from '../support/files.mjs';
import { root } from '../support/paths.mjs';
import { queries } from '../support/scenarios.mjs';
import { once } from '../support/session.mjs';

/** MariaDB has no indexes on expressions, and drizzle-kit 0.31 cuts one for SQLite at its commas. */
const indexed = (dialect) => `
import { check, index, integer, table, text, timestamp } from '#kit';
import { definition, hybrid, Model, relation } from 'drizzle-hybrid';
import { type SQL, sql } from 'drizzle-orm';

const defined = (name: 'next' | 'floor' | 'sane'): SQL => definition(Mark, name);

export const marks = table(
  'marks',
  { id: integer().primaryKey(), n: integer().notNull(), bonus: integer('bonusPoints'), name: text(), at: timestamp() },
  () => [
    check('marks_sane', defined('sane')),
    ${dialect === 'mysql' ? '' : `index('marks_next').on(defined('next')),`}
    ${dialect === 'pg' ? `index('marks_floor').on(defined('floor')),` : ''}
  ],
);

export const limits = { name: "o'\\\\ --", other: "5 € o'" };

export class Mark extends Model(marks) {
  @relation(() => Mark, { on: { id: 'n' } }) accessor others!: Mark[];

  @hybrid get next() { return this.n + 1; }
  @hybrid get floor() { return Math.max(this.n, this.bonus ?? -1); }
  @hybrid get sane() { return this.n >= 0 && ![limits.name, limits.other, '_utf8mb4', 'é'].includes(this.name ?? ''); }
  @hybrid get past() { return this.at !== null && this.at.getTime() < Date.now(); }
  @hybrid get popular() { return this.others.length > 0; }
  @hybrid above(limit: number) { return this.n > limit; }

  @hybrid.expression(() => sql\`(select max(id) from marks)\`)
  get highest() { return 0; }
}`;

const isMysql8 = (await databases()).some(({ name }) => name === 'mysql');
const forServer = (dialect, source) =>
  isMysql8 && dialect === 'mysql'
    ? source.replace(/definition\((\w+, '?\w+'?)\)/g, "definition($1, { server: 'mysql' })")
    : source;

const compiled = once(() =>
  compileForDialects((dialect) => ({
    'items.ts': forServer(dialect, readFiles('fixtures/scenarios/generated')['models.ts']),
    'marks.ts': forServer(dialect, indexed(dialect)),
  })),
);

const migrations = new Map();

function migrationFor(dialect) {
  if (migrations.has(dialect)) return migrations.get(dialect);
  const { folder } = compiled()[dialect];
  const args = [
    'generate',
    '--dialect',
    dialect === 'pg' ? 'postgresql' : dialect,
    '--schema',
    './{items,marks}.js',
    '--out',
    'out',
  ];
  const output = run(join(root, 'node_modules/.bin/drizzle-kit'), args, { cwd: folder });
  const [migration] = Object.values(readFiles(join(folder, 'out'), /\.sql$/));
  assert.ok(migration, output);
  migrations.set(dialect, migration);
  return migration;
}

const violates = (error) => /check|constraint/i.test((error.cause ?? error).message);

for (const database of await databases()) {
  test(`generated columns, checks and indexes migrate and hold (${database.name})`, async () => {
    const { db, dialect } = database;
    const migration = migrationFor(dialect);
    assert.match(migration, /quantity.? >= 0/);
    assert.doesNotMatch(migration, /\$\d|\?/);
    await database.exec('drop table if exists items; drop table if exists marks');
    for (const statement of migration.split('--> statement-breakpoint')) await database.exec(statement);

    const { items, Item } = await compiled()[dialect].load('items.ts');
    const { marks, Mark, limits } = await compiled()[dialect].load('marks.ts');
    const { rowsOf, idsWhere } = queries(database);
    await db.insert(items).values([
      { id: 1, price: 10, quantity: 3, discount: 0.25 },
      { id: 2, price: 0.1, quantity: 1 },
    ]);
    const rows = await rowsOf(items);
    assert.deepEqual(
      rows.map(({ total, label }) => [total, label]),
      [
        [22.5, "it's \\ $1 ? -- 100%"],
        [0.1, 'few'],
      ],
    );
    assert.deepEqual(
      rows,
      hydrate(Item, rows).map((one) => ({ ...one })),
    );

    await db.insert(marks).values([
      { id: 1, n: 0 },
      { id: 2, n: 4, bonus: 9, name: limits.name.toUpperCase() },
    ]);
    await assert.rejects(async () => db.insert(marks).values({ id: 3, n: -1 }), violates);
    for (const name of [limits.name, limits.other, '_utf8mb4', 'é'])
      await assert.rejects(async () => db.insert(marks).values({ id: 3, n: 1, name }), violates, name);
    assert.deepEqual(await idsWhere(marks, expressions(Mark).floor.eq(9)), [2]);
  });
}

test('a definition refuses the clock, subqueries and methods', async () => {
  for (const [dialect, { load }] of Object.entries(compiled())) {
    const { Mark } = await load('marks.ts');
    assert.throws(() => definition(Mark, 'past'), /Mark\.past[^]*clock/);
    assert.throws(() => definition(Mark, 'popular'), /Mark\.popular[^]*subquery/);
    assert.throws(() => definition(Mark, 'highest'), /Mark\.highest[^]*subquery/);
    assert.throws(() => definition(Mark, 'above'), /Mark\.above[^]*method/);
    assert.throws(() => definition(Mark, 'nothing'), /nothing/);
    assert.throws(
      () => definition(Mark, 'next', { server: 'MySQL 8' }),
      dialect === 'mysql' ? /Mark\.next.*Give 'mysql' or 'mariadb'/ : /Mark\.next.*Leave it out/,
    );
  }
});

test.run();
