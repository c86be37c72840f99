// The TypeScript of a batch of cases, and of their instrumented twins.
import { columns } from './columns.mjs';
import { constants } from './grammar.mjs';
import { print, printTwin } from './tree.mjs';
import { moods } from './values.mjs';

export const exported = [...constants.matchAll(/^export (?:const|enum) (\w+)/gm)].map(([, name]) => name);

export function schemaSource(dialect) {
  const id = dialect === 'mysql' ? 'c.int()' : 'c.integer()';
  return `
import { hybrid, Model, relation } from 'drizzle-hybrid';
import * as c from 'drizzle-orm/${dialect}-core';
${constants}
interface Doc {
  theme: string;
  size: number;
  on: boolean;
  note: string | null;
  extra?: number;
  labels: string[];
  scores: number[];
  inner?: { depth: number; 'odd key': string };
}
${dialect === 'pg' ? `const moodEnum = c.pgEnum('differential_mood', ${JSON.stringify(moods)});` : ''}
export const items = c.${dialect}Table('differential_items', {
  id: ${id}.primaryKey(),
  ownerId: ${id},
  ${Object.entries(columns[dialect])
    .map(([key, { builder }]) => `${key}: ${builder},`)
    .join('\n  ')}
});

export class Item extends Model(items) {
  @relation(() => Item, { on: { ownerId: 'id' } }) accessor owner!: Item | null;
  @relation(() => Item, { on: { id: 'ownerId' }, orderBy: 'k' }) accessor children!: Item[];
  @relation(() => Item, { on: { id: 'ownerId' }, orderBy: [{ maybe: 'desc' }, 'lastMood', 'y'] }) accessor ranked!: Item[];
  @hybrid get twice() { return this.k * 2.5; }
  @hybrid get label() { return this.t ?? this.s; }
}
`;
}

/** The members that `subject` can reach. */
function reachable(members) {
  const used = new Set(['subject']);
  for (const { name, body } of members.toReversed()) {
    if (used.has(name)) for (const [helper] of print(body).matchAll(/helper\d/g)) used.add(helper);
  }
  return members.filter(({ name }) => used.has(name));
}

function classes({ members }, name, write) {
  const all = reachable(members);
  const [base, overrides] = [false, true].map((wanted) =>
    all
      .filter(({ overrides = false }) => overrides === wanted)
      .map(write)
      .join(' '),
  );
  if (overrides === '') return `class ${name} extends Item { ${base} }`;
  return `class Base${name} extends Item { ${base} } class ${name} extends Base${name} { ${overrides} }`;
}

export const caseSource = (testCase, name) =>
  classes(testCase, name, ({ head, body }) => `@hybrid ${head} { ${print(body)} }`);

export const twinSource = (testCase) => classes(testCase, 'Twin', ({ head, body }) => `${head} { ${printTwin(body)} }`);

/** Case `n` is on line `n + 2`, which ties a diagnostic to it. */
export function casesSource(cases) {
  return [
    `import { hybrid } from 'drizzle-hybrid'; import { Item, type Mood, ${exported.join(', ')} } from './schema.js';`,
    ...cases.map((testCase, index) => caseSource(testCase, `Case${index}`)),
    `export const classes: unknown[] = [${cases.map((_, index) => `Case${index}`).join(', ')}];`,
  ].join('\n');
}
