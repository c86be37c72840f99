// saveOrder on whatever a driver has: a transaction, a batch, or single statements.
import assert from 'node:assert/strict';
import { hydrate, saveOrder, toUpdate } from 'drizzle-hybrid';
import { verify } from 'drizzle-hybrid/testing';
import { inline } from '../support/inline.mjs';

const test = inline(
  'saveOrder',
  `import { check, integer, table, text, unique } from '#kit';
  import { Model, relation } from 'drizzle-hybrid';
  import { sql } from 'drizzle-orm';

  const columns = () => ({ id: text().primaryKey(), listId: integer().notNull(), at: integer().notNull() });
  export const lists = table('order_lists', { id: integer().primaryKey() });
  export const free = table('order_free', columns(), (t) => [check('order_free_last', sql\`\${t.id} <> 'k0' or \${t.at} <> 58\`)]);
  export const bound = table('order_bound', columns(), (t) => [unique().on(t.listId, t.at)]);

  export class Free extends Model(free) {}
  export class Bound extends Model(bound) {}
  export class List extends Model(lists) {
    @relation(() => Free, { on: { id: 'listId' }, position: 'at' }) accessor free!: Free[];
    @relation(() => Bound, { on: { id: 'listId' }, position: 'at' }) accessor bound!: Bound[];
  }`,
);

async function filled(context, name, length) {
  const { db, List, [name]: table } = context;
  const rows = Array.from({ length }, (_, at) => ({ id: `k${at}`, listId: 1, at }));
  await db.insert(table).values(rows);
  const stored = async () => (await db.select().from(table).orderBy(table.at)).map(({ id }) => id);
  return { list: hydrate(List, { id: 1, [name]: rows })[name], stored, before: await stored() };
}

test('saves 300 items with text keys', async (context) => {
  const { list, stored, before } = await filled(context, 'free', 300);
  await saveOrder(context.db, list.reverse());
  assert.deepEqual(await stored(), before.toReversed());
  assert.deepEqual(toUpdate(list[0]), {});
});

test('writes nothing if the last row fails', async (context) => {
  const { list, stored, before } = await filled(context, 'free', 59);
  await assert.rejects(async () => saveOrder(context.db, list.reverse()));
  assert.deepEqual(await stored(), before);
  assert.deepEqual(toUpdate(list[0]), { at: 0 });
});

test('a unique position works, or fails whole with advice where there is only one statement', async (context) => {
  const { list, stored, before } = await filled(context, 'bound', 60);
  const save = async () => saveOrder(context.db, list.reverse());
  const fails = context.database.atomic === 'statement';
  await (fails ? assert.rejects(save, /List\.bound[^]*neither transactions nor batches[^]*deferrable/) : save());
  assert.deepEqual(await stored(), fails ? before : before.toReversed());
});

test.instances('a driver whose queries are no promises is refused', async ({ List, Free }) => {
  const db = { select: () => ({ from: () => ({}) }), transaction: () => ({}) };
  const { free } = hydrate(List, { id: 1, free: [0, 1].map((at) => ({ id: `k${at}`, listId: 1, at })) });
  await assert.rejects(saveOrder(db, free.reverse()), /saveOrder\(\) cannot run the queries of this driver/);
  assert.deepEqual(toUpdate(free[0]), { at: 0 });
  await assert.rejects(verify(db, Free), /verify\(\) cannot run the queries of this driver/);
});

test.run();
