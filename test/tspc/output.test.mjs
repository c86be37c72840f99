import assert from 'node:assert/strict';
import { test } from 'uvu';
import { answer, models, printed, project } from './project.mjs';

const commonjs = { 'package.json': { type: 'commonjs' } };

const settings = [
  ['ES modules, standard decorators', {}],
  ['CommonJS, standard decorators, ES2015', { target: 'es2015' }, commonjs],
  ['ES modules, legacy decorators, ES2020', { experimentalDecorators: true, target: 'es2020' }],
  [
    'CommonJS, legacy decorators with metadata',
    { experimentalDecorators: true, emitDecoratorMetadata: true },
    commonjs,
  ],
  ['ESNext, which lowers no decorator', { target: 'esnext', verbatimModuleSyntax: true, isolatedModules: true }],
  ['assigned class fields', { useDefineForClassFields: false, noUnusedLocals: true, removeComments: true }],
];

for (const [name, options, files] of settings) {
  test(`gives the right rows and leaves no decorator: ${name}`, () => {
    const app = project(options, files);
    assert.equal(app.run('tspc'), '');
    assert.deepEqual(printed(app), answer);
    assert.doesNotMatch(app.read('dist/models.js'), /__(es)?decorate|@(hybrid|synonym|composite|relation)/i);
  });
}

test('declarations and files without models are what tsc emits', () => {
  const app = project({ declaration: true });
  app.run('tspc');
  app.run('tsc', '--outDir', 'stock');
  for (const file of ['schema.js', 'constants.js', 'main.js', 'schema.d.ts', 'constants.d.ts']) {
    assert.equal(app.read(`dist/${file}`), app.read(`stock/${file}`), file);
  }
  const withoutComments = (text) => text.replace(/^\s*\/\*\*[^]*?\*\/\n/gm, '');
  assert.equal(withoutComments(app.read('dist/models.d.ts')), app.read('stock/models.d.ts'));
  assert.notEqual(app.read('dist/models.js'), app.read('stock/models.js'));
});

test('a source map leads from a stack trace to the line of the model', () => {
  const app = project(
    { sourceMap: true },
    { 'src/fail.ts': `import { Interval } from './models.js';\nnew Interval({}).fail();\n` },
  );
  app.run('tspc');
  const line = models.split('\n').findIndex((text) => text.includes('thrown from the model')) + 1;
  assert.match(
    app.attempt('node', '--enable-source-maps', 'dist/fail.js').stderr,
    new RegExp(`src/models\\.ts:${line}:11`),
  );
});

test('built by plain tsc, a derived expression says how to get the transformer', () => {
  const app = project();
  app.run('tsc');
  const { status, stderr } = app.attempt('node', 'dist/main.js');
  assert.equal(status, 1);
  assert.match(stderr, /tspc/);
  assert.match(stderr, /drizzle-hybrid\/transformer/);
});

test.run();
