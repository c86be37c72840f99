import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { isDeepStrictEqual } from 'node:util';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { cleanEnvironment } from '../support/command.mjs';
import { typescript7 } from './installs.mjs';
import { drivers, shop, sources } from './shop.mjs';

/** Starts a watcher. `until` reads its results up to the first that fits, and fails if the watcher ends first. */
function watch(app, name) {
  const child = spawn('node', ['watch.mjs', name], { cwd: app.folder, env: cleanEnvironment(), detached: true });
  // esbuild's service can outlive the watcher and hold its pipes open, so the whole process group is ended.
  const end = () => child.exitCode === null && child.signalCode === null && process.kill(-child.pid, 'SIGKILL');
  const timer = setTimeout(end, 120_000);
  const exited = once(child, 'exit').finally(() => clearTimeout(timer));
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  let log = '';
  child.stderr.on('data', (data) => (log = (log + data).slice(-4000)));
  return {
    async until(what, fits) {
      let last;
      for (let next = await lines.next(); !next.done; next = await lines.next()) {
        if (next.value.startsWith('{') && fits(JSON.parse((last = next.value)))) return;
      }
      assert.unreachable(`${name} never gave ${what}. Its last result: ${last}\n${log}`);
    },
    stop: () => (end(), exited),
  };
}

const places =
  (...expected) =>
  ({ selected }) =>
    isDeepStrictEqual(
      selected?.map(({ place }) => place),
      expected,
    );

// The bundler never loads a file that is imported for its types alone.
const models = `import type { Limit } from './types.js';
${sources['src/models.ts'].replace('limit: number', 'limit: Limit')}`;
const tables = sources['src/tables.ts'];

for (const name of ['esbuild', 'rollup', 'webpack', 'vite build', 'vite dev']) {
  test(`${name}: a changed table or type compiles its model again`, async () => {
    const app = shop(
      { ...drivers, 'src/models.ts': models, 'src/types.ts': 'export type Limit = number;' },
      typescript7,
    );
    const watcher = watch(app, name);
    try {
      await watcher.until('joined text', places('34', '12'));
      app.write({ 'src/tables.ts': tables.replace(/text\('(aisle|shelf)'\)/g, `integer('$1')`) });
      await watcher.until('sums', places(7, 3));
      app.write({ 'src/types.ts': 'export type Limit = any;' });
      await watcher.until('an error', ({ errors }) => /TS990010: Hybrid 'costsOver'/.test(errors));
      app.write({ 'src/types.ts': 'export type Limit = number;' });
      await watcher.until('sums again', places(7, 3));
    } finally {
      await watcher.stop();
    }
  });
}

test.run();
