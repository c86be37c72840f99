// What following code, outer calls, structures and throwing do beyond giving the getter's answer.
import assert from 'node:assert/strict';
import { eq, sql } from 'drizzle-orm';
import { definition, expressions, hydrate, toUpdate } from 'drizzle-hybrid';
import { verify } from 'drizzle-hybrid/testing';
import { suite } from 'uvu';
import { compileForDialects } from '../support/compile.mjs';
import { inline } from '../support/inline.mjs';

const TABLE = `import { Model, hybrid, relation, type ModelWith } from 'drizzle-hybrid';
import { integer, table, text, timestamp } from '#kit';
export const boxes = table('following_boxes', { id: integer().primaryKey(), parentId: integer(), n: integer().notNull(), s: text().notNull(), at: timestamp() });`;

const files = {
  'settings.ts': `let limit = 5;
    export const setLimit = (next: number) => { limit = next; };
    export const currentLimit = () => limit;
    export const shared = { factor: 2 as number };
    export const factor = () => shared.factor;
    export default class Units { static per = [10]; }`,
  'helpers.ts': `import Units, { shared } from './settings.js';
    export const scaled = (n: number) => n * shared.factor + Units.per.length;
    export function check(n: number) { if (n < 0) throw new RangeError('negative'); }`,
  'models.ts': `${TABLE}
    import { check, scaled } from './helpers.js';
    import { currentLimit, factor } from './settings.js';
    export * from './settings.js';
    const Sized = <B extends ModelWith<{ n: number }>>(Base: B) => {
      class Sized extends Base {
        get half() { return scaled(this.n) / 2; }
        @hybrid get isSmall() { return this.half < 5; }
      }
      return Sized;
    };
    export class Box extends Sized(Model(boxes)) {
      @relation(() => Box, { on: { id: 'parentId' }, orderBy: 'id' }) accessor inside!: Box[];
      get weight() { return this.n; }
      @hybrid get isHeavy() { return this.weight > 3; }
      @hybrid outweighs(other: Box) { return this.n > other.weight; }
      @hybrid get isOver() { return this.n > currentLimit(); }
      @hybrid get times() { return this.n * factor(); }
      @hybrid get big() { return scaled(this.n); }
      @hybrid has(text: string) { return this.s === text.normalize('NFD'); }
      @hybrid get hasA() { return this.has('a'); }
      @hybrid get contents() { return { at: this.at, inside: this.inside }; }
      @hybrid get year() { return this.at?.getFullYear(); }
      private rename(to: string) { this.s = to; }
      set label(value: string) { this.rename(value + '!'); }
      @hybrid get count() { return this.n; }
      set count(value) { check(value); this.label = 'set'; if (this.n > 5) throw new Error('full'); this.n = value; }
      @hybrid get both() { return this.n; }
      set both(value) { this.parentId = 9; this.count = value; }
    }`,
};

const ROWS = [
  { id: 1, parentId: null, n: 2, s: 'a', at: new Date(1234) },
  { id: 2, parentId: 1, n: 7, s: 'b', at: null },
];

let test = inline('following', files);
const filled = (title, run) =>
  test(title, async (given) => {
    await given.db.insert(given.boxes).values(ROWS);
    await run({ ...given, box: expressions(given.Box), values: (value) => given.valuesOf(given.boxes, value) });
  });

filled('a call is made each time an expression is built', async ({ box, values, setLimit }) => {
  assert.deepEqual(await values(box.isOver), [false, true]);
  setLimit(1.5);
  assert.deepEqual(await values(box.isOver), [true, true]);
  setLimit(5);
});

filled("a helper's own imports are read as they are now, in a mixin too", async ({ box, values, shared }) => {
  assert.deepEqual(
    [await values(box.big), await values(box.isSmall)],
    [
      [5, 15],
      [true, false],
    ],
  );
  shared.factor = 0.5;
  assert.deepEqual(
    [await values(box.big), await values(box.isSmall)],
    [
      [2, 4.5],
      [true, true],
    ],
  );
  shared.factor = 2;
});

filled('an argument that JavaScript computes with must be a value', async ({ box, values, boxes }) => {
  assert.deepEqual(
    [await values(box.has('b')), await values(box.hasA)],
    [
      [false, true],
      [true, false],
    ],
  );
  for (const late of [sql.placeholder('text'), boxes.s])
    assert.throws(() => box.has(late), /'text' of Box.has goes into .*Pass a value/);
});

filled('a structure is selected, served and verified, and not compared', async ({ db, box, boxes, Box }) => {
  const [row] = await db.select({ id: boxes.id, contents: box.contents }).from(boxes).orderBy(boxes.id);
  assert.deepEqual(hydrate(Box, row).contents, { at: ROWS[0].at, inside: [hydrate(Box, ROWS[1])] });
  assert.deepEqual(await verify(db, Box, { members: ['contents'] }), []);
  for (const compare of [() => box.contents.eq({}), () => db.select().from(boxes).where(eq(box.contents, {})).toSQL()])
    assert.throws(compare, /Box.contents is an object or a list/);
});

