import assert from 'node:assert/strict';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { PgDialect } from 'drizzle-orm/pg-core';
import { run } from '../../test/support/command.mjs';
import { root } from '../../test/support/paths.mjs';
import { compare, elapsed, interleave } from '../support/measure.mjs';
import { cpu, scaled } from '../support/options.mjs';
import { createProject } from '../support/project.mjs';

const TSPC = ['--require', join(root, 'bench/support/usage.cjs'), join(root, 'node_modules/ts-patch/bin/tspc.js')];

function build(folder) {
  const start = elapsed();
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(run(process.execPath, TSPC, { cwd: folder }));
  return { ms: cpu ? (userCPUTime + systemCPUTime) / 1000 : elapsed() - start, MB: (maxRSS * 1024) / 1e6 };
}

/** Both builds must give the same instances, and only the plugin's may give SQL. */
async function checkOutputs(folders) {
  const [ours, plain] = await Promise.all(
    folders.map((folder) => import(pathToFileURL(join(folder, 'dist/item0.js')))),
  );
  const values = { first: ' Ada', last: 'King', start: 5, end: 10, price: 8, discount: 0.25, active: true, count0: 30 };
  const names = ['length', 'radius', 'netPrice', 'total', 'fullName', 'initial', 'isOnSale', 'year', 'size'];
  const answers = ({ Item0 }) => names.map((name) => new Item0({ ...values, createdAt: new Date(0) })[name]);
  assert.deepEqual(answers(ours), answers(plain));
  for (const name of names) assert.match(new PgDialect().sqlToQuery(ours.item0[name]).sql, /"items_0"/);
  assert.throws(() => plain.item0.total, /without the transformer/);
}

async function measure(models, rounds, options) {
  const folders = [true, false].map((plugin) => createProject(models, { plugin, options }));
  const sides = { ours: () => build(folders[0]), plain: () => build(folders[1]) };
  const { ours, plain } = await interleave(sides, { rounds, warmUp: 0 });
  await checkOutputs(folders);
  return (what, unit, limit) => {
    const pick = (samples) => samples.map((sample) => sample[unit]);
    return compare(`tspc, ${models.toLocaleString('en-US')} models${what}`, 'no plugin', pick(ours), pick(plain), {
      unit,
      limit,
    });
  };
}

export default async function* () {
  const small = await measure(scaled(100), 7);
  const results = [small(', time', 'ms', 1.1), small(', peak memory', 'MB', 1.15)];
  yield* results;
  // At ten times the size, the target is the ratio that the smaller project had.
  const [time, memory] = results.map(({ ours, theirs }) => ours / theirs);
  const large = await measure(scaled(1000), 3);
  yield* [large(', time', 'ms', time), large(', peak memory', 'MB', memory)];
  // Without the plugin, TypeScript lowers the decorators, and the legacy kind costs it less.
  const legacy = await measure(scaled(100), 3, { experimentalDecorators: true });
  yield legacy(', legacy decorators, time', 'ms');
}
