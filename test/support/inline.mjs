import { is, Table } from 'drizzle-orm';
import { suite } from 'uvu';
import { compileForDialects } from './compile.mjs';
import { databases } from './databases.mjs';
import { queries } from './scenarios.mjs';
import { once } from './session.mjs';

const opened = await databases();

/**
 * Like `scenario`, for models that are wrong on purpose or serve one test file. `source` is models.ts, or files that
 * include it, or a function from the dialect to those. Each test gets what it exports, with its tables empty. `settings` are those of `compile`.
 */
export function inline(name, source, settings) {
  const own = suite(name);
  const compiled = once(() =>
    compileForDialects(typeof source === 'string' ? { 'models.ts': source } : source, settings),
  );
  const test = (title, run, only = () => true) => {
    for (const database of opened.filter(only)) {
      own(`${title} (${database.name})`, async () => {
        const models = await compiled()[database.dialect].load('models.ts');
        await database.create(...Object.values(models).filter((value) => is(value, Table)));
        await run({ ...models, ...queries(database), database, db: database.db, dialect: database.dialect });
      });
    }
  };
  test.instances = (title, run) => own(title, async () => run(await compiled().pg.load('models.ts')));
  test.run = own.run;
  return test;
}
