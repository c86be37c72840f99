// The hosts that have processes or loaders of their own, with typescript@7 as the only compiler.
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import { frameworksOn7 } from '../toolchains/installs.mjs';
import { site } from './site.mjs';
import { assertAnswer, assertFollows, MAIN, manifest, serving, stack, tsconfig } from './stack.mjs';

function on7(files) {
  const app = stack(files, 'src/db', frameworksOn7);
  assert.ok(!existsSync(join(app.installed, 'node_modules/@typescript/typescript6')));
  app.init();
  return app;
}

test('Next.js', async () => {
  const app = on7({ ...site('../../src/db'), 'package.json': manifest(['next']) });
  app.assertRefuses('next', 'build');
  await serving(app, 'next dev -H 127.0.0.1 -p PORT', (get, log) => assertFollows(app, () => get('/api'), log));
});

test('Bun', () => {
  const app = on7({ 'package.json': manifest([], { scripts: { dev: 'bun src/main.ts' } }), 'src/main.ts': MAIN });
  app.assertRefuses('bun', 'src/main.ts');
  assertAnswer(app.run('bun', 'src/main.ts'));
});

test('Jest', () => {
  const app = on7({
    'package.json': manifest(['jest'], { type: 'commonjs', scripts: { build: 'tsc' } }),
    'jest.config.js': "module.exports = { transform: { '^.+\\\\.ts$': '@swc/jest' } };\n",
    'tsconfig.json': tsconfig({ module: 'node20', moduleResolution: 'node16', noEmit: false, outDir: 'dist' }),
    'src/ask.test.ts': `import { writeFileSync } from 'node:fs';
      import { ask } from './db/index';
      test('asks', async () => writeFileSync('answer.txt', JSON.stringify(await ask())));`,
  });
  app.assertRefuses('jest');
  app.run('jest');
  assertAnswer(app.read('answer.txt'));
});

test.run();
