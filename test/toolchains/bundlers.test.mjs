import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { sideBySide, typescript7 } from './installs.mjs';
import { answers, assertAnswers, assertBuilt, assertRefused, drivers, invalid, shop, tsconfig } from './shop.mjs';

const config = (call) => `import * as configs from './configs.mjs';\nexport default await configs.${call};\n`;

const files = {
  ...drivers,
  'vite.config.mjs': config('vite()'),
  'rollup.config.mjs': config('rollup()'),
  'webpack.config.mjs': config('webpack()'),
  'esbuild.mjs': `import { build } from 'esbuild';
    import { esbuild } from './configs.mjs';
    await build(await esbuild()).catch(() => process.exit(1));`,
};

const commands = {
  vite: ['vite', 'build'],
  esbuild: ['node', 'esbuild.mjs'],
  rollup: ['rollup', '-c'],
  webpack: ['webpack'],
};

for (const [name, command] of Object.entries(commands)) {
  test(`${name} builds the application, with its warning and source map, on TypeScript 7`, () => {
    const app = shop(files, typescript7);
    assertBuilt(app.attempt(...command));
    assertAnswers(app);
  });

  test(`${name} fails on an invalid hybrid, and shows its line`, () => {
    const result = shop({ ...files, ...invalid }, typescript7).attempt(...command);
    assertRefused(result);
    assert.match(result.output, 'return Math.random();');
  });
}

test('Vitest runs models, also one in a file that the tsconfig leaves out', () => {
  const app = shop(files, typescript7);
  assert.match(app.run('vitest', 'run'), /Tests +2 passed/);
  assert.equal(JSON.parse(app.read('answers.json')), answers);
});

test('Rollup works with @rollup/plugin-typescript', () => {
  const app = shop({ ...files, 'rollup.config.mjs': config(`rollup('@rollup/plugin-typescript')`) }, sideBySide);
  assertBuilt(app.attempt('rollup', '-c'));
  assertAnswers(app);
});

test('webpack works with ts-loader checking the types, from a CommonJS config', () => {
  const app = shop(
    {
      ...drivers,
      'tsconfig.json': tsconfig({ module: 'esnext', moduleResolution: 'bundler' }),
      'webpack.config.cjs': `const drizzleHybrid = require('drizzle-hybrid/webpack');
        module.exports = import('./configs.mjs')
          .then(({ webpack }) => webpack('ts-loader'))
          .then((config) => ({ ...config, plugins: [drizzleHybrid()] }));`,
    },
    sideBySide,
  );
  assertBuilt(app.attempt('webpack'));
  assertAnswers(app);
});

test('a model that another plugin has compiled first is an error', () => {
  const reversed = `import { rollup } from './configs.mjs';
    const config = await rollup();
    export default { ...config, plugins: config.plugins.reverse() };`;
  const { status, output } = shop({ ...files, 'rollup.config.mjs': reversed }, typescript7).attempt('rollup', '-c');
  assert.is(status, 1);
  assert.match(output, /Another plugin or loader compiled .*(models|report)\.ts first.*Put drizzle-hybrid before it/);
});

test('the plugins fit the types of the bundlers', () => {
  const typed = Object.keys(commands).map((name) => {
    const type = name === 'webpack' ? 'WebpackPluginInstance' : 'Plugin';
    return `import ${name} from 'drizzle-hybrid/${name}';
      export const for_${name}: import('${name}').${type} = ${name}({ tsconfig: 'tsconfig.json' });
      // @ts-expect-error
      ${name}({ tsconfig: 1 });`;
  });
  const app = shop({ 'src/plugins.ts': `import 'drizzle-hybrid/register';\n${typed.join('\n')}` }, typescript7);
  assert.is(app.run('tsc', '--noEmit'), '');
});

test.run();
