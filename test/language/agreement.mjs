// Asserts that hybrids give their getters' answers, with no allowance.
import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import { expressions, hydrate } from 'drizzle-hybrid';
import { not, sql } from 'drizzle-orm';

/** A model is selected without its relations, and SQL has no -0. */
function comparable(value) {
  if (Array.isArray(value)) return value.map(comparable);
  if (
    typeof value !== 'object' ||
    value === null ||
    value instanceof Date ||
    value instanceof Set ||
    ArrayBuffer.isView(value)
  )
    return value === 0 ? 0 : value;
  const columns = value[Symbol.for('drizzle-hybrid.table')] && Object.keys(expressions(value.constructor));
  const entries = (columns ?? Object.keys(value)).map((key) => [key, comparable(value[key])]);
  return { class: Object.getPrototypeOf(value)?.constructor.name, ...Object.fromEntries(entries) };
}

const normal = (value) => comparable(value ?? null);

/** A fixture marks the rows on which it throws on purpose. SQL gives NULL for them. */
function answerOf(read) {
  try {
    return read();
  } catch (error) {
    if (error.message.startsWith('no answer')) return null;
    throw error;
  }
}

/** A placeholder stands for one value, not for an array or an instance. */
const canBeLate = (value) => typeof value !== 'object' || value === null || value instanceof Date;

/** Runs a select, with values for its placeholders. */
export async function execute({ dialect }, query, values) {
  try {
    return await (dialect === 'sqlite' ? query.all(values) : query.execute(values));
  } catch (error) {
    // Drizzle's own message is the whole query, without the reason.
    throw new Error(`${(error.cause ?? error).message}\n${query.toSQL().sql.slice(0, 1000)}`, { cause: error });
  }
}

/** Selects one expression from every row, in the order of `id`. */
export async function selectAll(database, table, value, values) {
  const rows = await execute(database, database.db.select({ value }).from(table).orderBy(table.id), values);
  return rows.map((row) => row.value);
}

export async function idsWhere(database, table, filter, values) {
  const query = database.db.select({ id: table.id }).from(table).where(filter).orderBy(table.id);
  return (await execute(database, query, values)).map(({ id }) => id);
}

/** One member, selected, in WHERE and negated. A method is given `args` as values, and again as placeholders. */
export async function assertMemberAgrees(
  database,
  { samples: table, nested = (rows) => rows, valuesOnly = [] },
  Class,
  name,
  args,
) {
  const instances = hydrate(Class, nested(await database.db.select().from(table).orderBy(table.id)));
  assert.ok(instances.length > 0, 'The table is empty.');
  const read = (row, given) => (given ? row[name](...given) : row[name]);
  const expected = instances.map((instance) => normal(answerOf(() => read(instance, args))));
  const late = args?.map((value, index) => (canBeLate(value) ? sql.placeholder(String(index)) : value));

  for (const given of late?.length && !valuesOnly.includes(name) ? [args, late] : [args]) {
    const label = `${Class.name}.${name} ${inspect(given ?? [])} on ${database.name}`;
    const expression = () => read(expressions(Class), given);
    const agree = (actual, wanted, where) => {
      try {
        assert.deepEqual(actual, wanted);
      } catch (error) {
        assert.fail(`${label}, ${where}: ${error.message}\n${database.render(expression()).sql}`);
      }
    };
    const values = { ...args };
    agree((await selectAll(database, table, expression(), values)).map(normal), expected, 'selected');

    if (expression()[Symbol.for('drizzle-hybrid.resolved')]?.isStructure) {
      const missing = instances.filter((_, index) => expected[index] === null).map(({ id }) => id);
      agree(await idsWhere(database, table, expression().eq(null), values), missing, 'tested for null');
      continue;
    }
    const isBoolean = expected.every((value) => typeof value === 'boolean');
    const pivot = isBoolean || expected.at(-1);
    const filter = () => (isBoolean ? expression() : expression().eq(pivot));
    const matching = (wanted) =>
      instances.filter((_, index) => (expected[index]?.valueOf() === pivot?.valueOf()) === wanted).map(({ id }) => id);
    agree(await idsWhere(database, table, filter(), values), matching(true), 'in WHERE');
    agree(await idsWhere(database, table, not(filter()), values), matching(false), 'negated');
  }
}

/** Every getter and method that the class declares. The fixture's `args` has a list of argument lists for each method. */
export async function assertClassAgrees(database, fixture, Class) {
  const { args = {} } = fixture;
  const members = Object.entries(Object.getOwnPropertyDescriptors(Class.prototype)).filter(
    ([name, { set }]) => name !== 'constructor' && !set,
  );
  assert.ok(members.length > 0, `${Class.name} has no members.`);
  for (const [name, { get }] of members) {
    // Bun's SQL driver rewrites the text of a timestamp, as docs/drivers.md says.
    if (database.name === 'bun-sql' && `${Class.name}.${name}` === 'Columns.texts') continue;
    assert.ok(get || args[name]?.length, `${Class.name}.${name} has no sample arguments.`);
    for (const given of get ? [undefined] : args[name]) await assertMemberAgrees(database, fixture, Class, name, given);
  }
}

/** The model classes that a module exports. */
export const modelsOf = (module) =>
  Object.values(module).filter((value) => /^class\b/.test(typeof value === 'function' ? value : ''));
