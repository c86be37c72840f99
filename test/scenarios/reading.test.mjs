import assert from 'node:assert/strict';
import { and, eq, gt, ne } from 'drizzle-orm';
import { expressions, toUpdate } from 'drizzle-hybrid';
import { compileForDialects } from '../support/compile.mjs';
import { readFiles } from '../support/files.mjs';
import { alias, scenario } from '../support/scenarios.mjs';

let test = scenario('interval');

test.instances('computes on an instance', ({ Interval }) => {
  const one = new Interval({ start: 5, end: 10 });
  assert.deepEqual([one.length, one.radius, one.contains(6), one.contains(15)], [5, 2.5, true, false]);
  assert.equal(one.intersects(new Interval({ start: 7, end: 18 })), true);
  assert.equal(one.intersects(new Interval({ start: 25, end: 29 })), false);
});

test('selects and filters', async ({ db, intervals, interval, idsWhere }) => {
  const { length, radius, contains } = interval;
  const rows = await db
    .select({ length, radius, six: contains(6), fifteen: contains(15) })
    .from(intervals)
    .where(eq(intervals.id, 1));
  assert.deepEqual(rows, [{ length: 5, radius: 2.5, six: true, fifteen: false }]);
  assert.deepEqual(await idsWhere(intervals, and(gt(interval.length, 10), interval.contains(15))), [2]);
  assert.deepEqual(await idsWhere(intervals, gt(interval.radius, 2.25)), [1, 2, 4]);
});

test('takes an instance as an argument', async ({ intervals, interval, Interval, idsWhere }) => {
  assert.deepEqual(await idsWhere(intervals, interval.intersects(new Interval({ start: 12, end: 26 }))), [2, 3]);
});

test('takes an alias as an argument, in a self-join', async ({ db, dialect, intervals, interval, Interval }) => {
  const others = alias(dialect, intervals, 'others');
  const other = expressions(Interval, others);
  const rows = await db
    .select({ own: interval.length, other: other.length, radius: other.radius })
    .from(intervals)
    .innerJoin(others, and(ne(intervals.id, others.id), interval.intersects(other)))
    .orderBy(intervals.id);
  assert.deepEqual(rows, [
    { own: 5, other: 11, radius: 5.5 },
    { own: 11, other: 5, radius: 2.5 },
  ]);
});

test.run();
test = scenario('order-line');

test('builds one hybrid on another, over a nullable column', async ({ lines, line, Line, valuesOf, idsWhere }) => {
  assert.equal(new Line({ price: 10, quantity: 3 }).total, 30);
  assert.equal(new Line({ price: 10, quantity: 3, discount: 0.25 }).total, 22.5);
  assert.deepEqual(await valuesOf(lines, line.total), [30, 22.5, 0.1 * 3]);
  assert.deepEqual(await idsWhere(lines, eq(line.total, 22.5)), [2]);
  assert.deepEqual(await idsWhere(lines, eq(line.total, 0.3)), []);
});

test.run();
test = scenario('slug');

test('finds an article by its slug', async ({ articles, article, Article, idsWhere }) => {
  assert.equal(new Article({ title: 'Hello, World 2' }).slug, 'hello-world-2');
  assert.deepEqual(await idsWhere(articles, eq(article.slug, 'hello-world-2')), [1]);
});

test.instances('on SQLite, the compiler refuses the regular expression and points to @hybrid.expression', () => {
  const { 'schema.ts': schema, 'models.pg.mysql.ts': models } = readFiles('fixtures/scenarios/slug');
  const { sqlite } = compileForDialects(
    { 'schema.ts': schema, 'models.ts': models },
    { dialects: ['sqlite'], allowErrors: true },
  );
  const [error] = sqlite.diagnostics.filter(({ category }) => category === 'error');
  assert.match(error.message, /'slug'[^]*regular expression[^]*@hybrid\.expression/i);
});

test.run();
test = scenario('names');

for (const [name, table, expected] of [
  ['Person', 'people', 'Ada'],
  ['Formal', 'people', 'Ada Lovelace'],
  ['Doctor', 'people', 'Dr Ada Lovelace'],
  ['Renamed', 'people', 'Ada'],
  ['Tuned', 'people', 'Ada'],
  ['Pet', 'pets', 'Tom'],
  ['ShowPet', 'pets', 'Tom the cat'],
]) {
  test(`an inherited hybrid follows the name of ${name}`, async ({
    [name]: Class,
    [table]: from,
    instancesOf,
    idsWhere,
  }) => {
    const [first] = await instancesOf(Class, from);
    assert.deepEqual([first.name, first.greeting], [expected, `Hello, ${expected}`]);
    assert.deepEqual(await idsWhere(from, eq(expressions(Class).name, expected)), [1]);
    assert.deepEqual(await idsWhere(from, eq(expressions(Class).greeting, `Hello, ${expected}`)), [1]);
  });
}

test('overriding only the SQL leaves the base alone', ({ database, Tuned, Person }) => {
  assert.match(database.render(expressions(Tuned).greeting).sql, /'tuned'/);
  assert.doesNotMatch(database.render(expressions(Person).greeting).sql, /'tuned'/);
});

test('updates through an overridden setter and through super', async ({ db, people, Renamed, Formal, rowsOf }) => {
  await db
    .update(people)
    .set(toUpdate(Renamed, { name: 'Augusta' }))
    .where(eq(people.id, 1));
  await db
    .update(people)
    .set(toUpdate(Formal, { name: 'Al' }))
    .where(eq(people.id, 2));
  assert.deepEqual(await rowsOf(people), [
    { id: 1, first: 'Augusta', last: 'Ada' },
    { id: 2, first: 'Al', last: 'Turing' },
  ]);
});

test("updates through a mixin's setter", async ({ db, pets, Pet, valuesOf }) => {
  await db.update(pets).set(toUpdate(Pet, { name: 'Kit' }));
  assert.deepEqual(await valuesOf(pets, pets.first), ['Kit', 'Kit']);
});

test.instances('a getter overridden without its setter is read-only, as in JavaScript', ({ Doctor }) => {
  assert.throws(() => toUpdate(Doctor, { name: 'x' }), /Doctor\.name/);
});

test('inherits from an abstract base', async ({ pets, Stray, idsWhere }) => {
  assert.deepEqual(await idsWhere(pets, expressions(Stray).isOther), [2]);
});

test.run();
