// The TypeScript of a batch of cases, and of their instrumented twins.
import { narrowColumns, viewSource } from './borders.mjs';
import { columns, columnsOf, keptColumns } from './columns.mjs';
import { everydayConstants, libraryImports } from './everyday.mjs';
import { constants } from './grammar.mjs';
import { searchType } from './inputs.mjs';
import { print, printTwin } from './tree.mjs';
import { moods } from './values.mjs';

export const exported = [...(constants + everydayConstants).matchAll(/^export (?:const|enum|class) (\w+)/gm)].map(
  ([, name]) => name,
);

const inherited = '@hybrid get twice() { return this.k * 2.5; } @hybrid get label() { return this.t ?? this.s; }';

const links = 'owner: Item | null; children: Item[]; ranked: Item[]';

export function schemaSource(dialect, hasBorders) {
  const keys = Object.keys(columns[dialect]);
  const id = dialect === 'mysql' ? 'c.int()' : 'c.integer()';
  const like = { num: 'x', str: 's', bool: 'flag', date: 'at' };
  const kept = Object.entries(keptColumns).map(
    ([type, key]) => `${key}: ${columns[dialect][like[type]].builder.replace('.notNull()', '')},`,
  );
  const narrow = Object.entries(hasBorders ? narrowColumns[dialect] : {}).map(
    ([key, [, builder]]) => `${key}: ${builder},`,
  );
  return `
import { composite, hybrid, Model, relation, type ModelWith } from 'drizzle-hybrid';
import * as c from 'drizzle-orm/${dialect}-core';
import { count, eq, max, sql, sum } from 'drizzle-orm';
${constants}${everydayConstants}${searchType}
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
  ${[...kept, ...narrow].join(' ')}
  ${Object.entries(columnsOf(dialect, hasBorders))
    .map(([key, { builder }]) => `${key}: ${builder},`)
    .join('\n  ')}
});
${hasBorders ? viewSource(dialect) : ''}
export class Item extends Model(items) {
  @relation(() => Item, { on: { ownerId: 'id' } }) accessor owner!: Item | null;
  @relation(() => Item, { on: { id: 'ownerId' }, orderBy: 'k' }) accessor children!: Item[];
  @relation(() => Item, { on: { id: 'ownerId' }, orderBy: [{ maybe: 'desc' }, 'lastMood', 'y'] }) accessor ranked!: Item[];
  ${hasBorders ? "@relation(() => Total, { on: { id: 'id' } }) accessor total!: Total;" : ''}
  ${inherited}
}

export type Row = typeof items.$inferSelect;
export type Mixable = ModelWith<{ ${keys.map((key) => `${key}: Row['${key}'];`).join(' ')} twice: number; label: string; ${links} }>;

export class Parts {
  ${keys.map((key) => `${key}!: Row['${key}'];`).join(' ')}
  ${inherited}
}
export const partMap = ${JSON.stringify(Object.fromEntries(keys.map((key) => [key, key])))} as const;
export class Whole extends Item { @composite(Parts, partMap) accessor value!: Parts; }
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

/** The model's own `subject`, which hands on that of its composite. */
function delegate({ head }) {
  const passed = head.startsWith('get ') ? '' : `(${[...head.matchAll(/(p\d)\??:/g)].map(([, name]) => name)})`;
  return `@hybrid ${head} { return this.value.subject${passed}; }`;
}

/** Where a case's members can stand. Each declares the class `name`, which has them on the table's model. */
const homes = {
  model: (name, members) => `class ${name} extends Item { ${members} }`,
  mixin: (name, members) =>
    `function Mix${name}<B extends Mixable>(Base: B) { class Mixed extends Base { ${members} } return Mixed; } ` +
    `class ${name} extends Mix${name}(Item) {}`,
};

function classes(members, home, name, write) {
  const all = reachable(members);
  const [base, overrides] = [false, true].map((wanted) =>
    all
      .filter(({ overrides = false }) => overrides === wanted)
      .map(write)
      .join(' '),
  );
  if (overrides === '') return home(name, base);
  return `${home(`Base${name}`, base)} class ${name} extends Base${name} { ${overrides} }`;
}

/** The body as a function of a plain row and a search, with a class that calls it and gives its SQL. */
function plainSource({ head, body }, name) {
  const call = (row) => `of${name}(${row}, p0)`;
  return (
    `function ${head.replace('subject(', `of${name}(row: Row, `)} { ${print(body).replace(/\bthis\b/g, 'row')} } ` +
    `class ${name} extends Item { ${head} { return ${call('this')}; } ` +
    `static inlined(source: object, p0: Search) { return inline(items, (row) => ${call('row')}, source); } }`
  );
}

export function caseSource({ members, home, narrow, kept = narrow }, name) {
  if (home === 'plain') return plainSource(members.at(-1), name);
  const stored = (member) =>
    kept && member === 'subject' ? ` @hybrid override get ${kept}() { return this.subject ?? null; }` : '';
  const reader = narrow ? ` @hybrid get stored() { return this.${narrow}; }` : '';
  const write = ({ name: member, head, body, isPlain }) =>
    `${isPlain ? '' : '@hybrid '}${head} { ${print(body)} }${stored(member)}${reader}`;
  if (home !== 'composite') return classes(members, homes[home], name, write);
  const value = classes(members, (own, text) => `class ${own} extends Parts { ${text} }`, `Value${name}`, write);
  const field = `@composite(Value${name}, partMap) accessor value!: Value${name};`;
  return `${value} ${homes.model(name, `${field} ${delegate(members.at(-1))}`)}`;
}

/** A member means the same wherever it stands, so the twin has them all on the model. */
export const twinSource = ({ members }) =>
  classes(members, homes.model, 'Twin', ({ head, body }) => `${head} { ${printTwin(body)} }`);

/** A setter that does not compile is no error until an update uses it. */
const usage = ({ assigned, kept }, name) =>
  assigned && !kept ? ` void ((subject: never) => toUpdate(${name}, { subject }));` : '';

/** Case `n` is on line `n + 2`, which ties a diagnostic to it. */
export function casesSource(cases) {
  return [
    `${libraryImports} import { composite, hybrid, inline, toUpdate } from 'drizzle-hybrid'; import { Item, items, Parts, partMap, type Mixable, type Mood, type Row, type Search, ${exported.join(', ')} } from './schema.js';`,
    ...cases.map((testCase, index) => caseSource(testCase, `Case${index}`) + usage(testCase, `Case${index}`)),
    `export const classes: unknown[] = [${cases.map((_, index) => `Case${index}`).join(', ')}];`,
  ].join('\n');
}
