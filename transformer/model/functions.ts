import type ts from 'typescript';
import { type Context, hasModifier, nameOf, perProgram, symbolAt, typeAt, unwrapped } from './context.js';
import { type Declared, declaredOf, isBuiltIn } from './declared.js';
import { libraryNamedBy, libraryOf } from './library.js';
import { isStatic, walk } from './members.js';
import { nameAt } from './names.js';

/** The functions and classes whose code can be followed. */

export type FunctionNode = ts.FunctionLikeDeclaration & { readonly body: ts.ConciseBody };

export const hasBody = ({ ts }: Context, node: ts.Node): node is FunctionNode =>
  ts.isFunctionLike(node) && (node as ts.FunctionLikeDeclaration).body !== undefined;

export const isConstant = ({ ts }: Context, node: ts.Node): node is ts.VariableDeclaration =>
  ts.isVariableDeclaration(node) && (ts.getCombinedNodeFlags(node) & ts.NodeFlags.Const) !== 0;

/** What a declaration holds for good: itself, if it is a function or a class, or the initializer of a constant. */
export function codeHeldBy(context: Context, declaration: ts.Node | undefined): ts.Node | undefined {
  const { ts } = context;
  if (!declaration || declaration.getSourceFile().isDeclarationFile) return undefined;
  if (ts.isFunctionDeclaration(declaration) || ts.isMethodDeclaration(declaration)) {
    // An overloaded one has its body last.
    const { statements, members, properties } = declaration.parent as Partial<
      ts.Block & ts.ClassDeclaration & ts.ObjectLiteralExpression
    >;
    const isOwn = (other: ts.Node): boolean =>
      other.kind === declaration.kind &&
      (other as typeof declaration).name?.getText() === declaration.name?.getText() &&
      isStatic(context, other) === isStatic(context, declaration);
    return ([...(statements ?? members ?? properties ?? [])] as ts.Node[]).find(
      (other) => isOwn(other) && hasBody(context, other),
    );
  }
  if (ts.isClassLike(declaration)) return declaration;
  if (ts.isShorthandPropertyAssignment(declaration))
    return codeHeldBy(context, nameAt(context, declaration.name)?.declaration);
  const holds =
    isConstant(context, declaration) || ts.isPropertyAssignment(declaration) || ts.isPropertyDeclaration(declaration);
  const given = ts.isExportAssignment(declaration)
    ? declaration.expression
    : holds
      ? (declaration as ts.VariableDeclaration).initializer
      : undefined;
  let held = given && unwrapped(ts, given);
  if (held && ts.isCallExpression(held) && held.expression.getText() === 'Object.freeze' && held.arguments[0])
    held = unwrapped(ts, held.arguments[0]);
  return held && ts.isIdentifier(held) && held.text !== nameOf(ts, (declaration as ts.VariableDeclaration).name)
    ? codeHeldBy(context, nameAt(context, held)?.declaration)
    : held;
}

/** The class that a class extends. Undefined if there is none, and null if the source does not show it. */
export function parentOf(context: Context, node: ts.ClassLikeDeclaration): ts.ClassLikeDeclaration | undefined | null {
  const { ts } = context;
  const base = node.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0].expression;
  if (!base) return undefined;
  const held = ts.isIdentifier(base) ? codeHeldBy(context, nameAt(context, base)?.declaration) : undefined;
  return held && ts.isClassLike(held) && held !== node ? held : null;
}

/** A class's getter, method or field, or one that it inherits. */
export function elementOf(
  context: Context,
  node: ts.ClassLikeDeclaration,
  name: string,
  wantsStatic: boolean,
): ts.ClassElement | undefined {
  const { ts } = context;
  const own = node.members.find(
    (element) =>
      (nameOf(ts, element.name) ?? element.name?.getText()) === name &&
      isStatic(context, element) === wantsStatic &&
      !ts.isSetAccessor(element) &&
      !hasModifier(ts, element, ts.SyntaxKind.AbstractKeyword),
  );
  const parent = own ? undefined : parentOf(context, node);
  return own ?? (parent ? elementOf(context, parent, name, wantsStatic) : undefined);
}

