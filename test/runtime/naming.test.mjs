// Tables in a PostgreSQL schema, and columns named by Drizzle's casing.
import assert from 'node:assert/strict';
import { desc, eq } from 'drizzle-orm';
import { definition, expressions, hydrate, saveOrder, toInsert, toUpdate } from 'drizzle-hybrid';
import { verify } from 'drizzle-hybrid/testing';
import { test } from 'uvu';
import { compileForDialects } from '../support/compile.mjs';
import { databases } from '../support/databases.mjs';
import { relational, snakeCase } from '../support/drizzle-version.mjs';
import { alias, queries } from '../support/scenarios.mjs';

const models = (importTable) => `${importTable}
import { type AnyColumn, integer } from '#kit';
import { hybrid, Model, relation } from 'drizzle-hybrid';
import { sql } from 'drizzle-orm';

export const teams = table('named_teams', { id: integer().primaryKey(), baseScore: integer().notNull() });
export const players = table('named_players', {
  id: integer().primaryKey(),
  teamId: integer().notNull().references((): AnyColumn => teams.id),
  lineUp: integer().notNull(),
  // A table has its columns as properties, and this one was taken for one of the runtime's own.
  step: integer(),
});

export class Player extends Model(players) {}

export class Team extends Model(teams) {
  @relation(() => Player, { position: 'lineUp' }) accessor players!: Player[];

  @hybrid get doubled() { return this.baseScore * 2; }
  set doubled(value) { this.baseScore = Math.round(value / 2); }

  @hybrid get score() { return this.baseScore + this.players.length; }
  @hybrid get captain() { return this.players[0]?.id ?? null; }

  @hybrid.expression((t) => sql\`(select count(*) from \${players} where \${players.teamId} = \${t.id})\`)
  get size() { return this.players.length; }
}`;

const compiled = compileForDialects((dialect) => ({
  'casing.ts': models(snakeCase.importTable(dialect)),
  'enum.pg.ts': `import { hybrid, Model } from 'drizzle-hybrid';
    import { sql } from 'drizzle-orm';
    import { integer, pgEnum, pgTable } from 'drizzle-orm/pg-core';
    const level = pgEnum('named_level', ['low', 'high']);
    export const alarms = pgTable('named_alarms', { id: integer().primaryKey(), level: level().notNull() });
    export class Alarm extends Model(alarms) {
      @hybrid.expression((t) => sql\`\${t.level} > 'low'::\${level}\`)
      get urgent() { return this.level === 'high'; }
    }`,
  'schema.pg.ts': models(
    `import { pgSchema } from 'drizzle-orm/pg-core';\nconst { table } = pgSchema('Other Schema');`,
  ),
}));

async function exercise(database, db, { teams, players, Team }, config) {
  const team = expressions(Team);
  const { valuesOf, rowsOf } = queries({ db });
  await db.insert(teams).values(
    toInsert(Team, [
      { id: 1, doubled: 20 },
      { id: 2, doubled: 40 },
    ]),
  );
  await db.insert(players).values([0, 1, 2].map((lineUp) => ({ id: lineUp + 1, teamId: 2, lineUp })));
  await db
    .update(teams)
    .set(toUpdate(Team, { doubled: team.score }))
    .where(eq(team.size, 0));
  await saveOrder(db, hydrate(Team, { id: 2, players: await rowsOf(players) }).players.reverse());

  for (const source of [teams, alias(database.dialect, teams, 'a'), db.select().from(teams).as('s')]) {
    const t = expressions(Team, source);
    assert.deepEqual(await valuesOf(source, t.score), [5, 23]);
    assert.deepEqual(await valuesOf(source, t.captain), [null, 3]);
    assert.deepEqual(await valuesOf(source, t.size), [0, 3]);
  }
  const findMany = await relational({ connect: (more) => database.connect({ ...config, ...more }) }, { teams }, {});
  const found = await findMany('teams', {
    where: (t) => expressions(Team, t).size.lt(5),
    orderBy: (t) => desc(expressions(Team, t).score),
    extras: { score: (t) => expressions(Team, t).score },
  });
  assert.deepEqual(
    hydrate(Team, found).map(({ score }) => score),
    [23, 5],
  );
  assert.deepEqual(await verify(db, Team), []);
}

for (const database of await databases()) {
  test(`snake-case columns (${database.name})`, async () => {
    const loaded = await compiled[database.dialect].load('casing.ts');
    await database.exec(`create table named_teams (id integer primary key, base_score integer not null);
      create table named_players (id integer primary key, team_id integer not null, line_up integer not null, step integer)`);
    const db = await database.connect(snakeCase.config);
    await exercise(database, db, loaded, snakeCase.config);
    assert.match(db.dialect.sqlToQuery(definition(loaded.Team, 'doubled')).sql, /["`]base_score["`]/);
  });

  if (database.dialect !== 'pg') continue;

  test(`hand-written SQL may name an enum's type (${database.name})`, async () => {
    const { alarms, Alarm } = await compiled.pg.load('enum.pg.ts');
    await database.create(alarms);
    await database.db.insert(alarms).values([
      { id: 1, level: 'low' },
      { id: 2, level: 'high' },
    ]);
    assert.deepEqual(await queries(database).idsWhere(alarms, expressions(Alarm).urgent), [2]);
  });

  test(`pgSchema (${database.name})`, async () => {
    const loaded = await compiled.pg.load('schema.pg.ts');
    await database.create(loaded.teams, loaded.players);
    await exercise(database, database.db, loaded, {});
  });
}

test.run();
