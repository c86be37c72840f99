// The examples of each page are one program. It must compile, print what the page shows, and send the SQL that it shows.
import { execFileSync } from 'node:child_process';
import { basename, join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile } from '../support/compile.mjs';
import { databases } from '../support/databases.mjs';
import { inZone } from '../support/zone.mjs';
import { blocksOf, layOut, manual, programOf, resultsOf, rewriteSql } from './page.mjs';

const START = 'docs/getting-started.md';
const guides = manual.filter((page) => page.startsWith('docs/guides/'));
const onPostgres = ['README.md', 'docs/api.md', 'docs/recipes.md', ...guides];

const folderOf = (page) => basename(page, '.md');
const files = [START, ...onPostgres].flatMap((page) =>
  Object.entries(programOf(page)).map(([name, source]) => [`${folderOf(page)}/${name}`, source]),
);
const compiled = compile(Object.fromEntries(files), { options: { types: ['node'] } });
const postgres = (await databases()).find(({ name }) => name === 'pglite');
const shownIn = (page, wanted) => blocksOf(page).flatMap(({ language, code }) => (language === wanted ? [code] : []));

async function run(page) {
  const [printed, sent] = [[], []];
  const { log } = console;
  let last;
  globalThis.example = {
    // A new Drizzle each time: it remembers column names by table name, and the pages reuse those.
    db: await postgres.connect({ logger: { logQuery: (query, params) => (last = { query, params }) } }),
    harness: { create: postgres.create, showSql: () => sent.push(layOut(last)) },
  };
  console.log = (value) => printed.push(value);
  try {
    await inZone('UTC', () => compiled.load(`${folderOf(page)}/main.ts`));
    return { printed, sent };
  } finally {
    console.log = log;
    delete globalThis.example;
  }
}

test('the examples compile without a warning', () => {
  assert.equal(compiled.diagnostics, []);
});

test('the getting-started program prints what its page shows', () => {
  const main = join(compiled.folder, folderOf(START), 'main.js');
  assert.is(execFileSync(process.execPath, [main], { encoding: 'utf8' }), shownIn(START, 'text')[0]);
});

test('each guide shows SQL and results', () => {
  const isBare = (page) => shownIn(page, 'sql').length === 0 || resultsOf(page).length === 0;
  assert.equal(guides.filter(isBare), []);
});

for (const page of postgres ? onPostgres : []) {
  test(`${page} shows what its examples print and send`, async () => {
    const { printed, sent } = await run(page);
    if (process.env.UPDATE) rewriteSql(page, sent);
    assert.equal(printed, resultsOf(page));
    assert.equal(sent, shownIn(page, 'sql'));
  });
}

test.run();
