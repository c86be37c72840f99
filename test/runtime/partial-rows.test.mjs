import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import { expressions, hydrate, toInsert, toUpdate } from 'drizzle-hybrid';
import { relational } from '../support/drizzle-version.mjs';
import { inline } from '../support/inline.mjs';

const source = `
import { Model, composite, hybrid, relation, synonym } from 'drizzle-hybrid';
import { sql } from 'drizzle-orm';
import { integer, table, text, timestamp } from '#kit';

export const teams = table('partial_teams', { id: integer().primaryKey(), name: text().notNull() });
export const people = table('partial_people', {
  id: integer().primaryKey(), teamId: integer().references(() => teams.id), first: text().notNull(), last: text().notNull(),
  nick: text(), age: integer().notNull(), verifiedAt: timestamp(), x: integer(), y: integer(),
});

export class Point {
  constructor(public x: number, public y: number) {}
  @hybrid get sum() { return this.x + this.y; }
}

export class Person extends Model(people) {
  @relation(() => Team) accessor team!: Team | null;
  @synonym('last') accessor surname!: string;
  @synonym('fullName') accessor title!: string;
  @composite(Point, { x: 'x', y: 'y' }) accessor place!: Point;
  @composite(Point, { x: 'x', y: 'y' }) accessor spot!: Point | null;
  @composite({ read: (p: { x: number; y: number }) => [p.x, p.y], write: ([x, y]: number[]) => ({ x, y }) }, { x: 'x', y: 'y' })
  accessor pair!: number[];

  @hybrid get fullName() { return this.first + ' ' + this.last; }
  @hybrid get shown() { return this.nick ?? this.fullName; }
  @hybrid get verified() { return this.verifiedAt !== null; }
  set verified(value) { this.nick = 'checked'; this.verifiedAt = value ? (this.verifiedAt ?? new Date()) : null; }
  @hybrid olderThan(other: Person) { return this.age > other.age; }
  @hybrid get teamName() { return this.team?.name ?? 'none'; }
  @hybrid.expression((t) => sql\`upper(\${t.last})\`) get shout() { return \`\${this.last}\`.toUpperCase(); }
  get plain() { return this.last; }
}

export class Team extends Model(teams) {
  @relation(() => Person, { orderBy: 'age' }) accessor people!: Person[];
  @synonym('people') accessor members!: Person[];
  @hybrid get size() { return this.people.length; }
  @hybrid get years() { return this.people.reduce((sum, person) => sum + person.age, 0); }
  @hybrid get youngest() { return this.people[0]?.first ?? null; }
  @hybrid get label() { return this.name + '!'; }
}
`;

const test = inline('partly loaded rows', source);
const lacks = (column) => new RegExp(`reads '${column}', a column of (Person|Team) that is not loaded`);
const ann = {
  id: 1,
  teamId: 1,
  first: 'Ann',
  last: 'Lee',
  nick: null,
  age: 40,
  verifiedAt: new Date(5000),
  x: 1,
  y: 2,
};
const bob = { ...ann, id: 2, first: 'Bob', age: 30, x: null, y: null };

test.instances('a member that reads a missing column throws and names it', ({ Person }) => {
  const one = hydrate(Person, { id: 1, first: 'Ann', x: 1 });
  for (const name of ['fullName', 'surname', 'title', 'shout']) assert.throws(() => one[name], lacks('last'), name);
  assert.throws(() => one.fullName, /Person\.fullName reads/);
  assert.throws(() => one.verified, lacks('verifiedAt'));
  assert.throws(() => one.place.y, lacks('y'));
  assert.throws(() => one.place.sum, lacks('y'));
  assert.throws(() => one.pair, lacks('y'));
  assert.throws(() => hydrate(Person, { id: 1 }).spot, lacks('x'));
});

test.instances('the column itself stays undefined, and out of sight', ({ Person }) => {
  const one = hydrate(Person, { id: 1, first: 'Ann' });
  assert.throws(() => one.fullName);
  assert.deepEqual([one.last, one.plain, { ...one }], [undefined, undefined, { id: 1, first: 'Ann' }]);
  assert.equal(JSON.stringify(one), '{"id":1,"first":"Ann"}');
  assert.equal(inspect(one), "Person { id: 1, first: 'Ann' }");
  one.last = 'Lee';
  assert.deepEqual(
    [one.fullName, toUpdate(one), Object.keys(one)],
    ['Ann Lee', { last: 'Lee' }, ['id', 'first', 'last']],
  );
});

test.instances('a branch that does not reach the column works', ({ Person }) => {
  const one = hydrate(Person, { id: 1, nick: 'Annie', x: 1 });
  assert.deepEqual([one.shown, one.place.x, one.spot.x], ['Annie', 1, 1]);
  one.verified = false;
  assert.deepEqual(toUpdate(one), { nick: 'checked', verifiedAt: null });
});

