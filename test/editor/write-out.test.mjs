// The SQL that the editor gives, by the refactoring and in hovers, is run on the databases against the getters.
import assert from 'node:assert/strict';
import { expressions, hydrate } from 'drizzle-hybrid';
import { not, sql } from 'drizzle-orm';
import { test } from 'uvu';
import { compileForDialects, dialects } from '../support/compile.mjs';
import { databases } from '../support/databases.mjs';
import { readFiles } from '../support/files.mjs';
import { project, versions } from './project.mjs';
import { startServer } from './tsserver.mjs';

const source = readFiles('fixtures/editor/write-out')['model.ts'];
const kits = readFiles('fixtures/kit');
const members = [...source.slice(source.indexOf('class Item')).matchAll(/@hybrid\s+(?:get )?(\w+)/g)].map(
  ([, name]) => name,
);
const positionOf = (name) => source.search(new RegExp(`(?<=@hybrid\\s+(get )?)${name}\\(`));

/** These need more than a template can say: a constant that may be changed, a subquery, or a list of any length. */
const NOT_OFFERED = ['shipped', 'weight', 'isAmong'];

/** For each dialect and member: the edits of the refactoring, and the hover. */
async function ask(version) {
  const files = dialects.flatMap((dialect) => [
    [`${dialect}/package.json`, { type: 'module', imports: { '#kit': './kit.js' } }],
    [`${dialect}/kit.ts`, kits[`${dialect}.ts`]],
    [`${dialect}/model.ts`, source],
  ]);
  const server = startServer(project(version, Object.fromEntries(files)));
  const answers = {};
  for (const dialect of dialects) {
    const path = `${dialect}/model.ts`;
    await server.open({ [path]: source });
    const changes = {};
    const hovers = {};
    for (const name of members) {
      const offered = await server.at('getApplicableRefactors', path, positionOf(name), {
        kind: 'refactor.rewrite.hybrid',
      });
      for (const { name: refactor, actions } of offered) {
        const answer = await server.at('getEditsForRefactor', path, positionOf(name), {
          refactor,
          action: actions[0].name,
        });
        changes[name] = answer.edits;
      }
      hovers[name] = (await server.at('quickinfo', path, positionOf(name))).documentation;
    }
    const written = (names) => server.changed(names.flatMap((name) => changes[name] ?? []))[path];
    // A hybrid that is written out may read one that is derived, and the reverse.
    const halves = [0, 1].map((half) => written(members.filter((_, i) => i % 2 === half)));
    answers[dialect] = {
      offered: Object.keys(changes),
      hovers,
      files: { 'all.ts': written(members), 'even.ts': halves[0], 'odd.ts': halves[1] },
    };
  }
  await server.stop();
  return answers;
}

const answers = await ask('6.0');
const compiled = compileForDialects((dialect) => ({ ...answers[dialect].files, 'derived.ts': source }), {
  options: { noUnusedParameters: true },
});

const made = new Date('2024-02-29T23:59:59.250Z');
const ROWS = [
  [5, 10, 0.25, 3n, 'ab', null, true, made, null, {}],
  [0, 7, null, -4n, 'Ab', '', false, new Date('1969-12-31T23:00:00Z'), made, { theme: 'dark' }],
  [-3, -8, 1, 0n, 'ab ', 'Long', true, made, made, { theme: '' }],
  [-2_000_000, 2_000_000_000, 0.1, 2n ** 40n, "%'\\", 'ab', false, new Date(0), new Date(1), {}],
].map(([low, high, rate, big, title, note, open, madeAt, soldAt, settings], i) => {
  return { id: i + 1, low, high, rate, big, title, note, open, madeAt, soldAt, settings };
});
const PARTS = [1, 1, 3].map((itemId, i) => ({ id: i + 1, itemId, weight: i + 2 }));

const argumentsFor = (instances) => ({
  contains: [[5], [7.5], [-3e9]],
  per: [[2], [4], [0], [0.5]],
  times: [[2], [2.5, 3], [3, undefined], [4_000, 0]],
  isTitled: [['ab'], ['AB'], ["%'\\"]],
  isNoted: [[null], ['ab'], ['long']],
  suffixed: [[], ['?'], ['']],
  isOpen: [[true], [false]],
  isMadeBefore: [[made], [new Date(1)], [new Date(made.getTime() + 1)]],
  plus: [[1n], [2n ** 60n]],
  isWider: instances.map((other) => [other]),
  isAmong: [[[1, 3]]],
});

