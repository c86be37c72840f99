// Runs the database and type tests again, in a copy of the checkout that has Drizzle 1.0 installed.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { createInterface } from 'node:readline';
import { cleanEnvironment, run } from '../support/command.mjs';
import { folderOutside, writeFiles } from '../support/files.mjs';
import { root } from '../support/paths.mjs';
import { DRIZZLE_1 } from './installs.mjs';

const FOLDERS = ['scenarios', 'runtime', 'language', 'differential', 'types'].map((name) => `test/${name}/`);

/** dist/ is copied as it is: one build must serve both versions, as the published one does. */
function copyCheckout() {
  const cwd = folderOutside('drizzle-1');
  cpSync(root, cwd, { recursive: true, filter: (path) => !['node_modules', '.git', '.tmp'].includes(basename(path)) });
  const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  Object.assign(manifest.devDependencies, { 'drizzle-orm': DRIZZLE_1, 'drizzle-kit': DRIZZLE_1 });
  writeFiles(cwd, { 'package.json': manifest });
  run('npm', ['install', '--ignore-scripts', '--prefer-offline', '--no-audit', '--no-fund'], { cwd });
  run('node', ['-e', `assert.ok(require('./test/support/drizzle-version.mjs').isDrizzle1)`], { cwd });
  return cwd;
}

/** Gives what a uvu suite gives the runner, so that these tests count in its closing line. */
async function rerun() {
  const options = { cwd: copyCheckout(), env: cleanEnvironment(), stdio: ['ignore', 'pipe', 'inherit'] };
  const child = spawn('node', ['test/run.mjs', ...FOLDERS], options);
  const closed = once(child, 'close');
  const lines = [];
  for await (const line of createInterface({ input: child.stdout })) {
    lines.push(line);
    console.log(`  Drizzle 1.0 | ${line.replace(/^(\d+) passed, (\d+) failed$/, 'passed: $1, failed: $2')}`);
  }
  const [status] = await closed;

  const counts = /^(\d+) passed, (\d+) failed$/.exec(lines.at(-1));
  if (!counts) throw new Error(`The tests on Drizzle ${DRIZZLE_1} ended early, with status ${status}.`);
  const absent = FOLDERS.find((folder) => !lines.some((line) => line.startsWith(folder)));
  if (absent) throw new Error(`No test of ${absent} ran on Drizzle ${DRIZZLE_1}.`);
  const [passed, failed] = counts.slice(1).map(Number);
  return [`${failed} failed on Drizzle ${DRIZZLE_1}.`, passed, 0, passed + failed];
}

globalThis.UVU_QUEUE[0].push(rerun);
