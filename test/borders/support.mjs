// What the tests of this folder share.
import { is, Table } from 'drizzle-orm';
import { suite } from 'uvu';
import { compileForDialects } from '../support/compile.mjs';
import { databases } from '../support/databases.mjs';
import { queries } from '../support/scenarios.mjs';
import { once } from '../support/session.mjs';

const opened = await databases();

/** Runs `work`, and gives the warnings that the compiler prints meanwhile. */
function warningsOf(work) {
  const { write } = process.stderr;
  const found = [];
  process.stderr.write = (text) => {
    const [, dialect, code, message] = /(\w+)\/models\.ts\(\d+,\d+\): warning TS(\d+): (.*)/.exec(text) ?? [];
    return dialect ? found.push({ dialect, code: Number(code), message }) > 0 : write.call(process.stderr, text);
  };
  try {
    work();
  } finally {
    process.stderr.write = write;
  }
  return found;
}

/**
 * Like `inline` of support/, for a source that differs by dialect and has warnings. It gets Drizzle's builders as `c`.
 * Each test also gets `warned(code)`, the messages with that code.
 */
export function withWarnings(name, sourceFor) {
  const own = suite(name);
  const compiled = once(() => {
    let results;
    const files = (dialect) => ({
      'models.ts': `import * as c from 'drizzle-orm/${dialect}-core';\n${sourceFor(dialect)}`,
    });
    const warnings = warningsOf(() => (results = compileForDialects(files)));
    return { results, warnings };
  });
  const test = (title, run, only = () => true) => {
    for (const database of opened.filter(only)) {
      own(`${title} (${database.name})`, async () => {
        const { db, dialect } = database;
        const { results, warnings } = compiled();
        const models = await results[dialect].load('models.ts');
        await database.create(...Object.values(models).filter((value) => is(value, Table)));
        const warned = (code) =>
          warnings.filter((one) => one.dialect === dialect && one.code === code).map(({ message }) => message);
        await run({ ...models, ...queries(database), database, db, dialect, warned });
      });
    }
  };
  test.run = own.run;
  return test;
}

/** The first name in quotes of each message. */
export const namesIn = (messages) => messages.map((message) => /'(.*?)'/.exec(message)[1]);
