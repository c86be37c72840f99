// Checks of hydrate, as a program. It is run twice: where code can be generated, and where it cannot.
import assert from 'node:assert/strict';
import { Model, hybrid, hydrate, toUpdate } from 'drizzle-hybrid';
import { boolean, doublePrecision, integer, jsonb, pgTable, text, timestamp } from 'drizzle-orm/pg-core';

const ODD = 'a"b\\\n`${c}\u2028';
const users = pgTable('users', {
  id: integer().primaryKey(),
  role: text().notNull(),
  note: text(),
  seen: timestamp(),
  settings: jsonb(),
  letters: integer(),
  [ODD]: integer('odd'),
});
const row = () => ({
  id: 1,
  role: 'admin',
  note: null,
  seen: new Date(5),
  settings: { tags: [] },
  letters: 5,
  [ODD]: 2,
});

class User extends Model(users) {}

class Decorated extends Model(users) {
  role = 'guest';
  #secret = 7;
  reveal() {
    return this.#secret;
  }
  get letters() {
    return this.role.length;
  }
  set letters(value) {
    throw new Error(`The setter ran with ${value}.`);
  }
  get shout() {
    return this.note.toUpperCase();
  }
}
for (const name of ['letters', 'shout'])
  hybrid(Decorated.prototype, name, Object.getOwnPropertyDescriptor(Decorated.prototype, name));

class OwnConstructor extends User {
  constructor() {
    super({ role: 'guest' });
  }
}

class Proxied extends User {
  constructor(values) {
    return new Proxy(super(values), {});
  }
}

for (const Class of [User, Decorated, OwnConstructor, Proxied]) {
  const source = row();
  const [user] = hydrate(Class, [source]);
  assert.ok(user instanceof Class);
  assert.deepEqual({ ...user }, row());
  assert.deepEqual(toUpdate(user), {});

  // The row is the caller's, who may change it too.
  user.note = source.note = 'new';
  user[ODD] = source[ODD] = 3;
  user.seen.setTime(6);
  user.settings.tags.push('a');
  assert.deepEqual(toUpdate(user), { note: 'new', seen: new Date(6), settings: { tags: ['a'] }, [ODD]: 3 });

  // A column that was not selected is unknown, whatever the class would start it as.
  const partial = hydrate(Class, { id: 1, seen: null });
  assert.deepEqual([partial.role, partial.note], [undefined, undefined]);
  assert.deepEqual(toUpdate(partial), {});
  partial.note = null;
  assert.deepEqual(toUpdate(partial), { note: null });

  assert.throws(() => hydrate(Class, [null]), /needs rows of \w+, but got null/);
  assert.throws(() => hydrate(Class, { users: row() }), /no column of \w+, only users/);
}

assert.equal(hydrate(Decorated, row()).reveal(), 7);
assert.equal(hydrate(Decorated, { id: 1, shout: 'HI' }).shout, 'HI');
assert.deepEqual({ ...hydrate(Decorated, { id: 1 }) }, { id: 1 });
assert.deepEqual({ ...hydrate(Decorated, { id: 1, role: 'admin', letters: 5 }) }, { id: 1, role: 'admin', letters: 5 });
assert.equal(new Decorated({ id: 1 }).role, 'guest');
assert.deepEqual(
  { ...new User({ id: 1 }) },
  { id: 1, note: null, seen: null, settings: null, letters: null, [ODD]: null },
);

// Enough rows for several pools, with the values that a pool cannot hold as they are.
const readings = pgTable('readings', { n: doublePrecision(), on: boolean(), at: timestamp(), label: text() });
class Reading extends Model(readings) {}
const numbers = [0, -0, null, NaN, 0.1, '7', Infinity, undefined];
const sources = Array.from({ length: 1000 }, (_, i) => ({
  n: numbers[i % numbers.length],
  on: [true, false, null][i % 3],
  at: [new Date(i), null, new Date(NaN), new Date(0), new Date(-1)][i % 5],
  label: `${i}`,
}));
for (const [i, reading] of hydrate(Reading, sources).entries()) {
  const change = { n: numbers[(i + 1) % 7], on: [false, null, true][i % 3], at: reading.at ? null : new Date(0) };
  if (Object.is(change.n, reading.n)) delete change.n;
  // The state is made when first asked for, before or after the change.
  if (i % 2) assert.deepEqual(toUpdate(reading), {});
  assert.deepEqual(toUpdate(Object.assign(reading, change)), change);
}

console.log(Object.getPrototypeOf(User).toString().includes('#loaded0') ? 'generated' : 'ordinary');
