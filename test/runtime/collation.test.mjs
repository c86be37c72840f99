import assert from 'node:assert/strict';
import { and, eq, gt, gte, ilike, like, lt, lte, or } from 'drizzle-orm';
import { expressions } from 'drizzle-hybrid';
import { inline } from '../support/inline.mjs';
import { on } from '../support/scenarios.mjs';

const COLUMNS = {
  pg: `rank: rank().notNull(), amount: core.numeric().notNull(), big: core.bigint({ mode: 'bigint' }).notNull()`,
  mysql: `rank: core.mysqlEnum(RANKS).notNull(), amount: core.decimal().notNull(), big: core.bigint({ mode: 'bigint' }).notNull()`,
  sqlite: `rank: core.text({ enum: RANKS }).notNull(), amount: text().notNull(), big: core.blob({ mode: 'bigint' }).notNull()`,
};

const test = inline('collation', (dialect) => ({
  'models.ts': `
import { Model, hybrid } from 'drizzle-hybrid';
import { sql } from 'drizzle-orm';
import * as core from 'drizzle-orm/${dialect}-core';
import { integer, table, text } from '#kit';

const RANKS = ['low', 'mid', 'high'] as const;
${dialect === 'pg' ? `const rank = core.pgEnum('collation_rank', RANKS);` : ''}
export const people = table('collation_people', {
  id: integer().primaryKey(), first: text().notNull(), last: text().notNull(), ${COLUMNS[dialect]},
});
export class Person extends Model(people) {
  @hybrid get surname() { return this.last; }
  @hybrid get fullName() { return this.first + ' ' + this.last; }
  @hybrid get sortName() { return this.last.replaceAll('-', ' ') + ', ' + this.first + ' · é'; }
  @hybrid get level() { return this.rank; }
  @hybrid get sum() { return this.amount; }
  @hybrid get size() { return this.big; }
  @hybrid.expression((t) => sql\`trim(\${t.last})\`) get trimmed() { return this.last.trim(); }
}`,
}));

const NAMES = ['Al Abel', 'Jo de Wit', 'Émile Moss', 'Bo Zorn', 'Al Örn', 'Al Örn'];

async function fill({ db, people, Person }) {
  const rows = NAMES.map((name, i) => ({
    id: i + 1,
    first: name.split(' ')[0],
    last: name.slice(name.indexOf(' ') + 1),
    rank: ['high', 'low', 'mid'][i % 3],
    amount: String(8 + i),
    big: BigInt(8 + i),
  }));
  await db.insert(people).values(rows);
  return expressions(Person);
}

test('a filter and a sort on one hybrid agree, so paging loses no row', async (context) => {
  const { db, people, idsWhere } = context;
  const person = await fill(context);
  const hybrids = ['surname', 'fullName', 'sortName', 'level', 'sum', 'size', 'trimmed'].map((name) => [
    name,
    person[name],
  ]);
  const collated = ['surname', 'fullName', 'sortName', 'trimmed'].map((name) => [
    `${name}.collated()`,
    person[name].collated(),
  ]);
  for (const [name, value] of [...hybrids, ...collated]) {
    const sorted = await db.select({ id: people.id, value }).from(people).orderBy(value, people.id);
    const idsOf = (rows) => rows.map(({ id }) => id).sort();
    for (const [at, row] of sorted.entries()) {
      const [after, before] = [idsOf(sorted.slice(at + 1)), idsOf(sorted.slice(0, at))];
      const [later, earlier] = [gt(people.id, row.id), lt(people.id, row.id)];
      const filters = [
        [or(gt(value, row.value), and(eq(value, row.value), later)), after],
        [and(gte(value, row.value), or(gt(value, row.value), later)), after],
        [and(lte(value, row.value), or(lt(value, row.value), earlier)), before],
        [or(value.gt(row.value), and(value.eq(row.value), later)), after],
        [and(value.gte(row.value), or(value.gt(row.value), later)), after],
        [and(value.lte(row.value), or(value.lt(row.value), earlier)), before],
      ];
      for (const [i, [filter, expected]] of filters.entries())
        assert.deepEqual(await idsWhere(people, filter), expected, `${name}, filter ${i}, from ${row.value}`);
    }
  }
});

test(
  "a hybrid that returns a column pages in the column's collation",
  async (context) => {
    const { db, people, idsWhere } = context;
    const { surname } = await fill(context);
    for (const filter of [gt(surname, 'de Wit'), surname.gt('de Wit')]) {
      const rows = await db.select({ surname }).from(people).where(filter).orderBy(surname);
      assert.deepEqual(
        rows.map((row) => row.surname),
        ['Moss', 'Örn', 'Örn', 'Zorn'],
      );
    }
    assert.deepEqual(await idsWhere(people, surname.eq('moss')), []);
  },
  ({ name }) => ['mariadb', 'mysql', 'postgres-icu'].includes(name),
);

test('collated() finds and sorts what the columns would', async (context) => {
  const { people, dialect, idsWhere, idsBy } = context;
  const { fullName, sortName } = await fill(context);
  const search = dialect === 'pg' ? ilike : like;
  for (const [pattern, column] of [
    ['%zorn%', people.last],
    ['%émil%', people.first],
    ['%örn%', people.last],
  ]) {
    const expected = await idsWhere(people, search(column, pattern));
    for (const value of [fullName, sortName])
      assert.deepEqual(await idsWhere(people, search(value.collated(), pattern)), expected, pattern);
  }
  assert.deepEqual(await idsWhere(people, search(fullName.collated(), '%zorn%')), [4]);
  assert.deepEqual(await idsBy(people, sortName.collated()), await idsBy(people, people.last));
});

test(
  "collated() compares by the database's rule, and the hybrid itself exactly",
  async (context) => {
    const { people, idsWhere } = context;
    const { fullName } = await fill(context);
    assert.deepEqual(await idsWhere(people, fullName.collated().eq('émile moss')), [3]);
    assert.deepEqual(await idsWhere(people, fullName.eq('émile moss')), []);
  },
  on('mysql'),
);

test.instances('only a string has a collation', ({ Person }) => {
  assert.throws(() => expressions(Person).size.collated(), /Person\.size is no string/);
});

test.run();
