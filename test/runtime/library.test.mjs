// Models that come from a published package, of which the compiler sees only the declarations.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { eq } from 'drizzle-orm';
import { expressions, hydrate, toUpdate } from 'drizzle-hybrid';
import { test } from 'uvu';
import { compile, compileForDialects } from '../support/compile.mjs';
import { databases } from '../support/databases.mjs';
import { queries } from '../support/scenarios.mjs';
import { once } from '../support/session.mjs';

const library = (dialect) => `
import { composite, hybrid, Model, type ModelWith, synonym } from 'drizzle-hybrid';
import { ${dialect === 'mysql' ? 'int as integer' : 'integer'}, ${dialect}Table as table, text } from 'drizzle-orm/${dialect}-core';

export const people = table('library_people', {
  id: integer().primaryKey(),
  first: text().notNull(),
  last: text().notNull(),
  x: integer().notNull(),
  y: integer().notNull(),
});

export class Point {
  constructor(public x: number, public y: number) {}
  @hybrid get ratio() { return this.x / this.y; }
}

export abstract class Person extends Model(people) {
  @synonym('last') accessor surname!: string;
  @composite(Point, { x: 'x', y: 'y' }) accessor home!: Point;

  @hybrid get name() { return this.first; }
  set name(value) { this.first = value; }

  @hybrid get greeting() { return \`Hello, \${this.name}\`; }
  @hybrid get weight() { return this.x; }
  @hybrid get odd() { return this.weight % 2 === 1; }
  get plain() { return this.first; }
}

export function Shouting<B extends ModelWith<{ first: string }>>(Base: B) {
  class Shouting extends Base {
    @hybrid get shout() { return \`\${this.first}!\`; }
  }
  return Shouting;
}`;

const application = `
import { composite, hybrid } from 'drizzle-hybrid';
import { Person, Point, Shouting } from 'people';
export { people } from 'people';

export class Employee extends Shouting(class extends Person {}) {
  @composite(Point, { x: 'y', y: 'x' }) accessor mirror!: Point;

  @hybrid override get name() { return \`\${super.name} \${this.surname}\`; }
  override set name(value) { super.name = value.trim(); }

  /** The library's SQL for \`odd\` was made for a whole number. */
  @hybrid override get weight() { return this.x + 0.5 * (this.y - 2); }

  @hybrid get badge() { return \`\${this.shout} \${this.greeting}\`; }
  @hybrid get steep() { return this.home.ratio < this.mirror.ratio; }
}`;

const published = once(() =>
  compileForDialects((dialect) => ({ 'index.ts': library(dialect) }), { options: { declaration: true } }),
);

const installed = (dialect, edit = (text) => text) => ({
  'node_modules/people/package.json': { name: 'people', type: 'module', exports: './index.js' },
  'node_modules/people/index.js': edit(published()[dialect].output('index.js')),
  'node_modules/people/index.d.ts': published()[dialect].output('index.d.ts'),
});

const compiled = once(() => compileForDialects((dialect) => ({ ...installed(dialect), 'app.ts': application })));

for (const database of await databases()) {
  test(`extends a library's class, mixin and value class (${database.name})`, async () => {
    const { people, Employee } = await compiled()[database.dialect].load('app.ts');
    const { db } = database;
    const { valuesOf, instancesOf, idsWhere } = queries(database);
    const employee = expressions(Employee);
    await database.create(people);
    await db.insert(people).values([
      { id: 1, first: 'Ada', last: 'King', x: 1, y: 2 },
      { id: 2, first: 'Alan', last: 'Turing', x: 5, y: 3 },
    ]);
    await db
      .update(people)
      .set(toUpdate(Employee, { name: ' Al ' }))
      .where(eq(people.id, 2));
    const instances = await instancesOf(Employee, people);
    for (const [name, values] of Object.entries({
      badge: ['Ada! Hello, Ada King', 'Al! Hello, Al Turing'],
      steep: [true, false],
      odd: [true, false],
    })) {
      assert.deepEqual(
        instances.map((one) => one[name]),
        values,
        name,
      );
      assert.deepEqual(await valuesOf(people, employee[name]), values, name);
    }
    assert.deepEqual(await idsWhere(people, employee.mirror.ratio.eq(0.6)), [2]);
  });
}

test("a library's plain getter is refused by name, at compile time or when the SQL is built", async () => {
  const source = `import { hybrid } from 'drizzle-hybrid';
    import { Person } from 'people';
    export class Wrong extends Person { @hybrid get echo() { return this.plain; } }`;
  const { diagnostics, load } = compile({ ...installed('pg'), 'app.ts': source }, { allowErrors: true });
  if (diagnostics.length > 0) return assert.match(diagnostics[0].message, /'plain'/);
  const { Wrong } = await load('app.ts');
  assert.throws(() => expressions(Wrong).echo, /Person\.plain[^]*@hybrid/);
});

test('a library in a format that this runtime cannot read says so', async () => {
  const newer = (text) => text.replace(/format: \d+/g, 'format: 999');
  const { load } = compile({ ...installed('pg', newer), 'app.ts': `export * from 'people';` });
  await assert.rejects(load('app.ts'), /format 999[^]*Upgrade drizzle-hybrid/);
});

test('a CommonJS library works with the ES module runtime', async () => {
  const [database] = await databases();
  const { folder } = compile({ 'index.cts': library(database.dialect) });
  const { people, Person, Point } = createRequire(import.meta.url)(join(folder, 'index.cjs'));
  await database.exec(`drop table if exists library_people;
    create table library_people (id integer, first text, last text, x integer, y integer);
    insert into library_people values (1, 'Ada', 'King', 1, 2)`);
  const { valuesOf, idsWhere, rowsOf } = queries(database);
  await database.db.update(people).set(toUpdate(Person, { name: 'Augusta' }));
  assert.deepEqual(await valuesOf(people, expressions(Person).greeting), ['Hello, Augusta']);
  assert.deepEqual(await idsWhere(people, expressions(Person).home.eq(new Point(1, 2))), [1]);
  const [one] = hydrate(Person, await rowsOf(people));
  one.home.x = 4;
  assert.deepEqual(toUpdate(one), { x: 4 });
});

test.run();
