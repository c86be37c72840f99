// Holds the column of a stored hybrid, after `toUpdate` has changed what it reads, against the getter.
import { inArray } from 'drizzle-orm';
import { excuse, limitReached, normal, same } from './contract.mjs';
import { rewinding } from './table.mjs';
import { assignTo, setList } from './writing.mjs';

function attempt(read) {
  try {
    return { value: normal(read()) };
  } catch {
    return { threw: true };
  }
}

async function update({ db }, { items }, testCase, set, ids) {
  if (ids.length > 0) await db.update(items).set(set).where(inArray(items.id, ids));
  return db.select({ value: items[testCase.kept] }).from(items).orderBy(items.id);
}

async function check(database, schema, table, testCase, tally) {
  const { Class, kept } = testCase;
  const rows = table.rows.map((row, index) => {
    const use = (Model) => assignTo(table.instance(Model, index), testCase).subject;
    return { row, use, before: attempt(() => table.instance(Class, index).subject), after: attempt(() => use(Class)) };
  });
  const fits = ({ value }) =>
    !(value instanceof Date) || !(value.getUTCFullYear() < 1000 || value.getUTCFullYear() > 9999);
  const updated = rows.filter(({ after }) => !after.threw && fits(after));

  let set, stored;
  try {
    set = setList(testCase);
    stored = await update(
      database,
      schema,
      testCase,
      set,
      updated.map(({ row }) => row.id),
    );
  } catch (error) {
    const { message } = error.cause ?? error;
    const limit = updated.map(({ use }) => limitReached(database, message, testCase.observe()(use))).find(Boolean);
    // One row past a limit fails the statement for all.
    return limit ? rows.forEach(() => tally(limit)) : { problem: 'query failed', message };
  }
  for (const [index, { row, use, before, after }] of rows.entries()) {
    const actual = stored[index].value;
    // The column starts out null, and may be left alone if its value is the same as before.
    const left = !(kept in set) && actual === null && Object.is(before.value?.valueOf(), after.value?.valueOf());
    const outcome =
      after.threw || (before.threw && !(kept in set))
        ? 'getter throws'
        : !fits(after)
          ? 'column cannot hold it'
          : left || same(after.value, actual)
            ? 'agreed'
            : excuse(testCase.observe(), use, actual);
    if (!outcome) return { problem: 'stored', row, getter: after.value, database: actual };
    tally(outcome);
  }
  return undefined;
}

/** Gives, for each case, what went wrong with it, or undefined. */
export const checkKeeping = (database, schema, table, cases, tally) =>
  rewinding(database, cases, (testCase) => check(database, schema, table, testCase, tally));
