// Every export has a comment, and every example in a comment compiles.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile } from '../support/compile.mjs';
import { readFiles } from '../support/files.mjs';
import { root } from '../support/paths.mjs';

const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

/** The source of each entry, by the name that users import. */
const entries = new Map(
  Object.entries(exports)
    .filter(([name]) => name !== './package.json')
    .map(([name, target]) => [
      `drizzle-hybrid${name.slice(1)}`,
      /dist\/(?!esm)(.*?)\.(?:js|d\.ts)"/.exec(JSON.stringify(target))[1] + '.ts',
    ]),
);

const AMBIENT = 'fixtures/docs/ambient.ts';
const declarations = (source) => join(root, 'dist', source.replace(/\.ts$/, '.d.ts'));
const program = ts.createProgram([...[...entries.values()].map(declarations), join(root, AMBIENT)], {
  module: ts.ModuleKind.NodeNext,
  types: [],
});
const checker = program.getTypeChecker();

function exportsOf(path) {
  const module = checker.getSymbolAtLocation(program.getSourceFile(path));
  const whole = module?.exports.get('export=');
  return whole ? [whole] : module ? checker.getExportsOfModule(module) : [];
}

/** What an editor shows for it: its own comment, or that of the function which it is. */
function commentOf(exported) {
  const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
  const described = [symbol, ...checker.getTypeOfSymbol(symbol).getCallSignatures()];
  return described.map((one) => ts.displayPartsToString(one.getDocumentationComment(checker))).join('');
}

test('every export has a comment', () => {
  const all = [...entries].flatMap(([name, source]) => exportsOf(declarations(source)).map((one) => [name, one]));
  assert.ok(all.length > 40);
  assert.equal(
    all.filter(([, one]) => commentOf(one) === '').map(([name, one]) => `${name} ${one.name}`),
    [],
  );
});

const ambient = exportsOf(join(root, AMBIENT)).map(({ name }) => name);

/** An example as a module. A member goes into a model that has its columns, and a column into a table. */
function moduleOf(example, source) {
  const base = /\bthis\.(length|end)\b/.test(example) ? 'Interval' : 'Model(samples)';
  const code = example.startsWith('@')
    ? `class Example extends ${base} {\n${example}\n}`
    : /^\w+: /.test(example)
      ? `pgTable('example', { ${example} });`
      : example;
  const isDeclared = (name) => new RegExp(`\\b(class|const|function) ${name}\\b`).test(code);
  const names = ambient.filter((name) => new RegExp(`\\b${name}\\b`).test(code) && !isDeclared(name));
  const [entry] = [...entries].find(([, path]) => path === source) ?? [];
  const own = /\bdrizzleHybrid\b/.test(code)
    ? 'drizzleHybrid'
    : /\bwithDrizzleHybrid\b/.test(code) && '{ withDrizzleHybrid }';
  return `import { ${names.join(', ')} } from './ambient.js';\n${own ? `import ${own} from '${entry}';` : ''}\n${code}\n`;
}

test('the examples in comments compile', () => {
  const modules = ['runtime', 'transformer', 'language-service', 'cli'].flatMap((folder) =>
    Object.entries(readFiles(folder, /\.ts$/)).flatMap(([path, text]) =>
      [...text.matchAll(/@example\r?\n(.*?)\s*(?:\*\/|\* @)/gs)].map(([, lines], i) => [
        `${path.replace(/\W/g, '-')}-${i}.ts`,
        moduleOf(lines.replace(/^ *\* ?/gm, '').replaceAll('\\@', '@'), `${folder}/${path}`),
      ]),
    ),
  );
  assert.ok(modules.length > 40);
  const files = { 'ambient.ts': readFileSync(join(root, AMBIENT), 'utf8'), ...Object.fromEntries(modules) };
  assert.equal(compile(files, { options: { types: ['node'] } }).diagnostics, []);
});

test.run();
