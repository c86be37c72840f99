// `npm run fuzz -- [--bodies 20000] [--seed 1] [--kind getters] [--batch 1200]`, after `npm run build`.
// Of each batch, `--reported` failures are shown, after `--shrink` rounds of making them smaller.
// Runs until each database has run that many bodies. PG_URL, MYSQL_URL and DATABASES choose the databases.
import { parseArgs } from 'node:util';
import { databases } from '../support/databases.mjs';
import { finish, skips } from '../support/session.mjs';
import { emptyTally, runBatch, total } from './campaign.mjs';
import { cases } from './cases.mjs';

const text = (initial) => ({ type: 'string', default: initial });
const { values } = parseArgs({
  options: {
    bodies: text('20000'),
    seed: text('1'),
    batch: text('1200'),
    reported: text('3'),
    shrink: text('12'),
    kind: { type: 'string' },
  },
});
const [bodies, firstSeed, size, reported, shrink] = ['bodies', 'seed', 'batch', 'reported', 'shrink'].map((name) => {
  if (!/^\d+$/.test(values[name])) throw new Error(`--${name} needs a whole number, but got '${values[name]}'.`);
  return Number(values[name]);
});
if (values.kind && !Object.hasOwn(cases, values.kind))
  throw new Error(`--kind is one of ${Object.keys(cases).join(', ')}.`);
// Getters come between the other kinds, which are rarer in real models.
const ROTATION = Object.keys(cases)
  .filter((kind) => kind !== 'getters')
  .flatMap((kind) => ['getters', kind]);
const kinds = values.kind ? [values.kind] : ROTATION;

let failed = false;
// An interrupted run ends after its batch, and still prints its counts.
let interrupted = false;
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => (failed = interrupted = true));

try {
  const tallies = new Map((await databases()).map((database) => [database, emptyTally()]));
  for (const dialect of new Set([...tallies.keys()].map((database) => database.dialect))) {
    const own = [...tallies].filter(([database]) => database.dialect === dialect).map(([, tally]) => tally);
    const done = () => Math.min(...own.map((tally) => total(tally.bodies)));
    for (let batch = 0; done() < bodies && !interrupted; batch++) {
      const before = done();
      await runBatch(
        { dialect, kind: kinds[batch % kinds.length], size, seed: firstSeed + batch, reported, shrink },
        tallies,
      );
      for (const failure of new Set(own.flatMap((tally) => tally.failures.splice(0)))) {
        console.log(`\n${failure}\n`);
        failed = true;
      }
      if (done() === before) throw new Error(`No body of a batch ran on ${dialect}.`);
      console.log(`${dialect}: ${done()} bodies after ${Math.round(performance.now() / 1000)} s`);
    }
  }
  for (const [{ name }, { bodies, illTyped, refusals, comparisons, disagreements }] of tallies) {
    console.log(name, { bodies, illTyped, refusals, comparisons, disagreements });
    failed ||= disagreements > 0;
  }
  for (const reason of skips) console.log(`Skipped: ${reason}`);
} finally {
  await finish();
}
process.exit(failed ? 1 : 0);
