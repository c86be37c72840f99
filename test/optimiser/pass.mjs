// Runs getters on awkward rows, and looks at the SQL that a pass has made of them.
import assert from 'node:assert/strict';
import { sql } from 'drizzle-orm';
import { expressions } from 'drizzle-hybrid';
import { assertMemberAgrees } from '../language/agreement.mjs';
import { inline } from '../support/inline.mjs';

const HEAD = `import { Model, hybrid, relation } from 'drizzle-hybrid';
import * as fns from 'date-fns';
import { double, integer, json, table, text, timestamp } from '#kit';
import { micro } from './micro.js';
export const samples = table('optimiser', {
  id: integer().primaryKey(), parentId: integer(), n: integer().notNull(), x: double().notNull(), s: text().notNull(), t: text(),
  at: timestamp().notNull(), until: timestamp(), a: micro().notNull(), b: micro().notNull(), doc: json<{ tags: string[]; n?: number }>().notNull(),
});
const DAY = 86_400_000;
`;

const MICRO = {
  pg: "import { timestamp } from 'drizzle-orm/pg-core'; export const micro = () => timestamp({ withTimezone: true });",
  mysql: "import { datetime } from 'drizzle-orm/mysql-core'; export const micro = () => datetime({ fsp: 6 });",
  sqlite:
    "import { integer } from 'drizzle-orm/sqlite-core'; export const micro = () => integer({ mode: 'timestamp_ms' });",
};

const DAY = 86_400_000;
const NEW_YEAR = Date.UTC(2024, 0, 1);
const TIMES = [-2 * DAY, -DAY - 1, -DAY, -1, 0, 1, DAY - 1, DAY, DAY + 1, 2 * DAY, 366 * DAY - 1, 366 * DAY].map(
  (ms) => NEW_YEAR + ms,
);
const TEXTS = ['a%b_c', 'A%b', 'a', 'ab', 'a😀', 'a!x', 'a\\b', '', 'a,b,c,d', 'é,', ',a', 'a\tb', 'b', 'a '];

const rows = [...TIMES, Date.UTC(9999, 11, 31), Date.now() - 3_600_000].map((time, i) => ({
  id: i + 1,
  parentId: [null, 1, 1, 2, 1, 99][i % 6],
  n: [0, 1, -1, 2147483647, 5][i % 5],
  x: [0.1, 0.2, 0.3][i % 3],
  s: TEXTS[i],
  t: i % 4 ? TEXTS[(i * 3) % TEXTS.length] : null,
  at: new Date(time),
  until: i % 3 ? new Date(TIMES[(i * 5) % TIMES.length]) : null,
  a: new Date(NEW_YEAR + (i % 3)),
  b: new Date(NEW_YEAR + (i % 2)),
  doc: { tags: TEXTS.slice(i, i + 2), ...(i % 4 && { n: i }) },
}));

const nested = (all) =>
  all.map((row) => ({
    ...row,
    parent: all.find(({ id }) => id === row.parentId) ?? null,
    items: all.filter(({ parentId }) => parentId === row.id),
    top: all.filter(({ parentId }) => parentId === row.id),
  }));

const MICROSECONDS = {
  pg: (count) => sql`${count} * interval '1 microsecond'`,
  mysql: (count) => sql`interval ${count} microsecond`,
};

/** Quotes, the table's name, and what only MySQL 8 reads around a table. */
const LEFT_OUT = /["`]optimiser["`]\.|["`]|\/\*!80000 (\(select \* from|_t\)) \*\/ /g;

/**
 * `cases` has `[code, check, args]` for each getter, or method of `k` if there are `args`. `check` gets its SQL, without
 * quotes and table names, and the dialect.
 */
export function passTest(name, cases, members = '') {
  const written = cases.map(([code, , args], i) =>
    args ? `@hybrid m${i}(k: ${typeof args[0]}) { return ${code}; }` : `@hybrid get m${i}() { return ${code}; }`,
  );
  const source = `${HEAD}
    export class Sample extends Model(samples) {
      @relation(() => Sample, { on: { parentId: 'id' } }) accessor parent!: Sample | null;
      @relation(() => Sample, { on: { id: 'parentId' }, orderBy: { n: 'desc', id: 'desc' } }) accessor items!: Sample[];
      ${members}
      ${written.join('\n')}
    }`;
  const test = inline(name, (dialect) => ({ 'micro.ts': MICRO[dialect], 'models.ts': source }));
  test('each getter agrees, in the SQL that is meant', async ({ db, database, dialect, samples, Sample }) => {
    for (const row of rows) await db.insert(samples).values(row);
    const plus = (column, count) => sql`${column} + ${MICROSECONDS[dialect](sql.raw(count))}`;
    if (MICROSECONDS[dialect])
      await db
        .update(samples)
        .set({ a: plus(samples.a, '(id * 370 % 1000)'), b: plus(samples.b, '(id * 590 % 1000)') });
    for (const [i, [code, check, args]] of cases.entries()) {
      for (const arg of args ?? [undefined])
        await assertMemberAgrees(database, { samples, nested }, Sample, `m${i}`, args && [arg]).catch((error) =>
          assert.fail(`${code}\n${error.message}`),
        );
      const member = expressions(Sample)[`m${i}`];
      const text = database.render(args ? member(args[0]) : member).sql.replace(LEFT_OUT, '');
      assert.ok(check(text, dialect), `${code}\n${text}`);
    }
  });
  return test;
}

/** Whether a column is compared as it is stored, and used in no other way. */
export const isBare = (column) => (text) => {
  const uses = text.match(new RegExp(`(?<![.\\w])${column}\\b(?! time zone)[^]{0,4}`, 'g')) ?? [];
  return uses.length > 0 && uses.every((use) => new RegExp(`^${column} (<|>|=|is)`).test(use));
};

export const ORDERS = ['<', '<=', '>', '>='];
