import assert from 'node:assert/strict';
import { eq, isNull, not } from 'drizzle-orm';
import { expressions, hydrate, optional } from 'drizzle-hybrid';
import { inline } from '../support/inline.mjs';
import { alias } from '../support/scenarios.mjs';

const test = inline(
  'the missing side of an outer join',
  `
import { Model, composite, hybrid, relation, synonym } from 'drizzle-hybrid';
import { sql } from 'drizzle-orm';
import { integer, json, table, text, timestamp } from '#kit';

export const teams = table('outer_teams', {
  id: integer().primaryKey(), name: text().notNull(), closedAt: timestamp(), x: integer(), y: integer(), tags: json<string[]>(),
});
export const people = table('outer_people', { id: integer().primaryKey(), teamId: integer().references(() => teams.id) });
export const loose = table('outer_loose', { n: integer() });

export class Point {
  constructor(public x: number | null, public y: number | null) {}
  @hybrid get isSet() { return this.x !== null; }
}
export class Person extends Model(people) {}
export class Loose extends Model(loose) {}
export class Team extends Model(teams) {
  @relation(() => Person) accessor people!: Person[];
  @synonym('name') accessor title!: string;
  @composite(Point, { x: 'x', y: 'y' }) accessor place!: Point;
  @hybrid get open() { return this.closedAt === null; }
  @hybrid get state() { return this.closedAt ? 'closed' : 'open'; }
  @hybrid get size() { return this.people.length; }
  @hybrid get until() { return this.closedAt ?? new Date(9000); }
  @hybrid get big() { return BigInt(this.x ?? 7); }
  @hybrid get labels() { return this.tags; }
  @hybrid isNot(name: string) { return this.name !== name; }
  @hybrid sameAs(other: Team) { return this.name === other.name; }
  @hybrid.expression((t) => sql\`coalesce(\${t.x}, 0)\`) get across() { return this.x ?? 0; }
  @hybrid.comparator((t, op, other) => sql\`coalesce(lower(\${t.name}), '') \${op} lower(\${other})\`)
  get blind() { return this.name.toLowerCase(); }
}`,
  { plugin: { ignore: ['ascii-case-mapping'] } },
);

const ROWS = [
  { id: 1, name: 'A', closedAt: null, x: null, y: null, tags: ['t'] },
  { id: 2, name: 'B', closedAt: new Date(5000), x: 1, y: 2, tags: null },
];

/** People 1 and 2 are in those teams, and 3 is in none. */
async function joined({ db, teams, people }, source = teams) {
  await db.insert(teams).values(ROWS);
  await db.insert(people).values([1, 2, 3].map((id) => ({ id, teamId: id < 3 ? id : null })));
  const query = (value) => db.select({ value }).from(people).leftJoin(source, eq(people.teamId, source.id));
  const valuesIn = async (rows) => (await rows.orderBy(people.id)).map(({ value }) => value);
  return { values: (value) => valuesIn(query(value)), where: (test) => valuesIn(query(people.id).where(test)) };
}

test("each member is the getter's answer where there is a row, and null elsewhere", async (context) => {
  const { values } = await joined(context);
  const team = optional(expressions(context.Team));
  const instances = hydrate(
    context.Team,
    ROWS.map((row) => ({ ...row, people: [{ id: row.id }] })),
  );
  const reads = [
    ...['name', 'tags', 'title', 'open', 'state', 'size', 'until', 'big', 'labels', 'across'].map(
      (name) => (t) => t[name],
    ),
    (t) => t.isNot('A'),
    (t) => t.place.x,
    (t) => t.place.isSet,
  ];
  for (const read of reads)
    assert.deepEqual(await values(read(team)), [...instances.map(read), null], String(reads.indexOf(read)));
  assert.deepEqual(await values(team.place), [new context.Point(null, null), new context.Point(1, 2), null]);
});

test('filters leave out the missing rows, unless they ask for null', async (context) => {
  const { where } = await joined(context);
  const team = optional(expressions(context.Team));
  assert.deepEqual(await where(team.open), [1]);
  assert.deepEqual(await where(not(team.open)), [2]);
  assert.deepEqual(await where(eq(team.state, 'open')), [1]);
  assert.deepEqual(await where(isNull(team.open)), [3]);
  assert.deepEqual(await where(team.size.lt(5)), [1, 2]);
  assert.deepEqual(await where(not(team.size.lt(5))), [3]);
  assert.deepEqual(await where(team.name.ne('A')), [2, 3]);
  assert.deepEqual(await where(team.blind.lt('b')), [1]);
  assert.deepEqual(await where(team.place.eq(new context.Point(null, null))), [1]);
  assert.deepEqual(await where(team.place.eq(null)), [3]);
});

test('through an alias', async (context) => {
  const other = alias(context.dialect, context.teams, 'other');
  const { values } = await joined(context, other);
  assert.deepEqual(await values(optional(expressions(context.Team, other)).open), [true, false, null]);
});

test('through a subquery that has a required column', async (context) => {
  const { db, teams, Team } = context;
  const some = db.select({ id: teams.id, closedAt: teams.closedAt }).from(teams).as('some_teams');
  const { values } = await joined(context, some);
  assert.deepEqual(await values(optional(expressions(Team, some)).state), ['open', 'closed', null]);
  const few = db.select({ closedAt: teams.closedAt }).from(teams).as('few');
  assert.throws(() => optional(expressions(Team, few)), /cannot tell where 'few' has no row.* Select one in it/);
});

test.instances('what it cannot do is an error', ({ Team, Loose }) => {
  const team = optional(expressions(Team));
  assert.equal(optional(team), team);
  assert.throws(() => optional(Team), /needs the result of expressions\(\), but got a function/);
  assert.throws(() => optional(expressions(Loose)), /no primary key or NOT NULL column of Loose\. Add one/);
  assert.throws(() => expressions(Team).sameAs(team), /A row of Team that may be missing cannot be passed/);
});

test.run();
