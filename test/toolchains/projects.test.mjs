// Projects as people keep them.
import { mkdirSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { attempt, run } from '../support/command.mjs';
import { folderOutside, writeFiles } from '../support/files.mjs';
import { application, install, pinned, tarball } from '../support/packed.mjs';
import { bridged, sideBySide, typescript7 } from './installs.mjs';
import { assertAnswers, assertBuilt, drivers, shop, sources, tsconfig } from './shop.mjs';

const hook = ['node', '--import', 'drizzle-hybrid/register'];
const models = sources['src/models.ts'];

const crlf = (text) => text.replaceAll('\n', '\r\n');
const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');

const esbuild = {
  ...drivers,
  'esbuild.mjs': `import { build } from 'esbuild';
    import { esbuild } from './configs.mjs';
    await build(await esbuild()).catch(() => process.exit(1));`,
};

const vite = {
  ...drivers,
  'vite.config.mjs': `import { vite } from './configs.mjs';
    export default { ...(await vite()), resolve: { alias: { '@shop': import.meta.dirname + '/src' } } };`,
};

/** Comments, `extends`, `paths`, CRLF and byte-order marks, with the models in UTF-16. */
const untidy = {
  'config/bâse config.json': crlf(
    `\uFEFF// shared\n${JSON.stringify(tsconfig({ rootDir: '../src', outDir: '../dist', paths: { '@shop/*': ['../src/*'] } }))}`,
  ),
  'tsconfig.json': crlf(
    '\uFEFF{\n  /* ours */\n  "extends": "./config/bâse config.json",\n  "include": ["src",],\n}\n',
  ),
  'src/tables.ts': `export * from './les données/tâbles.js';`,
  'src/les données/tâbles.ts': crlf(`\uFEFF${sources['src/tables.ts']}`),
  'src/models.ts': utf16(crlf(models.replace('./tables.js', '@shop/tables.js'))),
};

test('the hook, esbuild, Vite and the command read an untidy project', () => {
  const app = shop({ ...untidy, ...esbuild, ...vite }, typescript7);
  assertAnswers(app, ...hook, 'src/main.ts');
  assertBuilt(app.attempt('node', 'esbuild.mjs'));
  assertAnswers(app);
  assertBuilt(app.attempt('vite', 'build'));
  assertAnswers(app);
  assert.match(app.run('drizzle-hybrid', 'explain', 'Item.légende'), `'café '`);
});

test('an import that only the bundler can resolve is an error, not a model without SQL', () => {
  for (const file of ['orm', 'tables']) {
    const aliased = { 'src/models.ts': models.replace(`./${file}.js`, `@shop/${file}.js`) };
    const { status, output } = shop({ ...vite, ...aliased }, typescript7).attempt('vite', 'build');
    assert.is(status, 1, output);
    assert.match(output, new RegExp(`TS990010: .*Cannot find module '@shop/${file}\\.js'.*paths`));
  }
});

test('project references work before and after they are built', () => {
  const { 'src/main.ts': main, 'src/report.ts': report, ...library } = sources;
  const exports = { './*.js': './dist/*.js' };
  const app = application({
    'tsconfig.json': { files: [], references: [{ path: 'app/tsconfig.app.json' }] },
    ...Object.fromEntries(Object.entries(library).map(([path, text]) => [`shop/${path}`, text])),
    'shop/package.json': { name: 'shop', type: 'module', exports },
    'shop/tsconfig.json': tsconfig({ composite: true }),
    'app/tsconfig.app.json': tsconfig({}, { references: [{ path: '../shop' }] }),
    'app/src/main.ts': main,
    'app/src/report.ts': report.replaceAll(`'./`, `'../../shop/src/`),
    'app/src/sale.ts': `import { Item } from 'shop/models.js';
      import { computed } from 'shop/orm.js';
      export class Sale extends Item { @computed get half() { return this.total / 2; } }`,
  });
  mkdirSync(join(app.folder, 'node_modules'));
  symlinkSync(join(app.folder, 'shop'), join(app.folder, 'node_modules/shop'), 'junction');

  assert.match(app.run('drizzle-hybrid', 'check'), 'Checked 7 members: 0 errors, 1 warning.');
  assertAnswers(app, ...hook, 'app/src/main.ts');
  app.write({ 'app/src/report.ts': report.replaceAll(`'./`, `'shop/`) });
  assertBuilt(app.attempt('tspc', '-b'));
  assertAnswers(app, 'node', '--enable-source-maps', 'app/dist/main.js');
});

test('pnpm, TypeScript 5.9 and ts-patch 3, in a folder with spaces and accents', () => {
  const parent = folderOutside('pnpm');
  const cwd = join(parent, 'mon café #1');
  const dependencies = {
    'drizzle-hybrid': `file:${tarball()}`,
    typescript: '5.9.3',
    ...pinned('drizzle-orm', 'ts-patch', '@libsql/client', 'esbuild'),
  };
  writeFiles(cwd, {
    ...sources,
    ...esbuild,
    'tsconfig.json': tsconfig(),
    'package.json': { type: 'module', dependencies },
  });
  const pnpm = join(install(sideBySide), 'node_modules/pnpm/bin/pnpm.cjs');
  const settings = [
    '--strict-peer-dependencies',
    '--config.update-notifier=false',
    '--store-dir',
    join(parent, 'store'),
  ];
  run('node', [pnpm, 'install', '--prefer-offline', ...settings], { cwd });

  const options = { cwd, env: { PATH: join(cwd, 'node_modules/.bin') + delimiter + process.env.PATH } };
  const app = { run: (program, ...args) => run(program, args, options) };
  assertBuilt(attempt('tspc', [], options));
  assertAnswers(app);
  assertBuilt(attempt('node', ['esbuild.mjs'], options));
  assertAnswers(app);
  assertAnswers(app, ...hook, 'src/main.ts');
  assertBuilt(attempt('drizzle-hybrid', ['check'], options));
});

test('without a compiler that it can use, every host gives the install command', () => {
  const cwd = folderOutside('no-compiler');
  const link = (name) => {
    mkdirSync(dirname(join(cwd, 'node_modules', name)), { recursive: true });
    symlinkSync(join(install(typescript7), 'node_modules', name), join(cwd, 'node_modules', name), 'junction');
  };
  writeFiles(cwd, { ...sources, ...esbuild, 'tsconfig.json': tsconfig(), 'package.json': { type: 'module' } });
  ['drizzle-hybrid', 'esbuild'].forEach(link);
  const command = 'node_modules/drizzle-hybrid/dist/cli/main.js';
  const failure = (...args) => {
    const { status, output } = attempt('node', args, { cwd });
    assert.is.not(status, 0);
    return output;
  };
  assert.match(failure(command, 'check'), /TypeScript is not installed.* npm install -D typescript/);

  const later = { name: 'typescript', version: '7.9.0', exports: { '.': './index.js', './ast': './index.js' } };
  writeFiles(cwd, {
    'pnpm-lock.yaml': '',
    'node_modules/typescript/package.json': later,
    'node_modules/typescript/index.js': '',
  });
  for (const args of [[command, 'check'], ['esbuild.mjs'], [...hook.slice(1), 'src/main.ts']])
    assert.match(
      failure(...args),
      /does not understand TypeScript 7\.9\.0: its API has no \w+\. .* pnpm add -D typescript@~7\.1/,
    );

  // The 6.0 API under its other name stands in for such a version.
  link('drizzle-orm');
  mkdirSync(join(cwd, 'node_modules/@typescript'));
  symlinkSync(
    join(install(bridged), 'node_modules/@typescript/typescript6'),
    join(cwd, 'node_modules/@typescript/typescript6'),
    'junction',
  );
  assert.match(run('node', [command, 'check'], { cwd }), /0 errors/);
});

test('a build without models starts no program, and so never reads the tsconfig', () => {
  const main = '/** @deprecated */\nclass Plain extends Error {}\nconsole.log(new Plain("plain").message);';
  const app = shop({ ...esbuild, 'src/main.ts': main, 'tsconfig.json': { include: 'no list' } }, typescript7);
  app.run('node', 'esbuild.mjs');
  assert.is(app.run('node', 'dist/main.js'), 'plain\n');

  app.write(sources);
  assert.match(app.attempt('node', 'esbuild.mjs').output, /tsconfig\.json has errors/);
});

test('a host can be told which tsconfig to use', () => {
  const script = esbuild['esbuild.mjs'].replace(
    'await esbuild()',
    `{ ...(await esbuild()), plugins: [(await import('drizzle-hybrid/esbuild')).default({ tsconfig: 'build.json' })] }`,
  );
  const configs = { 'tsconfig.json': tsconfig({ strict: false }), 'build.json': tsconfig() };
  const app = shop({ ...esbuild, ...configs, 'esbuild.mjs': script }, typescript7);
  assert.match(app.attempt(...hook, 'src/main.ts').output, 'in a project without strictNullChecks');
  assertBuilt(app.attempt('node', 'esbuild.mjs'));
  assertAnswers(app, 'env', 'DRIZZLE_HYBRID_TSCONFIG=build.json', ...hook, 'src/main.ts');
});

test.run();
