// The table of docs/language.md is true: each example agrees with its getter or is refused, and no function lacks one.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { test } from 'uvu';
import { compileForDialects, dialects } from '../support/compile.mjs';
import { databases } from '../support/databases.mjs';
import { once } from '../support/session.mjs';
import { assertMemberAgrees } from './agreement.mjs';
import { sources } from './fixtures.mjs';

const { functions } = createRequire(import.meta.url)('../../dist/transformer/lower/functions/index.js');

const page = readFileSync(new URL('../../docs/language.md', import.meta.url), 'utf8');
const [, , ...rows] = page
  .split(/^## /m)
  .find((section) => section.startsWith('What compiles'))
  .match(/^\|.*/gm);

const examples = rows.flatMap((row) => {
  const [, , cell, ...answers] = row.split(/(?<!\\)\|/).map((text) => text.trim().replaceAll('\\|', '|'));
  const compiles = Object.fromEntries(
    dialects.map((dialect, index) => [dialect, { yes: true, no: false }[answers[index]]]),
  );
  const spans = [...cell.matchAll(/`` (.+?) ``|`(.+?)`/g)];
  assert.ok(spans.length > 0 && !Object.values(compiles).includes(undefined), `Cannot read the row: ${row}`);
  return spans.map(([, long, short]) => ({ code: long ?? short, compiles }));
});

/** Example `n` is on line `n + 2`, in the file for its answer. */
function source(dialect, answer) {
  const members = examples.map(({ code, compiles }, index) =>
    compiles[dialect] === answer
      ? `@hybrid get example${index}() { ${code.endsWith(';') || code.endsWith('}') ? code : `return ${code};`} }`
      : '',
  );
  const head = `import { hybrid } from 'drizzle-hybrid'; import { Order } from './orders.js';
    declare const console: { log(value: unknown): void }; const SIZES = new Set(['S']); const RANKS = new Map([['S', 1]]); enum Level { High = 7 }
    export class Examples extends Order {`;
  return [head.replaceAll('\n', ''), ...members, '}'].join('\n');
}

const compileAll = (answer) =>
  compileForDialects((dialect) => ({ 'orders.ts': sources['orders.ts'], 'examples.ts': source(dialect, answer) }), {
    allowErrors: !answer,
    // The function table is watched while these compile.
    cache: !answer,
    plugin: { ignore: ['ascii-case-mapping'] },
  });

/** The examples that compile, and the entries of the function table that they went through. */
const accepted = once(() => {
  const [original, used] = [{ ...functions }, new Set()];
  for (const [name, rule] of Object.entries(original)) functions[name] = (call) => used.add(name) && rule(call);
  try {
    return { programs: compileAll(true), used };
  } finally {
    Object.assign(functions, original);
  }
});

test('every function that compiles has an example', () => {
  assert.deepEqual(
    Object.keys(functions).filter((name) => !accepted().used.has(name)),
    [],
  );
});

test('what the table says no to is refused', () => {
  const programs = compileAll(false);
  for (const dialect of dialects) {
    const refused = programs[dialect].diagnostics.map(({ line, code }) => [examples[line - 2].code, code > 990000]);
    assert.deepEqual(
      refused,
      examples.filter(({ compiles }) => !compiles[dialect]).map(({ code }) => [code, true]),
    );
  }
});

for (const database of await databases()) {
  test(`what the table says yes to agrees with its getter on ${database.name}`, async () => {
    const { load } = accepted().programs[database.dialect];
    const [fixture, { Examples }] = [await load('orders.ts'), await load('examples.ts')];
    await database.create(fixture.samples);
    await database.db.insert(fixture.samples).values(fixture.rows);
    for (const [index, { code, compiles }] of examples.entries()) {
      if (!compiles[database.dialect]) continue;
      await assertMemberAgrees(database, fixture, Examples, `example${index}`).catch((error) =>
        assert.fail(`${code}\n${error.message}`),
      );
    }
  });
}

test.run();
