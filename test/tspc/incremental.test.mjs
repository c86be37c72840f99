import assert from 'node:assert/strict';
import { test } from 'uvu';
import { application } from '../support/packed.mjs';
import {
  answer,
  constants,
  invalidAt,
  invalidModels,
  main,
  models,
  printed,
  project,
  schema,
  tsconfig,
} from './project.mjs';

test('--incremental keeps reporting an error until it is fixed', () => {
  const app = project({ incremental: true }, { 'src/models.ts': invalidModels });
  for (const round of ['first', 'unchanged']) {
    const { status, stdout } = app.attempt('tspc');
    assert.notEqual(status, 0, round);
    assert.match(stdout, invalidAt);
  }
  app.write({ 'src/models.ts': models });
  app.run('tspc');
  assert.deepEqual(printed(app), answer);
});

test('--incremental follows a changed body, constant and table in other files', () => {
  const wide = `import { expressions, hybrid } from 'drizzle-hybrid';
import { drizzle } from 'drizzle-orm/libsql';
import { Interval } from './models.js';
import { intervals } from './schema.js';

class Wide extends Interval {
  @hybrid get twice() { return this.length * 2; }
  @hybrid get next() { return (this.start ?? 100) + 1; }
}
const db = drizzle(':memory:');
await db.$client.executeMultiple('create table intervals (start, "end"); insert into intervals values (5, 10), (null, 0)');
const { twice, size, next } = expressions(Wide);
console.log(JSON.stringify(await db.select({ twice, size, next }).from(intervals)));
`;
  const app = project({ incremental: true }, { 'src/wide.ts': wide });
  const rebuilt = (files) => {
    app.write(files);
    app.attempt('tspc');
    return printed(app, 'dist/wide.js');
  };
  assert.deepEqual(rebuilt({})[0], { twice: 10, size: 'short', next: 6 });
  assert.equal(rebuilt({ 'src/models.ts': models.replace('this.end - this.start', '$& + 1') })[0].twice, 12);
  assert.equal(rebuilt({ 'src/constants.ts': constants.replace('LONG = 10', 'LONG = 2') })[0].size, 'long');
  assert.equal(
    rebuilt({ 'src/schema.ts': schema.replace('start: integer().notNull()', 'start: integer()') })[1].next,
    101,
  );
});

test('-b builds referenced projects, and fails on an error in one', () => {
  const app = application({
    'lib/tsconfig.json': tsconfig({ composite: true }),
    'lib/src/schema.ts': schema,
    'lib/src/constants.ts': constants,
    'lib/src/models.ts': models,
    'tsconfig.json': tsconfig({}, { references: [{ path: 'lib' }] }),
    'src/main.ts': main.replaceAll(`'./`, `'../lib/dist/`),
  });
  app.run('tspc', '-b');
  assert.deepEqual(printed(app), answer);

  app.write({ 'lib/src/models.ts': invalidModels });
  const { status, stdout } = app.attempt('tspc', '-b');
  assert.notEqual(status, 0);
  assert.match(stdout, invalidAt);
});

test.run();
