import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { application } from '../support/packed.mjs';
import { typescript7 } from './installs.mjs';
import { answers, assertAnswers, assertBuilt, assertRefused, commonJs, invalid, shop, tsconfig } from './shop.mjs';

const hook = ['--import', 'drizzle-hybrid/register'];

const commands = {
  alone: ['node', ...hook],
  'after tsx': ['node', '--import', 'tsx', ...hook],
  'before tsx': ['node', ...hook, '--import', 'tsx'],
  'under the tsx command': ['tsx', ...hook],
};

for (const [format, files] of Object.entries({ 'ES modules': {}, CommonJS: commonJs })) {
  for (const [name, command] of Object.entries(commands)) {
    test(`${format}: the hook runs the application ${name}, beside TypeScript 7`, () => {
      assertAnswers(shop(files, typescript7), ...command, 'src/main.ts');
    });
  }

  test(`${format}: an invalid hybrid stops the application`, () => {
    assertRefused(shop({ ...files, ...invalid }).attempt('node', ...hook, 'src/main.ts'));
  });
}

test('it runs without a tsconfig or a package type, and prints warnings', () => {
  const app = shop({ 'package.json': {} });
  app.run('node', '-e', `fs.rmSync('tsconfig.json')`);
  const result = app.attempt('node', ...hook, 'src/main.ts');
  assertBuilt(result);
  assert.equal(JSON.parse(result.stdout), answers);
});

test('a syntax error is reported, in a file without models too', () => {
  const { status, output } = application({ 'main.ts': 'console.log(1 +);' }).attempt('node', ...hook, 'main.ts');
  assert.is(status, 1);
  assert.match(output, 'main.ts:1:16 - error TS1109');
});

test('other decorators are compiled beside ours, whatever the target', () => {
  const app = shop({
    'tsconfig.json': tsconfig({ target: 'esnext', noEmit: true, verbatimModuleSyntax: true }),
    'src/main.ts': `import { hybrid } from 'drizzle-hybrid';
      import { Item } from './models.js';
      const doubled = (get: () => number, _: unknown) => function (this: unknown) { return get.call(this) * 2; };
      class Pair extends Item {
        @doubled get twice() { return this.price; }
        @hybrid get half() { return this.price / 2; }
      }
      const pair = new Pair({ price: 3 });
      console.log(pair.twice, pair.half);`,
  });
  assert.is(app.run('node', ...hook, 'src/main.ts'), '6 1.5\n');
});

test('an error in a file without decorators is found', () => {
  const app = shop({
    'src/main.ts': `import { Item } from './models.js';\nclass Free extends Item { get netPrice() { return 0; } }`,
  });
  const { status, output } = app.attempt('node', ...hook, 'src/main.ts');
  assert.is(status, 1);
  assert.match(output, /main\.ts:2:\d+ - error TS990105/);
});

test.run();
