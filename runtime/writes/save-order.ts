import { connectionOf, type Connection } from '../connection.js';
import { distrustsTransactions, hasBatch, isSynchronous } from '../drizzle/internals.js';
import { fail } from '../errors.js';
import { stateOf } from '../instances/state.js';
import { LIST, type ListOwner } from '../members/ordering-list.js';
import { joinOf, relationAt, targetOf } from '../members/relation-config.js';
import type { ModelBrand } from '../types.js';
import { statementsFor, type Order } from './order-statements.js';

type Row = Record<string, unknown>;

/** A copy, since the list may change while the statements run. */
function orderOf(list: readonly object[]): Order {
  const { site, owner } =
    (Reflect.get(Object(list), LIST) as ListOwner | undefined) ??
    fail('saveOrder() needs an ordering list: the array of a @relation that has a position, not a copy of it.');
  const items = [...list] as Row[];
  return {
    site,
    items,
    positions: items.map((item) => item?.[relationAt(site).settings.position as string]),
    owner: Object.fromEntries(joinOf(site).map(([own, other]) => [other, Reflect.get(owner, own)])),
  };
}

function markSaved({ site, items, positions, owner }: Order): void {
  const position = relationAt(site).settings.position as string;
  items.forEach((item, i) => Object.assign(stateOf(item).loaded ?? {}, owner, { [position]: positions[i] }));
}

function inSynchronousTransaction(db: Connection, order: Order): void {
  db.transaction((tx) => {
    const { selects, updates } = statementsFor(tx, order, false);
    for (const update of updates([selects[0].all() as Row[]], true)) update.run();
  });
}

/** False if the driver would not start one. If the cause is a lost connection, the next statement reports it. */
async function inTransaction(db: Connection, order: Order): Promise<boolean> {
  let started = false;
  try {
    await db.transaction(async (tx) => {
      started = true;
      const { selects, updates } = statementsFor(tx, order, false);
      for (const update of updates([await selects[0]], true)) await update;
    });
  } catch (error) {
    if (started) throw error;
  }
  return started;
}

async function inBatch(db: Connection, order: Order): Promise<void> {
  const { selects, updates } = statementsFor(db, order, true);
  const batch = updates((await db.batch(selects)) as Row[][], true);
  if (batch.length > 0) await db.batch(batch);
}

async function inOneStatement(db: Connection, order: Order): Promise<void> {
  const { selects, updates } = statementsFor(db, order, false);
  const [update] = updates([await selects[0]], false);
  try {
    await update;
  } catch (cause) {
    fail(
      `saveOrder() could not write ${order.site.label}. This driver has neither transactions nor batches, so all rows ` +
        'move in one statement, and a unique constraint on the position fails that. Make the constraint deferrable, drop ' +
        "it, or use another driver. The database's error is this one's cause.",
      { cause },
    );
  }
}

async function save(db: Connection, order: Order): Promise<void> {
  if (!distrustsTransactions(db) && (await inTransaction(db, order))) return;
  await (hasBatch(db) ? inBatch : inOneStatement)(db, order);
}

/**
 * Writes the positions of an ordering list, all or none: in a transaction, or else in a batch, or else in one statement.
 * On a synchronous driver it is synchronous. It neither inserts nor deletes: delete the rows of removed items before it,
 * and insert new items after it, when their positions are free.
 *
 * @example
 * slide.bullets.reverse();
 * await saveOrder(db, slide.bullets);
 */
export function saveOrder<Db extends { transaction(work: never): unknown }>(
  db: Db,
  list: readonly ModelBrand[],
): ReturnType<Db['transaction']> extends Promise<unknown> ? Promise<void> : void;
export function saveOrder(db: object, list: readonly object[]): Promise<void> | void {
  const prepare = (): [Connection, Order] => {
    const order = orderOf(list);
    return [connectionOf(db, targetOf(order.site).info.table, 'saveOrder()'), order];
  };
  if (isSynchronous(Object(db))) {
    const [connection, order] = prepare();
    if (order.items.length > 0) inSynchronousTransaction(connection, order);
    return markSaved(order);
  }
  return (async () => {
    const [connection, order] = prepare();
    if (order.items.length > 0) await save(connection, order);
    markSaved(order);
  })();
}
