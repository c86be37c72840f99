import { dirname, join, relative } from 'node:path/posix';
import type ts from 'typescript';
import type { TypeSymbol } from './compiler.js';
import { type Context, hasModifier, symbolAt } from './context.js';
import type { Declared } from './declared.js';

/** JavaScript that compiled code runs when an expression is built. It stands in the model's file, wherever it was written. */
export type Outer =
  /** A name, or a path from one, that means the same at the model's class. */
  | { readonly kind: 'source'; readonly node: ts.Expression }
  /** A module that the model's file is made to import. */
  | { readonly kind: 'module'; readonly specifier: string }
  | { readonly kind: 'global'; readonly name: string }
  | { readonly kind: 'argument'; readonly index: number; readonly isRest?: boolean }
  /** The item of a list that is being tested. `name` tells it from those of other lists. */
  | { readonly kind: 'item'; readonly name: string }
  | { readonly kind: 'constant'; readonly value: unknown }
  | { readonly kind: 'property'; readonly of: Outer; readonly key: string; readonly optional?: boolean }
  | { readonly kind: 'call' | 'new'; readonly of: Outer; readonly args: readonly Outer[] }
  /** A function of ours, given as its text. */
  | { readonly kind: 'function'; readonly text: string };

export interface OuterValue {
  readonly outer: Outer;
  /** What it is called in messages and previews. */
  readonly name: string;
  readonly declared?: Declared;
  /** What a preview takes it to be, if no type says. */
  readonly sample?: unknown;
  /** The expression that it stands for, if the source may show its value. */
  readonly node?: ts.Expression;
}

export const applied = (text: string, ...args: Outer[]): Outer => ({
  kind: 'call',
  of: { kind: 'function', text },
  args,
});

export function partsOf(outer: Outer): Outer[] {
  return [outer, ...('of' in outer ? [outer.of, ...('args' in outer ? outer.args : [])] : []).flatMap(partsOf)];
}

/** As JavaScript. `leaf` writes what depends on where it stands. */
export function printOuter(
  outer: Outer,
  leaf: (part: Extract<Outer, { kind: 'source' | 'module' | 'constant' }>) => string,
): string {
  const print = (part: Outer): string => printOuter(part, leaf);
  switch (outer.kind) {
    case 'global':
      return outer.name;
    case 'argument':
      return outer.isRest ? `$args.slice(${outer.index})` : `$args[${outer.index}]`;
    case 'item':
      return `$args.${outer.name}`;
    case 'function':
      return `(${outer.text})`;
    case 'property':
      return `${print(outer.of)}${outer.optional ? '?.' : ''}[${JSON.stringify(outer.key)}]`;
    case 'call':
      return `${print(outer.of)}(${outer.args.map(print).join(', ')})`;
    case 'new':
      return `new (${print(outer.of)})(${outer.args.map(print).join(', ')})`;
    default:
      return leaf(outer);
  }
}

export const keyOfOuter = (outer: Outer): string =>
  printOuter(outer, (part) =>
    part.kind === 'source'
      ? part.node.getText()
      : part.kind === 'module'
        ? `import(${part.specifier})`
        : JSON.stringify(part.value, (_, value: unknown) => (typeof value === 'bigint' ? `${value}n` : value)),
  );

const importsIn = ({ ts }: Context, file: ts.SourceFile): ts.ImportDeclaration[] =>
  file.statements.filter(ts.isImportDeclaration);

const specifierOf = ({ moduleSpecifier }: ts.ImportDeclaration): string => (moduleSpecifier as ts.StringLiteral).text;

const relativeTo = (home: ts.SourceFile, path: string): string =>
  relative(dirname(home.fileName), path).replace(/^(?!\.\.?\/)/, './');

/** How one file of the project would import another: as it already does, or in the style of its other imports. */
function specifierFor(context: Context, home: ts.SourceFile, file: ts.SourceFile): string {
  const imports = importsIn(context, home);
  const own = imports.find(({ moduleSpecifier }) => symbolAt(context, moduleSpecifier)?.declarations?.includes(file));
  if (own) return specifierOf(own);
  const sample =
    [...imports, ...importsIn(context, file)].map(specifierOf).find((specifier) => specifier.startsWith('.')) ?? '.js';
  const path = relativeTo(home, file.fileName);
  if (/\.[cm]?tsx?$/.test(sample)) return path;
  return /\.[cm]?jsx?$/.test(sample) ? path.replace(/\.([cm]?)tsx?$/, '.$1js') : path.replace(/\.tsx?$/, '');
}

/** The name under which a file exports one of its declarations. */
function exportedName({ ts }: Context, declaration: ts.Declaration, name: string): string | undefined {
  const statement = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
  if (!ts.isSourceFile(statement.parent)) return undefined;
  if (hasModifier(ts, statement, ts.SyntaxKind.ExportKeyword))
    return hasModifier(ts, statement, ts.SyntaxKind.DefaultKeyword) ? 'default' : name;
  for (const other of statement.parent.statements) {
    if (ts.isExportAssignment(other) && !other.isExportEquals && other.expression.getText() === name) return 'default';
    const clause = ts.isExportDeclaration(other) && !other.moduleSpecifier ? other.exportClause : undefined;
    const found =
      clause &&
      ts.isNamedExports(clause) &&
      clause.elements.find((one) => (one.propertyName ?? one.name).text === name);
    if (found) return found.name.text;
  }
  return undefined;
}

/** How code at `place` gets what a name means where it stands. Undefined if it cannot. */
export function reach(context: Context, name: ts.Identifier, place: ts.Node): Outer | undefined {
  const { ts, checker } = context;
  const [home, file] = [place.getSourceFile(), name.getSourceFile()];
  if (ts.findAncestor(name, (ancestor) => ancestor === place)) return { kind: 'source', node: name };
  const meaningAt = (node: ts.Node): TypeSymbol | undefined =>
    checker.resolveName(name.text, node, ts.SymbolFlags.Value | ts.SymbolFlags.Alias, false);
  const symbol = meaningAt(name);
  if (symbol === meaningAt(place))
    return file === home ? { kind: 'source', node: name } : { kind: 'global', name: name.text };
  const [declaration] = symbol?.declarations ?? [];
  if (!declaration || file === home) return undefined;

  const statement = ts.findAncestor(declaration, ts.isImportDeclaration);
  if (!statement) {
    const key = exportedName(context, declaration, name.text);
    return key === undefined
      ? undefined
      : { kind: 'property', of: { kind: 'module', specifier: specifierFor(context, home, file) }, key };
  }
  const written = specifierOf(statement);
  const module: Outer = {
    kind: 'module',
    specifier: written.startsWith('.') ? relativeTo(home, join(dirname(file.fileName), written)) : written,
  };
  if (ts.isNamespaceImport(declaration)) return module;
  return {
    kind: 'property',
    of: module,
    key: ts.isImportSpecifier(declaration) ? (declaration.propertyName ?? declaration.name).text : 'default',
  };
}
