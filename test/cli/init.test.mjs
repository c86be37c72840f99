import { parse } from 'jsonc-parser';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { application, pluginEntry } from '../support/packed.mjs';
import { assertAnswers, shop, tsconfig } from '../toolchains/shop.mjs';

const other = { name: 'another-plugin' };
const pluginsOf = (text) => parse(text, [], { allowTrailingComma: true }).compilerOptions.plugins;

/** Runs `init` twice. The second run must change nothing. */
function init(files, path = 'tsconfig.json') {
  const app = application(files);
  const output = app.run('drizzle-hybrid', 'init');
  const bytes = readFileSync(join(app.folder, path));
  assert.match(app.run('drizzle-hybrid', 'init'), `${path} already has the plugin entry.`);
  assert.equal(readFileSync(join(app.folder, path)), bytes);
  return { app, output, bytes, text: bytes.toString() };
}

test('after init, tspc builds the application', () => {
  const app = shop({ 'tsconfig.json': tsconfig({ plugins: undefined }) });
  assert.match(app.run('drizzle-hybrid', 'init'), /^Added the plugin entry to tsconfig\.json\./);
  app.run('tspc');
  assertAnswers(app);
});

test('it keeps every line as it was: comments, tabs, CRLF, trailing commas', () => {
  const lines = [
    '// top',
    '{',
    '\t"compilerOptions": { // options',
    '\t\t/* Language */',
    '\t\t"lib": ["es2023",   "dom"], // why',
    '\t\t"strict": true, // last',
    '\t},',
    '}',
  ];
  const { text } = init({ 'tsconfig.json': lines.join('\r\n') });
  assert.equal(pluginsOf(text), [pluginEntry]);
  assert.equal(
    text.split('\r\n').filter((line) => lines.includes(line)),
    lines,
  );
  assert.not.match(text, /[^\r]\n|^ /m);
});

test('it keeps a byte-order mark and UTF-16', () => {
  const source = '\uFEFF{ "compilerOptions": { "outDir": "é" } }';
  for (const [encoding, bytes] of Object.entries({
    'utf-8': Buffer.from(source),
    'utf-16le': Buffer.from(source, 'utf16le'),
    'utf-16be': Buffer.from(source, 'utf16le').swap16(),
  })) {
    const text = new TextDecoder(encoding, { ignoreBOM: true }).decode(init({ 'tsconfig.json': bytes }).bytes);
    assert.is(text[0], '\uFEFF');
    assert.equal(JSON.parse(text.slice(1)).compilerOptions, { plugins: [pluginEntry], outDir: 'é' });
  }
});

const having = (...plugins) => ({ compilerOptions: { plugins } });
const extending = (base) => ({ 'tsconfig.json': { extends: ['shared/base'] }, 'node_modules/shared/base.json': base });
const { name, transform } = pluginEntry;

const cases = {
  'an empty file': [{ 'tsconfig.json': '' }, [pluginEntry]],
  'a file of comments': [{ 'tsconfig.json': '// nothing' }, [pluginEntry]],
  'an empty list': [{ 'tsconfig.json': having() }, [pluginEntry]],
  'a null list': [{ 'tsconfig.json': { compilerOptions: { plugins: null } } }, [pluginEntry]],
  'other plugins': [{ 'tsconfig.json': having(other) }, [pluginEntry, other]],
  "the editor's half": [
    { 'tsconfig.json': having(other, { name, ignore: [1] }) },
    [other, { ...pluginEntry, ignore: [1] }],
  ],
  'a plain entry': [{ 'tsconfig.json': having({ transform }) }, [{ name, transform }]],
  'inherited plugins': [extending(having(other)), [pluginEntry, other]],
};

for (const [title, [files, plugins]] of Object.entries(cases))
  test(`it adds the entry to ${title}`, () => assert.equal(pluginsOf(init(files).text), plugins));

test('an inherited entry is enough', () => {
  assert.equal(JSON.parse(init(extending(having(pluginEntry))).text), { extends: ['shared/base'] });
});

test('a tsconfig that only lists references passes the entry on to them', () => {
  const solution = { files: [], references: [{ path: './app.json' }, { path: 'lib' }] };
  const { app, text } = init({ 'tsconfig.json': solution, 'app.json': {}, 'lib/tsconfig.json': {} }, 'app.json');
  assert.equal([text, app.read('lib/tsconfig.json')].map(pluginsOf), [[pluginEntry], [pluginEntry]]);
  assert.equal(JSON.parse(app.read('tsconfig.json')), solution);
});

/** The steps that `init` lists, with packages that seem to be installed at these versions. */
function advice(versions, manifest = {}, compilerOptions = { strict: true }) {
  const packages = Object.entries(versions).map(([name, version]) => [
    `node_modules/${name}/package.json`,
    { version },
  ]);
  const app = application({
    ...Object.fromEntries(packages),
    'package.json': manifest,
    'tsconfig.json': { compilerOptions },
  });
  return app.run('drizzle-hybrid', 'init').match(/^- .*/gm);
}

function assertSteps(steps, ...patterns) {
  assert.is(steps.length, patterns.length, steps.join('\n'));
  patterns.forEach((pattern, i) => assert.match(steps[i], pattern, steps[i]));
}

test('it says what else the project needs, and nothing that it has', () => {
  const editor = 'Use Workspace Version';
  assertSteps(advice({}), editor);
  assertSteps(advice({ typescript: '7.1.2' }), 'Build with drizzle-hybrid build', 'drizzle-hybrid lsp');
  assertSteps(advice({ typescript: '7.0.1' }), 'typescript@latest', 'drizzle-hybrid build', 'drizzle-hybrid lsp');
  assertSteps(
    advice({ typescript: '7.1.2' }, { scripts: { a: 'tsc -b', b: 'tspc' } }),
    /Replace tsc with drizzle-hybrid build .*: "a", "b"/,
    'drizzle-hybrid lsp',
  );
  assertSteps(advice({ typescript: '4.9.5' }), 'ttypescript@1.5.15', 'experimentalDecorators', editor);
  assertSteps(
    advice({ typescript: '5.9.3', 'drizzle-orm': '0.44.7' }, {}, {}),
    '0.44.7 is too old',
    '"strict"',
    editor,
  );
  const scripts = { build: 'rm -r dist && tsc -b', types: 'tsc --noEmit', done: 'tspc' };
  assertSteps(
    advice({}, { scripts, devDependencies: { vitest: '4', 'drizzle-kit': '1' } }),
    /Replace tsc with tspc .*: "build"\.$/,
    'drizzle-hybrid/vite',
    'drizzle.config.ts',
    editor,
  );
});

test.run();
