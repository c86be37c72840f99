// What the tools make of an application with no classes: scan, explain, the preview behind hover, and a host.
import assert from 'node:assert/strict';
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import drizzleHybrid from 'drizzle-hybrid/esbuild';
import { build } from 'esbuild';
import { test } from 'uvu';
import { comparePreviews } from '../preview/compare.mjs';
import { attempt } from '../support/command.mjs';
import { compileForDialects, writeProject } from '../support/compile.mjs';
import { readFiles } from '../support/files.mjs';
import { root } from '../support/paths.mjs';
import { PLAIN } from './schema.mjs';

const MORE = `
import { missing } from 'not-installed';
import type { Invoice } from './rules.js';
import type { customers } from './schema.js';

type Customer = typeof customers.$inferSelect;

export const broken: number = 'text';
export const lucky = (invoice: Invoice) => invoice.cents > Math.random();
export const foreign = (invoice: Invoice): boolean => missing(invoice.cents);
export const owes = (customer: Customer & { invoices: Invoice[] }) => customer.invoices.some((i) => !i.paidAt);
export const unrelated = (customer: Customer & { orders: Invoice[] }) => customer.orders.length;
export const mail = async (customer: Customer) => customer.name;
export const ofNoTable = (options: { id: number; invoiceId: number; depth: number }) => options.depth;
export const ofManyTables = (options: { id: number }) => options.id;

export class Wrapper {
  constructor(private readonly data: Invoice, private readonly rate: number) {}
  get taxed() { return this.data.cents * this.rate; }
  get isDear() { return this.taxed > 100; }
}

export class Copy {
  id!: number; name!: string; referrerId!: number | null;
  get isReferred() { return this.referrerId !== null; }
}
`;

function project(compiler, files = PLAIN) {
  const manifest = { type: 'module', imports: { '#kit': './kit.js' } };
  const { folder } = writeProject({ ...files, 'kit.ts': readFiles('fixtures/kit')['pg.ts'], 'package.json': manifest });
  symlinkSync(join(root, 'node_modules', compiler), join(folder, 'node_modules/typescript'), 'junction');
  const run = (...args) => attempt(process.execPath, [join(root, 'dist/cli/main.js'), ...args], { cwd: folder });
  return { folder, run };
}

for (const compiler of ['typescript', 'typescript-7']) {
  test(`scan lists the functions of rows, past type errors and missing packages, on ${compiler}`, () => {
    const { status, stdout } = project(compiler, { ...PLAIN, 'more.ts': MORE }).run('scan', '--json', '--sql');
    assert.equal(status, 0);
    const { functions, ...counts } = JSON.parse(stdout);
    const of = (file) => functions.filter((one) => one.file === file);
    assert.deepEqual(
      of('more.ts').map(({ name, table, cause }) => [name, table, cause?.name]),
      [
        ['lucky', 'invoices', 'randomness'],
        ['foreign', 'invoices', 'unknown-call'],
        ['owes', 'customers', undefined],
        ['unrelated', 'customers', 'not-a-column'],
        ['Wrapper.taxed', 'invoices', undefined],
        ['Wrapper.isDear', 'invoices', undefined],
        ['Copy.isReferred', 'customers', undefined],
      ],
    );
    assert.deepEqual(
      of('rules.ts').map(({ name, compiles }) => compiles && name),
      'isLate isOverdue owed label canEdit isLarge isSane summary withoutNote wouldBeLate'.split(' '),
    );
    assert.deepEqual([counts.found - counts.compiling, counts.leftOut], [4, 1]);
    const sqlOf = (name) => functions.find((one) => one.name === name).sql.replace(/\s+/g, ' ');
    assert.match(sqlOf('owes'), /exists \( ?select 1 from "plain_invoices" .*"customer_id" = .*"paid_at" is null/);
    assert.match(sqlOf('Wrapper.isDear'), /"cents".* \* :rate/);
    assert.deepEqual(
      functions.filter(({ sql }) => sql?.includes('No SQL to show')),
      [],
    );
  });
}

test('explain shows the functions that inline and definition are given', () => {
  const { status, stdout } = project('typescript-7').run('explain', 'invoices.definition');
  assert.equal(status, 0);
  assert.match(stdout, /^-- invoices.definition \(PostgreSQL, schema.ts:\d+\)\n.*"cents".* \* 2/);
  assert.match(stdout, /'n''a'/);
});

test('the preview of a table, an alias, a view and models() is the query', async () => {
  const { sqlite } = compileForDialects(PLAIN, { options: { declaration: true }, dialects: ['sqlite'] });
  const results = await comparePreviews(sqlite, 'sqlite', ['shown.ts']);
  assert.deepEqual(
    results.map(({ label, same, query }) => same && !!query && label.split(' ')[1]),
    ['ofTable', 'ofAlias', 'ofView', 'ofRelations'],
    JSON.stringify(results, null, 1),
  );
  const inClasses = await comparePreviews(sqlite, 'sqlite', ['models.ts']);
  assert.deepEqual(
    inClasses.map(({ label, same, query }) => same && !!query && label.split(' ')[1]),
    ['Line.shout', 'Bill.last'],
    JSON.stringify(inClasses, null, 1),
  );
});

test('a host compiles a file whose only use of us is definition or verify', async () => {
  const check = `import { verify as agree } from 'drizzle-hybrid/testing';
    import { isLate } from './rules.js';
    import { invoices } from './schema.js';
    export const check = (db: never) => agree(db, invoices, { functions: { isLate } });`;
  const { folder } = project('typescript-7', {
    'rules.ts': PLAIN['rules.ts'],
    'schema.ts': PLAIN['schema.ts'],
    'check.ts': check,
  });
  const outfile = join(folder, 'out.js');
  const settings = { bundle: true, format: 'esm', packages: 'external', plugins: [drizzleHybrid()] };
  await build({ ...settings, entryPoints: [join(folder, 'check.ts')], outfile, absWorkingDir: folder });
  const text = readFileSync(outfile, 'utf8');
  assert.match(text, /definition\(t, \{\s+format: \d+,\s+name: "isSane\(\)"/);
  assert.match(text, /isLate: \{[^]*call: isLate/);
});

test.run();