filled('a row on which a setter throws stays whole', async ({ db, boxes, Box, rowsOf }) => {
  await db.update(boxes).set(toUpdate(Box, { both: 4 }));
  assert.deepEqual(await rowsOf(boxes), [{ ...ROWS[0], parentId: 9, n: 4, s: 'set!' }, ROWS[1]]);
  for (const name of ['count', 'both']) assert.throws(() => toUpdate(Box, { [name]: -1 }), /negative/);
});

test.instances('a definition takes no call and no zone', ({ Box }) => {
  for (const name of ['isOver', 'times'])
    assert.throws(() => definition(Box, name), /whose result a definition would keep for good/);
  assert.throws(() => definition(Box, 'year'), /depends on the process's time zone/);
});

test.instances('an override that the compiler has not seen is reported when it is met', ({ Box }) => {
  class Padded extends Box {
    get weight() {
      return this.n + 10;
    }
  }
  assert.throws(() => expressions(Padded).isHeavy, /holds the body of 'weight', which Padded.weight overrides/);
  assert.throws(() => expressions(Box).outweighs(new Padded({ n: 1 })), /Padded.weight overrides/);
  assert.ok(expressions(Padded).isOver && expressions(Box).outweighs(new Box({ n: 1 })));
});

test.run();
test = suite('following, at compile time');

test("CommonJS output reaches a helper's imports", async () => {
  const named = Object.entries(files).map(([path, text]) => [
    path.replace('.ts', '.cts'),
    text.replace(/(settings|helpers)\.js/g, '$1.cjs'),
  ]);
  const source = Object.fromEntries(named);
  source['models.cts'] = source['models.cts'].replace(
    /import \{ integer.*'#kit';/,
    "import { integer, pgTable as table, text, timestamp } from 'drizzle-orm/pg-core';",
  );
  source['models.cts'] +=
    "\nimport { expressions } from 'drizzle-hybrid'; import { PgDialect } from 'drizzle-orm/pg-core'; export const query = () => new PgDialect().sqlToQuery(expressions(Box).big);";
  const { query } = await compileForDialects(source, { dialects: ['pg'] }).pg.load('models.cts');
  assert.deepEqual(query().params, [1]);
});

test('each refusal says where it is, how it was reached and what to do', () => {
  const { diagnostics } = compileForDialects(
    {
      'helpers.ts': `const inner = (text: string) => text.normalize();
        export const outer = (text: string) => inner(text) + '!';
        let hidden = 1; export const bump = () => hidden++;
        export const plus = (n: number) => n + hidden;
        export const roll = () => Math.random();
        export const stamp = () => new Date().toDateString();
        export const down = (n: number): number => (n > 0 ? down(n - 1) : 0);`,
      'models.ts': `${TABLE}
        import dayjs from 'dayjs';
        import { down, outer, plus, roll, stamp } from './helpers.js';
        export class Box extends Model(boxes) {
          get weight() { return this.n; }
          @hybrid get isHeavy() { return this.weight > 3; }
          @hybrid get deep() { return outer(this.s); }
          @hybrid get unreachable() { return plus(this.n); }
          @hybrid get random() { return this.n * roll(); }
          @hybrid get clock() { return this.s + stamp(); }
          @hybrid get recursive() { return down(this.n); }
          @hybrid get named() { return dayjs(this.at).format('D MMMM'); }
          @hybrid get wrapped() { return dayjs(this.at); }
        }
        export class Padded extends Box { override get weight() { return 1; } }`,
    },
    { dialects: ['pg'], allowErrors: true },
  ).pg;
  assert.deepEqual(
    diagnostics
      .map(({ file, text, message }) => `${file} ${text}: ${message.replace(/(, or|\. Or) give the SQL.*/, '')}`)
      .sort(),
    [
      "helpers.ts down(n - 1): Hybrid 'recursive' uses down(), which comes back to down(), and SQL cannot recurse. Break the cycle",
      "helpers.ts hidden: Hybrid 'unreachable' uses plus(), which reads 'hidden', which the model's file cannot reach to bind its value. Export 'hidden'",
      "helpers.ts normalize: Hybrid 'deep' uses outer() → inner(), which calls normalize(), which has no exact SQL. Use a function that docs/language.md lists, or wrap the call in a hybrid.function",
      "helpers.ts random: Hybrid 'random' uses roll(), which calls Math.random(), which gives another answer each time. Store the random value in a column",
      "helpers.ts toDateString: Hybrid 'clock' uses stamp(), which calls toDateString(), whose text depends on the process's language or time zone. Use toISOString(), or build the text from getFullYear() and its like",
      "models.ts dayjs(this.at).format('D MMMM'): Hybrid 'named' uses dayjs's format() with MMMM in its format, which has no SQL. Use what docs/libraries.md lists",
      "models.ts weight: 'weight' is overridden here, but the inherited hybrid 'isHeavy' has its body written into its SQL. Add @hybrid to 'weight' in both classes, or override 'isHeavy' too.",
      "models.ts wrapped: Hybrid 'wrapped' returns an object of dayjs, which SQL cannot make. Return a Date or a number",
    ],
  );
});

test.run();
