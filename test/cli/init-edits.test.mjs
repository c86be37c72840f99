// What `init --yes` makes of config files as people write them. test/stacks runs the results on the real tools.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'uvu';
import { application, pluginEntry } from '../support/packed.mjs';

const TSCONFIG = { compilerOptions: { strict: true, noEmit: true, plugins: [pluginEntry] } };
const project = (tools, files, scripts) =>
  application({
    'tsconfig.json': TSCONFIG,
    'package.json': { devDependencies: Object.fromEntries(tools.map((name) => [name, '*'])), scripts },
    ...files,
  });

const VITE = "import drizzleHybrid from 'drizzle-hybrid/vite';\n";

/** Each has the tool, its file, and the text before and after. Without an after, the file must be left alone. */
const CASES = {
  'a list on several lines, with comments and CRLF': [
    'vite',
    'vite.config.ts',
    '/// <reference types="vitest" />\r\nimport a from "a"\r\nexport default defineConfig({\r\n\tplugins: [ // all\r\n\t\t// why\r\n\t\ta(),\r\n\t],\r\n})\r\n',
    '/// <reference types="vitest" />\r\nimport drizzleHybrid from "drizzle-hybrid/vite"\r\nimport a from "a"\r\nexport default defineConfig({\r\n\tplugins: [ // all\r\n\t\tdrizzleHybrid(),\r\n\t\t// why\r\n\t\ta(),\r\n\t],\r\n})\r\n',
  ],
  'plugins that are only nested, or in a comment or a string': [
    'vite',
    'vite.config.js',
    'const config = { /* plugins: [] */ css: { plugins: [a] }, base: `plugins: [${x}]` };\nexport default config;\n',
    `${VITE}const config = { plugins: [drizzleHybrid()], /* plugins: [] */ css: { plugins: [a] }, base: \`plugins: [\${x}]\` };\nexport default config;\n`,
  ],
  'a function that gives the config': [
    'vite',
    'vite.config.ts',
    'export default defineConfig(({ mode }) => ({ plugins: [a(mode)] }));\n',
    `${VITE}export default defineConfig(({ mode }) => ({ plugins: [drizzleHybrid(), a(mode)] }));\n`,
  ],
  'a config that may get its plugins from elsewhere': [
    'vite',
    'vite.config.ts',
    'export default defineConfig({ ...base });\n',
  ],
  'plugins in a variable': ['vite', 'vite.config.ts', 'export default { plugins };\n'],
  'a function with a body': ['vite', 'vite.config.ts', 'export default defineConfig(() => { return {}; });\n'],
  'a file in a legacy code page': ['vite', 'vite.config.ts', Buffer.from('// caf\xe9\nexport default {};\n', 'latin1')],
  'Vitest without a config': [
    'vitest',
    'vitest.config.mjs',
    undefined,
    `${VITE}export default { plugins: [drizzleHybrid()] };\n`,
  ],
  'CommonJS with a JSDoc type': [
    'next',
    'next.config.js',
    "/** @type {import('next').NextConfig} */\nconst config = {};\nmodule.exports = withMdx(config);\n",
    "const { withDrizzleHybrid } = require('drizzle-hybrid/next');\n/** @type {import('next').NextConfig} */\nconst config = {};\nmodule.exports = withDrizzleHybrid(withMdx(config));\n",
  ],
  'a statement after an export without a semicolon': ['next', 'next.config.mjs', 'export default config\ninit()\n'],
  'preloads that are there': [
    '@types/bun',
    'bunfig.toml',
    'preload = "./a.ts" # first\n\n[test]\npreload = ["./b.ts"]\n',
    'preload = ["drizzle-hybrid/bun", "./a.ts"] # first\n\n[test]\npreload = ["drizzle-hybrid/bun", "./b.ts"]\n',
  ],
  'a custom build of wrangler': ['wrangler', 'wrangler.toml', 'main = "src/index.ts"\n[build]\ncommand = "make"\n'],
  "Nest's SWC builder": ['@nestjs/cli', 'nest-cli.json', '{ "compilerOptions": { "builder": "swc" } }\n'],
  'drizzle-kit': [
    'vitest',
    'drizzle.config.ts',
    "import 'dotenv/config';\nexport default {};\n",
    "import 'drizzle-hybrid/register';\nimport 'dotenv/config';\nexport default {};\n",
  ],
};

