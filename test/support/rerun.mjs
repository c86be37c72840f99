// Runs tests again, in a copy of the checkout that has other packages installed.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { createInterface } from 'node:readline';
import { cleanEnvironment, run } from './command.mjs';
import { writeFiles } from './files.mjs';
import { placeBun, tarball } from './packed.mjs';
import { root } from './paths.mjs';
import { cacheFolder, hashOf } from './reuse/cache.mjs';
import { sharedFolder } from './reuse/shared.mjs';

/**
 * A copy with more `dependencies`, which the workers share. dist/ is copied as it is: one build must serve them all, as
 * the published one does.
 */
export function copyOfCheckout(dependencies) {
  // Otherwise a test in the copy could be the first to ask for it, and pack the copy.
  tarball();
  return sharedFolder(`checkout-${hashOf(dependencies)}`, (cwd) => {
    cpSync(root, cwd, {
      recursive: true,
      filter: (path) => !['node_modules', '.git', '.tmp'].includes(basename(path)),
    });
    const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
    Object.assign(manifest.devDependencies, dependencies);
    writeFiles(cwd, { 'package.json': manifest });
    run('npm', ['install', '--ignore-scripts', '--prefer-offline', '--no-audit', '--no-fund'], { cwd });
    placeBun(cwd);
  });
}

/**
 * Queues a run of the files that match `patterns`, whose tests count in the runner's closing line. `prepare` gives its
 * `cwd`, and may give a `program` in place of node and more `env`.
 */
export function rerun(title, patterns, prepare) {
  globalThis.UVU_QUEUE[0].push(async () => {
    const { cwd, program = 'node', env } = await prepare();
    const settings = { ...cleanEnvironment(), JOBS: '1', TEST_CACHE: cacheFolder, ...env };
    const options = { cwd, env: settings, stdio: ['ignore', 'pipe', 'inherit'] };
    const child = spawn(program, ['test/run.mjs', ...patterns], options);
    const closed = once(child, 'close');
    const lines = [];
    for await (const line of createInterface({ input: child.stdout })) {
      lines.push(line);
      console.log(`  ${title} | ${line.replace(/^(\d+) passed, (\d+) failed$/, 'passed: $1, failed: $2')}`);
    }
    const [status] = await closed;

    const counts = /^(\d+) passed, (\d+) failed$/.exec(lines.at(-1));
    if (!counts) throw new Error(`The tests on ${title} ended early, with status ${status}.`);
    const absent = patterns.find((pattern) => !lines.some((line) => line.startsWith(pattern)));
    if (absent) throw new Error(`No test of ${absent} ran on ${title}.`);
    const [passed, failed] = counts.slice(1).map(Number);
    return [`${failed} failed on ${title}.`, passed, 0, passed + failed];
  });
}
