import type ts from 'typescript';
import { type Context, symbolAt } from './context.js';
import { type Declared, declaredOf, declaredOfSymbol, isBuiltIn } from './declared.js';
import { declaredInLibrary, libraryOf } from './library.js';
import { walk } from './members.js';

/** What an identifier in a body refers to. The same variable always has the same `key`. */
export interface Name {
  readonly key: object;
  readonly builtIn: boolean;
  readonly declaration?: ts.Declaration;
}

export function nameAt(context: Context, node: ts.Identifier): Name | undefined {
  if (libraryOf(node)) {
    const declaration = declaredInLibrary(context, node.text, node);
    return { key: declaration ?? node, declaration, builtIn: !declaration };
  }
  const symbol = symbolAt(context, node);
  const declaration = symbol?.valueDeclaration;
  return (
    symbol && {
      key: declaration ?? symbol,
      declaration,
      builtIn: isBuiltIn(context, symbol) || (!declaration && symbol.name === 'undefined'),
    }
  );
}

/** The type of a value from outside the class. It is read whatever tests surround it, so narrowing does not count. */
export function outerTypeAt(context: Context, node: ts.Expression): Declared {
  const { ts, checker } = context;
  const symbol = ts.isElementAccessExpression(node) ? undefined : symbolAt(context, node);
  const here = declaredOf(context, checker.getTypeAtLocation(node));
  if (!symbol?.valueDeclaration) return here;
  const declared = declaredOfSymbol(context, symbol, node);
  return { ...declared, shape: declared.shape | here.shape };
}

/**
 * The type of a function's variable that a closure captures, as the tests around the closure have narrowed it. That is
 * its type where the closure first names it, before any test of its own. Undefined for any other expression.
 */
export function capturedTypeAt(context: Context, node: ts.Expression, closure: ts.Node): Declared | undefined {
  const { ts } = context;
  const declaration = ts.isIdentifier(node) ? symbolAt(context, node)?.valueDeclaration : undefined;
  if (!declaration || !ts.findAncestor(declaration.parent, ts.isFunctionLike)) return undefined;
  let first: ts.Node | undefined;
  walk(ts, closure, (other) => {
    const isSame = ts.isIdentifier(other) && other.text === node.getText();
    if (!first && isSame && symbolAt(context, other)?.valueDeclaration === declaration) first = other;
  });
  return first && declaredOf(context, context.checker.getTypeAtLocation(first));
}
