import assert from 'node:assert/strict';
import { verifySchema } from 'drizzle-hybrid/testing';
import { compileForDialects } from '../support/compile.mjs';
import { databases } from '../support/databases.mjs';
import { readFiles } from '../support/files.mjs';
import { once } from '../support/session.mjs';

export const opened = await databases();
const isMysql8 = opened.some(({ name }) => name === 'mysql');

/** MariaDB has no indexes on expressions. */
export const expressionIndexes = (dialect) => (dialect === 'mysql' ? [] : ['next', 'login']);

/** `shop.ts` is the schema as it was migrated, and `changed.ts` the same after every getter has changed. */
export const compiled = once(() =>
  compileForDialects(
    (dialect) => {
      const files = readFiles('fixtures/inspection', /\.(ts|mjs)$/);
      const shop = files['shop.ts'].replace(
        'definition(Line, name)',
        isMysql8 && dialect === 'mysql' ? "definition(Line, name, { server: 'mysql' })" : '$&',
      );
      return {
        ...files,
        'shop.ts': shop,
        'changed.ts': shop.replaceAll('10', '3'),
        'plain-changed.ts': files['plain.ts'].replaceAll('10', '3'),
        'dialect.ts': `
          export const expressionIndexes: ('next' | 'login')[] = ${JSON.stringify(expressionIndexes(dialect))};
          export const stored = ${dialect === 'pg' ? '[]' : "[{ mode: 'stored' }]"} as const;`,
      };
    },
    { plugin: { ignore: ['ascii-case-mapping'] } },
  ),
);

export const summary = (problems) => problems.map(({ kind, name }) => `${kind}: ${name}`);

/** Runs every repair, after which nothing may be left. */
export async function repair({ db, exec }, problems, ...models) {
  for (const statement of problems.flatMap(({ repair }) => repair)) await exec(statement);
  assert.deepEqual(await verifySchema(db, ...models), []);
}

/** Expects just these problems, and that their repairs end them. Gives the problems. */
export async function findAndRepair(database, models, expected) {
  const problems = await verifySchema(database.db, ...models);
  assert.deepEqual(summary(problems), expected);
  await repair(database, problems, ...models);
  return problems;
}
