// An application in which each kind of dependency can be edited, and seeded sequences of such edits.
import fc from 'fast-check';

/** Each part with its two forms. A model's SQL or errors depend on all but `unrelated`. */
const PARTS = {
  tax: ['2', '5'],
  level: ["'low'", "'least'"],
  size: ['3', '4'],
  notNull: ['.notNull()', ''],
  builder: ['integer', 'real'],
  option: ['number', 'string'],
  flag: ['number', 'boolean'],
  base: ['this.n * 2', 'this.n / 2'],
  decorator: ['@hybrid', ''],
  helper: ['n * 3', 'n - 3'],
  packaged: ['7', '8'],
  unrelated: ['1', '2'],
};

function filesOf(state, lib, from) {
  const part = (name) => PARTS[name][state[name] ?? 0];
  return {
    'node_modules/limits/package.json': { name: 'limits', type: 'module', main: 'index.js' },
    'node_modules/limits/index.js': `export const LIMIT = ${part('packaged')};`,
    'node_modules/limits/index.d.ts': `export declare const LIMIT = ${part('packaged')};`,
    [`${lib}/rate.ts`]: `export const TAX = ${part('tax')};\nexport enum Level { Low = ${part('level')} }`,
    [`${lib}/tax.ts`]: `export { TAX, Level } from './rate.js';\nexport { LIMIT } from 'limits';`,
    'src/deep.ts': `export const deep = (n: number): number => ${part('helper')};`,
    'src/helpers.ts': `import { deep } from './deep.js';\nexport const helped = (n: number): number => deep(n);`,
    [`${lib}/size.ts`]: `export const SIZE = ${part('size')};`,
    [`${lib}/options.ts`]: `export interface Options { value: ${part('option')} }`,
    [`${lib}/columns.ts`]: `import { ${part('builder')} } from 'drizzle-orm/sqlite-core';
      export const columns = { n: ${part('builder')}().notNull(), m: ${part('builder')}()${part('notNull')} };`,
    [`${lib}/schema.ts`]: `import { sqliteTable, text } from 'drizzle-orm/sqlite-core';
      import { columns } from './columns.js';
      import type { Options } from './options.js';
      export const items = sqliteTable('items', { ...columns, options: text({ mode: 'json' }).$type<Options>().notNull() });`,
    'src/globals.d.ts': `type Flag = ${part('flag')};`,
    'src/base.ts': `import { Model, hybrid } from 'drizzle-hybrid';
      import { items } from '${from}/schema.js';
      export class Base extends Model(items) {
        @hybrid get scaled() { return ${part('base')}; }
        ${part('decorator')} get next() { return this.n + 1; }
      }`,
    'src/models.ts': `import { hybrid } from 'drizzle-hybrid';
      import { SIZE } from '${from}/size.js';
      import { LIMIT, Level, TAX } from '${from}/tax.js';
      import { Base } from './base.js';
      import { helped } from './helpers.js';
      export class Item extends Base {
        @hybrid get taxed() { return this.n + TAX; }
        @hybrid get level() { return this.n < SIZE ? Level.Low : 'high'; }
        @hybrid get capped() { return Math.min(this.m ?? 0, LIMIT); }
        @hybrid get option() { return this.options.value; }
        @hybrid get help() { return helped(this.n); }
        @hybrid get rest() { return this.scaled % 3; }
        @hybrid when(flag: Flag) { return flag ? this.n : 0; }
      }`,
    'src/queries.ts': `import { expressions } from 'drizzle-hybrid';
      import { Item } from './models.js';
      export const next = expressions(Item).next;`,
    'src/unrelated.ts': `export const OTHER = ${part('unrelated')};`,
  };
}

/**
 * The files of an application, and then each edit as `{ name, changed, files }`. Every part is edited, in a seeded
 * order. The edit that brings an error is undone by the next, so that the others are made in a project that builds.
 *
 * `lib` is the folder of the constants and tables, and `from` is how the models import it.
 */
export function editSequence(seed, { lib = 'src', from = '.', without = [] } = {}) {
  const names = Object.keys(PARTS).filter((name) => !without.includes(name));
  const [order] = fc.sample(fc.shuffledSubarray(names, { minLength: names.length }), { seed, numRuns: 1 });
  const state = {};
  const start = filesOf(state, lib, from);
  let files = start;
  // The first edit after a clean build emits more than later ones do, which would hide a fault.
  const steps = ['unrelated', ...order.flatMap((name) => (name === 'decorator' ? [name, name] : [name]))];
  const edits = steps.map((name) => {
    const before = files;
    state[name] = state[name] ? 0 : 1;
    files = filesOf(state, lib, from);
    const differs = ([path, text]) => JSON.stringify(text) !== JSON.stringify(before[path]);
    return { name, changed: Object.fromEntries(Object.entries(files).filter(differs)), files };
  });
  return { start, edits };
}
