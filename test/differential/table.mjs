// Fills the table, and turns its rows into instances.
import { hydrate } from 'drizzle-hybrid';

/** Replaces the table's rows, and gives them as the driver reads them back: that is what an instance holds. */
export async function load({ db, create }, { items, Item }, rows) {
  await create(items);
  await db.insert(items).values(rows);
  const loaded = await db.select().from(items).orderBy(items.id);

  // The rows refer to each other, so they are linked after hydration. The order of each list is hydrate's own.
  const linked = new Map(hydrate(Item, loaded).map((item) => [item.id, item]));
  const links = loaded.map((row) => {
    const owned = loaded.filter(({ ownerId }) => ownerId === row.id).reverse();
    const { children, ranked } = hydrate(Item, { ...row, children: owned, ranked: owned });
    const list = (members) => ({ value: members.map(({ id }) => linked.get(id)) });
    return { owner: { value: linked.get(row.ownerId) ?? null }, children: list(children), ranked: list(ranked) };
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
