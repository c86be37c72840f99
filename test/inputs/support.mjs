// A table with an index on each column, and the checks that the tests of inputs share.
import assert from 'node:assert/strict';
import { fillPlaceholders, not } from 'drizzle-orm';

export const TABLE = (name) => `
import { boolean, double, index, integer, table, text, timestamp } from '#kit';
import { Model, hybrid, inline } from 'drizzle-hybrid';

export const docs = table('${name}', {
  id: integer().primaryKey(),
  owner: integer().notNull(),
  team: text().notNull(),
  size: integer(),
  price: double().notNull(),
  open: boolean().notNull(),
  at: timestamp().notNull(),
}, (t) => [index('${name}_owner').on(t.owner), index('${name}_team').on(t.team), index('${name}_at').on(t.at)]);

type Row = typeof docs.$inferSelect;

/** The same function as SQL on the plain table, as SQL on the class, and as itself. */
const all = <T>(plain: unknown, ofClass: unknown, run: (row: Doc) => T) => ({ filters: [plain, ofClass], run });
`;

/** Source that gives a function of the row `d` in each of those forms. */
export const each = (body) => `all(inline(docs, (d) => ${body}), inline(Doc, (d) => ${body}), (d) => ${body})`;

const rowAt = (id) => ({
  id,
  owner: id % 200,
  team: `${id % 2 ? 't' : 'T'}${id % 150}`,
  size: id % 5 ? id % 7 : null,
  price: id / 4,
  open: id % 3 === 0,
  at: new Date(1e12 + id * 1000),
});

const PLANS = {
  pg: ['explain', (plan) => /Index Cond/.test(plan) && !/Seq Scan/.test(plan)],
  mysql: [
    'explain',
    (plan, table) => new RegExp(`"table":"${table}",[^}]*"type":"(ref|range|index_merge|eq_ref|const)"`).test(plan),
  ],
  sqlite: ['explain query plan', (plan, table) => plan.includes(`SEARCH ${table}`) && !plan.includes(`SCAN ${table}`)],
};

/** Fills the table, and gives the checks. */
export async function seeded({ db, database, dialect, docs, Doc, instancesOf }, name, count = 60) {
  for (let from = 0; from < count; from += 500)
    await db.insert(docs).values(Array.from({ length: Math.min(500, count - from) }, (_, i) => rowAt(from + i)));
  if (count > 500) await database.exec(`analyze ${dialect === 'mysql' ? 'table ' : ''}${name}`);
  const rows = await instancesOf(Doc, docs);
  const textOf = (filter) => database.render(filter).sql;
  const ids = async (filter, values) =>
    (await db.select({ id: docs.id }).from(docs).where(filter).orderBy(docs.id).prepare().execute(values)).map(
      ({ id }) => id,
    );

  /** The SQL gives what `run` does: selected, and if it is a test, as a filter and negated. */
  async function agrees({ filters, run }, values) {
    const expected = rows.map((row) => run(row) ?? null);
    for (const value of filters) {
      const about = `${run}\n${textOf(value).slice(0, 2000)}`;
      const selected = await db.select({ value }).from(docs).orderBy(docs.id).prepare().execute(values);
      assert.deepEqual(
        selected.map((row) => row.value),
        expected,
        about,
      );
      if (!expected.every((one) => typeof one === 'boolean')) continue;
      for (const [filter, wanted] of [
        [value, true],
        [not(value), false],
      ])
        assert.deepEqual(
          await ids(filter, values),
          rows.filter((_, i) => expected[i] === wanted).map(({ id }) => id),
          about,
        );
    }
  }

  async function isSearched(filter, values = {}) {
    const [explain, searches] = PLANS[dialect];
    const { sql, params } = database.render(db.select().from(docs).where(filter));
    const plan = JSON.stringify(await database.rows(`${explain} ${sql}`, fillPlaceholders(params, values)));
    return [searches(plan, name), `${sql.slice(0, 2000)}\n${plan.slice(0, 2000)}`];
  }

  /** The same, and the database searches an index for it. */
  async function searches(test, values) {
    for (const filter of test.filters) assert.ok(...(await isSearched(filter, values)));
    await agrees(test, values);
  }

  return { rows, ids, textOf, agrees, searches, isSearched };
}

/** A call of a method, in the form that `agrees` takes. `args` are for SQL, if they differ from the instance's. */
export const calling = (row, name, given, args = given) => ({
  filters: [row[name](...args)],
  run: Object.assign((one) => one[name](...given), { toString: () => name }),
});