test.instances('a setter that reads a missing column throws, and changes nothing', ({ Person }) => {
  for (const row of [{ id: 1 }, { id: 1, nick: 'Annie' }]) {
    const one = hydrate(Person, row);
    assert.throws(() => (one.verified = true), lacks('verifiedAt'));
    assert.deepEqual([{ ...one }, toUpdate(one)], [row, {}]);
  }
});

test.instances('a whole row notices a partial one that it reads, however that got there', ({ Person, Team }) => {
  const partial = () => hydrate(Person, { id: 3, first: 'Cy' });
  assert.throws(() => hydrate(Person, ann).olderThan(partial()), lacks('age'));
  assert.throws(() => hydrate(Person, { ...ann, team: { id: 1 } }).teamName, lacks('name'));
  for (const team of [hydrate(Team, { id: 1, name: 'A', people: [ann] }), new Team({ name: 'A' })]) {
    team.people.push(partial());
    assert.throws(() => team.years, lacks('age'));
    assert.equal(team.people.at(-1).age, undefined);
  }
  const nameless = hydrate(Team, { name: 'A' });
  assert.throws(() => (hydrate(Person, ann).team = nameless), lacks('id'));
  assert.throws(() => toInsert(Person, { first: 'A', last: 'B', age: 1, team: nameless }), lacks('id'));
});

test.instances('a hybrid that reads only its own row is left as it was written', ({ Team }) => {
  hydrate(Team, { id: 1, people: [] });
  assert.match(String(Object.getOwnPropertyDescriptor(Team.prototype, 'label').get), /this\.name \+ '!'/);
});

test.instances('rows under the name of a synonym fill its relation', ({ Team }) => {
  assert.equal(hydrate(Team, { id: 1, name: 'A', members: [ann, bob] }).youngest, 'Bob');
});

async function fill({ db, teams, people }) {
  await db.insert(teams).values({ id: 1, name: 'A' });
  await db.insert(people).values([ann, bob]);
}

test('a selected value is served in place of what is missing', async (context) => {
  const { db, people, Person, Point } = context;
  await fill(context);
  const { id, fullName, surname, verified, place, spot, pair, shout } = expressions(Person);
  const select = async (fields) =>
    hydrate(
      Person,
      await db
        .select({ id, ...fields })
        .from(people)
        .orderBy(id),
    );
  const [one, two] = await select({ fullName, surname, verified, place, spot, pair, shout, nick: people.nick });
  assert.deepEqual(
    [one.fullName, one.shown, one.title, one.surname, one.verified, one.shout, one.last],
    ['Ann Lee', 'Ann Lee', 'Ann Lee', 'Lee', true, 'LEE', undefined],
  );
  assert.deepEqual([{ ...one.place }, one.spot.sum, one.pair, two.spot], [{ x: 1, y: 2 }, 3, [1, 2], null]);
  assert.ok(one.place instanceof Point);

  one.place.x = 7;
  assert.deepEqual([one.place.sum, one.pair, toUpdate(one)], [9, [7, 2], { x: 7 }]);
  one.first = 'Anna';
  assert.throws(() => one.fullName, /selected before 'first' changed, and computing it needs 'last'/);
  two.x = 3;
  assert.throws(() => two.spot.y, lacks('y'));
  assert.equal((await select({ title: fullName }))[0].title, 'Ann Lee');
});

test(
  'related rows of a relational query',
  async (context) => {
    const { database, teams, people, Team, Person } = context;
    await fill(context);
    const findMany = await relational(
      database,
      { teams, people },
      { teams: { people: ['many', 'people', { id: 'teamId' }] } },
    );
    const [withPlace] = await findMany('people', {
      columns: { id: true },
      extras: { place: (t) => expressions(Person, t).place },
    });
    assert.equal(hydrate(Person, withPlace).place.sum, 3);

    const nested = { people: { columns: { id: true, first: true } } };
    const [team] = hydrate(Team, await findMany('teams', { with: nested }));
    assert.equal(team.size, 2);
    assert.throws(() => team.years, lacks('age'));
    assert.throws(() => team.youngest, /The order of Team\.people reads 'age'/);

    const extras = { years: (t) => expressions(Team, t).years, youngest: (t) => expressions(Team, t).youngest };
    const [served] = hydrate(Team, await findMany('teams', { with: nested, extras }));
    assert.deepEqual([served.years, served.youngest], [70, 'Bob']);
    // MariaDB has no nested `with` in Drizzle, nor sql.js in 0.45.
  },
  ({ name }) => name !== 'mariadb' && name !== 'sql.js',
);

test.run();

const untransformed = inline('partly loaded rows, without the transformer', source, { transform: false });

untransformed.instances('hybrids throw there too', ({ Person, Team }) => {
  assert.throws(() => hydrate(Person, { id: 1, first: 'Ann' }).fullName, lacks('last'));
  assert.throws(() => hydrate(Team, { id: 1, name: 'A', people: [{ id: 1 }] }).years, lacks('age'));
  assert.throws(() => hydrate(Person, ann).olderThan(hydrate(Person, { id: 2 })), lacks('age'));
});

untransformed.run();
