// Checks fixtures/types/ against the installed package with stock compilers: no transformer, no plugin.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'uvu';
import { dialects } from '../support/compile.mjs';
import { readFiles } from '../support/files.mjs';
import { application } from '../support/packed.mjs';

const compilers = { 5.9: 'typescript-5', '6.0': 'typescript', 7: 'typescript-7' };
const dependencies = { 'typescript-5': 'npm:typescript@~5.9.3', 'typescript-7': 'npm:typescript@7' };

const kits = readFiles('fixtures/kit');
const files = {
  'tsconfig.json': {
    compilerOptions: {
      target: 'es2022',
      module: 'nodenext',
      types: [],
      strict: true,
      noImplicitOverride: true,
      skipLibCheck: true,
      declaration: true,
      emitDeclarationOnly: true,
      rootDir: '.',
      outDir: 'dist',
    },
    include: dialects,
  },
};
for (const dialect of dialects) {
  files[`${dialect}/package.json`] = { type: 'module', imports: { '#kit': './kit.js' } };
  files[`${dialect}/kit.ts`] = kits[`${dialect}.ts`];
  for (const [path, source] of Object.entries(readFiles('fixtures/types'))) files[`${dialect}/${path}`] = source;
}

for (const [version, name] of Object.entries(compilers)) {
  for (const legacy of [false, true]) {
    test(`TypeScript ${version}, ${legacy ? 'legacy' : 'standard'} decorators`, () => {
      const app = application(files, dependencies);
      const tsc = join(app.installed, 'node_modules', name, 'bin/tsc');
      assert.ok(app.run('node', tsc, '--version').startsWith(`Version ${version}.`));
      const { status, output } = app.attempt('node', tsc, '--experimentalDecorators', String(legacy));
      assert.equal(output, '');
      assert.equal(status, 0);
      assert.match(app.read('dist/pg/models.d.ts'), /get length\(\): number/);
    });
  }
}

test.run();
