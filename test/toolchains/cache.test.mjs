// The cache on disk, through the Node hook. Every start is a new process, so nothing else can remember.
import assert from 'node:assert/strict';
import { cpSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import { attempt } from '../support/command.mjs';
import { application } from '../support/packed.mjs';
import { editSequence } from '../tspc/edits.mjs';
import { tsconfig } from './shop.mjs';

/** Prints the compiled builders, which show more than their SQL does. */
const MAIN = `import './queries.js';
import { Item } from './models.js';
for (let own = Item.prototype; own; own = Object.getPrototypeOf(own))
  for (const [name, { compiled }] of Object.getOwnPropertyDescriptor(own, Symbol.for('drizzle-hybrid.members'))?.value ?? [])
    console.log(name, compiled.kind, compiled.shape, String(Object.values(compiled.get)));`;

/** Reports, from any thread, that TypeScript was loaded. */
const SPY = `const Module = require('node:module');
const { _compile } = Module.prototype;
Module.prototype._compile = function (code, name, ...rest) {
  if (name.endsWith('typescript.js')) require('node:fs').writeSync(1, 'LOADED TYPESCRIPT\\n');
  return _compile.call(this, code, name, ...rest);
};`;

const { start, edits } = editSequence(5);
const create = () => application({ ...start, 'tsconfig.json': tsconfig(), 'src/main.ts': MAIN, 'spy.cjs': SPY });

function startOf({ folder }, cache = join(folder, 'node_modules/.cache/drizzle-hybrid')) {
  const args = ['--require', './spy.cjs', '--import', 'drizzle-hybrid/register', 'src/main.ts'];
  const { status, output } = attempt('node', args, { cwd: folder, env: { DRIZZLE_HYBRID_CACHE: cache } });
  return {
    status,
    compiled: output.includes('LOADED TYPESCRIPT'),
    printed: output.replaceAll('LOADED TYPESCRIPT\n', ''),
  };
}

const assertFresh = (app, what, cache) => {
  const cached = startOf(app, cache);
  assert.equal(cached.printed, startOf(app, 'off').printed, what);
  return cached;
};

test('a start equals one without the cache after each of a seeded sequence of edits', () => {
  const app = create();
  let before = startOf(app);
  assert.deepEqual([before.status, before.compiled], [0, true], before.printed);
  assert.deepEqual(startOf(app), { ...before, compiled: false });
  for (const { name, changed } of edits) {
    app.write(changed);
    const after = assertFresh(app, name);
    assert.equal(after.printed === before.printed, name === 'unrelated', name);
    if (name === 'unrelated') assert.equal(after.compiled, false);
    before = after;
  }
});

test('it sees what changes a model without being imported by it', () => {
  const app = create();
  app.write({ 'src/models.ts': start['src/models.ts'].replace("'./size.js'", "'#size'") });
  const manifest = (size) => ({ 'package.json': { type: 'module', imports: { '#size': size } } });
  app.write({ ...manifest('./src/size.ts'), 'src/other-size.ts': 'export const SIZE = 9;' });
  let before = startOf(app).printed;
  for (const [what, changed] of Object.entries({
    'the imports of package.json': manifest('./src/other-size.ts'),
    'a new file that augments a type': {
      'src/more.ts':
        "export {};\ndeclare module './options.js' { interface Options { value: number } }\ndeclare global { interface Math { min(a: number, b: number): any } }",
    },
    'the same file, emptied': { 'src/more.ts': 'export {};' },
    'an option': { 'tsconfig.json': tsconfig({ strict: false }) },
  })) {
    app.write(changed);
    const { printed, compiled } = assertFresh(app, what);
    assert.ok(compiled, what);
    if (what.startsWith('the imports')) assert.notEqual(printed, before, what);
    before = printed;
  }
});

test('a damaged cache costs only time', () => {
  const app = create();
  const { printed } = startOf(app);
  const cache = join(app.folder, 'node_modules/.cache/drizzle-hybrid');
  for (const damage of [
    (text) => text.replaceAll(' + 2', ' + 9').replace('"', '" '),
    (text) => text.slice(0, text.length / 2),
    () => '',
  ]) {
    for (const file of readdirSync(cache, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile())) {
      const path = join(file.parentPath, file.name);
      writeFileSync(path, damage(readFileSync(path, 'utf8')));
    }
    assert.deepEqual(startOf(app), { status: 0, printed, compiled: true });
  }
  assert.deepEqual(startOf(app, join(app.folder, 'spy.cjs/below-a-file')), { status: 0, printed, compiled: true });
});

test('two checkouts can share one, and an old copy of it can come back', () => {
  const [one, other] = [create(), create()];
  const [cache, copy] = ['cache', 'copy'].map((name) => join(one.folder, `.${name}`));
  const { printed } = startOf(one, cache);
  cpSync(cache, copy, { recursive: true });
  const { changed } = edits.find(({ name }) => name === 'tax');
  other.write(changed);
  assert.notEqual(assertFresh(other, 'shared', cache).printed, printed);
  one.write(changed);
  assert.notEqual(assertFresh(one, 'restored', copy).printed, printed);
});

test.run();
