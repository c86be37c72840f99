// What the compiler makes of a custom type's source: refusals, compiled packages, wrong readings and previews.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { expressions, toUpdate } from 'drizzle-hybrid';
import { verify } from 'drizzle-hybrid/testing';
import ts from 'typescript';
import { test } from 'uvu';
import { comparePreviews } from '../preview/compare.mjs';
import { compile, compileForDialects, dialects } from '../support/compile.mjs';
import { databases } from '../support/databases.mjs';
import { isDrizzle1 } from '../support/drizzle-version.mjs';
import { once } from '../support/session.mjs';
import { inZone } from '../support/zone.mjs';
import { customFiles } from './schema.mjs';

const product = (path) => createRequire(import.meta.url)(`../../dist/transformer/${path}.js`);
const { contextOf } = product('model/context');
const { dependenciesOf } = product('hosts/projects/dependencies');
const { outlineOf } = product('hosts/cache/probes');

const HEAD = `
import * as pg from 'drizzle-orm/pg-core';
import { composite, hybrid, Model, oneOf, relation, synonym } from 'drizzle-hybrid';
`;

/** Each is a column, a getter's body that reads it as `this.c`, and what the error says. */
const REFUSED = [
  [
    `pg.customType<{ data: number }>({ dataType: () => 'numeric(8, 2)' })()`,
    'this.c + 1',
    /declared as number but whose value is a string. Give it a fromDriver/,
  ],
  [
    `pg.customType<{ data: Date }>({ dataType: () => 'timestamptz' })()`,
    'this.c.getTime()',
    /declared as Date but whose value is a string/,
  ],
  [
    `pg.customType<{ data: number }>({ dataType: () => 'numeric', fromDriver: (v) => v as number })()`,
    'this.c > 1',
    /declared as number but/,
  ],
  [
    `pg.customType<{ data: number; driverData: number }>({ dataType: () => 'numeric', fromDriver: (v) => v + 1 })()`,
    'this.c > 1',
    /declared as number but/,
  ],
  [
    `pg.customType<{ data: number }>({ dataType: () => 'bigint' })()`,
    'this.c === 1',
    /some drivers give another JavaScript type.*Number\(\)/,
  ],
  [
    `pg.customType<{ data: boolean }>({ dataType: () => 'int8', fromDriver: (v) => v === 1 })()`,
    '!this.c',
    /some drivers/,
  ],
  [`pg.customType<{ data: string }>({ dataType: () => 'inet' })()`, 'this.c.length', /a custom type on inet/],
  [
    `pg.customType<{ data: string }>({ dataType: () => chosen })()`,
    'this.c.length',
    /cannot follow. Describe it with declareCustomType/,
  ],
  ['secret()', "this.c === 'a'", /whose fromDriver .*decodeURIComponent.*only return it or test it for null/],
  ['secret()', 'this.c ? 1 : 0', /whose fromDriver/],
  ['secret()', '({ inside: this.c })', /whose fromDriver/],
  ['secret()', 'this.isLong(this.c)', /whose fromDriver/],
  ['secret()', 'this.whole.length', /whose fromDriver/],
  ['secret()', 'this.other?.c', /whose fromDriver/],
  ['secret()', 'this.other?.whole', /whose fromDriver/],
  ['secret()', 'this.id > 1 ? this.c : null', /whose fromDriver/],
  ['secret()', "this.c + 'a'", /whose fromDriver/],
  [
    `pg.customType<{ data: number; driverData: string }>({ dataType: () => 'real', fromDriver: (v) => parseInt(v) })()`,
    'this.c > 1',
    /whose fromDriver .* fraction/,
  ],
  ['lenient()', 'this.c === null', /Take null and undefined out of its type/],
];

const refused = `${HEAD}
declare const chosen: string;
const secret = pg.customType<{ data: string; driverData: string }>({ dataType: () => 'text', fromDriver: (v) => decodeURIComponent(v) });
const lenient = pg.customType<{ data: string | null; driverData: string }>({ dataType: () => 'text', fromDriver: (v) => decodeURI(v) || null });
${REFUSED.map(
  ([column, body], i) => `
export class M${i} extends Model(pg.pgTable('t', { id: pg.integer().primaryKey(), c: ${column}.notNull() })) {
  @relation(() => M${i}, { on: { id: 'id' } }) accessor other!: M${i} | null;
  @hybrid isLong(text: string) { return text.length > 3; }
  ${column === 'secret()' ? '@hybrid get whole() { return this.c; }' : ''}
  @hybrid get refused${i}() { return ${body}; }
}`,
).join('')}`;

