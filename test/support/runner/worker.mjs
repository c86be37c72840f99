// Runs the test files that test/run.mjs sends, one at a time, and answers with the counts. No file means the end.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { root } from '../paths.mjs';
import { finish, skips } from '../session.mjs';
import { cpuTime } from './cpu-time.mjs';

// uvu queues a suite in place of running it when UVU_DEFER is set. Draining the queue here gives the counts.
globalThis.UVU_DEFER = 1;
globalThis.UVU_QUEUE = [[]];

const noCounts = () => ({ passed: 0, failed: 0, skipped: 0 });
let counts = noCounts();

function fail(count, message) {
  counts.failed += count;
  console.log(`\n${message}\n`);
}

const failWith = (error) => fail(1, error?.stack ?? error);

async function runFile(file) {
  const suites = (globalThis.UVU_QUEUE[0] = []);
  await import(pathToFileURL(join(root, file)).href);
  if (suites.length === 0) fail(1, 'The file ran no suite. Is test.run() missing?');
  for (const suite of suites) {
    const [errors, passed, skipped, total] = await suite();
    counts.passed += passed;
    counts.skipped += skipped;
    if (passed < total) fail(total - passed, errors === true ? 'A before hook threw.' : errors);
  }
}

for (const event of ['SIGINT', 'SIGTERM', 'disconnect'])
  process.once(event, () => finish().finally(() => process.exit(1)));
process.on('unhandledRejection', failWith);

process.on('message', async ({ file }) => {
  // A promise that never settles then empties the event loop, and the process ends in place of hanging.
  process.channel?.unref?.();
  const start = { wall: performance.now(), cpu: cpuTime() };
  if (file) console.log(`\n${file}`);
  await (file ? runFile(file) : finish()).catch(failWith);
  const time = { wall: (performance.now() - start.wall) / 1000, cpu: cpuTime() - start.cpu };
  if (file) console.log(`  ${time.wall.toFixed(1)} s, ${time.cpu.toFixed(1)} s of CPU`);
  process.channel?.ref?.();
  const answer = { ...counts, time, skips: [...skips] };
  counts = noCounts();
  process.stdout.write('', () => process.send(answer, () => file || process.exit(0)));
});
