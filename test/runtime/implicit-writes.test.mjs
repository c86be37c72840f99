import assert from 'node:assert/strict';
import { eq, sql } from 'drizzle-orm';
import { expressions, toInsert, toUpdate } from 'drizzle-hybrid';
import { inline } from '../support/inline.mjs';
import { on } from '../support/scenarios.mjs';

const SECONDS = {
  pg: `pg.timestamp({ precision: 0 })`,
  mysql: `mysql.datetime()`,
  sqlite: `sqlite.integer({ mode: 'timestamp' })`,
};
const NOW = { pg: 'now()', mysql: 'now(3)', sqlite: 'unixepoch()' };

const source = (dialect) => `
import { Model, hybrid } from 'drizzle-hybrid';
import { sql } from 'drizzle-orm';
import * as ${dialect} from 'drizzle-orm/${dialect}-core';
import { double, integer, table, text } from '#kit';

const id = () => integer().primaryKey();
const revision = () => integer().notNull().default(1).$onUpdate(() => sql\`revision + 1\`);

export const posts = table('implicit_posts', { id: id(), title: text().notNull(), revision: revision(), etag: text() });
export class Post extends Model(posts) { @hybrid get etag() { return this.title + '@' + this.revision; } }

export const early = table('implicit_early', {
  id: id(), etag: text().$onUpdate(() => 'overwritten'), title: text().notNull(), revision: revision(), note: text(),
});
export class Early extends Model(early) { @hybrid get etag() { return this.title + '@' + this.revision; } }

export const stamps = table('implicit_stamps', {
  id: id(), note: text(), time: double(),
  byJs: ${SECONDS[dialect]}.notNull().$onUpdate(() => new Date(1_700_000_000_789)),
  bySql: ${SECONDS[dialect]}.notNull().$onUpdate(() => sql\`${NOW[dialect]}\`),
});
export class ByJs extends Model(stamps) { @hybrid get time() { return this.byJs.getTime(); } }
export class BySql extends Model(stamps) { @hybrid get time() { return this.bySql.getTime(); } }

export const others = table('implicit_others', {
  id: id(), n: integer().notNull(), m: integer(), note: text(), result: double(),
  twice: integer().generatedAlwaysAs(sql\`n * 2\`),
  luck: double().$onUpdate(() => sql\`${dialect === 'mysql' ? 'rand' : 'random'}()\`),
});
export class Plain extends Model(others) {}
export class OnGenerated extends Model(others) { @hybrid get result() { return (this.twice ?? 0) + 1; } }
export class OnRandom extends Model(others) { @hybrid get result() { return (this.luck ?? 0) + 1; } }
${
  dialect === 'mysql'
    ? `export const touched = table('implicit_touched', {
        id: id(), note: text(), at: mysql.timestamp({ fsp: 3 }).notNull().onUpdateNow(), time: double(),
      });
      export class Touched extends Model(touched) { @hybrid get time() { return this.at.getTime(); } }`
    : ''
}`;

let test = inline('stored hybrids over writes that nobody spelled out', (dialect) => ({
  'models.ts': source(dialect),
}));

for (const [Class, table] of [
  ['Post', 'posts'],
  ['Early', 'early'],
]) {
  test(`${Class} follows an $onUpdate that is SQL`, async ({
    db,
    rowsOf,
    instancesOf,
    [Class]: Model,
    [table]: rows,
  }) => {
    const saved = async () => (await rowsOf(rows)).map(({ revision, etag }) => [revision, etag]);
    await db.insert(rows).values(toInsert(Model, { id: 1, title: 'a' }));
    assert.deepEqual(await saved(), [[1, 'a@1']]);
    await db.update(rows).set(toUpdate(Model, { title: 'b' }));
    assert.deepEqual(await saved(), [[2, 'b@2']]);

    const [one] = await instancesOf(Model, rows);
    assert.deepEqual(toUpdate(one), {});
    one.title = 'c';
    await db.update(rows).set(toUpdate(one)).where(eq(rows.id, 1));
    assert.deepEqual(await saved(), [[3, 'c@3']]);
    await db.update(rows).set(toUpdate(Model, { revision: sql`revision * 10` }));
    assert.deepEqual(await saved(), [[30, 'c@30']]);
  });
}

test('mending a stale column follows the $onUpdate that the mending sets off', async ({
  db,
  posts,
  Post,
  instancesOf,
  rowsOf,
}) => {
  await db.insert(posts).values({ id: 1, title: 'a', etag: '?' });
  await db.update(posts).set(toUpdate((await instancesOf(Post, posts))[0]));
  assert.deepEqual(await rowsOf(posts), [{ id: 1, title: 'a', revision: 2, etag: 'a@2' }]);
});

test("a stored column's own $onUpdate does not overwrite it", async ({ db, early, Early, rowsOf }) => {
  await db.insert(early).values(toInsert(Early, { id: 1, title: 'a' }));
  await db.update(early).set(toUpdate(Early, { note: 'x' }));
  assert.equal((await rowsOf(early))[0].etag, 'a@2');
});