const PACKAGE = {
  'node_modules/columns/package.json': { type: 'module', exports: './index.js' },
  'node_modules/columns/index.js': `
import { customType, integer, pgTable } from 'drizzle-orm/pg-core';
export const cents = customType({ dataType: () => 'numeric(12, 0)', fromDriver: (v) => Number(v) / 100, toDriver: (v) => Math.round(v * 100) });
export const mills = customType({ dataType: () => 'numeric', fromDriver: (v) => Number(v) / 1000 });
export const slug = customType({ dataType: () => 'varchar(40)' });
export const shouted = customType({ dataType: () => 'text', fromDriver: (v) => v.toUpperCase() });
export const counter = customType({ dataType: () => 'bigint' });
export const theirs = pgTable('custom_theirs', { id: integer().primaryKey(), price: cents().notNull(), slug: slug().notNull() });`,
  'node_modules/columns/index.d.ts': `
import type { customType, integer } from 'drizzle-orm/pg-core';
type Custom<Data, Driver> = ReturnType<typeof customType<{ data: Data; driverData: Driver }>>;
export declare const cents: Custom<number, string>, mills: Custom<number, string | number>, counter: Custom<number, number>;
export declare const slug: Custom<string, string>, shouted: Custom<string, unknown>;
declare const id: ReturnType<typeof integer>, price: ReturnType<typeof cents>, name: ReturnType<typeof slug>;
type Required<B extends { notNull(): unknown }> = B & { _: { notNull: true } };
export declare const theirs: import('drizzle-orm/pg-core').PgTableWithColumns<{
  name: 'custom_theirs'; schema: undefined; dialect: 'pg'; isAlias: false;
  columns: import('drizzle-orm${isDrizzle1 ? '/pg-core' : ''}').${isDrizzle1 ? 'PgBuildColumns' : 'BuildColumns'}<'custom_theirs', { id: Required<typeof id>; price: Required<typeof price>; slug: Required<typeof name> }${isDrizzle1 ? '' : ", 'pg'"}>;
}>;`,
  'declarations.ts': `${HEAD}
import { declareCustomType } from 'drizzle-hybrid';
import { cents, counter, mills, shouted, slug } from 'columns';
declareCustomType(cents, { dataType: () => 'numeric', fromDriver: (v: string) => Number(v) / 100, toDriver: (v: number) => Math.round(v * 100) });
declareCustomType(slug, { dataType: () => 'text' });
// These are wrong.
declareCustomType(mills, { dataType: () => 'numeric', fromDriver: (v: string) => Number(v) / 100 });
declareCustomType(shouted, { dataType: () => 'text' });
declareCustomType(counter, { dataType: () => 'integer' });`,
  'packaged.ts': `${HEAD}
import { cents, counter, mills, shouted, theirs } from 'columns';
export { theirs };
export const ours = pg.pgTable('custom_ours', { id: pg.integer().primaryKey(), price: cents('in_cents').notNull() });
export class Ours extends Model(ours) {
  @hybrid get twice() { return this.price * 2; }
  set twice(value: number) { this.price = value / 2; }
}
export class Theirs extends Model(theirs) {
  @hybrid get label() { return this.price > 1 ? this.slug : 'cheap'; }
}
export class Wrong extends Model(pg.pgTable('wrong', { m: mills().notNull(), s: shouted().notNull(), c: counter().notNull() })) {
  @hybrid get mapping() { return this.m + 1; }
  @hybrid get unmapped() { return this.s.length; }
  @hybrid get sqlType() { return this.c + 1; }
}`,
};

