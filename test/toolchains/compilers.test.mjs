import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { pluginEntry } from '../support/packed.mjs';
import { sideBySide, typescript49 } from './installs.mjs';
import { assertAnswers, assertBuilt, assertRefused, commonJs, invalid, shop, tsconfig } from './shop.mjs';

const plugins = [{ transform: pluginEntry.transform }];
const legacy = { experimentalDecorators: true, module: 'commonjs', target: 'es2020' };

const plain = {
  ttsc: (options, files) =>
    shop({ ...commonJs, 'tsconfig.json': tsconfig({ ...legacy, ...options }), ...files }, typescript49),
  tspc: (options, files) => shop({ 'tsconfig.json': tsconfig({ plugins, ...options }), ...files }),
};

for (const [command, create] of Object.entries(plain)) {
  test(`${command} compiles hybrids through the plain entry`, () => {
    const app = create();
    assertBuilt(app.attempt(command));
    assertAnswers(app);
  });

  test(`${command}: an invalid hybrid fails an incremental build, and the next one too`, () => {
    const app = create({ incremental: true }, invalid);
    assertRefused(app.attempt(command));
    assertRefused(app.attempt(command));
  });

  test(`${command}: an invalid hybrid fails --noEmit, and stops the output under noEmitOnError`, () => {
    const app = create({ noEmitOnError: true }, invalid);
    assertRefused(app.attempt(command, '--noEmit'));
    assertRefused(app.attempt(command));
    assert.not(existsSync(join(app.folder, 'dist')));
  });
}

test('side by side: TypeScript 7 checks the types, and ts-patch 4 builds for Drizzle 1.0', () => {
  const app = shop({}, sideBySide);
  const native = join(app.installed, 'node_modules/@typescript/native/bin/tsc');
  assert.match(app.run('node', native, '--version'), 'Version 7.');
  assert.is(app.run('node', native, '--noEmit'), '');
  assertBuilt(app.attempt('tspc'));
  assertAnswers(app);
  app.write(invalid);
  assertRefused(app.attempt('tspc'));
});

test.run();
