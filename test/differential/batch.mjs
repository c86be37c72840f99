// Compiles many cases in one program, and runs them on the databases of one dialect.
import { bounded } from '../language/bounded.mjs';
import { compile, formatDiagnostic } from '../support/compile.mjs';
import { once } from '../support/session.mjs';
import { twinOf } from './contract.mjs';
import { checkDefining } from './defining.mjs';
import { checkKeeping } from './keeping.mjs';
import { checkNarrowing } from './narrowing.mjs';
import { checkReading } from './reading.mjs';
import { casesSource, schemaSource } from './generate/source.mjs';
import { load } from './table.mjs';
import { checkWriting } from './writing.mjs';

const isOurs = ({ code }) => code > 990000;

/**
 * Gives the schema module and the cases, each with its `Class`. One that TypeScript rejects, say for comparing two
 * different literals, has `illTyped`; one that the transformer rejects has `refusal`.
 */
export async function compileCases(dialect, cases, cache = false) {
  const program = compile(
    { 'schema.ts': schemaSource(dialect, cases[0]?.hasBorders), 'cases.ts': casesSource(cases) },
    {
      cache,
      allowErrors: true,
      plugin: { ignore: ['ascii-case-mapping', 'unindexed-sum', ...(cases[0]?.narrow ? ['unfit-column'] : [])] },
    },
  );
  const errors = program.diagnostics.filter(({ category }) => category === 'error');
  const stray = errors.filter(({ file, line }) => file !== 'cases.ts' || !cases[line - 2]);
  if (stray.length > 0) throw new Error(stray.map(formatDiagnostic).join('\n'));

  const [schema, { classes }] = [await program.load('schema.ts'), await program.load('cases.ts')];
  const compiled = cases.map((testCase, id) => ({
    ...testCase,
    id,
    Class: classes[id],
    observe: once(() => twinOf(testCase, schema)),
    illTyped: errors.find((error) => error.line === id + 2 && !isOurs(error)),
    refusal: errors.find((error) => error.line === id + 2 && isOurs(error)),
  }));
  return { schema, compiled };
}

/** Gives, for each case, what went wrong with it on this database, or undefined. `tally` hears of each comparison. */
export async function runCases(database, schema, cases, rows, tally = () => {}) {
  const { kept, assigned, defined, narrow } = cases[0] ?? {};
  const check = kept
    ? checkKeeping
    : assigned
      ? checkWriting
      : defined
        ? checkDefining
        : narrow
          ? checkNarrowing
          : checkReading;
  try {
    const table = await load(database, schema, rows);
    return await bounded(database, () => check(database, schema, table, cases, tally));
  } finally {
    if (schema.totals) await database.exec('drop view if exists differential_totals');
  }
}
