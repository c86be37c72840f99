// Generates cases, runs them on every database of a dialect, and keeps the counts.
import fc from 'fast-check';
import { compileCases, runCases } from './batch.mjs';
import { cases } from './cases.mjs';
import { rowsOf } from './columns.mjs';
import { reduce } from './reduce.mjs';
import { expectedRefusal } from './refusals.mjs';
import { describeFailure } from './report.mjs';
import { caseSource } from './source.mjs';

export const ROWS = 32;

export const total = (counts) => Object.values(counts).reduce((sum, count) => sum + count, 0);
const add = (counts, name) => (counts[name] = (counts[name] ?? 0) + 1);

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

/** Runs one batch, which its dialect, kind, size and seed determine. `tallies` is a map from database to tally. */
export async function runBatch({ dialect, kind, size, seed, reported = 3 }, tallies) {
  const { schema, compiled } = await compileCases(dialect, fc.sample(cases[kind](dialect), { seed, numRuns: size }));
  const [rows] = fc.sample(rowsOf(dialect, ROWS), { seed, numRuns: 1 });
  const wellTyped = compiled.filter(({ illTyped }) => !illTyped);
  const accepted = wellTyped.filter(({ refusal }) => !refusal);

  for (const [database, tally] of tallies) {
    if (database.dialect !== dialect) continue;
    const refused = (testCase, message) => {
      const reason = expectedRefusal(message);
      add(tally.refusals, reason ?? 'unexpected');
      if (!reason && tally.refusals.unexpected <= 10 * reported)
        tally.failures.push(
          `${dialect}: refused: ${message}\n${testCase.refusal?.text ?? caseSource(testCase, 'Case')}`,
        );
    };
    tally.illTyped += compiled.length - wellTyped.length;
    for (const testCase of wellTyped) if (testCase.refusal) refused(testCase, testCase.refusal.message);

    const findings = await runCases(database, schema, accepted, rows, (outcome) => add(tally.comparisons, outcome));
    const failures = [];
    for (const [index, finding] of findings.entries()) {
      if (finding?.message && expectedRefusal(finding.message)) refused(accepted[index], finding.message);
      else {
        add(tally.bodies, kind);
        if (finding) failures.push({ testCase: accepted[index], finding, schema });
      }
    }
    tally.disagreements += failures.length;
    for (const failure of await reduce(database, rows, failures.slice(0, reported))) {
      tally.failures.push(`${kind}, seed ${seed}, ${await describeFailure(database, failure)}`);
    }
  }
}
