// Runs the quick tests; with --all, every test; with patterns, the test files whose path contains one.
// Files are shared out among JOBS processes. By default there is one for each core up to four, and one more with --all,
// whose tests often wait for a download or a watcher.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { dropOldEntries } from './support/reuse/cache.mjs';
import { folderOutside } from './support/files.mjs';
import { root } from './support/paths.mjs';
import { schedule } from './support/runner/schedule.mjs';
import { folderOf, isInQuickRun, testFiles } from './support/runner/suites.mjs';

const patterns = process.argv.slice(2).filter((argument) => argument !== '--all');
if (process.argv.includes('--all')) process.env.TEST_ALL = '1';

const files = testFiles.filter((file) =>
  patterns.length > 0 ? patterns.some((pattern) => file.includes(pattern)) : process.env.TEST_ALL || isInQuickRun(file),
);
if (files.length === 0) {
  console.error(`No test file matches: ${patterns.join(' ')}`);
  process.exit(2);
}

// A rerun that a test starts has these already.
const isRerun = 'TEST_SHARED' in process.env;
if (!isRerun) {
  dropOldEntries();
  process.env.TEST_SHARED = folderOutside('shared');
  const preload = `--require ${JSON.stringify(join(root, 'test/support/runner/lazy-optimiser.cjs'))}`;
  process.env.NODE_OPTIONS = `${process.env.NODE_OPTIONS ?? ''} ${preload}`.trim();
}

/** With more room for young objects, a worker spends less time collecting them. */
const execArgv = process.versions.bun ? [] : ['--max-semi-space-size=64'];

const next = schedule(files);
const totals = { passed: 0, failed: 0, skipped: 0 };
const [skips, failedFiles, times] = [new Set(), new Set(), []];

/** Takes files until none is left. A worker's output is held back until its file ends, so that files do not mix. */
async function work() {
  const child = fork(join(root, 'test/support/runner/worker.mjs'), {
    execArgv,
    stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', (text) => (output += text));
  const closed = once(child, 'close');

  async function ask(file) {
    child.send({ file });
    const [answer] = await Promise.race([once(child, 'message'), closed.then(() => [])]);
    await new Promise(setImmediate);
    process.stdout.write(answer ? output : `${output}\nThe process ended early.\n`);
    output = '';
    for (const count of Object.keys(totals)) totals[count] += (answer ?? { failed: 1 })[count] ?? 0;
    for (const reason of answer?.skips ?? []) skips.add(reason);
    if (!answer || answer.failed > 0) failedFiles.add(file ?? 'the clean-up');
    if (answer && file) times.push({ file, ...answer.time });
    return !!answer;
  }

  for (let file = next(); file; file = next(file)) if (!(await ask(file))) return work();
  await ask(undefined);
  await closed;
}

const usual = Math.min(availableParallelism(), 4) + (process.env.TEST_ALL ? 1 : 0);
const workers = Math.min(Number(process.env.JOBS) || Math.min(usual, new Set(files.map(folderOf)).size), files.length);
await Promise.all(Array.from({ length: workers }, work));

const SLOWEST = 15;
if (!isRerun && times.length > SLOWEST) {
  const row = ({ wall, cpu, file }) =>
    console.log(`${wall.toFixed(0).padStart(6)} ${cpu.toFixed(0).padStart(6)}  ${file}`);
  console.log('\nThe slowest files, in seconds. CPU time includes the programs that a test starts.');
  console.log('  wall    CPU');
  times
    .toSorted((a, b) => b.wall - a.wall)
    .slice(0, SLOWEST)
    .forEach(row);
  row({ wall: performance.now() / 1000, cpu: times.reduce((sum, { cpu }) => sum + cpu, 0), file: 'the whole run' });
}

console.log();
for (const reason of skips) console.log(`Skipped: ${reason}`);
if (totals.skipped > 0) console.log(`Skipped: ${totals.skipped} tests`);
for (const file of failedFiles) console.log(`Failed: ${file}`);
console.log(`${totals.passed} passed, ${totals.failed} failed`);
process.exitCode = totals.failed === 0 ? 0 : 1;
