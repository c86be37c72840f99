// Infinity as "no limit": in a comparison, Math.min and Math.max it gives JavaScript's answer, and elsewhere an error.
import assert from 'node:assert/strict';
import { lt, sql } from 'drizzle-orm';
import { expressions, toUpdate } from 'drizzle-hybrid';
import { inline } from '../support/inline.mjs';
import { calling, each, seeded, TABLE } from './support.mjs';

const BOUND = [
  'd.owner < limit',
  'd.price >= -limit',
  'd.owner + 1 <= limit',
  'd.size !== null && d.size > limit',
  'd.owner === limit',
  'd.owner !== limit',
  'd.at.getTime() < limit',
  'd.owner < (limit || 5)',
  'd.owner < Math.floor(limit)',
  'Math.min(d.owner, limit) > 3',
  'Math.max(d.price, limit) > 3',
  'Math.min(Math.max(d.price, limit), 3)',
  'limit === Infinity || limit === -Infinity || d.owner < limit * 2',
  '!Number.isFinite(limit) || d.owner < limit + 0.5',
  'Number.isInteger(limit) || Number.isNaN(limit)',
];

const CONSTANT = [
  'd.owner < Infinity',
  'd.price > -Infinity && d.price !== Number.POSITIVE_INFINITY',
  'd.owner >= NO_LIMIT',
  'd.owner < (d.size ?? Infinity)',
  'd.owner < (d.size || Infinity)',
  'd.owner < (max ?? Infinity)',
  "d.owner <= LIMITS[d.open ? 'pro' : 'free']",
  'd.owner <= (table[d.team] ?? 0)',
  'Math.min(d.owner, d.open ? 3 : Infinity)',
  'Math.max(d.price, -Infinity, d.size ?? -Infinity)',
  'Math.max(d.owner, Infinity) > 1e9',
  'under(d)',
];

const test = inline(
  'infinity',
  `${TABLE('unlimited')}
  const NO_LIMIT = Infinity;
  const LIMITS = { free: 3, pro: Infinity };
  const under = (d: Row, limit = Infinity) => d.owner < limit;

  export class Doc extends Model(docs) {
    ${BOUND.map((body, i) => `@hybrid m${i}(limit: number) { return ${body.replace(/\bd\./g, 'this.')}; }`).join('\n')}
    @hybrid get twice() { return this.owner * 2; }
    @hybrid get same() { return this.owner; }
    @hybrid get unlimited() { return this.m0(Infinity); }
    @hybrid handsOn(limit: number) { return this.m0(limit); }
    @hybrid fits(plan: { limit: number }) { return this.owner < plan.limit; }
    @hybrid capped(limit: number) { return Math.min(this.owner, limit); }
    @hybrid left(limit: number) { return limit - this.owner; }
    @hybrid get cap() { return this.price; }
    set cap(limit: number) { if (this.price < limit) this.size = 100; }
  }

  export const bound = (limit: number) => [${BOUND.map(each).join(',\n')}];
  export const constant = (max: number | undefined, table: Record<string, number>) => [${CONSTANT.map(each).join(',\n')}];
  `,
);

test('an argument, a placeholder or an outer value may be infinite', async (context) => {
  const { agrees } = await seeded(context, 'unlimited', 12);
  const doc = expressions(context.Doc);
  for (const limit of [Infinity, -Infinity, 4.5]) {
    for (const one of context.bound(limit)) await agrees(one);
    for (const name of [...BOUND.map((_, i) => `m${i}`), 'handsOn']) {
      await agrees(calling(doc, name, [limit]));
      // A placeholder's value comes after the SQL is built, so no test of it keeps it out of arithmetic.
      if (!/limit [*+]/.test(BOUND[name.slice(1)]))
        await agrees(calling(doc, name, [limit], [sql.placeholder('limit')]), { limit });
    }
    await agrees(calling(doc, 'fits', [{ limit }]));
  }
  await agrees(calling(doc, 'capped', [Infinity]));
  await context.db.update(context.docs).set(toUpdate(context.Doc, { cap: Infinity }));
  assert.deepEqual(new Set(await context.valuesOf(context.docs, context.docs.size)), new Set([100]));
});

test('so may a constant', async (context) => {
  const { agrees, textOf } = await seeded(context, 'unlimited', 12);
  for (const max of [undefined, 3])
    for (const one of context.constant(max, { t1: Infinity, T2: 1, t3: 5 })) await agrees(one);
  await agrees({ filters: [expressions(context.Doc).unlimited], run: (one) => one.unlimited });
  assert.equal(
    textOf(context.constant(undefined, {})[CONSTANT.indexOf('d.owner < (max ?? Infinity)')].filters[0]),
    '(1 = 1)',
  );
});

test('so may an operand of lt() and its kin', async (context) => {
  const { agrees, searches, ids } = await seeded(context, 'unlimited', 2000);
  const doc = expressions(context.Doc);
  const limit = sql.placeholder('limit');
  for (const value of [() => doc.twice, () => doc.same, () => doc.cap]) {
    const always = [
      value().lt(Infinity),
      value().lte(limit),
      value().between(-Infinity, Infinity),
      value().ne(Infinity),
    ];
    assert.equal((await ids(lt(value(), Infinity))).length, 2000);
    await agrees({ filters: always, run: () => true }, { limit: Infinity });
    await agrees({ filters: [value().gte(Infinity), value().eq(Infinity), value().in([Infinity])], run: () => false });
  }
  await searches({ filters: [doc.same.between(199, Infinity)], run: (one) => one.owner >= 199 });
});

test('an infinity that would be computed with or returned is an error', async (context) => {
  const { ids } = await seeded(context, 'unlimited', 1);
  const doc = expressions(context.Doc);
  assert.throws(() => doc.left(Infinity), /'limit' is Infinity, which SQL can compare, but cannot compute with/);
  assert.throws(() => doc.capped(-Infinity), /'limit' is -Infinity/);
  await assert.rejects(ids(doc.left(sql.placeholder('limit')).gt(0), { limit: Infinity }), /'limit' is Infinity/);
});

test.run();
