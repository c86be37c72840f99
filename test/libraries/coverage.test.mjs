// fixtures/everyday/libraries.ts, which is run on the databases, uses each function and method of library/.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import ts from 'typescript';
import { test } from 'uvu';
import { root } from '../support/paths.mjs';
import { LIBRARIES, surfaceOf } from './ours.mjs';

const path = join(root, 'fixtures/everyday/libraries.ts');
const options = { module: ts.ModuleKind.Node20, lib: ['lib.es2022.d.ts'], types: [] };

// Only the libraries' types matter, and Drizzle's take seconds to read.
const host = ts.createCompilerHost(options);
host.fileExists = (name) =>
  !/booking|drizzle|\/dist\/(esm|runtime)\//.test(name.slice(root.length)) && ts.sys.fileExists(name);
const program = ts.createProgram([path], options, host);
const checker = program.getTypeChecker();

/** What library/ calls the thing that a name in a getter refers to, with the library. */
function meaningOf(name) {
  const own = checker.getSymbolAtLocation(name);
  const symbol = own?.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(own) : own;
  const declaration = symbol?.declarations?.[0];
  const library = /node_modules\/(?:@types\/)?([\w-]+)/.exec(declaration?.getSourceFile().fileName ?? '')?.[1];
  if (!library) return undefined;
  if (symbol.name === library) return ts.isCallExpression(name.parent) ? `${library} create` : undefined;
  const owner =
    library === 'lodash'
      ? undefined
      : ts.findAncestor(declaration.parent, (node) => ts.isClassLike(node) || ts.isInterfaceDeclaration(node));
  const className = library === 'luxon' && owner?.name.text === 'Duration' ? 'Span' : owner?.name.text;
  return `${library} ${className ? `${className}.` : ''}${library === 'lodash' ? name.text : symbol.name}`;
}

const used = new Set();
function visit(node) {
  if (ts.isIdentifier(node) && ts.findAncestor(node, ts.isGetAccessor)) used.add(meaningOf(node));
  ts.forEachChild(node, visit);
}
visit(program.getSourceFile(path));

for (const library of LIBRARIES) {
  test(`a hybrid uses each function and method of ${library}`, () => {
    assert.deepEqual(
      surfaceOf(library).filter((name) => !used.has(`${library} ${name}`)),
      [],
    );
  });
}

test.run();
