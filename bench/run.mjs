// Measures the package against hand-written code. A missed target is reported; differing answers fail the run.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { cpus, loadavg, totalmem } from 'node:os';
import { pinned } from '../test/support/packed.mjs';
import { cpu, quick, selected, usage } from './support/options.mjs';
import { table } from './support/report.mjs';

const ROWS = [
  'coverage',
  'getter',
  'hydrate',
  'query',
  'database',
  'build',
  'native',
  'start',
  'editor',
  'schema',
  'bundle',
];

const unknown = selected.find((name) => !ROWS.includes(name));
if (unknown !== undefined) {
  console.error(`There is no row '${unknown}'. Choose from ${ROWS.join(', ')}.\n\n${usage}`);
  process.exit(2);
}
if (!existsSync(new URL('../dist/esm/package.json', import.meta.url))) {
  console.error('The benchmark measures dist/. Run `npm run build` first.');
  process.exit(2);
}

/** Each row has a process of its own, so that none inherits another's heap or compiled code. */
async function runRow(name) {
  const flags = [quick && '--quick', cpu && '--cpu'].filter(Boolean);
  const child = fork(new URL('support/child.mjs', import.meta.url), [name, ...flags], {
    execArgv: ['--expose-gc', '--max-old-space-size=4096'],
  });
  const messages = [];
  child.on('message', (message) => messages.push(message));
  const [status] = await once(child, 'close');
  return { messages, failed: status !== 0 };
}

const versions = Object.entries({ Node: process.versions.node, ...pinned('typescript', 'drizzle-orm') });
console.log(`${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, ${process.platform}`);
console.log(versions.map((pair) => pair.join(' ')).join(', '));

const targets = [];
for (const name of ROWS.filter((row) => selected.length === 0 || selected.includes(row))) {
  const [start, load] = [performance.now(), loadavg()[0]];
  const { messages, failed } = await runRow(name);
  const results = messages.filter((message) => typeof message === 'object');
  console.log(`\n${name} (${Math.round((performance.now() - start) / 1000)} s, load ${load.toFixed(1)} before)\n`);
  if (results.length > 0) console.log(table(results));
  for (const remark of messages.filter((message) => typeof message === 'string')) console.log(remark);
  targets.push(...results.filter(({ target }) => target));
  if (failed) {
    console.log(`The row '${name}' failed.`);
    process.exitCode = 1;
  }
}

const missed = targets.filter(({ holds }) => !holds);
console.log(`\n${targets.length - missed.length} of ${targets.length} targets hold${quick ? ' at quick sizes' : ''}.`);
for (const { work, against } of missed) console.log(`Missed: ${work}${against ? `, against ${against}` : ''}`);
