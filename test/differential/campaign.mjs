// Generates cases, runs them on every database of a dialect, and keeps the counts.
import fc from 'fast-check';
import { compileCases, runCases } from './batch.mjs';
import { cases } from './generate/cases.mjs';
import { rowsOf } from './generate/columns.mjs';
import { reduce } from './reduce.mjs';
import { expectedRefusal } from './refusals.mjs';
import { describeFailure } from './report.mjs';
import { caseSource } from './generate/source.mjs';

const ROWS = 32;

/** After this many bodies the table gets new rows. */
const BODIES_PER_TABLE = 250;

const add = (counts, name, count = 1) => (counts[name] = (counts[name] ?? 0) + count);

/**
 * What has happened on one database. `bodies` counts those that ran, by kind; `comparisons` counts one per body and
 * row, by outcome; `failures` describes the first few of the `disagreements`.
 */
export const emptyTally = () => ({
  bodies: {},
  illTyped: 0,
  refusals: {},
  comparisons: {},
  disagreements: 0,
  failures: [],
});

/** Adds the counts of one tally to another. */
export function addTally(sum, tally) {
  for (const part of ['illTyped', 'disagreements']) sum[part] += tally[part];
  for (const part of ['bodies', 'refusals', 'comparisons'])
    for (const [name, count] of Object.entries(tally[part])) add(sum[part], name, count);
}

/**
 * Runs one batch, which its dialect, kind, size and seed determine. `tallies` is a map from database to tally.
 * With `cache`, what it compiles is kept for other runs.
 */
export async function runBatch({ dialect, kind, size, seed, reported = 3, shrink = 12, cache }, tallies) {
  const { schema, compiled } = await compileCases(
    dialect,
    fc.sample(cases[kind](dialect), { seed, numRuns: size }),
    cache,
  );
  const wellTyped = compiled.filter(({ illTyped }) => !illTyped);
  const accepted = wellTyped.filter(({ refusal }) => !refusal);

  const tables = fc.sample(rowsOf(dialect, ROWS, compiled[0].hasBorders), {
    seed,
    numRuns: Math.ceil(accepted.length / BODIES_PER_TABLE),
  });

  for (const [database, tally] of tallies) {
    if (database.dialect !== dialect) continue;
    const refused = (testCase, message) => {
      const reason = expectedRefusal(message, testCase.home, caseSource(testCase, 'Case'));
      add(tally.refusals, reason ?? 'unexpected');
      if (!reason && tally.refusals.unexpected <= 100)
        tally.failures.push(`${dialect}: refused: ${message}\n${caseSource(testCase, 'Case')}`);
    };
    tally.illTyped += compiled.length - wellTyped.length;
    for (const testCase of wellTyped) if (testCase.refusal) refused(testCase, testCase.refusal.message);

    let left = reported;
    for (const [part, rows] of tables.entries()) {
      const some = accepted.slice(part * BODIES_PER_TABLE, (part + 1) * BODIES_PER_TABLE);
      const findings = await runCases(database, schema, some, rows, (outcome) => add(tally.comparisons, outcome));
      const failures = some.flatMap((testCase, index) =>
        findings[index]?.problem ? [{ testCase, finding: findings[index], schema }] : [],
      );
      for (const finding of findings) add(finding?.refused ? tally.refusals : tally.bodies, finding?.refused ?? kind);
      tally.disagreements += failures.length;
      for (const failure of await reduce(database, rows, failures.slice(0, left), shrink)) {
        tally.failures.push(`${kind}, seed ${seed}, ${await describeFailure(database, failure)}`);
        left--;
      }
    }
  }
}
