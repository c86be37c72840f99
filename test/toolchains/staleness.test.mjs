// The bundler plugins share one workspace, which outlives a build. Here esbuild drives it through seeded edits.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build, context } from 'esbuild';
import { test } from 'uvu';
import { application } from '../support/packed.mjs';
import { editSequence } from '../tspc/edits.mjs';
import { tsconfig } from './shop.mjs';

const outcomeOf = (building) =>
  building.then(
    ({ outputFiles }) => outputFiles[0].text,
    ({ errors }) => errors.map(({ text }) => text),
  );

test('a rebuild equals a clean build after each of a seeded sequence of edits', async () => {
  const { start, edits } = editSequence(11, { without: ['decorator'] });
  const app = application({ ...start, 'tsconfig.json': tsconfig({ isolatedModules: true }) });
  const drizzleHybrid = createRequire(join(app.folder, 'package.json'))('drizzle-hybrid/esbuild');
  const options = () => ({
    absWorkingDir: app.folder,
    entryPoints: ['src/queries.ts'],
    plugins: [drizzleHybrid()],
    bundle: true,
    packages: 'external',
    write: false,
    logLevel: 'silent',
  });
  const kept = await context(options());
  try {
    let before = await outcomeOf(kept.rebuild());
    for (const { name, changed } of edits) {
      app.write(changed);
      const after = await outcomeOf(kept.rebuild());
      assert.equal(after, await outcomeOf(build(options())), name);
      assert.equal(after === before, name === 'unrelated', name);
      before = after;
    }
  } finally {
    await kept.dispose();
  }
});

test.run();
