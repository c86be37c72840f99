// Runs the offline suite; with --all, every test; with patterns, the test files whose path contains one.
// With --all --rest, it leaves out the files that would only repeat the offline suite.
// Files are shared out among JOBS processes, by default one for each core up to four.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, sep } from 'node:path';
import { dropOldEntries } from './support/cache.mjs';
import { root } from './support/paths.mjs';

/** These install packages or start compilers. They are slow, so they go first. */
const ONLINE = ['stacks', 'drivers', 'toolchains', 'tspc', 'package', 'cli', 'types', 'compilers'];

/** With --all, the editor's tests take a second version of TypeScript. */
const REST = [...ONLINE, 'editor'].map((folder) => `test/${folder}/`);

const patterns = process.argv
  .slice(2)
  .filter((argument) => argument !== '--all')
  .flatMap((argument) => (argument === '--rest' ? REST : [argument]));
if (process.argv.includes('--all')) process.env.TEST_ALL = '1';

const folderOf = (file) => file.split('/')[1];
const isWanted = (file) =>
  patterns.length > 0
    ? patterns.some((pattern) => file.includes(pattern))
    : process.env.TEST_ALL || !ONLINE.includes(folderOf(file));

const files = readdirSync(join(root, 'test'), { recursive: true })
  .map((file) => `test/${file.split(sep).join('/')}`)
  .filter((file) => file.endsWith('.test.mjs') && !file.includes('/node_modules/') && isWanted(file))
  .sort();

if (files.length === 0) {
  console.error(`No test file matches: ${patterns.join(' ')}`);
  process.exit(2);
}

// The files of a folder share what they compile or install, so they stay together, unless that would take too long.
const jobs = [...new Set([...ONLINE, ...files.map(folderOf)])]
  .flatMap((folder) => {
    const own = files.filter((file) => folderOf(file) === folder);
    return ['toolchains', 'tspc', 'compilers'].includes(folder) ? own.map((file) => [file]) : [own];
  })
  .filter((job) => job.length > 0);

dropOldEntries();

const totals = { passed: 0, failed: 0, skipped: 0 };
const [skips, failedFiles] = [new Set(), new Set()];

/** Takes jobs until none is left. A worker's output is held back until its file ends, so that files do not mix. */
async function work(number) {
  const env = { ...process.env, TEST_WORKER: number };
  const child = fork(join(root, 'test/support/worker.mjs'), { env, stdio: ['ignore', 'pipe', 'pipe', 'ipc'] });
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
    return !!answer;
  }

  while (jobs.length > 0) {
    const job = jobs.shift();
    while (job.length > 0) {
      if (await ask(job.shift())) continue;
      jobs.unshift(job);
      return work(number);
    }
  }
  await ask(undefined);
  await closed;
}

const workers = Math.min(Number(process.env.JOBS) || Math.min(availableParallelism(), 4), jobs.length);
await Promise.all(Array.from({ length: workers }, (_, number) => work(number)));

console.log();
for (const reason of skips) console.log(`Skipped: ${reason}`);
if (totals.skipped > 0) console.log(`Skipped: ${totals.skipped} tests`);
for (const file of failedFiles) console.log(`Failed: ${file}`);
console.log(`${totals.passed} passed, ${totals.failed} failed`);
process.exitCode = totals.failed === 0 ? 0 : 1;
