// PostgreSQL does not compare a uuid with a text as they are.
import assert from 'node:assert/strict';
import { expressions } from 'drizzle-hybrid';
import { inline } from '../support/inline.mjs';
import { on } from '../support/scenarios.mjs';

const test = inline('a relation between a uuid and a text', (dialect) => ({
  'models.ts': `
import { Model, hybrid, relation } from 'drizzle-hybrid';
import { integer, table, text } from '#kit';
${dialect === 'pg' ? "import { uuid } from 'drizzle-orm/pg-core';" : 'const uuid = text;'}

export const owners = table('unlike_owners', { id: uuid().primaryKey(), age: integer().notNull() });
export const notes = table('unlike_notes', { id: integer().primaryKey(), ownerId: text() });

export class Owner extends Model(owners) {
  @relation(() => Note, { on: { id: 'ownerId' } }) accessor notes!: Note[];
  @hybrid get count() { return this.notes.length; }
}
export class Note extends Model(notes) {
  @relation(() => Owner, { on: { ownerId: 'id' } }) accessor owner!: Owner | null;
  @hybrid get age() { return this.owner?.age ?? -1; }
}`,
}));

test(
  'it joins in both directions, and a text that is no uuid finds no row',
  async ({ db, owners, notes, Owner, Note, valuesOf }) => {
    const id = '00000000-0000-4000-8000-00000000000a';
    await db.insert(owners).values({ id, age: 7 });
    await db.insert(notes).values([id, 'system', null].map((ownerId, i) => ({ id: i, ownerId })));
    assert.deepEqual(await valuesOf(owners, expressions(Owner).count), [1]);
    assert.deepEqual(await valuesOf(notes, expressions(Note).age), [7, -1, -1]);
  },
  on('pg'),
);

test.run();
