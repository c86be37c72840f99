import assert from 'node:assert/strict';
import * as orm from 'drizzle-orm';
import { expressions } from 'drizzle-hybrid';
import { alias, scenario } from '../support/scenarios.mjs';

const test = scenario('case-blind');

test('every operator goes through the comparator', async ({ words, word, idsWhere }) => {
  for (const [operator, args, ids] of [
    ['eq', ['Trucks'], [1, 2]],
    ['ne', ['Trucks'], [3, 4]],
    ['lt', ['Trucks'], [3]],
    ['lte', ['Trucks'], [1, 2, 3]],
    ['gt', ['Trucks'], [4]],
    ['gte', ['Trucks'], [1, 2, 4]],
    ['in', [['CARS', 'Trucks']], [1, 2, 3]],
    ['in', [[]], []],
    ['between', ['D', 'U'], [1, 2]],
  ]) {
    const where = word.insensitive[operator](...args);
    assert.deepEqual(await idsWhere(words, where), ids, operator);
    assert.deepEqual(
      await idsWhere(words, orm.not(where)),
      [1, 2, 3, 4].filter((id) => !ids.includes(id)),
      `not ${operator}`,
    );
  }
});

test('compares column against column', async ({ db, dialect, words, word, Word }) => {
  const others = alias(dialect, words, 'others');
  const other = expressions(Word, others);
  for (const same of [
    word.insensitive.eq(other.insensitive),
    word.insensitive.eq(others.word),
    word.blind.matches(other.word),
  ]) {
    const rows = await db
      .select({ a: words.id, b: others.id })
      .from(words)
      .innerJoin(others, orm.and(orm.lt(words.id, others.id), same));
    assert.deepEqual(rows, [{ a: 1, b: 2 }]);
  }
});

test('takes a placeholder', async ({ db, words, word }) => {
  const query = db
    .select({ id: words.id })
    .from(words)
    .where(word.insensitive.eq(orm.sql.placeholder('word')))
    .prepare();
  assert.deepEqual(await query.execute({ word: 'CARS' }), [{ id: 3 }]);
});

test("Drizzle's own operators throw, and name .eq()", ({ word }) => {
  for (const build of [
    () => orm.eq(word.insensitive, 'Trucks'),
    () => orm.ne(word.insensitive, 'Trucks'),
    () => orm.gte(word.insensitive, 'trucks'),
    () => orm.inArray(word.insensitive, ['Trucks']),
    () => orm.notInArray(word.insensitive, ['Trucks']),
    () => orm.between(word.insensitive, 'd', 'u'),
    () => orm.eq(word.insensitive, orm.sql`'Trucks'`),
  ]) {
    assert.throws(build, /\.eq\(\)/, String(build));
  }
});

test('the comparator holds on a subquery', async ({ db, words, word, Word, idsWhere }) => {
  const inner = db
    .select({ id: words.id, word: words.word, insensitive: word.insensitive.as('insensitive') })
    .from(words)
    .as('inner_words');
  assert.deepEqual(await idsWhere(inner, expressions(Word, inner).insensitive.eq('Trucks')), [1, 2]);
  assert.throws(() => orm.eq(inner.insensitive, 'Trucks'), /\.eq\(\)/);
});

test("a value class's hybrids work on instances and in SQL", async ({ words, word, Word, idsWhere, valuesOf }) => {
  assert.equal(new Word({ word: 'TRUCKS' }).blind.matches('Trucks'), true);
  assert.deepEqual(await idsWhere(words, word.blind.matches('Trucks')), [1, 2]);
  assert.deepEqual(await idsWhere(words, word.isTrucks), [1, 2]);
  assert.deepEqual(await valuesOf(words, word.blind.folded), ['trucks', 'trucks', 'cars', 'vans']);
});

test.run();
