// Lists and lookup tables of 1,000 entries, which must fit D1's 100 parameters and 100 kB.
import assert from 'node:assert/strict';
import { verify } from 'drizzle-hybrid/testing';
import { expressions } from 'drizzle-hybrid';
import { inline } from '../support/inline.mjs';

const range = (make) => Array.from({ length: 1000 }, (_, i) => make(i));
const [codes, numbers] = [range((i) => `code ${i}`), range((i) => i * 2)];
const rates = JSON.stringify(Object.fromEntries(range((i) => [`code ${i}`, i / 7])));

const test = inline(
  'long lists',
  `import { double, integer, table, text } from '#kit';
  import { Model, hybrid } from 'drizzle-hybrid';

  export const parts = table('long_list_parts', { id: integer().primaryKey(), code: text().notNull(), weight: double() });

  const CODES = ${JSON.stringify(codes)} as const;
  const RATES: Readonly<Record<string, number>> = Object.freeze(${rates});
  export const settings: { codes: string[]; rates: Record<string, number | undefined> } = { codes: [...CODES], rates: { ...RATES } };

  export class Part extends Model(parts) {
    @hybrid get isListed() { return (CODES as readonly string[]).includes(this.code); }
    @hybrid get isSet() { return settings.codes.includes(this.code); }
    @hybrid get rate() { return RATES[this.code] ?? -1; }
    @hybrid get rateNow() { return settings.rates[this.code] ?? -1; }
    @hybrid get shout() { return this.code + '!'; }
    @hybrid get twice() { return this.id * 2; }
    @hybrid isAmong(codes: string[]) { return codes.includes(this.code); }
    @hybrid weighs(weights: number[]) { return weights.includes(this.weight ?? 0); }
  }`,
);

const ROWS = ['code 0', 'code 999', 'CODE 5', 'code 5 ', 'code 500', 'other'].map((code, i) => ({
  id: i * 400,
  code,
  weight: i === 0 ? null : i / 7 + (i % 2),
}));

test('constants, outer values and arguments agree with the getters', async ({ db, parts, Part }) => {
  await db.insert(parts).values(ROWS);
  const args = { isAmong: [[codes]], weighs: [[range((i) => i / 7)], [numbers]] };
  for (const member of ['isListed', 'isSet', 'rate', 'rateNow', 'isAmong', 'weighs'])
    assert.deepEqual(await verify(db, Part, { members: [member], args }), [], member);
});

test('in() takes them too', async ({ db, parts, Part, idsWhere }) => {
  await db.insert(parts).values(ROWS);
  const part = expressions(Part);
  assert.deepEqual(await idsWhere(parts, part.shout.in(codes.map((code) => `${code}!`))), [0, 400, 1600]);
  assert.deepEqual(await idsWhere(parts, part.twice.in(numbers)), [0, 400, 800]);
});

test.run();
