// Everyday getters against the SQL that a person would write for them.
import { casesOf, indexOf, lengthOf, seed } from '../../test/optimiser/queries.mjs';
import { compare, elapsed, median, time } from '../support/measure.mjs';
import { scaled } from '../support/options.mjs';
import { openDatabases, versionOf } from '../support/shop.mjs';

process.env.TZ = 'UTC';

const COUNT = scaled(200_000);

/** A sample of a fast query is many runs of it, so that it is not the clock that is measured. */
async function measured(database, { name, queries }, work, limit) {
  await queries.ours();
  const start = elapsed();
  await queries.theirs();
  const once = elapsed() - start;
  const samples = await time(queries, {
    rounds: once > 150 ? 3 : 7,
    warmUp: 0,
    repeat: Math.ceil(10 / once),
    clock: elapsed,
  });
  const [ours, theirs] = [await indexOf(database, queries.ours()), await indexOf(database, queries.theirs())];
  const result = compare(`${database.name}, ${work ?? name}`, 'obvious SQL', samples.ours, samples.theirs, {
    limit,
    note: theirs && `index ${theirs}`,
  });
  return { ...result, holds: result.holds && (!theirs || !!ours) };
}

const summary = (work, ours, limit) => ({ work, unit: '×', ours, target: `≤ ${limit}×`, holds: ours <= limit });

export default async function* () {
  const { opened, remarks } = await openDatabases();
  yield* remarks;
  const [ratios, lengths] = [[], []];
  const meanOf = (values) => Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
  for (const database of opened) {
    const isExactSum = (name) => database.dialect === 'sqlite' && name === 'spent';
    const cases = casesOf(database, await seed(database, COUNT));
    yield `${database.name} ${await versionOf(database)}: ${COUNT.toLocaleString('en-US')} orders`;
    for (const one of cases) {
      const result = await measured(database, one, undefined, isExactSum(one.name) ? 5 : 2);
      ratios.push(result.ours / result.theirs);
      lengths.push(lengthOf(database, one.ours()) / lengthOf(database, one.theirs()));
      yield result;
    }
    yield summary(`${database.name}, geometric mean`, meanOf(ratios.slice(-cases.length)), 1.25);
    // The same rows in long lists show whatever grows faster than its list.
    for (const one of casesOf(database, await seed(database, COUNT / 4, 3000)).slice(-8))
      yield await measured(database, one, `${one.name}, lists of 3,000`, isExactSum(one.name) ? 12 : 2);
  }
  yield summary('Geometric mean', meanOf(ratios), 1.25);
  yield summary('Median length of the SQL', median(lengths), 2);
}
