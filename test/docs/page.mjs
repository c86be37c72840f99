// A page of the manual as a program: its `ts` blocks in order, what they should print, and the SQL that stands under them.
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import ts from 'typescript';
import { root } from '../support/paths.mjs';

export const read = (page) => readFileSync(join(root, page), 'utf8').replaceAll('\r\n', '\n');

export const manual = readdirSync(join(root, 'docs'), { recursive: true })
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name.split(sep).join('/')}`);

const BLOCK = /^```(\w+)\n(.*?)^```$/gms;

export const blocksOf = (page) => [...read(page).matchAll(BLOCK)].map(([, language, code]) => ({ language, code }));

/** The values in the comments that start with an arrow. One may go on in comments that are indented. */
export const resultsOf = (page) =>
  [...read(page).matchAll(/^\/\/ → (.*(?:\n\/\/ {3}.*)*)/gm)].map(([, value]) =>
    new Function(`return ${value.replace(/^\/\//gm, '')}`)(),
  );

/** Creates each table before the first query after its declaration, which the pages leave to a migration. */
function withTables(source) {
  const file = ts.createSourceFile('main.ts', source, ts.ScriptTarget.Latest);
  const pending = [];
  return file.statements
    .map((statement) => {
      const text = statement.getText(file);
      const table = /^(?:export )?const (\w+) = pgTable\(/.exec(text)?.[1];
      if (table) pending.push(table);
      const isQuery = /\bawait\b/.test(text) && !ts.isFunctionDeclaration(statement);
      return isQuery && pending.length > 0 ? `await harness.create(${pending.splice(0).join(', ')});\n${text}` : text;
    })
    .join('\n');
}

const DB = `
import type { PGlite } from '@electric-sql/pglite';
import type { PgliteDatabase } from 'drizzle-orm/pglite';
export const { db, harness } = Reflect.get(globalThis, 'example') as {
  db: PgliteDatabase & { $client: PGlite };
  harness: { create(...tables: object[]): Promise<void>; showSql(): void };
};
`;

/** A block that starts with `// name.ts` is that file. The others are main.ts, in order. */
export function programOf(page) {
  const files = {};
  for (const { language, code } of blocksOf(page)) {
    const name = /^\/\/ (\w+\.ts)\n/.exec(code)?.[1] ?? 'main.ts';
    if (language === 'ts') files[name] = (files[name] ?? '') + code;
    if (language === 'sql') files[name] += 'harness.showSql();\n';
  }
  if (!files['main.ts'].includes("'./db.js'")) return files;
  return { ...files, 'db.ts': DB, 'main.ts': `import { harness } from './db.js';\n${withTables(files['main.ts'])}` };
}

const WIDTH = 110;

/** A query as a page shows it: a line for each clause, folded where it is long, and then its parameters. */
export function layOut({ query, params }) {
  const lines = [''];
  let depth = 0;
  for (const word of query.match(/(?:'[^']*'|[^\s'])+/g)) {
    const startsClause =
      query.length > WIDTH && depth === 0 && /^(from|inner|left|where|group|order|set|values|returning)$/.test(word);
    if (startsClause) lines.push(word);
    else if (lines.at(-1).length + word.length > WIDTH) lines.push(`  ${word}`);
    else lines.push(`${lines.pop()} ${word}`);
    for (const [bracket] of word.replace(/'[^']*'/g, '').matchAll(/[()]/g)) depth += bracket === '(' ? 1 : -1;
  }
  const shown = params.map((value, i) => `$${i + 1} = ${typeof value === 'string' ? `'${value}'` : value}`);
  return [...lines, ...(shown.length > 0 ? [`-- ${shown.join(', ')}`] : []), ''].join('\n').trimStart();
}

export function rewriteSql(page, queries) {
  const left = [...queries];
  const text = read(page).replace(BLOCK, (block, language) =>
    language === 'sql' ? `\`\`\`sql\n${left.shift()}\`\`\`` : block,
  );
  writeFileSync(join(root, page), text);
}
