// Holds `toUpdate` against assigning the same values, in order, on each row's instance.
import { expressions, toUpdate } from 'drizzle-hybrid';
import { inArray, sql } from 'drizzle-orm';
import { writable } from './generate/cases.mjs';
import { anyPathOf, excuse, isFinite, loudLimits, same } from './contract.mjs';
import { refusedArgument } from './refusals.mjs';
import { rewinding } from './table.mjs';

const keys = Object.keys(writable);

/** Makes a case's assignments on an instance, and gives the instance. */
export function assignTo(instance, { assigned }) {
  for (const { key, column, value } of assigned) instance[key] = column ? instance[column] : value;
  return instance;
}

function assign(testCase, instance) {
  assignTo(instance, testCase);
  return Object.fromEntries(keys.map((key) => [key, instance[key]]));
}

export function setList({ assigned, Class }) {
  const given = assigned.map(({ key, column, value }) => [key, column ? expressions(Class)[column] : value]);
  return toUpdate(Class, Object.fromEntries(given));
}

/** Whether the column can hold the value. If not, saving the instance would fail too. */
function fits(key, value) {
  if (value == null) return writable[key].endsWith('_');
  if (value instanceof Date) return value.getUTCFullYear() >= 1000 && value.getUTCFullYear() <= 9999;
  const kind = { int: 'number', num: 'number', str: 'string', bool: 'boolean' }[writable[key].replace('_', '')];
  if (typeof value !== kind) return false;
  if (typeof value === 'string') return value.length <= 150 && value.isWellFormed();
  return key === 'i' ? (value | 0) === value : key === 'wide' ? Number.isSafeInteger(value) : isFinite(value);
}

/** The row after the assignments, or why it is left out of the update. */
function expect(dialect, testCase, table, index) {
  const use = (Class) => assign(testCase, table.instance(Class, index));
  const { threw, met, value, wideBigint, longBigint } = testCase.observe()(use);
  const own = testCase.observe()(use, { keepsInfinity: true });
  if (threw || own.threw) return { skipped: 'setter throws' };
  if (wideBigint && dialect === 'sqlite') return { skipped: loudLimits[0].name };
  if (longBigint && dialect === 'mysql') return { skipped: loudLimits[1].name };
  if (met.size + own.met.size > 0) return { skipped: [...met, ...own.met][0] };
  const after = use(testCase.Class);
  return keys.every((key) => fits(key, after[key]) && fits(key, value[key]))
    ? { after, use }
    : { skipped: 'column cannot hold it' };
}

const MISFIT = /a setter reads a hybrid while a field does not fit its column/;

/** Whether the assignments put in a field, if only for a moment, what its column could not hold. */
function makesMisfit(testCase, instance) {
  let found = false;
  for (const key of keys) {
    let held = instance[key];
    const set = (value) => ((held = value), (found ||= !fits(key, value)));
    Object.defineProperty(instance, key, { get: () => held, set });
  }
  assignTo(instance, testCase);
  return found;
}

/**
 * The same rows, without those on which that limit can fail the update. Undefined if there are none. The SQL of a long
 * setter computes values ahead, so the branches that a row does not take count too.
 */
function withoutMisfits(testCase, schema, table, expected) {
  const onAnyPath = anyPathOf(testCase, schema);
  const rest = expected.map((row, index) =>
    row.after && onAnyPath((Twin) => makesMisfit(testCase, table.instance(Twin, index)))
      ? { skipped: 'fails: a hybrid read while a field does not fit its column' }
      : row,
  );
  return rest.some((row, index) => row !== expected[index]) ? rest : undefined;
}

const eachColumn = (test) => (left, right) => keys.every((key) => test(left[key], right[key]));
const sameRow = eachColumn(same);

async function check(database, schema, table, testCase, tally, narrowed) {
  const [{ db, dialect }, { items }] = [database, schema];
  const expected = narrowed ?? table.rows.map((_, index) => expect(dialect, testCase, table, index));
  const ids = table.rows.filter((_, index) => expected[index].after).map(({ id }) => id);
  let rows;
  try {
    const set = setList(testCase);
    // PostgreSQL rejects a constant that its column cannot hold even if no row is updated.
    if (Object.keys(set).length > 0 && ids.length > 0) await db.update(items).set(set).where(inArray(items.id, ids));
    // libSQL's client reads no integer beyond 2^53.
    const asReal = dialect === 'sqlite' && { wide: sql`${items.wide} + 0.0` };
    rows = await db
      .select({ ...Object.fromEntries(keys.map((key) => [key, items[key]])), ...asReal })
      .from(items)
      .orderBy(items.id);
  } catch (error) {
    const { message } = error.cause ?? error;
    const rest = MISFIT.test(message) && withoutMisfits(testCase, schema, table, expected);
    if (rest) return check(database, schema, table, testCase, tally, rest);
    return refusedArgument(message, testCase.assigned) ?? { problem: 'query failed', message };
  }
  for (const [index, { skipped, after, use }] of expected.entries()) {
    const outcome =
      skipped ?? (sameRow(after, rows[index]) ? 'agreed' : excuse(testCase.observe(), use, rows[index], eachColumn));
    if (outcome === undefined) {
      const differing = (row) =>
        Object.fromEntries(keys.filter((key) => !same(after[key], rows[index][key])).map((key) => [key, row[key]]));
      return { problem: 'updated', row: table.rows[index], setter: differing(after), database: differing(rows[index]) };
    }
    tally(outcome);
  }
  return undefined;
}

/** Gives, for each case, what went wrong with it, or undefined. */
export const checkWriting = (database, schema, table, cases, tally) =>
  rewinding(database, cases, (testCase) => check(database, schema, table, testCase, tally));
