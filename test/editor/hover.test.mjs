import assert from 'node:assert/strict';
import { edited, onEachVersion } from './app.mjs';

const hover = async (server, path, where) => (await server.at('quickinfo', path, where)).documentation;
const blocks = (text) => [...text.matchAll(/```sql\n([^]*?)\n```/g)].map(([, sql]) => sql.replace(/\s+/g, ' '));

onEachVersion('hover', (test) => {
  test('the application has no diagnostics', async ({ server }) => {
    for (const path of ['models.ts', 'queries.ts']) assert.deepEqual(await server.diagnostics(path), []);
  });

  test("a hybrid shows its SQL, its setter's and its columns after TypeScript's own answer", async ({ server }) => {
    const { displayString, documentation } = await server.at('quickinfo', 'models.ts', 'get dur|ation');
    assert.match(displayString, /Trip\.duration: number/);
    assert.match(documentation, /^In days\.\n\n\*\*Hybrid\*\*\.\n\nPostgreSQL:\n```sql/);
    const [value, set] = blocks(documentation);
    assert.match(value, /"end".* - .*"start"/);
    assert.match(set, /^"end" = .*"start".* \+ .*:value/);
    assert.match(documentation, /Reads `end`, `start`\./);
  });

  test('it is the same wherever the hybrid is used', async ({ server }) => {
    const declared = blocks(await hover(server, 'models.ts', 'get dur|ation'));
    for (const where of ['item.dur|ation', 'trip.duration|', "other['dur|ation']", '{ dur|ation: 3'])
      assert.deepEqual(blocks(await hover(server, 'queries.ts', where)), declared, where);
    assert.deepEqual(blocks(await hover(server, 'models.ts', 'set dur|ation')), declared);
    assert.deepEqual(blocks(await hover(server, 'models.ts', 'this.dur|ation > 7')), declared);
    assert.match(blocks(await hover(server, 'queries.ts', '{ isL|engthy }'))[0], /"end".*> 7/);
  });

  test('constants that a setter assigns are shown, and a value that can change is shown as it is sent', async ({
    server,
  }) => {
    const source = `import { Model, hybrid } from 'drizzle-hybrid';
import { integer, pgTable, text, timestamp } from 'drizzle-orm/pg-core';
const fees = { shipping: 5 };
export class Bill extends Model(pgTable('bills', { net: integer().notNull(), state: text(), paidAt: timestamp() })) {
  @hybrid get total() { return this.net + fees.shipping; }
  set total(value) { this.net = value; this.state = "it's new"; this.paidAt = null; }
  @hybrid get paid() { return this.paidAt; }
  set paid(time) { this.paidAt = time; this.net = 0; }
}`;
    await server.open({ 'scratch.ts': source });
    const [value, set] = blocks(await hover(server, 'scratch.ts', 'get to|tal'));
    assert.match(value, /"net"(::bigint)? \+ 5/);
    assert.match(
      await hover(server, 'scratch.ts', 'get to|tal'),
      /fees is shown with the value that it is declared with/,
    );
    assert.match(set, /^"net" = :value, "state" = 'it''s new', "paidAt" = null$/);
    assert.match(blocks(await hover(server, 'scratch.ts', 'get pa|id()'))[1], /^"paidAt" = :time, "net" = 0$/);
  });

  test('inline, a oneOf, a many-to-many and a recursion show their SQL', async ({ server }) => {
    const source = `import { Model, expressions, hybrid, inline, oneOf, relation } from 'drizzle-hybrid';
import { type AnyPgColumn, integer, pgTable, text } from 'drizzle-orm/pg-core';
const tasks = pgTable('tasks', { id: integer().primaryKey(), kind: text().notNull(), parentId: integer().references((): AnyPgColumn => tasks.id) });
const tags = pgTable('tags', { id: integer().primaryKey() });
const links = pgTable('links', { taskId: integer().references(() => tasks.id), tagId: integer().references(() => tags.id) });
class Tag extends Model(tags) {}
class Link extends Model(links) {}
class Task extends Model(tasks) {
  @relation(() => Task) accessor parent!: Task | null;
  @relation(() => Tag, { through: () => Link }) accessor tags!: Tag[];
  @hybrid get effort() { return this.id; }
  @hybrid get depth(): number { return this.parent ? this.parent.depth + 1 : 0; }
}
class Bug extends Task { @hybrid override get effort() { return 7; } }
const AnyTask = oneOf(Task, 'kind', { bug: Bug });
export const effort = expressions(AnyTask).effort;
export const test = (filter: { min: number }) => inline(AnyTask, (t) => t instanceof Bug && t.id > filter.min);`;
    await server.open({ 'scratch.ts': source });
    assert.deepEqual(await server.diagnostics('scratch.ts'), []);
    const sqlAt = async (where) => blocks(await hover(server, 'scratch.ts', where))[0];
    assert.match(await sqlAt('inl|ine(AnyTask'), /'bug'.*"id" > :filter_min/);
    assert.match(await sqlAt('(AnyTask).eff|ort'), /case when .*'bug'.* then .*7.* else "id" end/);
    assert.match(await sqlAt('accessor ta|gs'), /from "links" .* join "tags"/);
    assert.match(await sqlAt('get dep|th'), /with recursive/);
  });

  test('a method shows its arguments by name', async ({ server }) => {
    assert.match(blocks(await hover(server, 'queries.ts', 'trip.cov|ers'))[0], /"start" <= :day.*"end"/);
  });

  test("an inherited hybrid follows the subclass's override", async ({ server }) => {
    const text = await hover(server, 'queries.ts', 'cruise.isL|engthy');
    assert.match(blocks(text)[0], /"y1" > 7/);
    assert.match(text, /Reads `y1`\./);
  });

  test('a mixin shows every dialect where it is declared, and one where it is used', async ({ server }) => {
    const dialects = (text) => text.match(/^\w+(?=:\n)/gm);
    assert.deepEqual(dialects(await hover(server, 'models.ts', 'get gree|ting')), ['PostgreSQL', 'MySQL', 'SQLite']);
    const used = await hover(server, 'queries.ts', 'guide.gree|ting');
    assert.deepEqual(dialects(used), ['MySQL']);
    assert.match(blocks(used)[0], /concat\(.*`name`/);
  });

  for (const [what, where, ...patterns] of [
    ['hand-written SQL', 'get ha|lf', /with hand-written SQL/, /abs\("x1"\) \/ 2\.0/, /Reads `x1`/],
    [
      'a comparator and an allowed difference',
      'get sea|rch',
      /compares by its `@hybrid.comparator`/,
      /"trip_name"/,
      /Case mapping/,
    ],
    ['a stored hybrid', 'get ini|tial', /It is stored/, /```sql\n\(?"initial"/],
    ['a setter without SQL', 'get refer|ence', /A bulk update cannot set it\..* normalize.*@hybrid\.update/],
    ['a synonym', 'accessor da|ys', /\*\*Synonym\*\* of `duration`/, /Reads `end`, `start`/],
    ['a composite', 'accessor ori|gin', /\*\*Composite\*\* that keeps `x` in `x1`, `y` in `y1`/, /\("x1", "y1"\)/],
    [
      'a relation',
      'accessor sto|ps',
      /to many `Stop`/,
      /ordering list numbered in `'place'`/,
      /"tripId" = "trips"\."id"/,
    ],
    ['a hybrid over a relation', 'get hasLong|Stop', /exists/, /`stops\.minutes`/],
  ]) {
    test(what, async ({ server }) => {
      const text = await hover(server, 'models.ts', where);
      for (const pattern of patterns) assert.match(text, pattern);
    });
  }

  test("a value class's hybrid shows the composite's own columns where it is used", async ({ server }) => {
    const text = await hover(server, 'queries.ts', 'origin.isOr|igin');
    assert.equal(blocks(text).length, 1);
    assert.match(blocks(text)[0], /"x1" = 0.*"y1" = 0/);
  });

  test("other names keep TypeScript's own hover", async ({ server }) => {
    for (const where of ['item.la|bel', 'const tr|ip', 'Tr|ip, alias'])
      assert.equal(await hover(server, 'queries.ts', where), '');
  });

  test('a hybrid that does not compile says why', async ({ server }) => {
    await server.open(edited('models.ts', 'this.duration > 7', 'this.bookedAt.toLocaleDateString() > "7"'));
    assert.match(await hover(server, 'queries.ts', '{ isL|engthy }'), /calls toLocaleDateString\(\)/);
  });

  test('it follows an unsaved change of the table in another file', async ({ server }) => {
    await server.open(edited('tables.ts', 'end: integer()', "end: integer('last_day')"));
    assert.match(blocks(await hover(server, 'queries.ts', 'trip.dur|ation'))[0], /"last_day"/);
  });
});
