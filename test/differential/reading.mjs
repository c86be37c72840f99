// Holds a getter or method against its SQL: selected, nested in a subquery, in WHERE, negated and in ORDER BY.
import { expressions } from 'drizzle-hybrid';
import { aliasedTable, not, notInArray, sql } from 'drizzle-orm';
import { relational } from '../support/drizzle-version.mjs';
import { BEYOND, excuse, isFinite, limitReached, normal, same } from './contract.mjs';
import { filterFor, outOfOrder, sortsExactly } from './filters.mjs';
import { refusedArgument } from './refusals.mjs';

function canBeBound(value) {
  if (value instanceof Date) return value.getUTCFullYear() >= 1 && value.getUTCFullYear() <= 9999;
  if (typeof value === 'bigint') return BigInt.asIntN(64, value) === value;
  return typeof value === 'string' ? value.isWellFormed() : isFinite(value);
}

function evaluate({ args }, instance) {
  const passed = ({ as, column, value }) => (as === 'expressions' ? instance : column ? instance[column] : value);
  return args ? instance.subject(...args.map(passed)) : instance.subject;
}

function expressionOf({ args, Class, id, home, narrow }, source) {
  if (home === 'plain') return Class.inlined(source, ...args.map(({ value }) => value));
  const row = expressions(Class, source);
  const passed = ({ as, column, value }, index) => {
    if (as === 'expressions') return row;
    return as === 'column' ? row[column] : as === 'placeholder' ? sql.placeholder(`p${id}_${index}`) : value;
  };
  return args ? row.subject(...args.map(passed)) : row[narrow ? 'stored' : 'subject'];
}

/** An argument that is an instance can be made only once the table has its rows. */
function withInstances(testCase, { Item }, table) {
  const made = (arg) =>
    arg.as === 'instance' ? { ...arg, value: table.instance(Item, arg.row % table.rows.length) } : arg;
  return { ...testCase, args: testCase.args?.map(made) };
}

/** What the getter gives on each row, and two of those values to filter by. */
function expect(testCase, table) {
  const expected = table.rows.map((_, index) => {
    try {
      return { value: normal(evaluate(testCase, table.instance(testCase.Class, index))) };
    } catch {
      return { threw: true };
    }
  });
  const { row } = testCase.probe;
  const usable = expected.filter(({ threw, value }) => !threw && canBeBound(value));
  const pivots = [row, row * 7 + 1].map((index) => usable[index % usable.length]?.value ?? null);
  return { expected, pivots };
}

/** The filter that a case is tried in, with its meaning. A boolean is a filter itself. */
function filterOf(dialect, { items }, testCase) {
  const { type, probe, pivots } = testCase;
  if (type === 'bool') return { filter: (value) => value, holds: Boolean, threeValued: true };
  const chosen = filterFor(dialect, probe.operator, expressionOf(testCase, items), pivots);
  return {
    threeValued: chosen.threeValued,
    filter: (value) => chosen.sql(value, ...pivots),
    holds: (value) => chosen.holds(value, ...pivots),
  };
}

