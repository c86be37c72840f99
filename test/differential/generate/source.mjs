// The TypeScript of a batch of cases, and of their instrumented twins.
import { columns, keptColumns } from './columns.mjs';
import { everydayConstants, libraryImports } from './everyday.mjs';
import { constants } from './grammar.mjs';
import { print, printTwin } from './tree.mjs';
import { moods } from './values.mjs';

export const exported = [...(constants + everydayConstants).matchAll(/^export (?:const|enum|class) (\w+)/gm)].map(
  ([, name]) => name,
);

const inherited = '@hybrid get twice() { return this.k * 2.5; } @hybrid get label() { return this.t ?? this.s; }';

const links = 'owner: Item | null; children: Item[]; ranked: Item[]';

export function schemaSource(dialect) {
  const keys = Object.keys(columns[dialect]);
  const id = dialect === 'mysql' ? 'c.int()' : 'c.integer()';
  const like = { num: 'x', str: 's', bool: 'flag', date: 'at' };
  const kept = Object.entries(keptColumns).map(
    ([type, key]) => `${key}: ${columns[dialect][like[type]].builder.replace('.notNull()', '')},`,
  );
  return `
import { composite, hybrid, Model, relation, type ModelWith } from 'drizzle-hybrid';
import * as c from 'drizzle-orm/${dialect}-core';
${constants}${everydayConstants}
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
  ${kept.join(' ')}
  ${Object.entries(columns[dialect])
    .map(([key, { builder }]) => `${key}: ${builder},`)
    .join('\n  ')}
});

export class Item extends Model(items) {
  @relation(() => Item, { on: { ownerId: 'id' } }) accessor owner!: Item | null;
  @relation(() => Item, { on: { id: 'ownerId' }, orderBy: 'k' }) accessor children!: Item[];
  @relation(() => Item, { on: { id: 'ownerId' }, orderBy: [{ maybe: 'desc' }, 'lastMood', 'y'] }) accessor ranked!: Item[];
  ${inherited}
}

type Row = typeof items.$inferSelect;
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

export function caseSource({ members, home, kept }, name) {
  const stored = (member) =>
    kept && member === 'subject' ? ` @hybrid override get ${kept}() { return this.subject ?? null; }` : '';
  const write = ({ name: member, head, body, isPlain }) =>
    `${isPlain ? '' : '@hybrid '}${head} { ${print(body)} }${stored(member)}`;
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
    `${libraryImports} import { composite, hybrid, toUpdate } from 'drizzle-hybrid'; import { Item, Parts, partMap, type Mixable, type Mood, ${exported.join(', ')} } from './schema.js';`,
    ...cases.map((testCase, index) => caseSource(testCase, `Case${index}`) + usage(testCase, `Case${index}`)),
    `export const classes: unknown[] = [${cases.map((_, index) => `Case${index}`).join(', ')}];`,
  ].join('\n');
}