const kinds = `${HEAD}
import { definition } from 'drizzle-hybrid';
import type { SQL } from 'drizzle-orm';
import dayjs, { type Dayjs } from 'dayjs';
const type = <T>(name: string, more: { fromDriver?: (value: any) => T; toDriver?: (value: T) => any; codec?: any } = {}) =>
  pg.customType<{ data: T }>({ dataType: () => name, ...more });
const id = type<string>('uuid');
export const things = pg.pgTable('custom_things', {
  id: id().primaryKey(),
  parent: type<string>('text')(),
  kind: type<'big' | 'small'>('varchar(9)')().notNull(),
  tags: type<string>('text')().array().notNull(),
  sizes: type<number[]>('integer[]')().notNull(),
  ratio: type<number>('real')().notNull(),
  done: type<boolean>('BOOLEAN')().notNull(),
  price: type<string>('numeric(8, 2)')().notNull(),
  cost: type<number>('numeric', { fromDriver: parseFloat })().notNull(),
  wei: type<bigint>('numeric(40, 0)', { fromDriver: BigInt, toDriver: String })().notNull(),
  email: type<string>('citext')().notNull(),
  hidden: type<string>('text', { fromDriver: (v) => decodeURI(v), toDriver: (v) => encodeURI(v) })(),
  rate: type<number>('numeric(6, 1)', { fromDriver: (v) => Number(v) / 10, toDriver: (v) => v * 10 })().notNull(),
  total: pg.doublePrecision().notNull(),
  either: type<number>('bigint', { fromDriver: (v) => (typeof v === 'string' ? Number(v) : v) })().notNull(),
  settings: type<{ on: boolean }>('jsonb', { toDriver: JSON.stringify })().notNull(),
  due: type<Dayjs>('timestamptz', { fromDriver: (v) => dayjs(v), toDriver: (v) => v.toISOString() })(),
  day: type<Date>('date', { fromDriver: (v) => new Date(v), toDriver: (v) => v.toISOString() })().notNull(),
  wall: type<Date>('timestamp', { fromDriver: (v) => new Date(v), toDriver: (v) => v.toISOString() })().notNull(),
  ${isDrizzle1 ? `wide: type<number>('bigint', { codec: 'bigint:number' })().notNull(), at: type<Date>('timestamptz', { codec: 'timestamptz', toDriver: (v) => v.toISOString() })().notNull(),` : ''}
});
class Label {
  constructor(readonly text: string) {}
  @hybrid get size() { return this.text.length; }
}
export class Thing extends Model(things) {
  @relation(() => Thing, { on: { parent: 'id' } }) accessor above!: Thing | null;
  @synonym('cost') accessor outlay!: number;
  @composite(Label, { text: 'kind' }) accessor label!: Label;
  @hybrid get isTagged() { return this.tags.includes('a') && this.sizes.length > 1; }
  @hybrid get total() { return this.rate * 2 + this.cost; }
  @hybrid get doubled() { return this.cost * 2; }
  set doubled(value: number) { this.cost = value / 2; this.rate = value; }
  @hybrid get moreWei() { return this.wei * 3n; }
  @hybrid get isAda() { return this.email === 'ada'; }
  @hybrid get orNull() { return this.hidden ?? null; }
  @hybrid get allTags() { return this.tags; }
  @hybrid get sum() { return this.ratio + Number(this.price) + this.outlay + this.either + this.label.size; }
  @hybrid get priceText() { return this.price; }
  @hybrid get isOn() { return this.done && this.settings.on; }
  @hybrid get allSettings() { return this.settings; }
  @hybrid get isDue() { return this.due?.isBefore('2024-01-01T00:00:00Z') ?? false; }
  @hybrid get dueAsItIs() { return this.due; }
  @hybrid get apart() { return this.wall.getTime() - this.day.getTime(); }
  @hybrid get costAbove() { return this.above?.cost ?? 0; }
  ${isDrizzle1 ? '@hybrid get coded() { return this.wide + this.at.getTime(); } @hybrid get when() { return this.at; }' : ''}
}
export class Big extends Thing { @hybrid override get isOn() { return true; } }
export const AnyThing = oneOf(Thing, 'kind', { big: Big, small: Thing });
export const view = pg.pgView('custom_view').as((qb) => qb.select({ id: things.id, cost: things.cost }).from(things));
export class Viewed extends Model(view) { @hybrid get half() { return this.cost / 2; } }
export const generated = pg.pgTable('generated', {
  n: pg.integer().notNull(),
  twice: type<number>('integer', { toDriver: (v) => v * 100 })().generatedAlwaysAs((): SQL => definition(generated, (row: { n: number }) => row.n * 2)),
});
export { dayjs };`;

const project = once(() => compile({ 'refused.ts': refused, 'kinds.ts': kinds, ...PACKAGE }, { allowErrors: true }));

test('what SQL cannot compute with is refused, with its cause and a way out', () => {
  const { diagnostics } = project();
  const names = REFUSED.map((_, i) => `'refused${i}'`);
  assert.deepEqual(
    diagnostics.filter(({ message }) => !names.some((name) => message.includes(name))),
    [],
  );
  REFUSED.forEach(([, body, expected], i) =>
    assert.match(
      diagnostics.find(({ message }) => message.includes(names[i]))?.message ?? `${body} compiles`,
      expected,
    ),
  );
});

test('a definition fails for a column whose toDriver it would skip', async () => {
  const { generated } = await project().load('kinds.ts');
  assert.throws(() => generated.twice.generated.as().queryChunks, /has a toDriver that is not applied/);
});

test('a wrong reading of a custom type fails where the SQL is built', async () => {
  const wrong = expressions((await project().load('packaged.ts')).Wrong);
  assert.throws(() => wrong.mapping, /Wrong.mapping .* 'm' has another fromDriver.*declareCustomType/);
  assert.throws(() => wrong.unmapped, /'s' has a fromDriver/);
  assert.throws(() => wrong.sqlType, /'c' is of the SQL type bigint/);
});