/** Runs some cases together. Gives each one's values, the rows in its filter and in the negation, and their order. */
async function query({ db, dialect, findMany }, { items }, group) {
  const placeholders = Object.fromEntries(
    group.flatMap(({ id, args = [] }) => args.map(({ value }, index) => [`p${id}_${index}`, value])),
  );
  const run = (select) => (dialect === 'sqlite' ? select.all(placeholders) : select.execute(placeholders));

  const guarded = ({ leftOut }, source, expression) =>
    leftOut
      ? sql`case when ${notInArray(source.id, [...leftOut.keys()])} then ${expression} end`.mapWith(expression.decoder)
      : expression;
  const readable = ({ asReal }, expression) =>
    asReal ? sql`${expression} + 0.0`.mapWith(expression.decoder) : expression;
  const value = (one, source) => guarded(one, source, readable(one, expressionOf(one, source)));
  const filter = (one, source) => guarded(one, source, one.filter(expressionOf(one, source)));

  // Every other case is selected from a subquery, and every negation is over an alias.
  const nested = (testCase) => testCase.probe.row % 2 === 1;
  const fields = (cases, field) => Object.fromEntries(cases.map((testCase) => [`v${testCase.id}`, field(testCase)]));
  const other = aliasedTable(items, 'other');
  const inner = db
    .select({ id: other.id, ...fields(group.filter(nested), (one) => value(one, other).as(`v${one.id}`)) })
    .from(other)
    .as('nested');
  const selected = await run(
    db
      .select(fields(group, (one) => (nested(one) ? inner[`v${one.id}`] : value(one, items))))
      .from(items)
      .innerJoin(inner, sql`${inner.id} = ${items.id}`)
      .orderBy(items.id),
  );

  const branches = group.flatMap((one, index) => [
    sql`select ${sql.raw(String(2 * index))} as branch, ${items.id} as id from ${items} where ${filter(one, items)}`,
    sql`select ${sql.raw(String(2 * index + 1))}, ${other.id} from ${items} ${other} where ${not(filter(one, other))}`,
  ]);
  const found = await run(
    db
      .select({ branch: sql`branch`.mapWith(Number), id: sql`id`.mapWith(Number) })
      .from(sql`(${sql.join(branches, sql` union all `)}) filtered`),
  );
  const ids = branches.map(() => new Set());
  for (const { branch, id } of found) ids[branch].add(id);

  const answers = [];
  for (const [index, one] of group.entries()) {
    const values = selected.map((row) => row[`v${one.id}`]);
    // This takes a query of its own, so one case in three is sorted by.
    const sorts = one.probe.row % 3 === 0 && !one.leftOut && sortsExactly(dialect, expressionOf(one, items), values);
    const sorted = sorts ? await run(db.select({ id: items.id }).from(items).orderBy(expressionOf(one, items))) : [];
    // Another is filtered by in a relational query, which rewrites the columns that it finds.
    if (one.probe.row % 3 === 1 && !one.args?.some(({ as }) => as === 'placeholder')) {
      const rows = await findMany('items', { columns: { id: true }, where: (row) => filter(one, row) });
      ids[2 * index] = new Set(rows.map(({ id }) => id));
    }
    answers.push({ values, kept: ids[2 * index], negated: ids[2 * index + 1], sorted });
  }
  return answers;
}

function judge(testCase, table, { values, kept, negated, sorted }, tally) {
  const agreed = new Map();
  for (const [index, row] of table.rows.entries()) {
    const [expected, actual] = [testCase.expected[index], values[index]];
    const use = (Twin) => evaluate(testCase, table.instance(Twin, index));
    let outcome = testCase.leftOut?.get(row.id) ?? (expected.threw ? 'getter throws' : 'agreed');
    if (outcome === 'agreed' && !same(expected.value, actual)) {
      outcome = excuse(testCase.observe(), use, actual);
    }
    if (outcome === undefined) return { problem: 'selected', row, getter: expected.value, database: actual };
    // Whatever a row's value is excused for, its filters must go by that value.
    if (!testCase.leftOut?.has(row.id) && !expected.threw) {
      const wanted = testCase.holds(actual);
      // A boolean is null only if the getter's is, through a `!` that lied. SQL then negates it to NULL.
      const wantedNegated = !wanted && !(testCase.threeValued && actual === null);
      // So it does, in `not` and in `ne`, where a value that is not promised has come out as NULL.
      const mayBeNeither = actual === null && [BEYOND, 'NaN or Infinity'].includes(outcome) && !negated.has(row.id);
      const isNegation = testCase.type !== 'bool' && testCase.probe.operator === 'ne';
      const problem =
        kept.has(row.id) !== wanted && !(mayBeNeither && isNegation)
          ? 'in WHERE'
          : negated.has(row.id) !== wantedNegated && !mayBeNeither
            ? 'negated'
            : undefined;
      // Two integers beyond 2^53 can be read as one number, and still differ in a filter.
      if (problem && typeof actual === 'number' && Math.abs(actual) > Number.MAX_SAFE_INTEGER) outcome = BEYOND;
      else if (problem) {
        const filter = testCase.type === 'bool' ? undefined : [testCase.probe.operator, ...testCase.pivots];
        return {
          problem,
          row,
          value: actual,
          filter,
          getter: wanted,
          kept: kept.has(row.id),
          negated: negated.has(row.id),
        };
      }
    }
    if (outcome === 'agreed') agreed.set(row.id, actual);
    tally(outcome);
  }
  const inOrder = sorted.map(({ id }) => agreed.get(id) ?? null);
  const misplaced = outOfOrder(inOrder);
  return misplaced === undefined ? undefined : { problem: 'in ORDER BY', misplaced, values: inOrder };
}

