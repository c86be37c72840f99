// The examples of each page are one program. It must compile, and its queries must run.
import { readFileSync, readdirSync, existsSync } from 'node:fs';
import { execFileSync } from 'node:child_process';
import { dirname, join } from 'node:path';
import { getTableName, is, Table } from 'drizzle-orm';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile } from '../support/compile.mjs';
import { databases } from '../support/databases.mjs';
import { root } from '../support/paths.mjs';

const read = (page) => readFileSync(join(root, page), 'utf8');
const blocks = (page, language) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\`$`, 'gms'))].map(([, code]) => code);

/** A block that starts with `// name.ts` is that file. The others are main.ts, in order. */
function programOf(page) {
  const files = {};
  for (const code of blocks(page, 'ts')) {
    const name = /^\/\/ (\w+\.ts)\n/.exec(code)?.[1] ?? 'main.ts';
    files[name] = (files[name] ?? '') + code;
  }
  return files;
}

const DB = `
import type { PgliteDatabase } from 'drizzle-orm/pglite';
export const { db, create } = Reflect.get(globalThis, 'example') as { db: PgliteDatabase; create(table: object): Promise<void> };
`;

/** Creates each table before the first query after its declaration, which the pages leave to a migration. */
function withTables(source) {
  const created = new Set();
  const lines = source.split('\n').map((line, i, all) => {
    if (!/^\S.*await /.test(line) && !/^(await |console\.log\($|const \w+ = hydrate\($)/.test(line)) return line;
    const declared = [
      ...all
        .slice(0, i)
        .join('\n')
        .matchAll(/^const (\w+) = pgTable\(/gm),
    ].map(([, name]) => name);
    const fresh = declared.filter((name) => !created.has(name) && created.add(name));
    return fresh.map((name) => `await create(${name}); `).join('') + line;
  });
  return `import { create } from './db.js';\n${lines.join('\n')}`;
}

const pages = { readme: 'README.md', start: 'docs/getting-started.md', api: 'docs/api.md', recipes: 'docs/recipes.md' };
const files = Object.entries(pages).flatMap(([folder, page]) => {
  const program = programOf(page);
  if (folder !== 'start') Object.assign(program, { 'db.ts': DB, 'main.ts': withTables(program['main.ts']) });
  return Object.entries(program).map(([name, source]) => [`${folder}/${name}`, source]);
});
const compiled = compile(Object.fromEntries(files), { options: { types: ['node'] } });
const postgres = (await databases()).find(({ dialect }) => dialect === 'pg');

/** A row for each table that an example reads the first row of. */
const SEEDS = { api: { intervals: { start: 5, end: 10, label: 'morning' }, slides: { id: 1 } } };

async function run(folder) {
  const printed = [];
  const { log } = console;
  const create = async (table) => {
    assert.ok(is(table, Table));
    await postgres.create(table);
    const seed = SEEDS[folder]?.[getTableName(table)];
    if (seed) await globalThis.example.db.insert(table).values(seed);
  };
  // A new Drizzle each time: it remembers column names by table name, and the pages reuse those.
  globalThis.example = { db: await postgres.connect({}), create };
  console.log = (...values) => printed.push(values);
  try {
    return { exported: await compiled.load(`${folder}/main.ts`), printed };
  } finally {
    console.log = log;
    delete globalThis.example;
  }
}

test('the examples compile without a warning', () => {
  assert.equal(compiled.diagnostics, []);
});

test('the getting-started program prints what its page shows', () => {
  const output = execFileSync(process.execPath, [join(compiled.folder, 'start/main.js')], { encoding: 'utf8' });
  assert.is(output, blocks(pages.start, 'text')[0]);
});

if (postgres) {
  test('the SQL in the README is what its queries send', async () => {
    const { long, stretch } = (await run('readme')).exported;
    const shown = [...read(pages.readme).matchAll(/^\/\/ … (.*)$/gm)].map(([, sql]) => sql);
    assert.equal(
      [long, stretch].map((query, i) => query.toSQL().sql.slice(-shown[i].length)),
      shown,
    );
  });

  test('the examples of the API page run', async () => {
    assert.equal((await run('api')).printed, [[5, 'Untitled']]);
  });

  test('the recipes print what their page shows', async () => {
    const shown = [...read(pages.recipes).matchAll(/^\/\/ → (.*)$/gm)].map(([, value]) => [
      new Function(`return ${value}`)(),
    ]);
    assert.equal(shown.length, read(pages.recipes).match(/^## /gm).length + 1);
    assert.equal((await run('recipes')).printed, shown);
  });
}

test('every link between the pages leads somewhere', () => {
  const all = ['README.md', ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`)];
  const anchors = (page) =>
    [...read(page).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = all.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]*))?\)/g)].flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return existsSync(join(root, target)) && (!anchor || anchors(target).includes(anchor))
        ? []
        : [`${page}: ${link}`];
    }),
  );
  assert.equal(broken, []);
  assert.equal(
    all.slice(1).filter((page) => !read('README.md').includes(`(${page})`)),
    [],
  );
});

test.run();
