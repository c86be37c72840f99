import type ts from 'typescript';

/** One program, and the compiler that it belongs to. The host passes both in. */
export interface Context {
  readonly ts: typeof ts;
  readonly program: ts.Program;
  readonly checker: ts.TypeChecker;
  /** Set by a host that emits nothing, and so seldom needs more than a body's first builders. */
  readonly checksOnly?: boolean;
}

/** Remembers a function's answers for as long as the program lives. */
export function perProgram<K extends object, V>(
  compute: (context: Context, key: K) => V,
): (context: Context, key: K) => V {
  const caches = new WeakMap<ts.TypeChecker, Map<K, V>>();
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
  type: ts.Type | undefined,
  at: ts.Node,
  ...path: readonly string[]
): ts.Type | undefined {
  for (const name of path) {
    const symbol = type && checker.getPropertyOfType(checker.getApparentType(type), name);
    type = symbol && checker.getTypeOfSymbolAtLocation(symbol, at.getSourceFile());
  }
  return type;
}

export const stringOf = (type: ts.Type | undefined): string | undefined =>
  type?.isStringLiteral() ? type.value : undefined;

/** The symbol that a name refers to, through any imports. */
export function symbolAt({ ts, checker }: Context, node: ts.Node): ts.Symbol | undefined {
  const symbol =
    ts.isShorthandPropertyAssignment(node.parent) && node.parent.name === node
      ? checker.getShorthandAssignmentValueSymbol(node.parent)
      : checker.getSymbolAtLocation(node);
  return symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

/** An expression without its parentheses, casts and `!`, none of which change its value. */
export function unwrapped(compiler: typeof ts, node: ts.Expression): ts.Expression {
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
export function nameOf(compiler: typeof ts, name: ts.Node | undefined): string | undefined {
  return name && (compiler.isIdentifier(name) || compiler.isStringLiteralLike(name) || compiler.isNumericLiteral(name))
    ? name.text
    : undefined;
}

export function hasModifier(compiler: typeof ts, node: ts.Node, kind: ts.SyntaxKind): boolean {
  return (
    compiler.canHaveModifiers(node) &&
    (compiler.getModifiers(node)?.some((modifier) => modifier.kind === kind) ?? false)
  );
}
