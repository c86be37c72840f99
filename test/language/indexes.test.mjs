// Exact does not mean slow: by the database's own plan, a comparison on an indexed column searches the index.
import assert from 'node:assert/strict';
import { expressions } from 'drizzle-hybrid';
import { eq, fillPlaceholders, lt, sql } from 'drizzle-orm';
import { test } from 'uvu';
import { databases } from '../support/databases.mjs';
import { idsWhere } from './agreement.mjs';
import { prepare } from './fixtures.mjs';

const [early, late] = [new Date(5000), new Date(8000)];

/** A member, its arguments, and the rows that it finds. It reads the column that its name starts with. */
const members = [
  ['nIsLiteral', undefined, [5]],
  ['nIs', [5], [5]],
  ['nInLiteralRange', undefined, [5, 6, 7]],
  ['nInRange', [5, 8], [5, 6, 7]],
  ['nInRange', [4.5, 7.5], [5, 6, 7]],
  ['nIsListed', undefined, [5, 6]],
  ['maybeNIsLiteral', undefined, [5]],
  ['maybeNIs', [5], [5]],
  ['maybeNIs', [null], [0, 500, 1000, 1500]],
  ['maybeNIsNull', undefined, [0, 500, 1000, 1500]],
  ['maybeNIsBelow', [3], [1, 2]],
  ['sIsLiteral', undefined, [5]],
  ['sIs', ['k0005'], [5]],
  ['sIsListed', undefined, [5, 6]],
  ['maybeSIsLiteral', undefined, [5]],
  ['maybeSIs', ['k0005'], [5]],
  ['maybeSIs', [null], [0, 500, 1000, 1500]],
  ['atIsLiteral', undefined, [5]],
  ['atIs', [early], [5]],
  ['atInLiteralRange', undefined, [5, 6, 7]],
  ['atInRange', [early, late], [5, 6, 7]],
  ['maybeAtIs', [early], [5]],
  ['maybeAtIsBefore', [new Date(3000)], [1, 2]],
];

const textRanges = [
  ['sInLiteralRange', undefined, [5, 6, 7]],
  ['sInRange', ['k0005', 'k0008'], [5, 6, 7]],
];

/** Only an index in the order of code points can answer a range. SQLite's is by default. */
const binaryIndex = {
  pg: 'drop index by_s; create index by_s on language_indexes (s collate "C")',
  mysql:
    'alter table language_indexes modify s varchar(255) collate /*M! utf8mb4_nopad_bin */ /*!80017 utf8mb4_0900_bin */ not null',
};

const planners = {
  pg: {
    explain: 'explain',
    searches: (plan, index) => plan.includes(index) && plan.includes('Index Cond') && !plan.includes('Seq Scan'),
  },
  mysql: {
    explain: 'explain',
    searches: (plan, index) => plan.includes(`"key":"${index}"`) && /"type":"(ref|range)/.test(plan),
  },
  sqlite: {
    explain: 'explain query plan',
    searches: (plan, index) => plan.includes(`USING INDEX ${index} (`) && !plan.includes('SCAN'),
  },
};

for (const database of await databases()) {
  const { explain, searches } = planners[database.dialect];
  let fixture;

  async function planOf(filter, values) {
    const { sql: text, params } = database.render(database.db.select().from(fixture.samples).where(filter));
    const filled = fillPlaceholders(params, values ?? {});
    return JSON.stringify(await database.rows(`${explain} ${text}`, filled));
  }

  async function assertSearches(column, filter, ids, values) {
    const plan = await planOf(filter, values);
    assert.ok(searches(plan, `by_${column}`), `${database.render(filter).sql}\n${plan}`);
    assert.deepEqual(await idsWhere(database, fixture.samples, filter, values), ids);
  }

  const testMember = ([name, args, ids]) =>
    test(`${name}(${args?.map((value) => JSON.stringify(value)) ?? ''}) on ${database.name}`, async () => {
      const [row, [column]] = [expressions(fixture.Indexed), /^(maybe[A-Z])?[a-z]*/.exec(name)];
      await assertSearches(column, args ? row[name](...args) : row[name], ids);
      if (args)
        await assertSearches(column, row[name](...args.map((_, index) => sql.placeholder(`${index}`))), ids, {
          ...args,
        });
    });

  test(`a filter that no index can answer is seen as such on ${database.name}`, async () => {
    fixture = await prepare(database, 'special/indexes.ts');
    await database.exec(`analyze ${database.dialect === 'mysql' ? 'table ' : ''}language_indexes`);
    assert.equal(searches(await planOf(sql`${fixture.samples.n} * 2 = 10`), 'by_n'), false);
  });

  members.forEach(testMember);

  test(`operators on a hybrid that is a column, on ${database.name}`, async () => {
    const row = expressions(fixture.Indexed);
    for (const filter of [row.sameN.eq(5), eq(row.sameN, 5), row.sameN.in([5])]) await assertSearches('n', filter, [5]);
    await assertSearches('n', row.sameN.eq(sql.placeholder('n')), [5], { n: 5 });
    for (const filter of [row.sameN.lt(1.5), lt(row.sameN, 2)]) await assertSearches('n', filter, [0, 1]);
    await assertSearches('maybeS', row.sameS.eq('k0005'), [5]);
    await assertSearches('maybeS', row.sameS.in(['k0005', 'k0006']), [5, 6]);
    await assertSearches('s', row.plainS.between('k0005', 'k0006'), [5, 6]);
    await assertSearches('at', row.sameAt.between(early, late), [5, 6, 7, 8]);
  });

  test(`a binary index on ${database.name}`, async () => {
    if (database.dialect !== 'sqlite') await database.exec(binaryIndex[database.dialect]);
    await assertSearches('s', expressions(fixture.Indexed).sIsLiteral, [5]);
  });

  textRanges.forEach(testMember);
}

test.run();
