// Fills the table, and turns its rows into instances.
import { hydrate } from 'drizzle-hybrid';
import { getTableColumns, sql } from 'drizzle-orm';
import { isDrizzle1, relational } from '../support/drizzle-version.mjs';

/** Drizzle itself rounds a large bigint on its way through `with`, and leaves MariaDB's JSON as text. */
const NOT_NESTED = /^(big|decimalBig|unsignedBig|doc|draft)$/;

/** The same rows, of which every other one has come through the `with` of a relational query. */
async function throughWith(database, items, selected) {
  // MariaDB has no lateral joins, which the relational queries of Drizzle 1.0 need.
  if (isDrizzle1 && database.name === 'mariadb') return selected;
  const findMany = await relational(database, { items }, { items: { itself: ['many', 'items', { id: 'id' }] } });
  const keys = Object.keys(getTableColumns(items)).filter((key) => !NOT_NESTED.test(key));
  const columns = Object.fromEntries(keys.map((key) => [key, true]));
  const found = await findMany('items', { columns: { id: true }, with: { itself: { columns } } });
  const nested = new Map(found.map(({ id, itself }) => [id, itself[0]]));
  return selected.map((row) => (row.id % 2 === 0 ? { ...row, ...nested.get(row.id) } : row));
}

/** Creates the view, and gives its instances by id. */
async function loadTotals({ db, exec, render }, { totals, totalsQuery, Total }) {
  await exec(render(sql`create view differential_totals as ${totalsQuery.getSQL()}`).sql);
  return new Map(hydrate(Total, await db.select().from(totals)).map((total) => [total.id, total]));
}

/** Replaces the table's rows, and gives them as the driver reads them back: that is what an instance holds. */
export async function load(database, schema, rows) {
  const [{ db, create }, { items, Item }] = [database, schema];
  await create(items);
  await db.insert(items).values(rows);
  const selected = await db.select().from(items).orderBy(items.id);
  const totals = schema.totals && (await loadTotals(database, schema));
  const loaded = totals ? await throughWith(database, items, selected) : selected;

  // The rows refer to each other, so they are linked after hydration. The order of each list is hydrate's own.
  const linked = new Map(hydrate(Item, loaded).map((item) => [item.id, item]));
  const links = loaded.map((row) => {
    const owned = loaded.filter(({ ownerId }) => ownerId === row.id).reverse();
    const { children, ranked } = hydrate(Item, { ...row, children: owned, ranked: owned });
    const list = (members) => ({ value: members.map(({ id }) => linked.get(id)) });
    return {
      owner: { value: linked.get(row.ownerId) ?? null },
      children: list(children),
      ranked: list(ranked),
      ...(totals && { total: { value: totals.get(row.id) } }),
    };
  });
  loaded.forEach((row, index) => Object.defineProperties(linked.get(row.id), links[index]));

  return {
    rows: loaded,
    instance: (Class, index) => Object.defineProperties(hydrate(Class, loaded[index]), links[index]),
  };
}

/** Gives what `change` gives for each case, and puts the rows back after each. */
export async function rewinding({ exec }, cases, change) {
  await exec(
    'drop table if exists differential_saved; create table differential_saved as select * from differential_items',
  );
  const results = [];
  for (const testCase of cases) {
    results.push(await change(testCase));
    await exec('delete from differential_items; insert into differential_items select * from differential_saved');
  }
  return results;
}
