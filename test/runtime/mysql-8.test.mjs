// The forms in which MySQL 8 differs from MariaDB. test/support/mysql-8.mjs holds every other test to them too.
import assert from 'node:assert/strict';
import { expressions } from 'drizzle-hybrid';
import { verify } from 'drizzle-hybrid/testing';
import { inline } from '../support/inline.mjs';
import { faultOnMysql8 } from '../support/mysql-8.mjs';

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

test.instances('the search finds each form', () => {
  for (const [sql, fault] of [
    [
      "select (exists (select 1 from json_table(`t`.`a`, '$[*]' columns (v int path '$')) _j where _j.v = 1))",
      /114897/,
    ],
    ['delete from `t` where exists (select 1 from `t` `_h1` where `_h1`.`a` = `t`.`id`)', /1093/],
    ['create table `t` (`a` int, check ((case when `a` then true else false end)))', /3812/],
    ['create table `t` (`a` int, check (coalesce(`a` > 1, false)))', /3812/],
    ["select regexp_replace(`a`, '[ ]+$', '')", /each space/],
    [`select regexp_replace(\`a\`, _utf8mb4 x'${Buffer.from('^[ ]+|[ ]+\\z').toString('hex')}', '')`, /each space/],
  ]) {
    assert.match(faultOnMysql8(sql) ?? '', fault, sql);
  }
});

test.run();
