// docs/diagnostics.md has an entry for each diagnostic. Its wrong example gives that diagnostic, and its right one none.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import { compile } from '../support/compile.mjs';
import { readFiles } from '../support/files.mjs';
import { root } from '../support/paths.mjs';
import { catalogue } from './catalogue.mjs';

const page = readFileSync(join(root, 'docs/diagnostics.md'), 'utf8').replaceAll('\r\n', '\n');
const ENTRY = /^### TS(\d+) (\S+)\n[^]*?```ts\n\/\/ Wrong(.*)\n([^]*?)\/\/ Right(.*)\n([^]*?)```/gm;

const IMPORTS = `
import { Model, composite, expressions, hybrid, optional, relation, synonym, toUpdate } from 'drizzle-hybrid';
import { eq, ilike, sql } from 'drizzle-orm';
import { QueryBuilder } from 'drizzle-orm/pg-core';
import { Amount, Line } from './shared.js';
import { lines, orders, posts, ratings } from './tables.js';
const db = new QueryBuilder();
`;

/** The table of the example of an import cycle, in a file of its own that imports the example. */
const tilesFor = (path) => `import { definition } from 'drizzle-hybrid';
import type { SQL } from 'drizzle-orm';
import { integer, pgTable } from 'drizzle-orm/pg-core';
import { Tile } from './${path.replace(/ts$/, 'js')}';
export const tiles = pgTable('tiles', { side: integer().notNull(), area: integer().generatedAlwaysAs((): SQL => definition(Tile, 'area')) });`;

const example = (path, remark, code) => ({
  path,
  options: /\{.*\}/.exec(remark)?.[0].replace('{ "strictNullChecks": true }', '{}') ?? '{}',
  source:
    IMPORTS +
    (code.includes('tiles') ? `import { tiles } from './tiles.${path.replace(/ts$/, 'js')}';\n` : '') +
    (/^(class|const|import|export) /.test(code) ? code : `class Order extends Model(orders) {\n${code}}`),
});

const entries = [...page.matchAll(ENTRY)].map(([, code, name, wrongRemark, wrong, rightRemark, right]) => ({
  code: Number(code),
  name,
  wrong: example(`${name}.wrong.ts`, wrongRemark, wrong),
  right: example(`${name}.right.ts`, rightRemark, right),
}));

/** One program for each set of options. Warnings are read from where the compiler prints them. */
function diagnose(examples) {
  const shared = readFiles('fixtures/diagnostics', /^\w+\.ts$/);
  const { write } = process.stderr;
  const found = [];
  process.stderr.write = (text) => {
    const [, file, code, message] = /([\w.-]+)\(\d+,\d+\): warning TS(\d+): (.*)/.exec(text);
    return found.push({ file, code: Number(code), message });
  };
  try {
    for (const options of new Set(examples.map((item) => item.options))) {
      const files = examples
        .filter((item) => item.options === options)
        .flatMap(({ path, source }) => [
          [path, source],
          ...(source.includes('tiles') ? [[`tiles.${path}`, tilesFor(path)]] : []),
        ]);
      const settings = { options: JSON.parse(options), allowErrors: true };
      const { diagnostics } = compile({ ...shared, ...Object.fromEntries(files) }, settings);
      found.push(...diagnostics.filter(({ category }) => category === 'error'));
    }
  } finally {
    process.stderr.write = write;
  }
  return found;
}

const found = diagnose(entries.flatMap(({ wrong, right }) => [wrong, right]));
const inFile = ({ path }) => found.filter(({ file }) => file === path);

test('the page has each entry of the catalogue, in order', () => {
  assert.deepEqual(
    entries.map(({ name, code }) => [name, code]),
    Object.entries(catalogue).map(([name, { code }]) => [name, code]),
  );
});

for (const { name, code, wrong, right } of entries) {
  test(name, () => {
    // No source is known to cause an internal error. Its fixture brings one about.
    const expected = name === 'internal-error' ? [] : [code];
    assert.deepEqual([...new Set(inFile(wrong).map((item) => item.code))], expected, JSON.stringify(inFile(wrong)));
    assert.deepEqual(inFile(right), []);
  });
}

test.run();
