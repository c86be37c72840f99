// After any edit, what `drizzle-hybrid build` leaves on disk and reports is what a clean build would.
import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import { application } from '../support/packed.mjs';
import { start } from '../support/watcher.mjs';
import { typescript7 } from '../toolchains/installs.mjs';
import { assertAsClean, cleanBuilds, MODELS, ourErrors } from '../tspc/clean-builds.mjs';
import { editSequence } from '../tspc/edits.mjs';
import { tsconfig } from '../tspc/project.mjs';

const OUTPUTS = MODELS.map((name) => `dist/${name}.js`);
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

function buildTogether(states, configs, dependencies) {
  const options = { ...configs['tsconfig.json'].compilerOptions, rootDir: '.' };
  return cleanBuilds(states, (files) => {
    const app = application(
      { ...files, 'tsconfig.json': config(options, { include: ['src', '*/src'] }) },
      dependencies,
    );
    const read = (path) => app.read(`dist/${path.replace(/ts$/, 'js')}`);
    return { printed: app.attempt('drizzle-hybrid', 'build').output, read };
  });
}

/** A state that has projects of its own cannot share a build. */
const buildEach = (states, configs, dependencies) =>
  states.map((files) => {
    const app = application({ ...files, ...configs }, dependencies);
    const errors = ourErrors(app.attempt('drizzle-hybrid', 'build').output);
    return { errors, outputs: errors.length === 0 && OUTPUTS.map(app.read) };
  });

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
      const stamps = () => OUTPUTS.map((path) => statSync(join(app.folder, path)).mtimeMs);
      const watcher = watches && start(app, 'drizzle-hybrid', 'build', '--watch', '--preserveWatchOutput');
      const build = async () =>
        watcher
          ? (await watcher.until('a build', (line) => line.includes('Watching for'))).join('\n')
          : app.attempt('drizzle-hybrid', 'build').output;
      const steps = [];
      try {
        await build();
        for (const { name, changed } of edits) {
          const before = stamps();
          app.write(changed);
          steps.push({ name, printed: await build(), outputs: OUTPUTS.map(app.read) });
          if (name === 'unrelated') assert.deepEqual(stamps(), before, 'an unrelated edit wrote the models again');
        }
      } finally {
        if (watcher) await watcher.stop();
      }
      const states = edits.map(({ files }) => files);
      assertAsClean(steps, (sequence ? buildEach : buildTogether)(states, configs, dependencies));
    });
  }
}

test.run();
