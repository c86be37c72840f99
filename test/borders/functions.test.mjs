// Drizzle's own functions and clauses around a hybrid.
import assert from 'node:assert/strict';
import { between, count, eq, gt, gte, inArray, lt, lte, ne, not } from 'drizzle-orm';
import { expressions } from 'drizzle-hybrid';
import { namesIn, withWarnings } from './support.mjs';

const NUMBERS = {
  pg: { rating: 'c.real()', price: "c.numeric({ precision: 12, scale: 2, mode: 'number' })" },
  mysql: { rating: 'c.float()', price: 'c.double({ precision: 12, scale: 2 })' },
  sqlite: { rating: 'c.real()', price: "c.numeric({ mode: 'number' })" },
};

const test = withWarnings(
  "Drizzle's functions",
  (dialect) => `
import { Model, expressions, hybrid, inline, optional } from 'drizzle-hybrid';
import { and, count, eq, gt, isNull, ne, not, not as unless, notInArray, or } from 'drizzle-orm';
import { QueryBuilder, integer, table, text } from '#kit';

export const inns = table('function_inns', {
  id: integer().primaryKey(), rating: ${NUMBERS[dialect].rating}.notNull(), price: ${NUMBERS[dialect].price}.notNull(),
  country: text(), region: text('area'),
});
export class Inn extends Model(inns) {
  @hybrid get score() { return this.rating; }
  @hybrid get cost() { return this.price; }
  @hybrid get isFrench() { return this.country?.startsWith('fr'); }
  @hybrid get land() { return this.country?.slice(0, 2); }
  @hybrid get isGood() { return this.rating > 4; }
}
export const plainScore = () => inline(inns, (row) => row.rating);
export const plainFrench = () => inline(inns, (row) => row.country?.startsWith('fr'));

const inn = expressions(Inn);
export const dropping = () => [
  not(inn.isFrench), unless(plainFrench()), not(and(inn.isGood, inn.isFrench)!), not(eq(inn.land, 'fr')),
  ne(inn.land, 'fr'), notInArray(inn.land, ['fr']),
];
export const keeping = () => [
  not(inn.isGood), inn.isFrench.ne(true), not(inn.land.eq('fr')), not(inn.land.in(['fr'])), inn.land.ne('fr'),
  or(not(inn.isFrench), isNull(inn.isFrench)), ne(inns.country, 'fr'), not(gt(inn.score, 1)),
  not(optional(inn).isGood), not(inline(inns, (row) => row.id > 1, optional(inn))),
];

const db = () => new QueryBuilder();
const country = inn.land.as('country');
const area = inline(inns, (row) => row.id % 2).as('area');
const land = inn.land.as('land');
// The types of some dialects take a named field only through the callback.
export const shadowed = () => [
  db().select({ country, n: count() }).from(inns).groupBy(country as never),
  db().select({ own: inn.land.as('country') }).from(inns).groupBy((fields) => [fields.own]),
  db().select({ country }).from(inns).groupBy(({ country: key }) => key),
  db().select({ area }).from(inns).where(eq(area, 1)),
];
export const clear = () => {
  const inner = db().select({ country }).from(inns).as('inner');
  return [
    db().select({ land }).from(inns).groupBy(land as never),
    db().select({ country }).from(inns).groupBy(inn.land).orderBy(() => country),
    db().select({ country }).from(inns).where((fields) => eq(fields.country, 'fr')),
    db().select({ country: inner.country }).from(inner).groupBy(inner.country as never),
  ];
};`,
);

const ROWS = [
  { id: 1, rating: 4.1, price: 4.1, country: 'fr-1' },
  { id: 2, rating: 4.3, price: 4.3, country: 'fr-2' },
  { id: 3, rating: 10 / 3, price: 0.07, country: 'de' },
  { id: 4, rating: 0, price: 0, country: null },
];

const OPERATORS = [
  [eq, (a, b) => a === b],
  [ne, (a, b) => a !== b],
  [gt, (a, b) => a > b],
  [gte, (a, b) => a >= b],
  [lt, (a, b) => a < b],
  [lte, (a, b) => a <= b],
  [(hybrid, value) => inArray(hybrid, [value, -1]), (a, b) => a === b],
  [(hybrid, value) => between(hybrid, value, value), (a, b) => a === b],
];

test('they compare a float as its instance has it', async ({ db, Inn, inns, plainScore, rowsOf, idsWhere }) => {
  await db.insert(inns).values(ROWS);
  const rows = await rowsOf(inns);
  const inn = expressions(Inn);
  assert.deepEqual(await idsWhere(inns, gte(inn.score, 4.1)), [1, 2]);
  for (const [hybrid, key] of [
    [inn.score, 'rating'],
    [plainScore(), 'rating'],
    [inn.cost, 'price'],
  ]) {
    for (const value of [...rows.map((row) => row[key]), 4.09999999, 4.10000001, 1e40]) {
      for (const [inSql, inJavaScript] of OPERATORS) {
        const expected = rows.filter((row) => inJavaScript(row[key], value)).map(({ id }) => id);
        assert.deepEqual(await idsWhere(inns, inSql(hybrid, value)), expected, `${key}: ${inJavaScript}, ${value}`);
      }
    }
  }
});

test(
  'a real stays a bare column, for its index',
  ({ database, Inn }) => assert.match(database.render(gte(expressions(Inn).score, 4.1)).sql, /"rating" >= \$1/),
  ({ dialect }) => dialect === 'pg',
);

test('a negation that drops nulls gets a warning, and its fix keeps them', async (context) => {
  const { db, Inn, inns, idsWhere, warned, plainFrench } = context;
  assert.deepEqual(namesIn(warned(990313)), [
    'inn.isFrench',
    'plainFrench()',
    'inn.isFrench',
    'inn.land',
    'inn.land',
    'inn.land',
  ]);
  await db.insert(inns).values(ROWS);
  const { isFrench, land } = expressions(Inn);
  assert.deepEqual(await idsWhere(inns, not(isFrench)), [3]);
  for (const fixed of [
    isFrench.ne(true),
    plainFrench().ne(true),
    not(land.eq('fr')),
    land.ne('fr'),
    not(land.in(['fr'])),
  ])
    assert.deepEqual(await idsWhere(inns, fixed), [3, 4]);
});

test('a name that a column has gets a warning, and its fixes group by the hybrid', async ({
  db,
  Inn,
  inns,
  warned,
}) => {
  assert.deepEqual(namesIn(warned(990314)), ['country', 'country', 'country', 'area']);
  await db.insert(inns).values(ROWS);
  for (const key of [expressions(Inn).land, expressions(Inn).land.as('land')]) {
    const groups = await db.select({ key, n: count() }).from(inns).groupBy(key);
    assert.deepEqual(Object.fromEntries(groups.map(({ key, n }) => [key, n])), { fr: 2, de: 1, null: 1 });
  }
});

test.run();
