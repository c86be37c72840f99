// A small application for the tests that start the real tspc.
import { application, pluginEntry } from '../support/packed.mjs';

export const tsconfig = (options = {}, rest = {}) => ({
  compilerOptions: {
    target: 'es2022',
    lib: ['es2023'],
    module: 'node20',
    types: ['node'],
    strict: true,
    skipLibCheck: true,
    rootDir: 'src',
    outDir: 'dist',
    plugins: [pluginEntry],
    ...options,
  },
  include: ['src'],
  ...rest,
});

export const schema = `import { integer, sqliteTable } from 'drizzle-orm/sqlite-core';

export const intervals = sqliteTable('intervals', {
  id: integer().primaryKey(),
  parentId: integer(),
  start: integer().notNull(),
  end: integer().notNull(),
});
`;

export const constants = `export const LONG = 10;
export enum Size { Short = 'short', Long = 'long' }
export const settings = { padding: 1 };
`;

export const models = `import { composite, expressions, hybrid, Model, relation, synonym } from 'drizzle-hybrid';
import { sql } from 'drizzle-orm';
import { LONG, settings, Size } from './constants.js';
import { intervals } from './schema.js';

export class Span {
  constructor(public from: number, public to: number) {}

  @hybrid
  get middle() { return (this.from + this.to) / 2; }
}

export class Interval extends Model(intervals) {
  @synonym('start') accessor begin!: number;
  @composite(Span, { from: 'start', to: 'end' }) accessor span!: Span;
  @relation(() => Interval, { on: { id: 'parentId' } }) accessor children!: Interval[];

  @hybrid
  get length() { return this.end - this.start; }
  set length(value) { this.end = this.start + value; }

  @hybrid
  contains(point: number) { return this.begin <= point && point <= this.end; }

  @hybrid
  get size() { return this.length > LONG ? Size.Long : Size.Short; }

  @hybrid
  get padded() { return this.length + settings.padding; }

  @hybrid
  get childCount() { return this.children.length; }

  @hybrid.expression((t) => sql\`abs(\${t.length}) / 2.0\`)
  get radius() { return Math.abs(this.length) / 2; }

  fail(): never {
    throw new Error('thrown from the model');
  }
}

export const interval = expressions(Interval);
`;

export const main = `import { createClient } from '@libsql/client';
import { hydrate, toUpdate } from 'drizzle-hybrid';
import { drizzle } from 'drizzle-orm/libsql';
import { Interval, interval } from './models.js';
import { intervals } from './schema.js';

async function main() {
  const client = createClient({ url: ':memory:' });
  await client.executeMultiple(\`
    create table intervals (id integer primary key, "parentId" integer, start integer, "end" integer);
    insert into intervals values (1, null, 5, 10), (2, 1, 7, 20);\`);
  const db = drizzle({ client });
  const { length, size, padded, childCount, radius } = interval;
  const selected = await db
    .select({ length, size, padded, childCount, radius, middle: interval.span.middle })
    .from(intervals)
    .where(interval.contains(6));
  await db.update(intervals).set(toUpdate(Interval, { length: 25 }));
  const instances = hydrate(Interval, await db.select().from(intervals));
  console.log(JSON.stringify({ selected, instances: instances.map((one) => [one.begin, one.span.to, one.size]) }));
}

void main();
`;

/** What main.ts prints. */
export const answer = {
  selected: [{ length: 5, size: 'short', padded: 6, childCount: 1, radius: 2.5, middle: 7.5 }],
  instances: [
    [5, 30, 'long'],
    [7, 32, 'long'],
  ],
};

export const sources = {
  'src/schema.ts': schema,
  'src/constants.ts': constants,
  'src/models.ts': models,
  'src/main.ts': main,
};

/** The models with one body that has no SQL, and the start of the error that tspc must print for it. */
export const invalidModels = models.replace('this.length + settings.padding', 'this.length + Math.random()');
const lines = invalidModels.split('\n');
const line = lines.findIndex((text) => text.includes('Math.random'));
export const invalidAt = new RegExp(
  `src/models\\.ts\\(${line + 1},${lines[line].indexOf('random') + 1}\\): error TS99\\d{4}: .*'padded'`,
);

export const project = (options, files) => application({ 'tsconfig.json': tsconfig(options), ...sources, ...files });

export const printed = (app, entry = 'dist/main.js') => JSON.parse(app.run('node', entry));
