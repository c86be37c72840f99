import { test } from 'uvu';
import {
  MAIN,
  assertAnswer,
  assertFollows,
  eventually,
  manifest,
  running,
  serving,
  stack,
  tsconfig,
} from './stack.mjs';

const CONFIGS = {
  tsup: `import { defineConfig } from 'tsup';
export default defineConfig({ entry: ['src/main.ts'], format: ['esm'], outExtension: () => ({ js: '.js' }) });`,
  tsdown: `import { defineConfig } from 'tsdown';
export default defineConfig({ entry: ['src/main.ts'], outExtensions: () => ({ js: '.js' }) });`,
  rolldown: `export default { input: 'src/main.ts', external: [/^drizzle-/], output: { dir: 'dist' } };`,
  rspack: `export default {
  entry: './src/main.ts',
  mode: 'none',
  target: 'node',
  resolve: { extensions: ['.ts'] },
  module: { rules: [{ test: /\\.ts$/, loader: 'builtin:swc-loader', options: { jsc: { parser: { syntax: 'typescript' } } } }] },
  externals: [/^drizzle-/],
  externalsType: 'module',
  output: { module: true, filename: 'main.js' },
  plugins: [],
};`,
};

const COMMANDS = { tsup: ['tsup'], tsdown: ['tsdown'], rolldown: ['rolldown', '-c'], rspack: ['rspack', 'build'] };

for (const [tool, command] of Object.entries(COMMANDS)) {
  test(tool, async () => {
    const app = stack({ 'package.json': manifest([tool]), [`${tool}.config.mjs`]: CONFIGS[tool], 'src/main.ts': MAIN });
    const ask = () => app.run('node', 'dist/main.js');
    app.init();
    app.assertRefuses(...command);
    app.run(...command);
    assertAnswer(ask());
    app.write({ 'dist/main.js': '' });
    await running(app, [...command, '--watch'], (watcher) => assertFollows(app, ask, watcher.drain()));
  });
}

test('SvelteKit', async () => {
  const app = stack({
    'package.json': manifest(['@sveltejs/kit', 'vite', '@libsql/client']),
    'tsconfig.json': tsconfig({}, { include: ['src'] }),
    'vite.config.ts': `import adapter from '@sveltejs/adapter-node';
import { sveltekit } from '@sveltejs/kit/vite';
import { defineConfig } from 'vite';

export default defineConfig({
	plugins: [sveltekit({ adapter: adapter() })]
});
`,
    'src/app.html': '<html><head>%sveltekit.head%</head><body><div>%sveltekit.body%</div></body></html>',
    'src/routes/+page.server.ts': "export { ask as load } from '../db';",
    'src/routes/+page.svelte': '<script>let { data } = $props();</script>{@html JSON.stringify(data)}',
  });
  app.init();
  app.assertRefuses('vite', 'build');
  app.run('vite', 'build');
  await serving(app, 'node build', (get, log) => eventually(get, 2, log));
  await serving(app, 'vite dev --host 127.0.0.1 --port PORT', (get, log) => assertFollows(app, get, log));
});

test.run();
