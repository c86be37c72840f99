// On PostgreSQL, a date that is a column or the clock and a constant is selected and written without milliseconds.
import assert from 'node:assert/strict';
import { expressions, optional, toUpdate } from 'drizzle-hybrid';
import { verify } from 'drizzle-hybrid/testing';
import { eq, sql } from 'drizzle-orm';
import { inline } from '../support/inline.mjs';
import { on } from '../support/scenarios.mjs';

const source = `import { Model, hybrid } from 'drizzle-hybrid';
  import { integer, pgTable, timestamp } from 'drizzle-orm/pg-core';
  export const loans = pgTable('kept_loans', {
    id: integer().primaryKey(), at: timestamp({ withTimezone: true }).notNull(), wall: timestamp().notNull(), back: timestamp(),
  });
  export const desks = pgTable('kept_desks', { id: integer().primaryKey() });
  export class Loan extends Model(loans) {
    @hybrid get due() { return new Date(this.at.getTime() + 14 * 86_400_000); }
    @hybrid get before() { return new Date(this.at.getTime() - 1500); }
    @hybrid get far() { return new Date(this.at.getTime() + 2 ** 32 + 1); }
    @hybrid get ofOtherType() { return new Date(this.wall.getTime() + 3_600_000); }
    @hybrid get isBack() { return this.back !== null; }
    set isBack(value) { if (value) this.back ??= new Date(); else this.back = null; }
    @hybrid get isLate() { return this.back !== null && this.back > this.due; }
    set isLate(value) { if (value) this.back = new Date(this.wall.getTime() + 1); }
  }
  export class Clock extends Model(loans) {
    @hybrid get soon() { return new Date(Date.now() + 3_600_000); }
  }`;

const test = inline('kept-dates', (dialect) => ({ 'models.ts': dialect === 'pg' ? source : 'export {};' }));

// The connection's zone changes to summer time within the two weeks.
const AT = new Date('2024-03-25T12:00:00.123Z');

const inParis = (title, body) =>
  test(
    title,
    async (context) => {
      const { db, database, loans } = context;
      await db.insert(loans).values([AT, new Date(-1)].map((at, id) => ({ id, at, wall: at })));
      await db.update(loans).set({ at: sql`at + interval '999 microseconds'` });
      await database.exec("set time zone 'Europe/Paris'");
      try {
        await body(context);
      } finally {
        await database.exec('reset time zone');
      }
    },
    on('pg'),
  );

inParis('a shifted column agrees, and stays a date where it can', async ({ db, database, loans, Loan }) => {
  assert.deepEqual(await verify(db, Loan), []);
  const loan = expressions(Loan);
  const staysDate = (name) => !database.render(loan[name]).sql.includes('epoch');
  assert.deepEqual(['due', 'before', 'far', 'ofOtherType'].filter(staysDate), ['due', 'before']);
  const due = new Date(+AT + 14 * 86_400_000);
  assert.deepEqual(await db.select({ id: loans.id }).from(loans).where(eq(loan.due, due)), [{ id: 0 }]);
});

inParis('the clock is null on the missing side of a join', async ({ db, loans, desks, Clock }) => {
  await db.insert(desks).values([{ id: 1 }, { id: 2 }]);
  const { soon } = optional(expressions(Clock));
  const rows = await db.select({ soon }).from(desks).leftJoin(loans, eq(loans.id, desks.id)).orderBy(desks.id);
  assert.ok(Math.abs(rows[0].soon - Date.now() - 3_600_000) < 600_000);
  assert.equal(rows[1].soon, null);
});

inParis('a setter takes the branch of its value, and writes whole milliseconds', async ({ db, loans, Loan }) => {
  const backs = async (values) =>
    (await db.update(loans).set(toUpdate(Loan, values)).returning())
      .sort((a, b) => a.id - b.id)
      .map(({ back }) => back);
  assert.doesNotMatch(
    db
      .update(loans)
      .set(toUpdate(Loan, { isBack: true }))
      .toSQL().sql,
    /epoch|boolean/,
  );
  const [now] = await backs({ isBack: true });
  assert.ok(Math.abs(now - Date.now()) < 600_000);
  assert.equal(await db.$count(loans, eq(loans.back, now)), 2);
  assert.deepEqual(await backs({ isLate: false }), [now, now]);
  assert.deepEqual(await backs({ isLate: true }), [new Date(+AT + 1), new Date(0)]);
  assert.deepEqual(await backs({ isBack: false }), [null, null]);
});

test.run();
