// Holds a getter against a generated column that is made from its `definition`.
import { definition, expressions } from 'drizzle-hybrid';
import { Column, is, sql } from 'drizzle-orm';
import { excuse, limitReached, normal, same } from './contract.mjs';

const TYPES = {
  pg: { bool: 'boolean', int: 'float8', num: 'float8', str: 'text', big: 'numeric', date: 'timestamp(3)' },
  mysql: {
    bool: 'boolean',
    int: 'double',
    num: 'double',
    str: 'longtext character set utf8mb4',
    big: 'decimal(65)',
    date: 'datetime(6)',
  },
};

/** SQLite's drivers round an integer beyond 2^53, or throw. */
const READABLE = { int: 'defined + 0.0', num: 'defined + 0.0', big: 'cast(defined as text)' };

/** What a database does not take in a generated column: its error, and the SQL that may cause it. */
const REFUSED = [
  {
    message: /generation expression is not immutable/,
    cause: /"(day|at|time)Text"::text|to_char\(|jsonb_build_array\(|::text\[\]|to_jsonb\(/,
  },
  // PostgreSQL folds constants there before it has given them collations.
  { message: /could not determine which collation/, cause: /'(?:::text)?(?: collate "\w+")?(?:,|\)| [=<>~])/ },
  { message: /^Function or expression '/, cause: /date_format\(|`fixed`/ },
  {
    message: /non-deterministic functions prohibited/,
    cause: /\b(floor|ceil|sign|power|sqrt|exp|ln|log\d*|a?(sin|cos|tan)[h2]?)\(/,
    only: 'libsql',
  },
  // A table's whole definition has 64 kB there, and no subquery can share an operand that is used again.
  { message: /GENERATED ALWAYS AS clause is too big/, cause: /^[^]{30000}/, only: 'mariadb' },
  // A query would compute the deep part in a subquery.
  { message: /parser stack overflow/, cause: /.{1000}/, only: 'libsql' },
];

export const definitionOf = ({ Class }, name) => definition(Class, 'subject', name === 'mysql' ? { server: name } : {});

/** The type that a user would give the column: that of the column which the getter returns, or else one for its kind. */
function columnType(dialect, { type }, decoder) {
  if (dialect === 'sqlite') return '';
  if (is(decoder, Column)) return decoder.getSQLType().replace('serial', 'integer');
  return TYPES[dialect][type.replace('_', '')];
}

async function generate(database, schema, testCase) {
  const { db, dialect, exec, render } = database;
  const { decoder } = expressions(testCase.Class).subject;
  const expression = render(definitionOf(testCase, database.name)).sql;
  const type = columnType(dialect, testCase, decoder);
  // SQLite can add only a virtual column.
  const storage = dialect === 'sqlite' ? 'virtual' : 'stored';
  await exec(
    `alter table differential_items add column defined ${type} generated always as (${expression}) ${storage}`,
  );
  try {
    const value = sql.raw((dialect === 'sqlite' && READABLE[testCase.type.replace('_', '')]) || 'defined');
    const { items } = schema;
    return await db
      .select({ value: value.mapWith(decoder) })
      .from(items)
      .orderBy(items.id);
  } finally {
    await exec('alter table differential_items drop column defined');
  }
}

function refusal({ name, render }, testCase, text) {
  if (/needs a subquery, which a definition/.test(text)) return 'a definition with a subquery';
  // On constant text, a pattern that has no SQL is left to JavaScript.
  if (/calls '.*\.(replace|replaceAll|test|match)\(.*a definition would keep for good/.test(text))
    return 'a definition with an outer call';
  const isDue = ({ message, cause, only = name }) =>
    message.test(text) && only === name && cause.test(render(definitionOf(testCase, name)).sql);
  return REFUSED.some(isDue) ? 'a definition that the database does not take' : undefined;
}

async function check(database, schema, table, testCase, tally) {
  const uses = table.rows.map((_, index) => (Class) => table.instance(Class, index).subject);
  let stored;
  try {
    stored = await generate(database, schema, testCase);
  } catch (error) {
    const { message } = error.cause ?? error;
    const refused = refusal(database, testCase, message);
    if (refused) return { refused };
    const limit = uses.map((use) => limitReached(database, message, testCase.observe()(use))).find(Boolean);
    if (!limit) return { problem: 'statement failed', message };
    // One row past a limit fails the statement for all.
    return uses.forEach(() => tally(limit));
  }
  for (const [index, use] of uses.entries()) {
    const actual = stored[index].value;
    let expected;
    try {
      expected = normal(use(testCase.Class));
    } catch {
      tally('getter throws');
      continue;
    }
    const outcome = same(expected, actual) ? 'agreed' : excuse(testCase.observe(), use, actual);
    if (!outcome) return { problem: 'generated', row: table.rows[index], getter: expected, database: actual };
    tally(outcome);
  }
  return undefined;
}

/** Gives, for each case, what went wrong with it, why it was `refused`, or undefined. */
export async function checkDefining(database, schema, table, cases, tally) {
  const findings = [];
  for (const testCase of cases) findings.push(await check(database, schema, table, testCase, tally));
  return findings;
}
