import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { pluginEntry } from '../support/packed.mjs';
import { assertRefused, invalid, invalidAt, shop, tsconfig } from '../toolchains/shop.mjs';

test('a warning passes, up to --max-warnings', () => {
  const app = shop();
  assert.match(app.run('drizzle-hybrid', 'check', '--max-warnings', '1'), /TS990301[^]*0 errors, 1 warning\.\n$/);
  const { status, stdout } = app.attempt('drizzle-hybrid', 'check', '--max-warnings=0');
  assert.is(status, 1);
  assert.match(stdout, 'Checked 6 members: 0 errors, 1 warning, and --max-warnings is 0.');
});

test('the plugin entry turns a warning off, in the tsconfig that -p names', () => {
  const app = shop({ 'quiet.json': tsconfig({ plugins: [{ ...pluginEntry, ignore: [990301] }] }) });
  assert.is(app.run('drizzle-hybrid', 'check', '-p', 'quiet.json'), 'Checked 6 members: 0 errors, 0 warnings.\n');
});

test('errors come with code frames, and exit with 1', () => {
  const result = shop(invalid).attempt('drizzle-hybrid', 'check');
  assertRefused(result);
  assert.is(result.status, 1);
  assert.match(result.stdout, /return Math\.random\(\);\n +~{6}\n/);
});

test('--json gives each finding with its span', () => {
  const { status, stdout } = shop(invalid).attempt('drizzle-hybrid', 'check', '--json');
  const { findings, ...counts } = JSON.parse(stdout);
  assert.is(status, 1);
  assert.equal(counts, { members: 6, errors: 2, warnings: 1 });
  const { message, ...first } = findings[0];
  assert.match(message, /^Hybrid 'place'/);
  assert.equal(first, {
    file: 'src/models.ts',
    ...invalidAt,
    endLine: invalidAt.line,
    endColumn: invalidAt.column + 6,
    severity: 'error',
    code: 990007,
    name: 'randomness',
  });
});

test('a file that does not parse, or whose imports are missing, does not pass', () => {
  const app = shop({
    'src/broken.ts': 'export class Broken { get a( }',
    'src/lost.ts': `import { Base, unique } from './nowhere.js';\nclass Lost extends Base { @unique get a() { return 1; } }`,
  });
  const { status, stdout } = app.attempt('drizzle-hybrid', 'check');
  assert.is(status, 1);
  assert.match(stdout, /broken\.ts:1:\d+ - error TS1\d{3}/);
  assert.match(stdout, /lost\.ts:2:27 - error TS990010: .*Cannot find module '\.\/nowhere\.js'/);
});

test.run();
