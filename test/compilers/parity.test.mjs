// One analysis, two compilers: on every fixture, TypeScript 6 and 7 give the same findings, fixes, builders and hovers.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { join, relative } from 'node:path';
import { test } from 'uvu';
import { customFiles } from '../custom/schema.mjs';
import { dialects, writeProject } from '../support/compile.mjs';
import { compilers } from '../support/compilers.mjs';
import { readFiles } from '../support/files.mjs';

const product = (path) => createRequire(import.meta.url)(`../../dist/${path}.js`);
const { shownFindings } = product('language-service/diagnostics');
const { fixesAt } = product('language-service/fixes/index');
const { sqlAt } = product('language-service/hover/index');
const { refactorEdits } = product('language-service/refactor');
const { toDiagnostic } = product('transformer/diagnostics/finding');
const { hasModels } = product('transformer/emit/plan');
const { splice } = product('transformer/emit/splice');
const { Project } = product('transformer/hosts/projects/project');
const { candidatesIn, membersOf, walk } = product('transformer/model/members');

/** All that the product says of one file. */
function describe(context, file, hovers) {
  const request = { ...context, file, options: {}, checkCancelled() {} };
  const findings = shownFindings(request).map((found) => {
    const { start, length, code, messageText } = toDiagnostic(context.ts, found);
    return { start, length, code, messageText, fixes: fixesAt(request, { pos: start, end: start + length }, [code]) };
  });
  const { text, held = [] } = hasModels(context, file) ? splice(context, file) : {};
  const names = candidatesIn(context, file).flatMap((owner) =>
    membersOf(context, owner).map(({ declaration }) => declaration.name ?? declaration),
  );
  const written = names.map((name) => refactorEdits(request, name.getStart()));
  if (hovers === 'every name') walk(context.ts, file, (node) => context.ts.isIdentifier(node) && names.push(node));
  return { findings, text, builders: [...held], written, hovers: names.map((name) => sqlAt(request, name.getStart())) };
}

function compare(files, hovers) {
  const { folder, tsconfig } = writeProject(files);
  const [classic, native] = [compilers.classic, compilers.native].map((load) => {
    const compiler = load();
    const settings = compiler.readSettings(folder, tsconfig);
    const { context } = new Project({ ...settings, compiler, path: tsconfig, includes: new Set(settings.fileNames) });
    const sources = settings.fileNames.map((name) => context.program.getSourceFile(name));
    return Object.fromEntries(
      sources.map((file) => [relative(folder, file.fileName), describe(context, file, hovers)]),
    );
  });
  assert.ok(Object.values(classic).some(({ builders, hovers }) => builders.length > 0 && hovers.some(Boolean)));
  assert.deepEqual(Object.keys(native), Object.keys(classic));
  for (const path of Object.keys(classic))
    for (const [part, expected] of Object.entries(classic[path]))
      assert.deepEqual({ path, [part]: native[path][part] }, { path, [part]: expected });
  return native;
}

const kits = readFiles('fixtures/kit');

function onDialect(dialect, sources) {
  const isFor = (path) => !dialects.some((other) => path.includes(`.${other}.`)) || path.includes(`.${dialect}.`);
  return {
    'package.json': { type: 'module', imports: { '#kit': './kit.js' } },
    'kit.ts': kits[`${dialect}.ts`],
    ...Object.fromEntries(Object.entries(sources).filter(([path]) => isFor(path))),
  };
}

for (const name of ['diagnostics', 'editor', 'toolchains/shop', 'toolchains/apart', 'example'])
  test(`fixtures/${name}`, () => void compare(readFiles(join('fixtures', name)), 'every name'));

for (const name of ['language', 'everyday', 'scenarios', 'across', 'types'])
  for (const dialect of dialects)
    test(`fixtures/${name} on ${dialect}`, () => void compare(onDialect(dialect, readFiles(join('fixtures', name)))));

for (const dialect of dialects)
  test(`fixtures/custom on ${dialect}`, () => void compare(onDialect(dialect, customFiles(dialect))));

for (const dialect of dialects) {
  test(`the strings that 7.1 garbles, on ${dialect}`, () => {
    const found = compare(onDialect(dialect, readFiles('fixtures/compilers')));
    assert.deepEqual(found['corners.ts'].findings, []);
    assert.deepEqual(
      found['refused.ts'].findings.map(({ code }) => code),
      [990019, 990019],
    );
  });
}

test.run();
