import type ts from 'typescript';
import type { Type } from './compiler.js';
import { type Context, hasModifier, nameOf, symbolAt, unwrapped } from './context.js';
import { isBuiltIn } from './declared.js';

/** The value of an expression, as far as the source shows it. */
export interface Evaluated {
  readonly value: unknown;
  /**
   * Whether compiled code may rely on it. It may not if the value can be mutated, or if it can change in another file
   * without changing that file's types.
   */
  readonly certain: boolean;
  /**
   * Set if it would be certain, but comes from another package or project. That can be replaced without this file being
   * compiled again, though not while the program runs.
   */
  readonly external?: boolean;
}

const OPERATORS: Readonly<Record<string, (a: number, b: number) => unknown>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '**': (a, b) => a ** b,
  '<<': (a, b) => a << b,
  '|': (a, b) => a | b,
};

const isPrimitive = (value: unknown): boolean => value === null || typeof value !== 'object';
const sure = (value: unknown): Evaluated => ({ value, certain: true });

const isFixed = ({ certain, external }: Evaluated): boolean => certain || !!external;

/** A value that is made of others. */
function madeOf(value: unknown, parts: readonly Evaluated[]): Evaluated {
  const certain = parts.every((part) => part.certain);
  return { value, certain, external: !certain && parts.every(isFixed) };
}

const from = (declaration: ts.Declaration | undefined, found: Evaluated): Evaluated =>
  declaration?.getSourceFile().isDeclarationFile ? { ...found, certain: false, external: isFixed(found) } : found;

function literalOfType({ ts, checker }: Context, type: Type): Evaluated | undefined {
  if (type.isStringLiteral() || type.isNumberLiteral()) return sure(type.value);
  if (type.flags & ts.TypeFlags.BooleanLiteral) return sure(checker.typeToString(type) === 'true');
  return undefined;
}

/** The initializer of something that is never reassigned. */
export function initializerOf(context: Context, node: ts.Expression): ts.Expression | undefined {
  const { ts } = context;
  const declaration = symbolAt(context, node)?.valueDeclaration;
  if (!declaration) return undefined;
  if (ts.isVariableDeclaration(declaration))
    return ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const ? declaration.initializer : undefined;
  if (ts.isExportAssignment(declaration)) return declaration.expression;
  const fixed = [ts.SyntaxKind.StaticKeyword, ts.SyntaxKind.ReadonlyKeyword].every((kind) =>
    hasModifier(ts, declaration, kind),
  );
  return fixed && ts.isPropertyDeclaration(declaration) ? declaration.initializer : undefined;
}

function evaluateName(context: Context, node: ts.Expression, depth: number): Evaluated | undefined {
  const { ts, checker } = context;
  const symbol = symbolAt(context, ts.isElementAccessExpression(node) ? node.argumentExpression : node);
  const declaration = symbol?.valueDeclaration;
  if (declaration && ts.isEnumMember(declaration)) {
    const value = checker.getConstantValue(declaration);
    return value === undefined ? undefined : from(declaration, sure(value));
  }
  const initializer = ts.isElementAccessExpression(node) ? undefined : initializerOf(context, node);
  let found = initializer && evaluate(context, initializer, depth + 1);
  if (!initializer && (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node))) {
    const object = evaluate(context, node.expression, depth + 1);
    const key = ts.isPropertyAccessExpression(node)
      ? node.name.text
      : nameOf(ts, ts.isIdentifier(node.argumentExpression) ? undefined : node.argumentExpression);
    if (object && !isPrimitive(object.value) && key !== undefined && Object.hasOwn(object.value as object, key)) {
      return madeOf(Reflect.get(object.value as object, key), [object]);
    }
  }
  if (!found || !symbol) return undefined;
  // Whoever has the name of an object can change it, unless it is declared `as const`.
  const frozen = !!initializer && ts.isAsExpression(initializer) && ts.isConstTypeReference(initializer.type);
  if (!isPrimitive(found.value) && !frozen) found = { value: found.value, certain: false };
  if (declaration?.getSourceFile() === node.getSourceFile()) return found;
  const declared = literalOfType(context, checker.getTypeOfSymbolAtLocation(symbol, node.getSourceFile()));
  if (declared?.value !== found.value) return { value: found.value, certain: false };
  return from(declaration, found.external ? found : sure(found.value));
}

