import assert from 'node:assert/strict';
import { eq } from 'drizzle-orm';
import { expressions, toUpdate } from 'drizzle-hybrid';
import { verify } from 'drizzle-hybrid/testing';
import { compileForDialects } from '../support/compile.mjs';
import { relational } from '../support/drizzle-version.mjs';
import { inline } from '../support/inline.mjs';
import { alias, on } from '../support/scenarios.mjs';

const source = (members, rest = '') => `
import { Model, hybrid, oneOf, relation } from 'drizzle-hybrid';
import { type AnyColumn, boolean, integer, table, text, timestamp } from '#kit';

export const folders = table('tree_folders', {
  id: integer().primaryKey(), parentId: integer().references((): AnyColumn => folders.id), name: text().notNull(),
  hidden: boolean().notNull(), color: text(), lockedAt: timestamp(), level: integer(),
});
export class Folder extends Model(folders) {
  @relation(() => Folder) accessor parent!: Folder | null;
  @relation(() => Folder) accessor children!: Folder[];
  ${members}
}
${rest}`;

const TREE = source(
  `
  @relation(() => Folder, { on: { id: 'parentId' }, orderBy: 'name' }) accessor firstChild!: Folder | null;
  @relation(() => AnyFolder, { on: { parentId: 'id' } }) accessor above!: Folder | null;
  @hybrid get depth(): number { return this.parent ? this.parent.depth + 1 : 0; }
  @hybrid get path(): string { return this.parent ? \`\${this.parent.path}/\${this.name}\` : this.name; }
  @hybrid get isHidden(): boolean { return this.hidden || (this.parent?.isHidden ?? false); }
  @hybrid get shade(): string | null { return this.color ?? this.parent?.shade ?? null; }
  @hybrid get lock(): Date | undefined { return this.lockedAt ?? this.parent?.lock; }
  @hybrid get share(): number { return this.parent ? this.parent.share / 2 : 1; }
  @hybrid get height(): number { return (this.firstChild?.height ?? 0) + 1; }
  @hybrid isUnder(id: number): boolean { return this.parentId === id || !!this.parent?.isUnder(id); }
  @hybrid get caption() { return \`\${this.depth}:\${this.children.filter((child) => child.depth > 1).length}\`; }
  @hybrid get weight(): number { return (this.above?.weight ?? 0) + 1; }
  @hybrid get place() { return this.parentId; }
  set place(id) { this.parentId = id; this.level = this.depth; }`,
  `export class Heavy extends Folder {
  @hybrid override get weight(): number { return (this.above?.weight ?? 0) + 10; }
}
export const AnyFolder = oneOf(Folder, 'name', { b: Heavy });`,
);

const test = inline('recursion along a to-one relation', () => ({ 'models.ts': TREE }), { dialects: ['pg', 'sqlite'] });
const recursing = on('pg', 'sqlite');

const rows = (parents) =>
  parents.map((parentId, i) => ({
    id: i + 1,
    parentId,
    name: 'abcdefgh'[i % 8],
    hidden: i === 1,
    color: i === 1 ? 'red' : null,
    lockedAt: i === 2 ? new Date(5000) : null,
  }));

/** Two trees, and a row whose parent is gone. */
const PARENTS = [null, 1, 2, 3, 1, null, 6, 99];

test(
  'every row has the answer of its getter',
  async ({ db, Folder, AnyFolder, Heavy, folders }) => {
    await db.insert(folders).values(rows(PARENTS));
    for (const model of [Folder, AnyFolder, Heavy])
      assert.deepEqual(await verify(db, model, { args: { isUnder: [[1], [2], [99]] } }), []);
  },
  recursing,
);

test(
  'through an alias, in a relational query and in an update',
  async ({ db, database, dialect, Folder, folders, idsWhere, valuesOf }) => {
    await db.insert(folders).values(rows(PARENTS));
    const other = alias(dialect, folders, 'other');
    assert.deepEqual(await idsWhere(other, expressions(Folder, other).path.eq('a/b/c')), [3]);
    const findMany = await relational(database, { all: folders }, {});
    const found = await findMany('all', { columns: { id: true }, where: (t) => expressions(Folder, t).depth.gt(2) });
    assert.deepEqual(found, [{ id: 4 }]);
    await db.update(folders).set({ level: expressions(Folder).depth });
    assert.deepEqual(await valuesOf(folders, folders.level), [0, 1, 2, 3, 1, 0, 1, 0]);
  },
  recursing,
);

test(
  'a setter reads it with the parent that it has assigned',
  async ({ db, Folder, folders, valuesOf }) => {
    await db.insert(folders).values(rows(PARENTS));
    await db
      .update(folders)
      .set(toUpdate(Folder, { place: 4 }))
      .where(eq(folders.id, 8));
    assert.equal((await valuesOf(folders, folders.level))[7], 4);
  },
  on('pg'),
);

test(
  'a cycle in the data ends, and leaves the other rows right',
  async ({ db, Folder, folders, valuesOf }) => {
    await db.insert(folders).values(rows([3, 1, 2, 3, 5, null, 6]));
    assert.deepEqual(await valuesOf(folders, expressions(Folder).depth), [null, null, null, null, null, 0, 1]);
  },
  recursing,
);

test(
  'a long chain has no limit',
  async ({ db, Folder, folders }) => {
    await db.insert(folders).values(rows(Array.from({ length: 1200 }, (_, i) => i || null)));
    const found = await db
      .select({ depth: expressions(Folder).depth })
      .from(folders)
      .where(eq(folders.id, 1200));
    assert.deepEqual(found, [{ depth: 1199 }]);
  },
  ({ name }) => name === 'libsql' || name === 'pglite',
);

test.instances('what cannot recurse is refused, with the reason', () => {
  const members = `
    @hybrid get depth(): number { return this.parent ? this.parent.depth + 1 : 0; }
    @hybrid get size(): number { return this.children.reduce((sum, child) => sum + child.size, 1); }
    @hybrid up(n: number): string { return n > 0 && this.parent ? this.parent.up(n - 1) : this.name; }`;
  const built = compileForDialects({ 'models.ts': source(members) }, { dialects: ['pg', 'mysql'], allowErrors: true });
  const messages = (dialect) => built[dialect].diagnostics.map(({ message }) => message).join('\n');
  assert.match(
    messages('pg'),
    /^Hybrid 'size' depends on itself.*\nHybrid 'up' calls itself on 'parent' with other arguments.*$/,
  );
  assert.match(messages('mysql'), /^Hybrid 'depth' reads itself through 'parent', and on MySQL/);
});

test.run();
