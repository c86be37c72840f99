// The forms in which MySQL 8 differs from MariaDB. test/drivers/ runs this file on it.
import assert from 'node:assert/strict';
import { expressions } from 'drizzle-hybrid';
import { verify } from 'drizzle-hybrid/testing';
import { inline } from '../support/inline.mjs';

const test = inline(
  'MySQL 8',
  `import { check, integer, json, table, text } from '#kit';
  import { Model, definition, hybrid, relation } from 'drizzle-hybrid';

  export const nodes = table(
    'eight_nodes',
    { id: integer().primaryKey(), parentId: integer(), name: text().notNull(), tags: json<string[]>().notNull() },
    (): ReturnType<typeof check>[] => [check('eight_valid', definition(Node, 'isValid'))],
  );

  export class Node extends Model(nodes) {
    @relation(() => Node, { on: { id: 'parentId' } }) accessor children!: Node[];
    @hybrid get isLeaf() { return this.children.length === 0; }
    @relation(() => Node, { on: { parentId: 'id' } }) accessor parent!: Node | null;
    @hybrid get rank() { return parseInt(this.name) || this.children.length || -1; }
    @hybrid get underTag() { return this.parent?.tags.includes(this.name) ?? false; }
    @hybrid get longParentTags() { return (this.parent?.tags ?? []).filter((tag) => tag.length > 0).length; }
    @hybrid get isTagged() { return this.tags.includes('a'); }
    @hybrid get isValid(): boolean { return this.id > 5 ? this.id < 9 : this.id > 0; }
    @hybrid get trimmed() { return this.name.trim() + this.name.trimEnd(); }
    // A pattern that tried each space of the run again would pass ICU's time limit.
    get spaced() { return this.name + ' '.repeat(this.id * 5000) + this.name; }
    @hybrid get trimmedRun() { return this.spaced.trim() + this.spaced.trimEnd(); }
  }`,
);

test('each form runs, and gives the right rows', async ({ db, dialect, nodes, Node, idsWhere, rowsOf }) => {
  const rows = [1, 2, 3].map((id) => ({
    id,
    parentId: id - 1,
    name: ` a${' '.repeat(id)}b `,
    tags: id < 3 ? ['a'] : [],
  }));
  await db.insert(nodes).values(rows);
  assert.deepEqual(await verify(db, Node), []);
  assert.deepEqual(await idsWhere(nodes, expressions(Node).isTagged), [1, 2]);
  await assert.rejects(async () => db.insert(nodes).values({ ...rows[0], id: 9 }));
  await db.update(nodes).set({ name: 'leaf' }).where(expressions(Node).isLeaf);
  if (dialect === 'mysql') {
    const set = { parentId: expressions(Node).rank };
    await db.insert(nodes).values(rows[0]).onDuplicateKeyUpdate({ set });
    assert.equal((await rowsOf(nodes))[0].parentId, 1);
  }
  await db.delete(nodes).where(expressions(Node).isLeaf);
  assert.deepEqual(await idsWhere(nodes), [1, 2]);
});

test.run();
