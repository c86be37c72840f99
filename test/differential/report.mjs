// A failure as text: the class, what it was given, the columns that it reads, both answers and the SQL.
import { inspect } from 'node:util';
import { SQL, is } from 'drizzle-orm';
import { format } from 'prettier';
import { definitionOf } from './defining.mjs';
import { readingSql } from './reading.mjs';
import { caseSource } from './generate/source.mjs';
import { setList } from './writing.mjs';

const show = (value) => inspect(value, { depth: 4, breakLength: Infinity });

function sqlOf(database, schema, testCase) {
  try {
    if (testCase.defined) return database.render(definitionOf(testCase, database.name)).sql;
    if (!testCase.assigned) return database.render(readingSql(testCase, schema)).sql;
    const entries = Object.entries(setList(testCase));
    return entries
      .map(([key, value]) => `${key} = ${is(value, SQL) ? database.render(value).sql : show(value)}`)
      .join(', ');
  } catch {
    return 'none';
  }
}

export async function describeFailure(database, { testCase: generated, finding, schema }) {
  const { problem, row, args, ...facts } = finding;
  const testCase = { ...generated, args };
  const source = caseSource(testCase, 'Case');
  const expanded = source.replaceAll('.label', '.t .s').replaceAll('.twice', '.k');
  const read = Object.entries(row ?? {}).filter(
    ([key]) => key === 'id' || new RegExp(`\\.${key}\\b|{ ${key}:`).test(expanded),
  );
  const given = testCase.args ?? testCase.assigned;
  return [
    `${database.name}: ${problem} ${show(facts)}`,
    (await format(source, { parser: 'typescript', printWidth: 160, singleQuote: true })).trim(),
    ...(given ? [`given: ${show(given)}`] : []),
    ...(row ? [`row: ${show(Object.fromEntries(read))}`] : []),
    `SQL: ${sqlOf(database, schema, testCase)
      .replaceAll(/["`]differential_items["`]\./g, '')
      .slice(0, 1000)}`,
  ].join('\n');
}
