// A stored hybrid under a oneOf holds the answer of the class that its row loads as, whichever class wrote it.
import assert from 'node:assert/strict';
import { eq, sql } from 'drizzle-orm';
import { hydrate, toInsert, toUpdate } from 'drizzle-hybrid';
import { inline } from '../support/inline.mjs';

const test = inline(
  'writes that change the class of a row',
  `
import { integer, table, text } from '#kit';
import { hybrid, Model, oneOf, relation } from 'drizzle-hybrid';

export const teams = table('class_teams', { id: integer().primaryKey(), discount: integer().notNull() });
export const plans = table('class_plans', {
  id: integer().primaryKey(),
  kind: text().notNull().$defaultFn(() => 'pro'),
  seats: integer().notNull(),
  price: integer(),
  quota: integer(),
});

export class Team extends Model(teams) {}
export class Plan extends Model(plans) {
  @hybrid override get price(): number { return this.seats; }
  @hybrid get paid() { return this.kind !== 'free'; }
  set paid(value) { this.kind = value ? 'pro' : 'free'; }
}
export class Pro extends Plan {
  @hybrid override get price() { return this.seats * 10; }
}
export class Trial extends Plan {
  @hybrid override get price() { return 0; }
  // @ts-ignore An ordinary column in the other classes.
  @hybrid override get quota() { return this.seats + 100; }
}
export const AnyPlan = oneOf(Plan, 'kind', { pro: Pro, trial: Trial });

export const deals = table('class_deals', { id: integer().primaryKey(), kind: text(), teamId: integer(), off: integer() });
export class Deal extends Model(deals) {
  @relation(() => Team, { on: { teamId: 'id' } }) accessor team!: Team | null;
  @hybrid override get off(): number { return 0; }
}
export class TeamDeal extends Deal {
  @hybrid override get off() { return this.team?.discount ?? 0; }
}
export const AnyDeal = oneOf(Deal, 'kind', { team: TeamDeal });`,
);

const KINDS = ['free', 'pro', 'trial'];
const PRICES = { free: 2, pro: 20, trial: 0 };
const SEED = KINDS.map((kind, i) => ({ id: i + 1, kind, seats: 2, price: PRICES[kind], quota: i < 2 ? 5 : 102 }));

async function seed({ db, plans }) {
  await db.delete(plans);
  await db.insert(plans).values(SEED);
}

/** The rows of the seed, once each has the kind. */
const as = (kind) =>
  SEED.map((row) => ({ ...row, kind, price: PRICES[kind], quota: kind === 'trial' ? 102 : row.quota }));

test('an instance that is given another discriminator', async (context) => {
  const { db, plans, AnyPlan, rowsOf, instancesOf } = context;
  for (const kind of KINDS) {
    for (const value of [kind, sql.raw(`'${kind}'`)]) {
      await seed(context);
      for (const row of await instancesOf(AnyPlan, plans)) {
        row.kind = value;
        const changes = toUpdate(row);
        if (Object.keys(changes).length > 0) await db.update(plans).set(changes).where(eq(plans.id, row.id));
      }
      assert.deepEqual(await rowsOf(plans), as(kind));
    }
  }
});

test('a bulk update of the discriminator, through any class', async (context) => {
  const { db, plans, AnyPlan, Plan, Pro, Trial, rowsOf } = context;
  for (const model of [AnyPlan, Plan, Pro, Trial]) {
    for (const [values, kind] of [...KINDS.map((kind) => [{ kind }, kind]), [{ paid: true }, 'pro']]) {
      await seed(context);
      await db.update(plans).set(toUpdate(model, values));
      assert.deepEqual(await rowsOf(plans), as(kind));
    }
  }
});

test('a bulk update of another column, over rows of several classes', async (context) => {
  const { db, plans, AnyPlan, Plan, rowsOf } = context;
  for (const model of [AnyPlan, Plan]) {
    await seed(context);
    await db.update(plans).set(toUpdate(model, { seats: 3 }));
    assert.deepEqual(
      (await rowsOf(plans)).map(({ price, quota }) => [price, quota]),
      [
        [3, 5],
        [30, 5],
        [0, 103],
      ],
    );
  }
});

test.instances('a class with no subclasses needs no test of the discriminator', ({ Pro }) => {
  assert.deepEqual(Object.keys(toUpdate(Pro, { seats: 3 })), ['seats', 'price']);
});

test.instances('an insert', ({ AnyPlan, Plan }) => {
  const changed = Object.assign(new Plan({ kind: 'free', seats: 2 }), { kind: 'pro' });
  for (const model of [AnyPlan, Plan]) {
    for (const values of [{ kind: 'pro', seats: 2 }, { paid: true, seats: 2 }, { seats: 2 }, changed]) {
      const { kind, price } = toInsert(model, values);
      assert.deepEqual([kind, price], ['pro', 20]);
    }
    assert.deepEqual(toInsert(model, { kind: 'trial', seats: 2 }), { kind: 'trial', seats: 2, price: 0, quota: 102 });
  }
  assert.throws(() => toInsert(Plan, { kind: sql`'pro'`, seats: 2 }), /is stored, and is computed from 'kind'/);
});

test.instances('the new class reads the loaded relations, and names a column that is missing', (models) => {
  const deal = hydrate(models.AnyDeal, { id: 1, kind: null, teamId: 1, off: 0, team: { id: 1, discount: 15 } });
  deal.kind = 'team';
  assert.deepEqual(toUpdate(deal), { kind: 'team', off: 15 });
  const plan = hydrate(models.AnyPlan, { id: 1, kind: 'trial' });
  plan.kind = 'pro';
  assert.throws(() => toUpdate(plan), /Pro.price is stored, and is computed from 'seats'/);
});

test.run();
