// After any edit, what `drizzle-hybrid build` leaves on disk and reports is what a clean build would.
import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import { application } from '../support/packed.mjs';
import { start } from '../support/watcher.mjs';
import { typescript7 } from '../toolchains/installs.mjs';
import { editSequence } from '../tspc/edits.mjs';
import { tsconfig } from '../tspc/project.mjs';

const MODELS = ['dist/base.js', 'dist/models.js'];
const ourErrors = (output) => output.match(/src\/\w+\.ts\(\d+,\d+\): error TS99.*/g) ?? [];
const config = (options, rest) => tsconfig({ types: [], plugins: undefined, ...options }, rest);

const WAYS = {
  incremental: { configs: { 'tsconfig.json': config({ incremental: true, isolatedModules: true }) } },
  '--watch': { configs: { 'tsconfig.json': config() }, watches: true },
  'references, in a watch': {
    sequence: { lib: 'lib/src', from: '../lib/dist', without: ['packaged'] },
    configs: {
      'lib/tsconfig.json': config({ composite: true }),
      'tsconfig.json': config({ incremental: true }, { references: [{ path: 'lib' }] }),
    },
    watches: true,
  },
};

let seed = 20;
for (const [version, dependencies] of [
  ['6', {}],
  ['7', typescript7],
]) {
  for (const [way, { configs, sequence, watches }] of Object.entries(WAYS)) {
    const { start: files, edits } = editSequence(seed++, sequence);
    // On 6 that is the solution builder, which test/tspc/ follows through the same edits.
    if (version === '6' && sequence) continue;
    test(`${way} follows seeded edits on TypeScript ${version}`, async () => {
      const app = application({ ...files, ...configs }, dependencies);
      const stamps = () => MODELS.map((path) => statSync(join(app.folder, path)).mtimeMs);
      const watcher = watches && start(app, 'drizzle-hybrid', 'build', '--watch', '--preserveWatchOutput');
      const build = async () =>
        watcher
          ? (await watcher.until('a build', (line) => line.includes('Watching for'))).join('\n')
          : app.attempt('drizzle-hybrid', 'build').output;
      try {
        await build();
        for (const { name, changed, files: now } of edits) {
          const clean = application({ ...now, ...configs }, dependencies);
          const errors = ourErrors(clean.attempt('drizzle-hybrid', 'build').output);
          const before = stamps();
          app.write(changed);
          const printed = await build();
          assert.deepEqual(ourErrors(printed), errors, `errors after editing ${name}:\n${printed}`);
          if (errors.length === 0)
            assert.deepEqual(MODELS.map(app.read), MODELS.map(clean.read), `output after editing ${name}`);
          if (name === 'unrelated') assert.deepEqual(stamps(), before, 'an unrelated edit wrote the models again');
        }
      } finally {
        if (watcher) await watcher.stop();
      }
    });
  }
}

test.run();