for (const database of (await databases()).filter(({ dialect }) => dialect === 'pg')) {
  const { db, name } = database;
  test(`a package's type is declared once, for our tables and for its own (${name})`, async () => {
    const { Ours, Theirs, ours, theirs } = await project().load('packaged.ts');
    await project().load('declarations.ts');
    await database.create(ours, theirs);
    await db.insert(ours).values({ id: 1, price: 1.25 });
    await db.insert(theirs).values([0.5, 1.5].map((price, id) => ({ id, price, slug: 's' })));
    assert.deepEqual([await verify(db, Ours), await verify(db, Theirs)], [[], []]);
    assert.deepEqual(
      await db
        .update(ours)
        .set(toUpdate(Ours, { twice: 5 }))
        .returning(),
      [{ id: 1, price: 2.5 }],
    );
  });

  test(`PostgreSQL's types, a library's date, and other kinds of member (${name})`, async () => {
    const { things, view, Thing, AnyThing, Viewed, dayjs } = await project().load('kinds.ts');
    // PGlite has no extensions unless it is started with them.
    await database.exec(name === 'pglite' ? 'create domain citext as text' : 'create extension if not exists citext');
    await database.create(things);
    const [a, b] = [1, 2].map((n) => `00000000-0000-4000-8000-00000000000${n}`);
    const [day, at] = [new Date('2024-07-01'), new Date('2024-07-01T10:00:00.123Z')];
    const same = {
      wei: 10n ** 25n + 1n,
      email: 'Ada',
      hidden: 'a b',
      rate: 0.5,
      total: 1.25,
      ratio: 0.1,
      price: '1.5',
      cost: 0.25,
      either: 3,
      day,
      wall: at,
      wide: 5,
      at,
    };
    await db.insert(things).values([
      { ...same, id: a, kind: 'big', tags: ['a'], sizes: [1, 2], done: false, settings: { on: true }, due: dayjs(0) },
      { ...same, id: b, parent: a, kind: 'small', tags: [], sizes: [], done: true, settings: { on: false } },
    ]);
    for (const zone of ['UTC', 'Europe/Paris'])
      assert.deepEqual(await inZone(zone, async () => [await verify(db, Thing), await verify(db, AnyThing)]), [[], []]);
    // The column rounds the rate, and the stored total must follow what it keeps.
    for (const values of [{ rate: 0.123 }, { doubled: 0.777 }, { cost: 3, doubled: 1 }]) {
      await db.update(things).set(toUpdate(Thing, values));
      assert.deepEqual(await verify(db, Thing), []);
    }
    await database.exec('create view custom_view as select id, cost from custom_things');
    assert.deepEqual(await db.select({ half: expressions(Viewed).half }).from(view), [{ half: 0.25 }, { half: 0.25 }]);
  });
}

/** The comparison has no sample for a branded id, and a query leaves out the branch that its argument rules out. */
const UNLIKE = ['models.ts Account.is', 'models.ts Payment.isVoid ='];

test('a declaration is a dependency of models that do not import it', () => {
  const { folder } = project();
  const rootNames = ['packaged.ts', 'declarations.ts', 'refused.ts'].map((name) => join(folder, name));
  const program = ts.createProgram({ rootNames, options: { noLib: true, noResolve: true, types: [] } });
  const found = dependenciesOf(contextOf(ts, program), program.getSourceFile(rootNames[0]));
  assert.deepEqual(
    found.map(({ fileName }) => basename(fileName)),
    ['declarations.ts'],
  );
  assert.notEqual(outlineOf('export {}; declareCustomType(a, b)'), outlineOf('export {}; declareCustomType(a, c)'));
});

const shop = once(() => compileForDialects(customFiles));

for (const dialect of dialects)
  test(`a preview is the query on ${dialect}`, async () => {
    const results = await inZone('UTC', () => comparePreviews(shop()[dialect], dialect, ['models.ts']));
    assert.ok(results.filter(({ query }) => query).length > 30);
    assert.deepEqual(
      results.filter(({ label, same }) => !same && !UNLIKE.includes(label)),
      [],
    );
    // This setter's value chooses what toDriver gives, so its sample does too.
    assert.deepEqual(
      results.flatMap(({ label, gaps }) => gaps.map((gap) => [label, /samples answer it/.test(gap)])),
      [
        ['models.ts Payment.isVoid', true],
        ['models.ts Payment.isVoid =', true],
      ],
    );
  });

test("a preview follows a package's declared type", async () => {
  // The comparison takes the folder of one dialect, inside that of the project.
  const { folder, load } = project();
  const inside = { folder: `${folder}/node_modules`, load: (path) => load(basename(path)) };
  const results = await comparePreviews(inside, 'pg', ['../packaged.ts', '../declarations.ts']);
  const declared = results.filter(({ label }) => !label.includes('Wrong'));
  assert.deepEqual(
    declared.map(({ same, shown }) => same && !!shown),
    [true, true, true],
    JSON.stringify(declared),
  );
});

test.run();
