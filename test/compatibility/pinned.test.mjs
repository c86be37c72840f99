// Whatever compiled code can use of the runtime must be used by a model in fixtures/formats/, or nothing would notice
// a change that breaks published libraries. To pin something, add a new compiled model there, and a test that runs it.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readFiles } from '../support/files.mjs';
import { root } from '../support/paths.mjs';

const HELPERS = 'drizzle-hybrid/compiled';

/** Never add to this. Every application carries all of `Kit`, so a new helper is an export of runtime/compiled.ts. */
const KIT = `absent alias among anyItem arg arrayHolds as asDate assume bound called classTag compareDates
  constant encoded entries following form get given guarded inOrder inQueries inZone inlined
  instanceOf is items key lookUpIn merge missing nothing orElse outer part pass probe record related
  result row seek set shallow share shiftedDate sql sqlWith stepping stored structure text textAmong
  wall written zone`.split(/\s+/);

const parse = (path, text) => ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true);

function nodesIn(node, found = []) {
  found.push(node);
  ts.forEachChild(node, (child) => void nodesIn(child, found));
  return found;
}

/** The public members of a class or an interface of the runtime. */
function membersOf(path, name) {
  const { statements } = parse(path, readFileSync(join(root, path), 'utf8'));
  const { members, heritageClauses } = statements.find((statement) => statement.name?.text === name);
  assert.not(heritageClauses, `${name} inherits members, which this test does not see.`);
  return members
    .flatMap((member) => (ts.isConstructorDeclaration(member) ? member.parameters.filter((p) => p.modifiers) : member))
    .filter((member) => !ts.isPrivateIdentifier(member.name))
    .filter((member) => !(ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Private))
    .map((member) => member.name.getText());
}

const pinned = Object.entries(readFiles('fixtures/formats', /\.js$/)).flatMap(([path, text]) =>
  nodesIn(parse(path, text)),
);

/** The properties that are read from a variable whose name matches. */
const readFrom = (variable) =>
  pinned
    .filter((node) => ts.isPropertyAccessExpression(node) && variable.test(node.expression.getText()))
    .map((node) => node.name.text);

const missing = (names, used) => names.filter((name) => !used.includes(name));

test('Kit gains no member, and loses none', () => {
  assert.equal(membersOf('runtime/sql/kit.ts', 'Kit').sort(), KIT);
});

test('every member of Kit is pinned', () => {
  assert.equal(missing(membersOf('runtime/sql/kit.ts', 'Kit'), readFrom(/^\$$/)), []);
});

test('every piece of a relation is pinned', () => {
  // Compiled code reaches `steps` only through `$.stepping`.
  assert.equal(missing(membersOf('runtime/rows/scope.ts', 'Related'), readFrom(/^p\d+$/)), ['steps']);
});

test('every field of a compiled member is pinned', () => {
  const fields = pinned
    .filter(ts.isObjectLiteralExpression)
    .map(({ properties }) => properties.map(({ name }) => name?.getText()))
    .filter((names) => names.includes('format'));
  assert.equal(missing(membersOf('runtime/format.ts', 'Compiled'), fields.flat()), []);
});

if (existsSync(join(root, 'runtime/compiled.ts'))) {
  test(`every export of ${HELPERS} is pinned`, async () => {
    const imported = pinned
      .filter((node) => ts.isImportDeclaration(node) && node.moduleSpecifier.text === HELPERS)
      .flatMap(({ importClause: { namedBindings } }) =>
        ts.isNamespaceImport(namedBindings)
          ? readFrom({ test: (text) => text === namedBindings.name.text })
          : namedBindings.elements.map(({ propertyName, name }) => (propertyName ?? name).text),
      );
    assert.equal(missing(Object.keys(await import(HELPERS)), imported), []);
  });
}

test.run();
