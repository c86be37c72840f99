// How long a one-model application takes to start when nothing has changed since the last time.
import assert from 'node:assert/strict';
import { application } from '../../test/support/packed.mjs';
import { typescript7 } from '../../test/toolchains/installs.mjs';
import { compare, elapsed, time } from '../support/measure.mjs';
import { modelSource } from '../support/project.mjs';

const TSCONFIG = { compilerOptions: { target: 'es2022', module: 'nodenext', strict: true, skipLibCheck: true } };
const READ = 'new Item0({ start: 5, end: 10 }).length';

/** Vite cannot lower standard decorators itself, so the side without our plugin has the plain getters alone. */
const create = (source, plugins) =>
  application(
    {
      'tsconfig.json': TSCONFIG,
      'item.ts': source,
      'main.ts': `import { Item0 } from './item.js';\nconsole.log(${READ});`,
      'item.test.ts': `import { expect, test } from 'vitest';\nimport { Item0 } from './item.js';\ntest('reads', () => expect(${READ}).toBe(5));`,
      'vitest.config.mjs': plugins
        ? "import ours from 'drizzle-hybrid/vite';\nexport default { plugins: [ours()] };"
        : 'export default {};',
    },
    typescript7,
  );

export default async function* () {
  const [ours, plain] = [create(modelSource(0), true), create(modelSource(0).replaceAll('@hybrid', ''), false)];
  const HOOK = ['--import', 'drizzle-hybrid/register', 'main.ts'];
  const printing =
    (app, ...command) =>
    () =>
      assert.equal(app.run(...command), '5\n');
  const sides = {
    tsx: printing(plain, 'tsx', 'main.ts'),
    hook: printing(ours, 'tsx', ...HOOK),
    alone: printing(ours, 'node', ...HOOK),
    vitest: () => plain.run('vitest', 'run'),
    plugin: () => ours.run('vitest', 'run'),
  };
  const samples = await time(sides, { rounds: 11, warmUp: 2, clock: elapsed });
  yield compare('tsx with the hook', 'plain tsx', samples.hook, samples.tsx, { limit: 1.3 });
  yield compare('node with the hook', 'plain tsx', samples.alone, samples.tsx, { limit: 1.3 });
  yield compare('Vitest with the plugin', 'plain Vitest', samples.plugin, samples.vitest, { limit: 1.3 });
}
