// Between two assignments a field holds what an instance's would, even if its column could not.
import assert from 'node:assert/strict';
import { sql } from 'drizzle-orm';
import { hydrate, toUpdate } from 'drizzle-hybrid';
import { bounded } from '../language/bounded.mjs';
import { inline } from '../support/inline.mjs';
import { on } from '../support/scenarios.mjs';

const repeated = (count, statement) => Array.from({ length: count }, (_, i) => statement(i)).join('\n');

const base = `
import { boolean, double, integer, table, text } from '#kit';
import { hybrid, Model } from 'drizzle-hybrid';

export const stock = table('stock', {
  id: integer().primaryKey(),
  count: integer().notNull(),
  spare: integer(),
  price: double().notNull(),
  rate: double(),
  name: text().notNull(),
  note: text(),
  flag: boolean().notNull(),
});

export class Base extends Model(stock) {
  @hybrid get worth() { return this.count * this.price; }
  @hybrid get shout() { return this.name + '!'; }
}`;

const setters = {
  rounded: 'this.count = this.count / value; this.count = Math.round(this.count);',
  throughNull: 'this.name = this.note!; this.note = `${this.name}`; this.name = "a";',
  throughUndefined: 'this.note = this.name.split(" ")[1]; this.name = `${this.note}`; this.note = null;',
  throughNaN: 'this.rate = this.count % this.spare!; this.flag = (this.rate ?? 0) < 9; this.rate = value;',
  throughRange: 'this.count = 3e9 + value; this.spare = this.count | 0; this.count = 1;',
  getterOnFraction: 'this.count = value / 4; this.price = this.doubled; this.count = 1;',
  getterOnRange: 'this.count = 3e9 + value; this.spare = this.bits; this.count = 1;',
  getterPrinted: 'this.count += 1; this.name = `${this.doubled} ${this.piece}`;',
  getterOfGetter: 'this.count = this.spare!; this.name = this.piece; this.count = 1;',
  setterOnFraction: 'this.count = this.count / value; this.whole = 0;',
  whole: 'this.count = Math.floor(this.count) + value;',
  besideLeast: 'this.spare = -2147483648; this.rate = this.price / this.count; this.printed = value;',
  printed: 'this.note = `${this.spare}`; this.flag = this.rate === null; this.rate = value;',
  ownText: 'this.note = `é${this.name.trim()}`; this.flag = this.note !== this.name || this.note === "éa";',
  unusedRead: 'this.name += this.piece.slice(this.count); let unused = this.piece; unused += unused;',
  inherited: 'this.count = this.count * value; this.price = this.price / value; this.rate = this.worth;',
  untakenProduct: `if (this.id > 9) { ${repeated(8, () => 'this.count = (this.count + 9e8) * 9e8 + this.count;')} }
    this.count += value; this.spare = this.count;`,
  appended: 'this.name = `${this.count % this.spare!}`; this.joined = this.name; this.note = this.name = "a";',
  long: repeated(
    12,
    (i) => `if (this.count > ${i}) this.count -= this.count % 3; else this.rate ??= this.count / value;
      this.name ||= this.flag ? this.name + '${i}' : this.name; this.flag &&= this.name !== 'a';`,
  ),
};

const refused = {
  inheritedOnFraction: 'this.count = this.count / value; this.price = this.worth; this.count = 1;',
  inheritedOnNull: 'this.name = this.note!; this.note = this.shout; this.name = "a";',
};
const beyondRange = { inheritedOnRange: 'this.count = this.count + 3e9; this.price = this.worth; this.count = 1;' };

const models = `
import { hybrid, type ModelWith } from 'drizzle-hybrid';
import { Base } from './base.js';
export { stock } from './base.js';

// A mixin does not know that the column is whole.
function Counting<B extends ModelWith<{ count: number; name: string }>>(Inner: B) {
  class Counting extends Inner {
    @hybrid get tally() { return \`#\${this.count}\`; }
    @hybrid get counted() { return 0; }
    set counted(_) { this.count++; this.name = this.tally; }
  }
  return Counting;
}

export class Item extends Counting(Base) {
  @hybrid get joined() { return ''; }
  set joined(value) { this.flag = this.id > 9 && value + this.name === ''; }
  @hybrid get doubled() { return this.count * 2; }
  @hybrid get bits() { return this.count | 0; }
  @hybrid get piece() { return 'abcdef'.substring(this.count, this.id); }
  ${Object.entries({ ...setters, ...refused, ...beyondRange })
    .map(([name, body]) => `@hybrid get ${name}() { return 0; } set ${name}(value: number) { ${body} }`)
    .join('\n')}
}`;

const test = inline('fields of a setter', { 'base.ts': base, 'models.ts': models });

const rows = [
  { id: 1, count: 5, spare: 0, price: 1.5, rate: null, name: 'a', note: null, flag: true },
  { id: 2, count: -3, spare: null, price: 0.1, rate: 2, name: 'a b', note: 'x', flag: true },
  { id: 3, count: 0, spare: 4, price: 0, rate: null, name: '', note: '', flag: false },
];

const saved = (instance) =>
  Object.fromEntries(Object.entries(instance).map(([key, value]) => [key, value === 0 ? 0 : value]));

for (const name of [...Object.keys(setters), 'counted']) {
  for (const given of [2, sql.placeholder('value')]) {
    const how = given === 2 ? 'a value' : 'a placeholder';
    test(`${name} with ${how} gives what the instance has`, async ({ database, db, dialect, stock, Item, rowsOf }) => {
      await db.insert(stock).values(rows);
      const query = db.update(stock).set(toUpdate(Item, { [name]: given }));
      await bounded(database, () => (dialect === 'sqlite' ? query.run({ value: 2 }) : query.execute({ value: 2 })));
      const expected = hydrate(Item, rows).map((item) => saved(Object.assign(item, { [name]: 2 })));
      assert.deepEqual((await rowsOf(stock)).map(saved), expected);
    });
  }
}

const failsWhole =
  (name) =>
  async ({ db, stock, Item, rowsOf }) => {
    await db.insert(stock).values(rows);
    await assert.rejects(
      async () => db.update(stock).set(toUpdate(Item, { [name]: 2 })),
      (error) => /does not fit its column/.test((error.cause ?? error).message),
    );
    assert.deepEqual(await rowsOf(stock), rows);
  };

for (const name of Object.keys(refused)) test(`${name} fails, and changes nothing`, failsWhole(name));
test('inheritedOnRange fails, and changes nothing', failsWhole('inheritedOnRange'), on('pg', 'mysql'));

test.run();