/** The most selects that stand inside each other. */
function nestedSelects(text) {
  const open = [0];
  let most = 0;
  for (const [token] of text.replace(/'[^']*'/g, '').matchAll(/\((select|with)?|\)/g)) {
    if (token === ')') open.pop();
    else open.push(open.at(-1) + (token === '(' ? 0 : 1));
    most = Math.max(most, open.at(-1));
  }
  return most;
}

/** libSQL's parser has a stack of 100, of which each select takes ten or more. The test's own query adds two. */
const isTooDeep = ({ name, render }, { items }, testCase) =>
  name === 'libsql' && nestedSelects(render(expressionOf(testCase, items)).sql) >= 8;

/** The case in a form that gets past a documented limit, if it has met one. */
function pastLimit(database, schema, testCase, table, message) {
  if (/parser stack overflow/.test(message) && isTooDeep(database, schema, testCase))
    return { ...testCase, leftOut: new Map(table.rows.map(({ id }) => [id, "fails: too deep for libSQL's parser"])) };
  // libSQL's client reads no integer beyond 2^53. As reals, all rows can still be judged.
  if (/cannot be safely represented/.test(message))
    return testCase.asReal || !/^(int|num)/.test(testCase.type) ? undefined : { ...testCase, asReal: true };
  const reached = table.rows.flatMap(({ id }, index) => {
    const use = (Twin) => evaluate(testCase, table.instance(Twin, index));
    const limit = !testCase.leftOut?.has(id) && limitReached(database, message, testCase.observe()(use));
    return limit ? [[id, limit]] : [];
  });
  return reached.length > 0 ? { ...testCase, leftOut: new Map([...(testCase.leftOut ?? []), ...reached]) } : undefined;
}

const GROUP = 10;

/** Gives, for each case, what went wrong with it, or undefined. */
export async function checkReading(database, schema, table, cases, tally) {
  const findMany = await relational(database, { items: schema.items }, {});

  async function check(group) {
    let answers;
    try {
      // Building the SQL can fail too.
      for (const one of group) Object.assign(one, filterOf(database.dialect, schema, one));
      answers = await query({ ...database, findMany }, schema, group);
    } catch (error) {
      if (group.length === 1) {
        const { message } = error.cause ?? error;
        const rest = pastLimit(database, schema, group[0], table, message);
        if (!rest) return [refusedArgument(message, group[0].args) ?? { problem: 'query failed', message }];
        if (rest.leftOut?.size !== table.rows.length) return check([rest]);
        // Every row is past the limit, as when an argument is, so no query is left to run.
        for (const outcome of rest.leftOut.values()) tally(outcome);
        return [undefined];
      }
      const singly = [];
      for (const one of group) singly.push(...(await check([one])));
      return singly;
    }
    return group.map((one, index) => judge(one, table, answers[index], tally));
  }

  const findings = [];
  for (let start = 0; start < cases.length; start += GROUP) {
    const group = cases.slice(start, start + GROUP).map((one) => withInstances(one, schema, table));
    findings.push(
      ...(await check(group.map((one) => ({ ...one, ...expect(one, table) })))).map(
        (finding, index) => finding && { ...finding, args: group[index].args },
      ),
    );
  }
  return findings;
}

export const readingSql = (testCase, { items }) => expressionOf(testCase, items);
