// SQL grows in proportion to the source.
import assert from 'node:assert/strict';
import { expressions } from 'drizzle-hybrid';
import { sql } from 'drizzle-orm';
import { test } from 'uvu';
import { compileForDialects } from '../support/compile.mjs';
import { databases } from '../support/databases.mjs';
import { once } from '../support/session.mjs';
import { assertMemberAgrees } from './agreement.mjs';
import { bounded } from './bounded.mjs';
import { sources } from './fixtures.mjs';

/** For each column, steps that use the value before them, `$`. Most need it several times in SQL. */
const steps = {
  x: [
    ...[
      '$ + 1',
      '$ * 0.25 + $',
      '$ / this.b',
      '3 / ($ + 0.25) || 1',
      '$ % 7.3',
      'this.id % ($ + 0.25) || 1',
      'Math.round($) + 0.5',
    ],
    ...['Math.trunc($) - 0.5', 'Math.sqrt(Math.abs($))', 'Math.max($, this.y ?? 0)', 'Math.sign($) ** 2', '$ || 1'],
    ...['$ && this.b', 'Number(Number.isInteger($))', '($ | 0) ^ 5', '$ << 1', '[1, 2].includes($) ? 2 : 3'],
  ],
  n: ['$ ?? this.n', '$ ?? $', '$ === this.n ? 1 : null', '$! > 0 ? null : 1'],
  s: [
    ...[
      '$ + "a"',
      '$.slice(-5)',
      '$.slice(this.b, -1) + "ab"',
      '$.substring(this.b, 9)',
      '$.trim()',
      '$.padStart(7, "xy")',
    ],
    ...[
      '$.replace("a", "b")',
      '$.replaceAll("a", "b")',
      '$.split("a")[0]',
      '$.toUpperCase()',
      '$ || "a"',
      '$.at(-1) ?? "b"',
    ],
    ...['$.endsWith("a") ? "b" : "a"', '"abc".slice($.length % 3)', '[$, "a"].filter(Boolean).join(" ")'],
  ],
  big: ['$ + 1n', '($ % 1000n) * 3n - $ / 7n', '$ > 5n ? $ - 1n : -$'],
  flag: ['!$', '$ && this.b > 0', '$ === this.maybe'],
  at: [
    'new Date($.getTime() + 1)',
    'new Date($.getUTCFullYear())',
    '$ > this.at ? this.at : new Date(0)',
    'new Date($.toISOString().length)',
  ],
};
const chains = Object.entries(steps).flatMap(([column, list]) => list.map((step) => ({ column, step })));

const range = (length, write) => Array.from({ length }, (_, index) => write(index)).join('\n');
const header = `import { hybrid, Model } from 'drizzle-hybrid';\nimport { samples } from './schema.js';\n`;
const model = (name, body) => `export class ${name} extends Model(samples) {\n${body}\n}\n`;

const stacked = (name, { column, step }, length) =>
  model(
    name,
    `@hybrid get h0() { return this.${column}; }\n` +
      range(length, (index) => `@hybrid get h${index + 1}() { return ${step.replaceAll('$', `this.h${index}`)}; }`),
  );

const locals = (name, { column, step }, length) =>
  model(
    name,
    `@hybrid get value() { const v0 = this.${column};
      ${range(length, (index) => `const v${index + 1} = ${step.replaceAll('$', `v${index}`)};`)} return v${length}; }`,
  );

/** Each step of these nests two shared values, and MySQL 8 takes 63 levels of selects. */
const TOO_DEEP_FOR_MYSQL = ['3 / ($ + 0.25) || 1', 'this.id % ($ + 0.25) || 1'];

/** MariaDB computes the operand of each nullif twice. */
function nestedNullifs(text) {
  const open = [0];
  let most = 0;
  for (const [token] of text.matchAll(/(nullif)?\(|\)/g)) {
    if (token === ')') open.pop();
    else open.push(open.at(-1) + (token === '(' ? 0 : 1));
    most = Math.max(most, open.at(-1));
  }
  return most;
}

const programs = once(() =>
  compileForDialects(
    {
      'schema.ts': sources['schema.ts'],
      'chains.ts':
        header +
        chains
          .map((chain, index) => stacked(`Stacked${index}`, chain, 20) + locals(`Locals${index}`, chain, 20))
          .join(''),
    },
    { plugin: { ignore: ['ascii-case-mapping'] } },
  ),
);

for (const database of await databases()) {
  const program = () => programs()[database.dialect];
  const filled = once(async () => {
    const { samples, rows } = await program().load('schema.ts');
    await database.create(samples);
    await database.db.insert(samples).values(rows.slice(0, 12));
    return samples;
  });

  for (const [index, { step }] of chains.entries()) {
    test(`a chain of 20 times ${step} on ${database.name}`, async () => {
      const { [`Stacked${index}`]: Stacked, [`Locals${index}`]: Locals } = await program().load('chains.ts');
      const length = (expression) => database.render(expression).sql.length;
      const [ten, twenty] = [10, 20].map((count) => length(expressions(Stacked)[`h${count}`]));
      // Twice the length, and the fixed cost of sharing, which a short chain may not need yet.
      assert.ok(twenty <= 2.5 * ten + 200, `The SQL grows from ${ten} to ${twenty} characters.`);
      assert.ok(length(expressions(Locals).value) <= 2 * twenty, 'Locals take more than twice the SQL of hybrids.');
      const samples = await filled();
      await bounded(database, async () => {
        // A planner can undo the sharing, so a short chain goes first.
        if (database.dialect === 'pg') {
          const plan = (name) =>
            database.rows(sql`explain verbose select ${expressions(Stacked)[name]} from ${samples}`);
          const [six, nine] = [JSON.stringify(await plan('h6')).length, JSON.stringify(await plan('h9')).length];
          assert.ok(nine < 5 * six, `The plan grows from ${six} to ${nine} characters.`);
        }
        // Checked on the text, because MariaDB cannot be interrupted while it works through nested ones.
        if (database.dialect === 'mysql') {
          for (const value of [expressions(Stacked).h20, expressions(Locals).value])
            assert.ok(nestedNullifs(database.render(value).sql) <= 3);
        }
        for (const [Class, name] of [
          [Stacked, 'h20'],
          [Locals, 'value'],
        ]) {
          const agrees = assertMemberAgrees(database, { samples }, Class, name);
          if (database.name === 'mysql' && TOO_DEEP_FOR_MYSQL.includes(step))
            await assert.rejects(agrees, /Too high level of nesting/);
          else await agrees;
        }
        if (database.name === 'mysql') await assertMemberAgrees(database, { samples }, Stacked, 'h10');
      });
    });
  }
}

test.run();
