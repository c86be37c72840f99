import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type ts from 'typescript';
import { byName, byObject } from '../../runtime/remember.js';
import type { Syntax } from './compiler.js';
import { type Context, perProgram, symbolAt } from './context.js';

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

/** The first and the last major version that test/libraries/ holds each file against. */
const VERSIONS: Readonly<Record<string, readonly [number, number]>> = {
  'date-fns': [2, 4],
  dayjs: [1, 1],
  moment: [2, 2],
  luxon: [2, 3],
  lodash: [4, 4],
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

interface Manifest {
  readonly name?: string;
  readonly version?: string;
}

/** The package.json of each folder that is asked for. The next program reads them again, in case of an upgrade. */
const manifestsOf = perProgram(() =>
  byName((folder: string): Manifest => {
    const path = join(folder, 'package.json');
    return existsSync(path) ? (JSON.parse(readFileSync(path, 'utf8')) as Manifest) : {};
  }),
);

interface Origin {
  readonly library: string;
  /** What it is called there. The package as a whole has no name. */
  readonly name?: string;
  /** The package that declares it, which may be one of types alone. */
  readonly folder: string;
  /** Set if it is from date-fns/fp in version 2, whose types stand in the same file as the plain functions'. */
  readonly isCurried: boolean;
}

function originOf(context: Context, node: ts.Identifier): Origin | undefined {
  const { ts } = context;
  const symbol = symbolAt(context, node);
  const [declaration] = symbol?.declarations ?? [];
  const path = declaration?.getSourceFile().fileName ?? '';
  const [, folder, folderName, rest] = /(.*\/node_modules\/(?:@types\/)?([\w-]+))(.*)/.exec(path) ?? [];
  if (!symbol || !folder || !Object.keys(VERSIONS).some((known) => folderName.startsWith(known))) return undefined;
  // An alias such as date-fns-3 has the package's own name inside.
  const name = Object.hasOwn(PACKAGES, folderName) ? folderName : manifestsOf(context, context.program)(folder).name;
  const library = name && Object.hasOwn(PACKAGES, name) ? PACKAGES[name] : undefined;
  const isModule = (one: ts.Node): one is ts.ModuleDeclaration =>
    one.kind === ts.SyntaxKind.ModuleDeclaration && ts.isStringLiteral((one as ts.ModuleDeclaration).name);
  const module = ts.findAncestor(declaration, isModule)?.name.text ?? '';
  if (!library || /^\/(fp|plugin|locale)\b/.test(rest) || /^date-fns\/(esm\/)?locale\b/.test(module)) return undefined;
  const isWhole =
    symbol.name === '_' ||
    symbol.name === library ||
    symbol.declarations?.some((one) => ts.isSourceFile(one) || isModule(one));
  return {
    library,
    name: isWhole ? undefined : symbol.name,
    folder,
    isCurried: /^date-fns\/(esm\/)?fp\b/.test(module),
  };
}

/** The library that a name of the user's comes from, and what it is called there. The package as a whole has no name. */
export function libraryNamedBy(context: Context, node: ts.Identifier): { library: string; name?: string } | undefined {
  const origin = originOf(context, node);
  return origin && { library: origin.library, name: origin.name };
}

export const isCurried = (context: Context, node: ts.Identifier): boolean => !!originOf(context, node)?.isCurried;

/** The major version of the library that a name comes from. If that cannot be found, it is taken to be the newest. */
export function versionOfLibrary(context: Context, node: ts.Identifier): { major: number; isTested: boolean } {
  const { library, folder } = originOf(context, node) as Origin;
  const manifestIn = manifestsOf(context, context.program);
  const nearest = (from: string): Manifest => {
    const found = manifestIn(join(from, 'node_modules', library));
    return found.version || dirname(from) === from ? found : nearest(dirname(from));
  };
  const { version } =
    manifestIn(folder).name === library ? manifestIn(folder) : nearest(dirname(node.getSourceFile().fileName));
  const [first, last] = VERSIONS[library];
  const major = version ? parseInt(version) : last;
  return { major, isTested: major >= first && major <= last };
}
