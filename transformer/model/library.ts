import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type ts from 'typescript';
import { byName, byObject } from '../../runtime/remember.js';
import type { Syntax } from './compiler.js';
import { type Context, symbolAt } from './context.js';

/**
 * The functions of other packages that we compile. Each package has a file in library/ that says, in ordinary code, what
 * they compute. Those files are in no program, so their names are resolved by syntax alone.
 */

const PACKAGES: Readonly<Record<string, string | undefined>> = {
  'date-fns': 'date-fns',
  dayjs: 'dayjs',
  moment: 'moment',
  'moment-timezone': 'moment',
  luxon: 'luxon',
  lodash: 'lodash',
  'lodash-es': 'lodash',
};

const FOLDER = join(__dirname, '../../library');
const names = new WeakMap<ts.Node, string>();

const filesOf = byObject((compiler: Syntax) =>
  byName((name: string): ts.SourceFile => {
    const path = join(FOLDER, `${name}.js`);
    const file = compiler.createSourceFile(path, readFileSync(path, 'utf8'), compiler.ScriptTarget.Latest, true);
    names.set(file, name);
    return file;
  }),
);

/** The name of the library file that a node is in, if it is in one. */
export const libraryOf = (node: ts.Node): string | undefined => names.get(node.getSourceFile());

/** What a scope itself declares. */
function declarationsIn({ ts }: Pick<Context, 'ts'>, scope: ts.Node): ts.NamedDeclaration[] {
  const unpacked = (declaration: ts.NamedDeclaration): ts.NamedDeclaration[] => {
    const { name } = declaration;
    const isPattern = name && (ts.isObjectBindingPattern(name) || ts.isArrayBindingPattern(name));
    return isPattern
      ? (name.elements as readonly ts.Node[]).filter(ts.isBindingElement).flatMap(unpacked)
      : [declaration];
  };
  if (ts.isFunctionLike(scope)) return scope.parameters.flatMap(unpacked);
  if (ts.isForOfStatement(scope) && ts.isVariableDeclarationList(scope.initializer))
    return scope.initializer.declarations.flatMap(unpacked);
  return ((scope as Partial<ts.Block>).statements ?? []).flatMap((statement): readonly ts.NamedDeclaration[] => {
    if (ts.isVariableStatement(statement)) return statement.declarationList.declarations.flatMap(unpacked);
    if (ts.isImportDeclaration(statement)) return (statement.importClause?.namedBindings as ts.NamedImports).elements;
    return ts.isFunctionDeclaration(statement) || ts.isClassDeclaration(statement) ? [statement] : [];
  });
}

const scopes = new WeakMap<ts.Node, ReadonlyMap<string, ts.Declaration>>();

/** The declaration that a name has, seen from a node of a library file. */
export function declaredInLibrary(context: Context, name: string, from: ts.Node): ts.Declaration | undefined {
  for (let scope: ts.Node | undefined = from; scope; scope = scope.parent) {
    if (!scopes.has(scope))
      scopes.set(scope, new Map(declarationsIn(context, scope).map((one) => [(one.name as ts.Identifier).text, one])));
    const found = scopes.get(scope)?.get(name);
    if (found && !context.ts.isImportSpecifier(found)) return found;
    if (found) {
      const { text } = found.parent.parent.parent.moduleSpecifier as ts.StringLiteral;
      return exportOfLibrary(context, text.replace(/^\.\/|\.js$/g, ''), (found.propertyName ?? found.name).text);
    }
  }
  return undefined;
}

export function exportOfLibrary(context: Context, library: string, name: string): ts.Declaration | undefined {
  const { ts } = context;
  const found = declaredInLibrary(context, name, filesOf(ts)(library));
  const isExported =
    found && ts.getCombinedModifierFlags(found) & ts.ModifierFlags.Export && libraryOf(found) === library;
  return isExported ? found : undefined;
}

/** The library that a name of the user's comes from, and what it is called there. The package as a whole has no name. */
export function libraryNamedBy(context: Context, node: ts.Identifier): { library: string; name?: string } | undefined {
  const { ts } = context;
  const symbol = symbolAt(context, node);
  const path = symbol?.declarations?.[0]?.getSourceFile().fileName ?? '';
  const [, name, rest] = /.*\/node_modules\/(?:@types\/)?([\w-]+)(.*)/.exec(path) ?? [];
  const library =
    name && Object.hasOwn(PACKAGES, name) && !/^\/(fp|plugin|locale)\b/.test(rest) ? PACKAGES[name] : undefined;
  if (!symbol || !library) return undefined;
  const isWhole = symbol.name === '_' || symbol.name === library || symbol.declarations?.some(ts.isSourceFile);
  return { library, name: isWhole ? undefined : symbol.name };
}