/** As SQL gives it: NaN, Infinity and undefined are NULL, and there is one zero. */
const inSql = (value) => (typeof value === 'number' ? (Number.isFinite(value) ? value + 0 : null) : (value ?? null));

for (const version of Object.keys(versions).filter((version) => version !== '6.0'))
  test(`TypeScript ${version} gives the same edits and hovers`, async () =>
    assert.deepEqual(await ask(version), answers));

for (const dialect of dialects) {
  test(`${dialect}: the refactoring is offered`, () => {
    assert.deepEqual(
      members.filter((name) => !answers[dialect].offered.includes(name)),
      NOT_OFFERED,
    );
    assert.equal(
      answers[dialect].files['all.ts'].match(/@hybrid\.expression/g).length,
      members.length - NOT_OFFERED.length,
    );
  });
}

for (const { name: database, dialect, db, create, rows } of await databases()) {
  test(`${database}: the tables are filled`, async () => {
    const { items, parts } = await compiled[dialect].load('derived.ts');
    await create(items, parts);
    await db.insert(items).values(ROWS);
    await db.insert(parts).values(PARTS);
    assert.equal((await db.select().from(items)).length, ROWS.length);
  });

  for (const file of Object.keys(answers[dialect].files)) {
    test(`${database}: the SQL written out in ${file} gives what the getters give`, async () => {
      const { Item, items, fees } = await compiled[dialect].load(file);
      fees.shipping = 2.5;
      const instances = hydrate(
        Item,
        ROWS.map((row) => ({ ...row, parts: PARTS.filter(({ itemId }) => itemId === row.id) })),
      );
      const samples = argumentsFor(instances);
      const wrong = [];
      for (const name of members) {
        for (const args of samples[name] ?? [undefined]) {
          const read = (subject) => (args ? subject[name](...args) : subject[name]);
          const ids = async (where) =>
            (await db.select({ id: items.id }).from(items).where(where).orderBy(items.id)).map(({ id }) => id);
          // A comparison with NaN or Infinity is false in SQL: an allowed difference, which the second row meets.
          const expected = instances.map((instance) => inSql(read(instance)));
          if (name === 'isSteep' || name === 'isFlat') expected[1] = name === 'isFlat';
          try {
            const selected = await db
              .select({ value: read(expressions(Item)) })
              .from(items)
              .orderBy(items.id);
            assert.deepEqual(
              selected.map(({ value }) => inSql(value)),
              expected,
            );
            if (typeof expected[0] !== 'boolean') continue;
            const where = (wanted) => ROWS.filter((_, i) => expected[i] === wanted).map(({ id }) => id);
            assert.deepEqual(await ids(read(expressions(Item))), where(true));
            assert.deepEqual(await ids(not(read(expressions(Item)))), where(false));
          } catch (error) {
            wrong.push(`${name}(${args ?? ''}): ${error.cause?.message ?? error.message}`.replace(/\s+/g, ' '));
          }
        }
      }
      assert.deepEqual(wrong, []);
    });
  }

  test(`${database}: the SQL in a hover gives the rows that the real SQL gives`, async () => {
    const { Item, items } = await compiled[dialect].load('derived.ts');
    const values = async (expression) =>
      (await rows(sql`select ${expression} as v from ${items} order by ${items.id}`)).map(({ v }) => v);
    const shown = members.map((name) => [name, /```sql\n([^]*?)\n```$/m.exec(answers[dialect].hovers[name])[1]]);
    const runnable = shown.filter(([name, text]) => !(name in argumentsFor([])) && !/:(limits|fees)_/.test(text));
    assert.ok(runnable.length >= 29);
    for (const [name, text] of runnable)
      assert.deepEqual(await values(sql.raw(text)), await values(expressions(Item)[name]), `${name}: ${text}`);
  });
}

test.run();