for (const [Class, key] of [
  ['ByJs', 'byJs'],
  ['BySql', 'bySql'],
]) {
  test(`${Class} has the time that the column keeps`, async ({ db, stamps, rowsOf, instancesOf, [Class]: Model }) => {
    const agrees = async (step) => {
      const [row] = await rowsOf(stamps);
      assert.equal(row.time, row[key].getTime(), step);
    };
    await db.insert(stamps).values(toInsert(Model, { id: 1, bySql: new Date(1_600_000_000_789) }));
    await agrees('insert');
    await db.update(stamps).set(toUpdate(Model, { note: 'a' }));
    await agrees('bulk update');
    await db.update(stamps).set(toUpdate(Object.assign((await instancesOf(Model, stamps))[0], { note: 'b' })));
    await agrees('update of an instance');
  });
}

test(
  "it follows MySQL's onUpdateNow",
  async ({ db, database, touched, Touched, rowsOf }) => {
    await database.exec('alter table implicit_touched modify `at` timestamp(3) not null on update now(3)');
    await db.insert(touched).values(toInsert(Touched, { id: 1, at: new Date(5000) }));
    await db.update(touched).set(toUpdate(Touched, { note: 'a' }));
    const [{ at, time }] = await rowsOf(touched);
    assert.ok(time > 5000);
    assert.equal(time, at.getTime());
  },
  on('mysql'),
);

test('what it cannot follow is refused', async ({ db, others, OnGenerated, OnRandom, instancesOf }) => {
  await db.insert(others).values({ id: 1, n: 1, result: 3, luck: 0 });
  const [one] = await instancesOf(OnGenerated, others);
  const regenerated = /OnGenerated\.result is stored, .* 'twice', which the database generates anew when 'n' changes/;
  assert.throws(() => toUpdate(OnGenerated, { n: 2 }), regenerated);
  assert.deepEqual(Object.keys(toUpdate(OnGenerated, { note: 'a' })), ['note']);
  assert.throws(() => toUpdate(Object.assign(one, { n: 2 })), regenerated);
  assert.throws(() => toInsert(OnGenerated, { id: 2, n: 1 }), /'twice', whose value is not known/);
  assert.throws(() => toUpdate(OnRandom, { n: 2 }), /OnRandom\.result is stored, .* calls rand(om)?\(\)/);
});

test('a column that SQL names in its text is read as it was', async ({ db, others, Plain, rowsOf, dialect }) => {
  await db.insert(others).values({ id: 1, n: 1, m: 5, luck: 0 });
  await db.update(others).set(toUpdate(Plain, { n: 7, m: sql`n + 1` }));
  assert.deepEqual(
    (await rowsOf(others)).map(({ n, m }) => [n, m]),
    [[7, 2]],
  );
  if (dialect === 'mysql') assert.throws(() => toUpdate(Plain, { n: sql`m`, m: sql`n` }), /names 'n' in the text/);
});

test.run();

test = inline(
  'the type of an assigned column',
  `
import { Model, hybrid } from 'drizzle-hybrid';
import { sql } from 'drizzle-orm';
import { double, integer, table } from '#kit';

export const bills = table('typed_bills', { id: integer().primaryKey(), net: double().notNull(), factor: double().notNull(), count: integer().notNull() });
export class Bill extends Model(bills) {
  @hybrid.update((t, v) => ({ net: sql\`\${v} / \${t.factor}\` }))
  get billed() { return this.net * this.factor; }
  set billed(value) { this.net = value / this.factor; }

  @hybrid.update((t) => ({ net: sql\`\${t.count} / \${t.id}\` }))
  get share() { return this.net; }
  set share(_) {}

  @hybrid get third() { return this.net / 3; }
  set third(value) { this.net = value / this.factor; }

  @hybrid get doubled() { return this.factor === 3; }
  set doubled(value) { if (value) this.factor = 3; else this.factor = 6; }

  @hybrid.expression((t, other) => sql\`\${t.count} / \${other.factor}\`)
  per(other: Bill) { return this.count / other.factor; }
}`,
);

test('hand-written SQL sees a double column as a double, whatever was assigned', async ({
  db,
  bills,
  Bill,
  valuesOf,
}) => {
  await db.insert(bills).values({ id: 2, net: 1, factor: 1, count: 3 });
  const net = async (values) => {
    await db.update(bills).set(toUpdate(Bill, values));
    return (await valuesOf(bills, bills.net))[0];
  };
  assert.equal(await net({ factor: 8, billed: 4 }), 0.5);
  for (const factor of [3, sql`3`, bills.count]) {
    assert.equal(await net({ factor, billed: 1 }), 1 / 3);
    assert.equal(await net({ factor, third: 1 }), 1 / 3);
  }
  assert.equal(await net({ doubled: eq(bills.id, 2), billed: 1 }), 1 / 3);
  assert.equal(await net({ count: 3, share: 0 }), await net({ share: 0 }));
  assert.deepEqual(await valuesOf(bills, expressions(Bill).per(new Bill({ factor: 9 }))), [1 / 3]);
});

test.run();
