// The lines of the parity contract, and the differences that it allows, against answers that are written out.
import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import { expressions, hydrate } from 'drizzle-hybrid';
import { not, sql } from 'drizzle-orm';
import { test } from 'uvu';
import { databases } from '../support/databases.mjs';
import { assertClassAgrees, idsWhere, selectAll } from './agreement.mjs';
import { prepare } from './fixtures.mjs';

const gettersOf = (Class) => Object.getOwnPropertyNames(Class.prototype).filter((name) => name !== 'constructor');

for (const database of await databases()) {
  const on = (title, path, check) =>
    test(`${title} on ${database.name}`, async () => {
      const fixture = await prepare(database, `special/${path}`);
      const { samples, rows } = fixture;
      await check({
        ...fixture,
        instance: (Class) => hydrate(Class, rows[0]),
        selected: async (value) => (await selectAll(database, samples, value))[0],
        matches: async (filter) => (await idsWhere(database, samples, filter)).length > 0,
      });
    });

  on('the contract holds line by line', 'contract.ts', async ({ samples, Contract, answers, selected }) => {
    await assertClassAgrees(database, { samples }, Contract);
    for (const name of gettersOf(Contract))
      assert.deepEqual(await selected(expressions(Contract)[name]), answers[name], name);
  });

  on('NaN and Infinity are NULL', 'differences.ts', async ({ NotFinite, instance, selected, matches }) => {
    for (const name of gettersOf(NotFinite)) {
      assert.equal(Number.isFinite(instance(NotFinite)[name]), false, name);
      assert.equal(await matches(sql`${expressions(NotFinite)[name]} is null`), true, name);
      assert.equal(await selected(expressions(NotFinite)[name]), null, name);
    }
  });

  on('only !== holds against them', 'differences.ts', async ({ Compared, selected, matches }) => {
    for (const [name, answer] of Object.entries({ isLess: false, isGreater: false, isEqual: false, differs: true })) {
      assert.equal(await selected(expressions(Compared)[name]), answer, name);
      assert.equal(await matches(not(expressions(Compared)[name])), !answer, name);
    }
  });

  on(
    'a row on which the getter throws does not fail the query',
    'differences.ts',
    async ({ Throwing, instance, selected }) => {
      for (const name of gettersOf(Throwing)) {
        assert.throws(() => instance(Throwing)[name]);
        await assert.doesNotReject(selected(expressions(Throwing)[name]), name);
      }
    },
  );

  on(
    'huge and tiny results do not fail the query',
    'differences.ts',
    async ({ Differences, Huge, instance, selected }) => {
      // MySQL 8 fails where the others cut a number to 64 bits.
      const failing = database.name === 'mysql' ? ['toInt32', 'remainder'] : [];
      for (const name of gettersOf(Huge)) {
        const value = selected(expressions(Huge)[name]);
        if (failing.includes(name)) await assert.rejects(value, /BIGINT value is out of range/, name);
        else await assert.doesNotReject(value, name);
      }
      const { beyondSafe, tiny } = expressions(Differences);
      assert.ok(Math.abs((await selected(beyondSafe)) / instance(Differences).beyondSafe - 1) < 1e-15);
      assert.equal(await selected(tiny), 0);
    },
  );

  on('a large bigint is exact, or fails the query', 'differences.ts', async ({ Powers, instance, selected }) => {
    const failing = { pg: [], mysql: ['seventh', 'passed'], sqlite: ['sixth', 'seventh', 'passed'] }[database.dialect];
    for (const name of ['sixth', 'seventh', 'passed']) {
      const value = selected(expressions(Powers)[name]);
      if (failing.includes(name)) await assert.rejects(value, /integer overflow|more than 64 digits/, name);
      else assert.equal(await value, instance(Powers)[name], name);
    }
  });

  on('a far date is selected exactly, or fails the query', 'differences.ts', async ({ Far, instance, selected }) => {
    for (const name of ['future', 'past', 'last']) {
      const value = selected(expressions(Far)[name]);
      if (name === 'last' || database.dialect === 'mysql') await assert.rejects(value, /beyond the years/, name);
      else assert.deepEqual(await value, instance(Far)[name], name);
    }
  });

  on('a far date is bound exactly, or refused', 'differences.ts', async ({ samples, Far, selected }) => {
    const [{ isBefore }, limit] = [expressions(Far), new Date(8.64e15)];
    const refusal = /'limit' of Far.isBefore must be a date in the years 1 to 9999/;
    if (database.dialect === 'mysql') assert.throws(() => isBefore(limit), refusal);
    else assert.equal(await selected(isBefore(limit)), true);
    await assert.rejects(selectAll(database, samples, isBefore(sql.placeholder('limit')), { limit }), refusal);
  });

  on('characters outside the BMP go by code point', 'differences.ts', async ({ Differences, instance, selected }) => {
    for (const [name, answers] of Object.entries({
      emojiLength: [4, 3],
      afterEmoji: [3, 2],
      sortsFirst: [true, false],
    })) {
      assert.deepEqual([instance(Differences)[name], await selected(expressions(Differences)[name])], answers, name);
    }
  });

  on("case beyond ASCII is the database's own", 'differences.ts', async ({ samples, Differences, selected }) => {
    const own = database.dialect === 'sqlite' ? 'École' : await selected(sql`lower(${samples.word})`);
    assert.equal(await selected(expressions(Differences).lower), own);
  });

  on('a prepared statement reads the clock each time', 'differences.ts', async ({ samples, Differences }) => {
    const { now, today } = expressions(Differences);
    const statement = database.db.select({ now, today }).from(samples).prepare('language_clock');
    const [first] = await statement.execute();
    await setTimeout(20);
    const [second] = await statement.execute();
    assert.ok(Number.isInteger(first.now) && second.now > first.now);
    assert.equal(second.today.getTime(), second.now);
    // Wide enough for a server's clock, and narrower than any time zone.
    assert.ok(Math.abs(second.now - Date.now()) < 600_000);
  });
}

test.run();
