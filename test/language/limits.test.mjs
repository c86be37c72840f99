// Past the limits on size and depth, a hybrid is refused with a message, at compile time and at run time.
import assert from 'node:assert/strict';
import { expressions } from 'drizzle-hybrid';
import { test } from 'uvu';
import { compileForDialects } from '../support/compile.mjs';
import { databases } from '../support/databases.mjs';
import { once } from '../support/session.mjs';
import { assertMemberAgrees } from './agreement.mjs';
import { sources } from './fixtures.mjs';

const lines = (count, write) => Array.from({ length: count }, (_, index) => write(index + 1, index)).join('\n');
const model = (members) => `import { hybrid, Model } from 'drizzle-hybrid';
import { sql } from 'drizzle-orm';
import { samples } from './schema.js';
export class Large extends Model(samples) { @hybrid get a0() { return this.x; } @hybrid get b0() { return this.x; }\n${members} }`;

const stacked = (count) =>
  model(lines(count - 1, (n, before) => `@hybrid get a${n}() { return this.a${before} + 1; }`));
const nested = (count) =>
  model(`@hybrid get value() { let v = this.x; ${lines(count, () => 'v = v + this.b;')} return v; }`);

const programs = once(() =>
  compileForDialects(
    {
      'schema.ts': sources['schema.ts'],
      'stacked.ts': stacked(100),
      'too-stacked.ts': stacked(101),
      'nested.ts': nested(100),
      'too-nested.ts': nested(400),
      'too-many.ts': model(`@hybrid get value() { const f0 = (v: number) => v * 2;
        ${lines(30, (n, before) => `const f${n} = (v: number) => f${before}(v) + f${before}(v + 1);`)} return f30(this.x); }`),
      'doubled-text.ts': model(`@hybrid get value() { let v = this.s; ${lines(40, () => 'v = v + v;')} return v; }`),
      // Each is small, but every one needs both of those before it.
      'too-long.ts': model(
        lines(
          40,
          (n, m) =>
            `@hybrid get a${n}() { return this.a${m} + this.b${m}; } @hybrid get b${n}() { return this.a${m} - this.b${m}; }`,
        ),
      ),
      'hand-stacked.ts': model(
        lines(
          100,
          (n, m) => `@hybrid.expression((t) => sql\`\${t.a${m}} + 1\`) get a${n}(): number { return this.a${m} + 1; }`,
        ),
      ),
    },
    { allowErrors: true },
  ),
);

const errorsIn = (dialect, file) => programs()[dialect].diagnostics.filter((diagnostic) => diagnostic.file === file);
const large = async (dialect, file) => (await programs()[dialect].load(file)).Large;

for (const dialect of ['pg', 'mysql', 'sqlite']) {
  for (const [file, message] of [
    ['too-stacked.ts', /'a100' stacks more than 100 hybrids/],
    ['too-nested.ts', /'value' nests more than 400 operations/],
    ['too-many.ts', /'value' .*more than 20,?000 operations/],
  ]) {
    test(`${file} is a compile error on ${dialect}`, () => {
      const errors = errorsIn(dialect, file);
      assert.deepEqual(
        errors.map(({ code }) => code),
        [990022],
      );
      assert.match(errors[0].message, message);
    });
  }

  test(`SQL past the limits is refused when it is built, on ${dialect}`, async () => {
    const [long, deep] = [await large(dialect, 'too-long.ts'), await large(dialect, 'hand-stacked.ts')];
    assert.throws(() => expressions(long).a40, /longer than 1000000 characters/);
    assert.throws(() => expressions(deep).a100, /Large.a100 stacks more than 100 hybrids/);
  });
}

for (const database of await databases()) {
  const { dialect } = database;

  test(`within the limits it runs, on ${database.name}`, async () => {
    const fixture = await programs()[dialect].load('schema.ts');
    await database.create(fixture.samples);
    await database.db.insert(fixture.samples).values(fixture.rows);
    await assertMemberAgrees(database, fixture, await large(dialect, 'stacked.ts'), 'a99');
    await assertMemberAgrees(database, fixture, await large(dialect, 'nested.ts'), 'value');
  });

  test(`a local that doubles 40 times is written once each time, on ${database.name}`, async () => {
    assert.ok(database.render(expressions(await large(dialect, 'doubled-text.ts')).value).sql.length < 20_000);
  });
}

test.run();
