import type ts from 'typescript';
import type { Type, TypeSymbol } from './compiler.js';
import { type Context, symbolAt } from './context.js';
import { type Declared, declaredOf } from './declared.js';

/** Small questions about types and names, for the layers that may not ask the checker themselves. */

export const typeOfNode = ({ checker }: Context, node: ts.Node): Type => checker.getTypeAtLocation(node);

/** The type of a node where it is neither null nor undefined. */
export const presentTypeOf = (context: Context, node: ts.Node): Type => typeOfNode(context, node).getNonNullableType();

export const propertyNamed = (type: Type | undefined, name: string): TypeSymbol | undefined => type?.getProperty(name);

export const propertyNames = (type: Type): string[] => type.getProperties().map(({ name }) => name);

/** Whether an object type says nothing of what it holds, as `object` and `{}` do. */
export const isBlank = (type: Type): boolean =>
  type.getProperties().length === 0 && !type.getStringIndexType() && !type.getNumberIndexType();

/** Whether a type is that of a class with mixins applied. */
export const isMixed = (type: Type): boolean => type.isIntersection();

/** The first of a union's types, or else the type itself. */
export const firstOf = (type: Type): Type => (type.isUnion() ? type.types[0] : type);

/** The properties that are neither accessors nor methods. */
export const fieldsOf = ({ ts }: Context, type: Type): TypeSymbol[] =>
  type.getProperties().filter(({ flags }) => flags & ts.SymbolFlags.Property);

export const hasFields = (context: Context, type: Type): boolean => fieldsOf(context, type).length > 0;

export const isAnyType = ({ ts }: Context, type: Type): boolean => (type.flags & ts.TypeFlags.Any) !== 0;

/** A name that does not resolve has an `any` of its own. */
export const isErrorType = (context: Context, type: Type): boolean =>
  isAnyType(context, type) && type !== context.checker.getAnyType();

/** What a function type returns, and how many parameters it has. */
export function signatureOf(context: Context, { type }: Declared): { result: Declared; length: number } {
  const [signature] = type.getCallSignatures();
  return { result: declaredOf(context, signature.getReturnType()), length: signature.parameters.length };
}

/** The `M` of `Expressions<M>`, or else the type itself. */
export const modelBehind = (type: Type): Type =>
  (type.aliasSymbol?.name === 'Expressions' && type.aliasTypeArguments?.[0]) || type;

export const expectedTypeOf = ({ checker }: Context, node: ts.Expression): Type | undefined =>
  checker.getContextualType(node);

/** Where the value that a name refers to is declared. */
export const declarationAt = (context: Context, node: ts.Node): ts.Declaration | undefined =>
  symbolAt(context, node)?.valueDeclaration;

export const declarationsOf = (symbol: TypeSymbol | undefined): readonly ts.Declaration[] => symbol?.declarations ?? [];

/** The files that declare the module which an import names. */
export const filesNamedBy = ({ checker }: Context, specifier: ts.Node): ts.SourceFile[] =>
  declarationsOf(checker.getSymbolAtLocation(specifier)).map((declaration) => declaration.getSourceFile());

/** Whether a name means anything at a place, other than a global. */
export const isTaken = ({ ts, checker }: Context, name: string, at: ts.Node): boolean =>
  !!checker.resolveName(name, at, ts.SymbolFlags.All, true);

/** An export of a package, known through any re-exports by its name and by a property that its value has. */
export interface Sought {
  readonly name: string;
  readonly mark: string;
}

/** Whether an imported name is in scope at a place, and is the sought export or, for a namespace, has it. */
export function importsIt(context: Context, local: ts.Identifier, at: ts.Node, { name, mark }: Sought): boolean {
  const { ts, checker } = context;
  const behind = (symbol: TypeSymbol | undefined): TypeSymbol | undefined =>
    symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const own = checker.getSymbolAtLocation(local);
  if (!own || own !== checker.resolveName(local.text, at, ts.SymbolFlags.Value, false)) return false;
  const isNamespace = ts.isNamespaceImport(local.parent);
  const target = behind(isNamespace ? checker.tryGetMemberInModuleExports(name, checker.getAliasedSymbol(own)) : own);
  return target?.name === name && !!checker.getTypeOfSymbolAtLocation(target, at.getSourceFile()).getProperty(mark);
}

/** The name of the alias that a type was written with. */
export const aliasNameOf = (type: Type): string | undefined => type.aliasSymbol?.name;

/** The constants that a namespace import has, each with its name where it is declared. */
export function exportedNamesOf(context: Context, namespace: ts.Expression): [key: string, name: ts.Identifier][] {
  const { ts, checker } = context;
  return typeOfNode(context, namespace)
    .getProperties()
    .flatMap((symbol): [string, ts.Identifier][] => {
      const { valueDeclaration: node } =
        symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
      return node && ts.isVariableDeclaration(node) && ts.isIdentifier(node.name) ? [[symbol.name, node.name]] : [];
    });
}

/** Whether a model's table is this one. A mixin intersects the table's type with that of its own constraint. */
export function isTableOf(own: Type | undefined, table: Type | undefined): boolean {
  const partsOf = (type: Type): readonly Type[] => (type.isIntersection() ? type.types : [type]);
  return !!own && !!table && partsOf(table).every((part) => partsOf(own).includes(part));
}