/** The declaration of a property of something that `codeHeldBy` has found, or of a module or a namespace. */
export function propertyIn(context: Context, holder: ts.Node, name: string): ts.Node | undefined {
  const { ts } = context;
  if (ts.isClassLike(holder)) return elementOf(context, holder, name, true);
  if (ts.isNewExpression(holder)) {
    const made = ts.isIdentifier(holder.expression)
      ? codeHeldBy(context, nameAt(context, holder.expression)?.declaration)
      : undefined;
    return made && ts.isClassLike(made) ? elementOf(context, made, name, false) : undefined;
  }
  if (!ts.isObjectLiteralExpression(holder)) return undefined;
  // A later spread may replace it.
  const last = holder.properties.findLast(
    (property) => ts.isSpreadAssignment(property) || nameOf(ts, property.name) === name,
  );
  return last && ts.isSpreadAssignment(last) ? undefined : last;
}

/** Whether a function was given SQL with `hybrid.function`. */
export const hasWrittenSql = (context: Context, node: ts.Expression): boolean =>
  !libraryOf(node) && typeAt(context, context.checker.getTypeAtLocation(node), node, '$hybridFunction') !== undefined;

/** The type of an expression. Where that is `any`, as for `JSON.parse`, the type that its place gives it. */
export function typeOfExpression(context: Context, node: ts.Expression): Declared {
  const own = declaredOf(context, context.checker.getTypeAtLocation(node));
  const expected = own.kind === 'any' ? context.checker.getContextualType(node) : undefined;
  return expected ? declaredOf(context, expected) : own;
}

/** Something that gives another answer each time, so that one answer must not be bound for all rows and all runs. */
export interface Volatility {
  readonly kind: 'randomness' | 'clock';
  readonly node: ts.Node;
}

const RANDOM =
  /^(random(UUID|Bytes|Int|Fill(Sync)?)?|getRandomValues|nanoid|ulid|createId|cuid|uuid(v[147])?|v[147]|sample|sampleSize|shuffle|uniqueId)$/;

/** The first that can be seen in some code, or in the project's functions that it calls. */
export const volatilityIn = perProgram((context, root: ts.Node): Volatility | undefined => {
  const { ts } = context;
  const seen = new Set([root]);
  let found: Volatility | undefined;
  for (const code of seen) {
    walk(ts, code, (node) => {
      if (found?.kind === 'randomness' || !(ts.isCallExpression(node) || ts.isNewExpression(node))) return;
      const name = ts.isPropertyAccessExpression(node.expression) ? node.expression.name : node.expression;
      const symbol = ts.isIdentifier(name) ? symbolAt(context, name) : undefined;
      const body = codeHeldBy(context, symbol?.valueDeclaration);
      if (body) return void seen.add(body);
      const isDateLibrary = ts.isIdentifier(name) && !/lodash|^$/.test(libraryNamedBy(context, name)?.library ?? '');
      const isClock =
        /^(Date|performance)\.now$|^Temporal\.Now\b/.test(node.expression.getText()) ||
        (symbol?.name === 'Date' && isBuiltIn(context, symbol) && !node.arguments?.length);
      if (RANDOM.test(symbol?.name ?? '')) found = { kind: 'randomness', node };
      else if (isClock || isDateLibrary) found ??= { kind: 'clock', node };
    });
  }
  return found;
});

/** Whether the file of a property, or that of the model, seems to assign to it. What it holds at first then says nothing. */
export function isReassigned({ ts }: Context, property: ts.Node, model: ts.Node): boolean {
  const name = nameOf(ts, (property as ts.NamedDeclaration).name)?.replace(/\W/g, '\\$&');
  const assignment = new RegExp(`\\.${name}\\s*(\\?\\?|\\|\\||&&|[-+*/])?=[^=>]`);
  return name !== undefined && [property, model].some((node) => assignment.test(node.getSourceFile().text));
}

/** The types of the keys and of the values, if it is a `Map`. */
export function mapTypesOf(context: Context, { type }: Declared): Declared[] | undefined {
  const symbol = type.getSymbol();
  const isMap = symbol && /^(Readonly)?Map$/.test(symbol.name) && isBuiltIn(context, symbol);
  return isMap ? context.checker.getTypeArguments(type).map((part) => declaredOf(context, part)) : undefined;
}
