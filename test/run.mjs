// Runs every *.test.mjs under test/, or those whose path contains one of the arguments, in one process.
import { readdirSync } from 'node:fs';
import { join, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { root } from './support/paths.mjs';
import { finish, skips } from './support/session.mjs';

const patterns = process.argv.slice(2);
const files = readdirSync(join(root, 'test'), { recursive: true })
  .map((file) => `test/${file.split(sep).join('/')}`)
  .filter((file) => file.endsWith('.test.mjs') && !file.includes('/node_modules/'))
  .filter((file) => patterns.length === 0 || patterns.some((pattern) => file.includes(pattern)))
  .sort();

if (files.length === 0) {
  console.error(`No test file matches: ${patterns.join(' ')}`);
  process.exit(2);
}

// uvu queues a suite in place of running it when UVU_DEFER is set. Draining the queue here gives the counts.
globalThis.UVU_DEFER = 1;
globalThis.UVU_QUEUE = [[]];

const totals = { passed: 0, failed: 0, skipped: 0 };
const failedFiles = new Set();

function fail(file, count, message) {
  totals.failed += count;
  failedFiles.add(file);
  console.log(`\n${message}\n`);
}

async function runFile(file) {
  const suites = (globalThis.UVU_QUEUE[0] = []);
  await import(pathToFileURL(join(root, file)).href);
  if (suites.length === 0) fail(file, 1, 'The file ran no suite. Is test.run() missing?');
  for (const suite of suites) {
    const [errors, passed, skipped, total] = await suite();
    totals.passed += passed;
    totals.skipped += skipped;
    if (passed < total) fail(file, total - passed, errors === true ? 'A before hook threw.' : errors);
  }
}

// A promise that never settles empties the event loop; that must not look like success.
process.exitCode = 1;
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => finish().finally(() => process.exit(1)));
process.on('unhandledRejection', (error) => fail('an unhandled rejection', 1, error?.stack ?? error));

for (const file of files) {
  console.log(`\n${file}`);
  const start = performance.now();
  await runFile(file).catch((error) => fail(file, 1, error?.stack ?? error));
  console.log(`  ${((performance.now() - start) / 1000).toFixed(1)} s`);
}
await finish().catch((error) => fail('the clean-up', 1, error?.stack ?? error));

console.log();
for (const reason of skips) console.log(`Skipped: ${reason}`);
if (totals.skipped > 0) console.log(`Skipped: ${totals.skipped} tests`);
for (const file of failedFiles) console.log(`Failed: ${file}`);
console.log(`${totals.passed} passed, ${totals.failed} failed`);
process.stdout.write('', () => process.exit(totals.failed === 0 ? 0 : 1));
