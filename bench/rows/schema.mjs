// The editor on a large schema: a query through `models()`, against one through Drizzle's own relational API.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { writeFiles } from '../../test/support/files.mjs';
import { compare, elapsed, time } from '../support/measure.mjs';
import { scaled } from '../support/options.mjs';
import { createProject } from '../support/project.mjs';
import { startServer } from '../support/tsserver.mjs';

const TABLES = scaled(300);

/** The tables form a ring, in which each has a parent and children. */
function tableSource(n) {
  const [parent, child] = [(n + TABLES - 1) % TABLES, (n + 1) % TABLES];
  return `export const t${n} = pgTable('t_${n}', {
  id: integer().primaryKey(), parentId: integer(), name: text().notNull(), note: text(), amount: integer().notNull(),
  count${n}: integer(), createdAt: timestamp().notNull(), closedAt: timestamp(),
});
export const r${n} = relations(t${n}, ({ one, many }) => ({
  parent: one(t${parent}, { fields: [t${n}.parentId], references: [t${parent}.id] }),
  children: many(t${child}),
}));`;
}

const SCHEMA = `import { relations } from 'drizzle-orm';
import { integer, pgTable, text, timestamp } from 'drizzle-orm/pg-core';
${Array.from({ length: TABLES }, (_, n) => tableSource(n)).join('\n')}`;

const SIDES = {
  ours: (test) => `import { inline, models } from 'drizzle-hybrid';
import * as schema from './schema.js';
const model = models(schema);
export const found = inline(model.t1, (row) => row.children.some((child) => ${test}));`,
  plain: (test) => `import type { PgDatabase } from 'drizzle-orm/pg-core';
import type * as schema from './schema.js';
declare const db: PgDatabase<never, typeof schema>;
export const found = (await db.query.t1.findMany({ with: { children: true } })).filter((row) => row.children.some((child) => ${test}));`,
};

async function openEditor(side) {
  const folder = createProject(0, { plugin: side === 'ours' });
  const file = join(folder, 'src/query.ts');
  writeFiles(folder, { 'src/schema.ts': SCHEMA, 'src/query.ts': SIDES[side]('true') });
  const { ask, stop } = startServer(folder);
  async function edit(test) {
    await ask('updateOpen', { openFiles: [{ file, fileContent: SIDES[side](test) }] });
    return (await ask('semanticDiagnosticsSync', { file })).map(({ code }) => code);
  }
  return { edit, stop };
}

export default async function* () {
  const editors = [await openEditor('ours'), await openEditor('plain')];
  try {
    const codes = (test) => Promise.all(editors.map(({ edit }) => edit(test)));
    assert.deepEqual(await codes('child.count1 === 0'), [[2551, 990004], [2551]]);
    let edits = 0;
    const typing =
      ({ edit }) =>
      async () =>
        assert.deepEqual(await edit(`child.amount > ${++edits}`), []);
    const sides = { ours: typing(editors[0]), plain: typing(editors[1]) };
    const { ours, plain } = await time(sides, { rounds: 5, warmUp: 1, clock: elapsed });
    yield compare(
      `Diagnostics after an edit, models() of ${TABLES} tables`,
      "Drizzle's db.query, no plugin",
      ours,
      plain,
    );
  } finally {
    for (const { stop } of editors) stop();
  }
}
