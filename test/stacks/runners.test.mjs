import assert from 'node:assert/strict';
import { test } from 'uvu';
import { MAIN, assertAnswer, assertFollows, manifest, running, stack, tsconfig } from './stack.mjs';

/** A test that writes its answer where a watching test can read it. */
const SPEC = `import { writeFileSync } from 'node:fs';
import { ask } from './db/index';
declare const test: (title: string, run: () => Promise<void>) => void;
test('asks', async () => writeFileSync('answer.txt', JSON.stringify(await ask())));
`;

const WRITING_MAIN = `import { writeFileSync } from 'node:fs';\n${MAIN.replace('console.log(', "writeFileSync('answer.txt', ")}`;

const answerOf = (app) => () => app.read('answer.txt');

test('Bun: run, test, build and --watch', async () => {
  const app = stack({
    'package.json': manifest([], { scripts: { dev: 'bun --watch src/main.ts' } }),
    'bunfig.toml': '# Ours\n[test]\ncoverage = false\n',
    'src/main.ts': MAIN,
    'src/write.ts': WRITING_MAIN,
    'src/ask.test.ts': SPEC.replace(/declare.*/, "import { test } from 'bun:test';"),
    'build.ts': `import drizzleHybrid from 'drizzle-hybrid/bun';
      await Bun.build({ entrypoints: ['src/main.ts'], outdir: 'dist', packages: 'external', plugins: [drizzleHybrid()] });`,
  });
  assert.match(app.attempt('bun', 'src/main.ts').output, /without the transformer\. For Bun, put preload/);
  assertAnswer(app.run('bun', '--preload', 'drizzle-hybrid/register', 'src/main.ts'));
  app.init();
  app.assertRefuses('bun', 'src/main.ts');
  assertAnswer(app.run('bun', 'src/main.ts'));
  app.run('bun', 'build.ts');
  assertAnswer(app.run('node', 'dist/main.js'));
  app.run('bun', 'test');
  assertAnswer(app.read('answer.txt'));
  app.write({ 'answer.txt': '' });
  await running(app, ['bun', '--watch', 'src/write.ts'], (watcher) =>
    assertFollows(app, answerOf(app), watcher.drain()),
  );
});

const JEST = {
  '@swc/jest': { 'jest.config.js': "module.exports = { transform: { '^.+\\\\.(t|j)sx?$': '@swc/jest' } };\n" },
  'ts-jest with isolatedModules': { 'jest.config.json': { preset: 'ts-jest' } },
};

for (const [name, config] of Object.entries(JEST)) {
  test(`Jest with ${name}`, async () => {
    const app = stack({
      ...config,
      'package.json': manifest(['jest'], {
        type: 'commonjs',
        scripts: { start: 'tsx --import drizzle-hybrid/register src/main.ts' },
      }),
      'tsconfig.json': tsconfig({
        module: 'node20',
        moduleResolution: 'node16',
        isolatedModules: true,
        types: ['node'],
      }),
      'src/ask.test.ts': SPEC,
    });
    // SWC cannot parse the decorators, so there the failure is its own.
    if (name !== '@swc/jest') assert.match(app.attempt('jest').output, /without the transformer\. For Jest, wrap/);
    app.init();
    app.assertRefuses('jest');
    assert.match(app.run('jest', '--coverage', '--coverageReporters=text'), /models\.ts +\| +\d+/);
    assertAnswer(app.read('answer.txt'));
    app.write({ 'answer.txt': '' });
    await running(app, ['jest', '--watchAll', '--runInBand'], (watcher) =>
      assertFollows(app, answerOf(app), watcher.drain()),
    );
  });
}

test('tsx, through the scripts that init has changed', async () => {
  const scripts = { start: 'tsx src/main.ts', dev: 'tsx watch src/write.ts' };
  const app = stack({
    'package.json': manifest(['tsx'], { scripts }),
    'src/main.ts': MAIN,
    'src/write.ts': WRITING_MAIN,
  });
  assert.match(app.attempt('tsx', 'src/main.ts').output, /without the transformer\. For tsx, run/);
  app.init();
  const { start, dev } = JSON.parse(app.read('package.json')).scripts;
  app.assertRefuses(...start.split(' '));
  assertAnswer(app.run(...start.split(' ')));
  await running(app, dev.split(' '), (watcher) => assertFollows(app, answerOf(app), watcher.drain()));
});

test.run();
