// `drizzle-hybrid build`, from the packed package, on each compiler.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { createRequire, SourceMap } from 'node:module';
import { join } from 'node:path';
import { suite, test as single } from 'uvu';
import { application } from '../support/packed.mjs';
import { aliased, bridged, typescript49, typescript7 } from '../toolchains/installs.mjs';
import {
  assertAnswers,
  assertBuilt,
  assertRefused,
  commonJs,
  invalid,
  positionOf,
  shop,
  sources,
  tsconfig,
} from '../toolchains/shop.mjs';

const require = createRequire(import.meta.url);

const build = (app, ...args) => app.attempt('drizzle-hybrid', 'build', ...args);
const hasOutput = (app) => existsSync(join(app.folder, 'dist'));
const noEntry = { plugins: undefined };

const SPREAD_OUT = `import { sql } from 'drizzle-orm';
import { Model, computed, synonym } from './orm.js';
import { items } from './tables.js';

export class Long extends Model(items) {
  /** Café 🙂 */
  @synonym(
    'name',
  )
  accessor title!: string;

  @computed.expression(
    (t) =>
      sql<number>\`\${t.price}
        + 1\`,
  )
  get next() { return afterDecorators(this.price); }
}

const afterDecorators = (n: number) => n + 1; export const last = 'the end';
`;

for (const [version, dependencies] of [
  ['6', {}],
  ['7', typescript7],
]) {
  const test = suite(`build on TypeScript ${version}`);
  const project = (options, files, rest) =>
    shop({ 'tsconfig.json': tsconfig({ ...noEntry, ...options }, rest), ...files }, dependencies);

  for (const [format, files] of [
    ['an ES module', {}],
    ['CommonJS', commonJs],
  ]) {
    for (const experimentalDecorators of [false, true]) {
      test(`it builds ${format} with ${experimentalDecorators ? 'legacy' : 'standard'} decorators`, () => {
        const app = project({ experimentalDecorators, target: experimentalDecorators ? 'es2020' : 'es2022' }, files);
        assertBuilt(build(app));
        assertAnswers(app);
      });
    }
  }

  test("its outputs are tsc's, but for the JavaScript of the files that it compiles", () => {
    const app = project({ declaration: true, declarationMap: true });
    const outputs = () =>
      Object.fromEntries(readdirSync(join(app.folder, 'dist')).map((name) => [name, app.read(`dist/${name}`)]));
    app.run('tsc');
    const plain = outputs();
    rmSync(join(app.folder, 'dist'), { recursive: true });
    assertBuilt(build(app, '-p', 'tsconfig.json'));
    const ours = outputs();
    assert.deepEqual(Object.keys(ours), Object.keys(plain));
    assert.deepEqual(
      Object.keys(ours).filter((name) => ours[name] !== plain[name]),
      ['models.js', 'models.js.map', 'report.js', 'report.js.map'],
    );
  });

  for (const inline of [false, true]) {
    test(`${inline ? 'an inline' : 'a'} source map is right after decorators over several lines`, () => {
      const text = inline ? SPREAD_OUT.replaceAll('\n', '\r\n') : SPREAD_OUT;
      const app = project(
        { sourceMap: !inline, inlineSourceMap: inline, inlineSources: true },
        { 'src/long.ts': text },
      );
      assertBuilt(build(app));
      const code = app.read('dist/long.js');
      const map = JSON.parse(inline ? Buffer.from(code.split('base64,')[1], 'base64') : app.read('dist/long.js.map'));
      assert.deepEqual(map.sourcesContent, [text]);
      for (const needle of ['afterDecorators(this', 'n + 1', "'the end'", 't.price']) {
        const [from, to] = [code, text].map((source) => positionOf(needle, source));
        const { originalLine, originalColumn } = new SourceMap(map).findEntry(from.line - 1, from.column - 1);
        assert.deepEqual({ line: originalLine + 1, column: originalColumn + 1 }, to, needle);
      }
    });
  }

  test("its messages and exit codes are tsc's", () => {
    const quiet = { 'src/models.ts': sources['src/models.ts'].replace('.toLowerCase()', '') };
    const typo = (name) => ({ [`src/${name}.ts`]: 'export const a: string = 1, b: number = "";' });
    const runs = [
      [{}, []],
      [typo('a'), []],
      [{}, ['--pretty']],
      [{}, ['--noEmit']],
      [{}, ['--noEmitOnError']],
      [typo('b'), ['--pretty']],
      [{ 'src/c.ts': 'export const (' }, []],
      [{}, ['--nonsense']],
      [{}, ['-p', 'nowhere']],
      [{}, ['--version']],
      [
        {
          'tsconfig.json':
            '{ "compilerOptions": { "strict": 1, "noEmit": true, "skipLibCheck": true }, "include": ["src/a.ts"] }',
        },
        [],
      ],
    ];
    const app = project({}, quiet);
    for (const [files, args] of runs) {
      app.write(files);
      const [ours, theirs] = [build(app, ...args), app.attempt('tsc', ...args)].map(({ status, output }) => ({
        status,
        output,
      }));
      assert.deepEqual(ours, theirs);
    }
  });

  test('an invalid hybrid fails it, under --noEmit and noEmitOnError with no output', () => {
    const app = project({}, invalid);
    assertRefused(build(app, '--noEmit'));
    assert.equal(build(app, '--noEmitOnError').status, 1);
    assert.ok(!hasOutput(app));
    const { status, output } = build(app, '--pretty');
    assert.equal(status, 2);
    assert.match(output, /Found 2 errors in the same file, starting at: src\/models\.ts/);
  });

  test('it builds referenced projects first, also after a plain tsc -b', () => {
    const [lib, own] = [/orm|tables|models/, /main|report/].map((names) =>
      Object.entries(sources).filter(([path]) => names.test(path)),
    );
    const files = {
      ...Object.fromEntries(lib.map(([path, text]) => [`lib/${path}`, text])),
      ...Object.fromEntries(
        own.map(([path, text]) => [path, text.replace(/'\.\/(orm|tables|models)/g, "'../lib/dist/$1")]),
      ),
      'lib/tsconfig.json': tsconfig({ ...noEntry, composite: true }),
      'tsconfig.json': tsconfig({ ...noEntry, incremental: true }, { references: [{ path: 'lib' }] }),
    };
    for (const args of [[], ['-b']]) {
      const app = application(files, dependencies);
      if (args.length > 0) app.run('tsc', '-b');
      assertBuilt(build(app, ...args));
      assertAnswers(app);
    }
  });

  test.run();
}

for (const [layout, dependencies] of Object.entries({
  'the bridge beside 7': bridged,
  "Microsoft's side-by-side layout": aliased,
})) {
  single(`it builds with ${layout}`, () => {
    const app = shop({}, dependencies);
    assertBuilt(build(app));
    assertAnswers(app);
  });
}

single('it builds on TypeScript 4.9', () => {
  const app = shop(
    { ...commonJs, 'tsconfig.json': tsconfig({ experimentalDecorators: true, module: 'commonjs', target: 'es2020' }) },
    typescript49,
  );
  assertBuilt(build(app));
  assertAnswers(app);
});

single('a later 7 is used if its API gives the same answers', () => {
  const { nativeCompiler } = require('../../dist/transformer/hosts/native/index.js');
  const manifest = require.resolve('typescript-7/package.json');
  assert.equal(nativeCompiler(manifest, '7.2.0').ts.version, '7.2.0');
  assert.throws(() => nativeCompiler(manifest, '8.0.0'), /needs a 7 from 7\.1 on/);
});

single.run();
