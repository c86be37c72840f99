// Holds a stored hybrid whose column is narrower than its type against the getter, in every place of reading.mjs.
import { expressions } from 'drizzle-hybrid';
import { Column, eq, is } from 'drizzle-orm';
import { isFinite } from './contract.mjs';
import { checkReading } from './reading.mjs';

/** Saves the getter's answers, which the database may round or cut. Gives the rows for which it takes none. */
async function store({ db }, { items }, table, { Class, narrow }) {
  const leftOut = new Map();
  for (const [index, { id }] of table.rows.entries()) {
    let value;
    try {
      value = table.instance(Class, index)[narrow];
    } catch {
      continue;
    }
    const update = db.update(items).set({ [narrow]: isFinite(value) ? value : null });
    await update.where(eq(items.id, id)).catch(() => leftOut.set(id, 'column cannot hold it'));
  }
  return leftOut.size > 0 ? leftOut : undefined;
}

function isRead({ Class, narrow }) {
  try {
    return is(expressions(Class)[narrow], Column);
  } catch {
    // checkReading meets the same error, and reports it.
    return false;
  }
}

/** Gives, for each case, what went wrong with it, or undefined. */
export async function checkNarrowing(database, schema, table, cases, tally) {
  // These are held against columns that are still null, so they must not read them.
  const computed = cases.filter((one) => !isRead(one));
  const found = await checkReading(database, schema, table, computed, tally);
  const findings = new Map(computed.map((one, index) => [one, found[index]]));
  for (const one of cases.filter(isRead)) {
    const leftOut = await store(database, schema, table, one);
    findings.set(one, (await checkReading(database, schema, table, [{ ...one, leftOut }], tally))[0]);
  }
  return cases.map((one) => findings.get(one));
}