export function evaluate(context: Context, expression: ts.Expression, depth = 0): Evaluated | undefined {
  const { ts } = context;
  const node = unwrapped(ts, expression);
  const all = (
    nodes: readonly (ts.Expression | undefined)[],
    combine: (values: unknown[]) => unknown,
  ): Evaluated | undefined => {
    const parts = nodes.map((part) => part && evaluate(context, part, depth + 1));
    if (!parts.every((part) => part !== undefined)) return undefined;
    const value = combine(parts.map((part) => part.value));
    return value === undefined ? undefined : madeOf(value, parts);
  };
  if (depth > 20) return undefined;
  if (ts.isStringLiteralLike(node)) return sure(node.text);
  if (ts.isNumericLiteral(node)) return sure(Number(node.text));
  if (ts.isBigIntLiteral(node)) return sure(BigInt(node.text.slice(0, -1)));
  if (node.kind === ts.SyntaxKind.TrueKeyword || node.kind === ts.SyntaxKind.FalseKeyword)
    return sure(node.kind === ts.SyntaxKind.TrueKeyword);
  if (node.kind === ts.SyntaxKind.NullKeyword) return sure(null);
  if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.MinusToken)
    return all([node.operand], ([x]) => -(x as number));
  if (ts.isBinaryExpression(node)) {
    const apply = OPERATORS[ts.tokenToString(node.operatorToken.kind) ?? ''];
    return (
      apply &&
      all([node.left, node.right], ([a, b]) =>
        typeof a === typeof b && /number|string/.test(typeof a) ? apply(a as number, b as number) : undefined,
      )
    );
  }
  if (ts.isArrayLiteralExpression(node)) return all(node.elements, (values) => values);
  if (ts.isObjectLiteralExpression(node)) {
    const properties = node.properties.map((property) => (ts.isPropertyAssignment(property) ? property : undefined));
    const keys = properties.map((property) => {
      const name = property?.name;
      return name && ts.isComputedPropertyName(name)
        ? evaluate(context, name.expression, depth + 1)
        : sure(nameOf(ts, name));
    });
    if (!keys.every((key) => key && isFixed(key) && key.value !== undefined && key.value !== '__proto__'))
      return undefined;
    const object = all(
      properties.map((property) => property?.initializer),
      (values) => Object.fromEntries(values.map((value, i) => [keys[i]?.value, value])),
    );
    return object && madeOf(object.value, [object, ...(keys as Evaluated[])]);
  }
  if (
    ts.isCallExpression(node) &&
    ts.isPropertyAccessExpression(node.expression) &&
    node.expression.name.text === 'freeze'
  ) {
    const object = symbolAt(context, node.expression.expression);
    return object && isBuiltIn(context, object) ? all(node.arguments, ([value]) => value) : undefined;
  }
  const named = ts.isIdentifier(node) || ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
  return named ? evaluateName(context, node, depth) : undefined;
}

/** The expression that a decorator's options give for one name. `unknown` if the source does not show. */
export function optionAt(
  context: Context,
  options: ts.Expression | undefined,
  name: string,
): ts.Expression | 'unknown' | undefined {
  const { ts } = context;
  if (!options) return undefined;
  const given = unwrapped(ts, options);
  const object = unwrapped(ts, initializerOf(context, given) ?? given);
  if (!ts.isObjectLiteralExpression(object) || object.properties.some(ts.isSpreadAssignment)) {
    return context.checker.getTypeAtLocation(options).getProperty(name) ? 'unknown' : undefined;
  }
  const property = object.properties.find((candidate) => nameOf(ts, candidate.name) === name);
  if (!property) return undefined;
  return ts.isPropertyAssignment(property)
    ? property.initializer
    : ts.isShorthandPropertyAssignment(property)
      ? property.name
      : 'unknown';
}
