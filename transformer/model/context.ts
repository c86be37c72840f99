import type ts from 'typescript';
import type { Checker, Program, Syntax, Type, TypeSymbol } from './compiler.js';

/** One program, and the compiler that it belongs to. The host passes both in. */
export interface Context {
  readonly ts: Syntax;
  readonly program: Program;
  readonly checker: Checker;
  /** Set by a host that emits nothing, and so seldom needs more than a body's first builders. */
  readonly checksOnly?: boolean;
}

/** The same program, without what has been remembered of it. What is then remembered is forgotten with the copy. */
export const afresh = <C extends Context>(context: C): C => ({ ...context, checker: { ...context.checker } });

/** Only what a context itself has. */
export const bare = ({ ts, program, checker }: Context): Context => ({ ts, program, checker });

/** Remembers a function's answers for as long as the program lives. */
export function perProgram<K extends object, V>(
  compute: (context: Context, key: K) => V,
): (context: Context, key: K) => V {
  const caches = new WeakMap<Checker, Map<K, V>>();
  return (context, key) => {
    let cache = caches.get(context.checker);
    if (!cache) caches.set(context.checker, (cache = new Map()));
    let value = cache.get(key);
    if (value === undefined && !cache.has(key)) cache.set(key, (value = compute(context, key)));
    return value as V;
  };
}

/** The type at the end of a path of properties. */
export function typeAt(
  { checker }: Context,
  type: Type | undefined,
  at: ts.Node,
  ...path: readonly string[]
): Type | undefined {
  for (const name of path) {
    if (!type) return undefined;
    if (checker.getTypeOfPropertyOfType) type = checker.getTypeOfPropertyOfType(type, name);
    else {
      const symbol = checker.getPropertyOfType(checker.getApparentType(type), name);
      type = symbol && checker.getTypeOfSymbolAtLocation(symbol, at.getSourceFile());
    }
  }
  return type;
}

export const stringOf = (type: Type | undefined): string | undefined =>
  type?.isStringLiteral() ? type.value : undefined;

/** The symbol that a name refers to, through any imports. */
export function symbolAt({ ts, checker }: Context, node: ts.Node): TypeSymbol | undefined {
  const symbol =
    ts.isShorthandPropertyAssignment(node.parent) && node.parent.name === node
      ? checker.getShorthandAssignmentValueSymbol(node.parent)
      : checker.getSymbolAtLocation(node);
  return symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

/** An expression without its parentheses, casts and `!`, none of which change its value. */
export function unwrapped(compiler: Syntax, node: ts.Expression): ts.Expression {
  const { SyntaxKind: Kind } = compiler;
  while (
    node.kind === Kind.ParenthesizedExpression ||
    node.kind === Kind.AsExpression ||
    node.kind === Kind.NonNullExpression ||
    node.kind === Kind.SatisfiesExpression ||
    node.kind === Kind.TypeAssertionExpression
  ) {
    node = (node as ts.ParenthesizedExpression).expression;
  }
  return node;
}

/** The text of a property's name, unless it is computed or private. */
export function nameOf(compiler: Syntax, name: ts.Node | undefined): string | undefined {
  return name && (compiler.isIdentifier(name) || compiler.isStringLiteralLike(name) || compiler.isNumericLiteral(name))
    ? name.text
    : undefined;
}

export function hasModifier(compiler: Syntax, node: ts.Node, kind: ts.SyntaxKind): boolean {
  return (
    compiler.canHaveModifiers(node) &&
    (compiler.getModifiers(node)?.some((modifier) => modifier.kind === kind) ?? false)
  );
}

/** The context of a program of TypeScript 6 or earlier, which has the whole of that compiler's API. */
export interface ClassicContext extends Context {
  readonly ts: typeof ts;
  readonly program: ts.Program;
}

export const contextOf = (compiler: typeof ts, program: ts.Program): ClassicContext => ({
  ts: compiler,
  program,
  checker: program.getTypeChecker(),
});
