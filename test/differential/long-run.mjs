// `npm run fuzz -- [--bodies 20000] [--seed 1] [--kind getters] [--batch 1200]`, after `npm run build`.
// Of each batch, `--reported` failures are shown, after `--shrink` rounds of making them smaller.
// Runs until each database has run that many bodies. PG_URL, MYSQL_URL and DATABASES choose the databases.
// A failure names its kind and seed. `--kind setters --seed 1240003 --bodies 1` runs that one batch again.
import { parseArgs } from 'node:util';
import { databases } from '../support/databases.mjs';
import { finish, skips } from '../support/session.mjs';
import { addTally, emptyTally, runBatch } from './campaign.mjs';
import { tooFewBodies, tooManyExcuses, total } from './caps.mjs';
import { cases } from './generate/cases.mjs';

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
    const own = [...tallies.keys()].filter((database) => database.dialect === dialect);
    const done = () => Math.min(...own.map((database) => total(tallies.get(database).bodies)));
    for (let count = 0; done() < bodies && !interrupted; count++) {
      const before = done();
      const batch = { dialect, kind: kinds[count % kinds.length], size, seed: firstSeed + count, reported, shrink };
      const found = new Map(own.map((database) => [database, emptyTally()]));
      await runBatch(batch, found);
      const failures = [...found].flatMap(([database, tally]) => [
        ...tally.failures,
        ...tooFewBodies(batch, tally).map((excess) => `${batch.kind}, seed ${batch.seed}, ${database.name}: ${excess}`),
      ]);
      for (const failure of new Set(failures)) console.log(`\n${failure}\n`);
      failed ||= failures.length > 0;
      for (const [database, tally] of found) addTally(tallies.get(database), tally);
      if (done() === before) throw new Error(`No body of a batch ran on ${dialect}.`);
      console.log(`${dialect}: ${done()} bodies after ${Math.round(performance.now() / 1000)} s`);
    }
  }
  for (const [{ name }, { bodies, illTyped, refusals, comparisons, disagreements }] of tallies) {
    console.log(name, { bodies, illTyped, refusals, comparisons, disagreements });
    const excesses = tooManyExcuses({ comparisons });
    for (const excess of excesses) console.log(`${name}: ${excess}`);
    failed ||= disagreements > 0 || excesses.length > 0;
  }
  for (const reason of skips) console.log(`Skipped: ${reason}`);
} finally {
  await finish();
}
process.exit(failed ? 1 : 0);