for (const [title, [tool, path, before, after]] of Object.entries(CASES)) {
  test(after ? `it edits ${title}` : `it leaves ${title} alone, and says what to add`, () => {
    const app = project([tool], before ? { [path]: before } : {});
    const output = app.run('drizzle-hybrid', 'init', '--yes');
    assert.equal(app.read(path), String(after ?? before));
    if (after) assert.doesNotMatch(app.run('drizzle-hybrid', 'init', '--yes'), /Changed/);
    else {
      assert.doesNotMatch(output, /is ready/);
      assert.match(output, /^- .*(drizzle-hybrid[/ ]\w+|SWC)/m);
    }
  });
}

test('it changes the scripts that build or run, and no others', () => {
  const scripts = {
    a: 'tsc -b && node --import tsx main.ts',
    b: 'tsc --noEmit',
    c: 'A=1 tsx watch x.ts',
    d: 'eslint a.tsx b.ts',
    e: 'node dist/a.js',
  };
  const app = project([], { 'tsconfig.json': { compilerOptions: { strict: true } } }, scripts);
  app.run('drizzle-hybrid', 'init', '-y');
  assert.deepEqual(JSON.parse(app.read('package.json')).scripts, {
    ...scripts,
    a: 'tspc -b && node --import drizzle-hybrid/register --import tsx main.ts',
    c: 'A=1 tsx watch --import drizzle-hybrid/register x.ts',
  });
});

test('without --yes or a terminal it only advises, and a stack that it does not know is not ready', () => {
  const app = project(['@nestjs/cli'], { 'nest-cli.json': '{}' });
  assert.match(app.run('drizzle-hybrid', 'init'), /^- In nest-cli\.json[^]*With --yes, init edits nest-cli\.json/m);
  assert.equal(app.read('nest-cli.json'), '{}');
  const output = project(['astro'], {}).run('drizzle-hybrid', 'init', '--yes');
  assert.match(output, /Nothing here builds or runs/);
  assert.doesNotMatch(output, /is ready/);
});

test('in a terminal it shows the changes, and makes them only when told to', () => {
  const app = project(['vite'], { 'vite.config.js': 'export default {};\n' });
  const answer = (input) =>
    spawnSync('script', ['-qec', 'drizzle-hybrid init', '/dev/null'], {
      cwd: app.folder,
      env: { ...process.env, ...app.env },
      input,
      encoding: 'utf8',
    }).stdout;
  assert.match(answer('n\n'), /\+ import drizzleHybrid[^]*Make these changes\?[^]*Nothing was changed/);
  assert.equal(app.read('vite.config.js'), 'export default {};\n');
  assert.match(answer('y\n'), /Changed vite\.config\.js/);
});

test('at the root of a pnpm workspace it sets up the packages that reach Drizzle', () => {
  const app = application({
    'pnpm-workspace.yaml':
      "packages:\n  - 'apps/*' # ours\n  - packages/**\n  - '!apps/old'\nonlyBuiltDependencies:\n  - esbuild\n",
    'packages/data/db/package.json': { name: 'db', dependencies: { 'drizzle-orm': '*' } },
    'packages/data/db/tsconfig.json': { compilerOptions: { strict: true } },
    ...Object.fromEntries(
      ['web', 'old'].map((name) => [`apps/${name}/package.json`, { dependencies: { db: '*', next: '*' } }]),
    ),
    'apps/site/package.json': { dependencies: { next: '*' } },
  });
  const output = app.run('drizzle-hybrid', 'init', '--yes');
  assert.deepEqual(output.match(/^(Added|Changed) .*/gm), [
    'Added the plugin entry to packages/data/db/tsconfig.json.',
    'Changed apps/web/next.config.mjs.',
  ]);
});

test.run();
