// Tables in one file and models in others, where definition() makes them import each other.
import assert from 'node:assert/strict';
import { test } from 'uvu';
import { readFiles } from '../support/files.mjs';
import { application } from '../support/packed.mjs';
import { sideBySide, typescript7 } from './installs.mjs';
import { commonJs, tsconfig } from './shop.mjs';

const FIRST = ['schema', 'line', 'order'];
const entries = FIRST.map((name) => [
  `src/${name}-first.ts`,
  `import './${name}.js';\nimport { report } from './report.js';\nvoid report();`,
]);
const files = {
  ...readFiles('fixtures/toolchains/apart'),
  ...Object.fromEntries(entries),
  'tsconfig.json': tsconfig({ lib: ['es2023', 'dom'] }),
};

function assertLoads(app, command) {
  for (const name of FIRST) {
    const printed = JSON.parse(app.run('node', ...command(`${name}-first`)));
    assert.deepEqual(printed, [8, 8, ['orderId', 'price', 'quantity', 'total'], { id: 1 }], `${name} first`);
  }
}

for (const [title, more, dependencies] of [
  ['ES modules', {}],
  ['CommonJS', commonJs],
  ['Drizzle 1.0', {}, sideBySide],
]) {
  test(`tspc: either file can be imported first, with ${title}`, () => {
    const app = application({ ...files, ...more }, dependencies);
    assert.deepEqual(app.attempt('tspc').output, '');
    assertLoads(app, (entry) => [`dist/${entry}.js`]);
  });
}

test('the Node hook: either file can be imported first', () =>
  assertLoads(application(files), (entry) => ['--import', 'drizzle-hybrid/register', `src/${entry}.ts`]));

test('esbuild: either file can be imported first', () => {
  const build = `import { build } from 'esbuild';
    import drizzleHybrid from 'drizzle-hybrid/esbuild';
    await build({ entryPoints: ['src/*-first.ts'], outdir: 'dist', bundle: true, packages: 'external', format: 'esm', plugins: [drizzleHybrid()] });`;
  const app = application({ ...files, 'build.mjs': build }, typescript7);
  app.run('node', 'build.mjs');
  assertLoads(app, (entry) => [`dist/${entry}.js`]);
});

test.run();
