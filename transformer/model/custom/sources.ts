import type ts from 'typescript';
import { evaluate } from '../constants.js';
import { type Context, nameOf, symbolAt, unwrapped } from '../context.js';
import { codeHeldBy, type FunctionNode, hasBody, isConstant } from '../functions.js';

/** Follows an expression through names, properties and the project's own functions, without running anything. */

/** An expression or a function, with the arguments of the calls that lead to it. */
export interface TypeSource {
  readonly node: ts.Node;
  /** By parameter. An argument that was left out is undefined. */
  readonly scope: ReadonlyMap<ts.Node, TypeSource | undefined>;
}

export const sourceAt = (node: ts.Node): TypeSource => ({ node, scope: new Map() });

/** Stands for a value that the source does not show. */
export const UNKNOWN = Symbol('unknown');

/** Undefined is JavaScript's own. */
type Found = TypeSource | undefined | typeof UNKNOWN;

const MAX_DEPTH = 60;

/**
 * The expression that gives a source its value: a literal, a function, or one that cannot be followed further, such as a
 * call into a package. Undefined if the value is undefined.
 */
export function followed(context: Context, source: TypeSource | undefined, depth = 0): TypeSource | undefined {
  if (!source) return undefined;
  const here = { ...source, node: unwrapped(context.ts, source.node as ts.Expression) };
  const next = depth < MAX_DEPTH ? step(context, here, depth + 1) : UNKNOWN;
  return next === UNKNOWN ? here : followed(context, next, depth + 1);
}

function step(context: Context, { node, scope }: TypeSource, depth: number): Found {
  const { ts } = context;
  const at = (child: ts.Node): TypeSource => ({ node: child, scope });
  if (ts.isIdentifier(node))
    return node.text === 'undefined'
      ? undefined
      : declared(context, symbolAt(context, node)?.valueDeclaration, scope, depth);
  if (ts.isPropertyAccessExpression(node)) {
    const found = sourcePropertyIn(context, at(node.expression), node.name.text, depth);
    // An export of a namespace, or the column of a table.
    return found === UNKNOWN ? declared(context, symbolAt(context, node)?.declarations?.[0], scope, depth) : found;
  }
  if (ts.isCallExpression(node)) {
    const callee = followed(context, at(node.expression), depth);
    return callee && hasBody(context, callee.node) ? called(context, callee, node.arguments.map(at), depth) : UNKNOWN;
  }
  if (ts.isConditionalExpression(node)) {
    const test = truthOf(context, at(node.condition), depth);
    return test === UNKNOWN ? test : at(test ? node.whenTrue : node.whenFalse);
  }
  if (!ts.isBinaryExpression(node)) return UNKNOWN;
  const operator = ts.tokenToString(node.operatorToken.kind);
  if (operator !== '??' && operator !== '||' && operator !== '&&') return UNKNOWN;
  const left = sourceValueOf(context, at(node.left), depth);
  if (left === UNKNOWN) return left;
  return at((operator === '??' ? left == null : operator === '||' ? !left : left) ? node.right : node.left);
}

/** What a declaration holds. */
export function declared(
  context: Context,
  declaration: ts.Node | undefined,
  scope: TypeSource['scope'],
  depth = 0,
): Found {
  const { ts } = context;
  if (!declaration || declaration.getSourceFile().isDeclarationFile) return UNKNOWN;
  const at = (node: ts.Node | undefined): Found => (node ? { node, scope } : UNKNOWN);
  const orDefault = (found: Found, { initializer }: { initializer?: ts.Node }): Found =>
    found !== UNKNOWN && initializer && !followed(context, found, depth) ? at(initializer) : found;
  if (ts.isParameter(declaration))
    return scope.has(declaration) ? orDefault(scope.get(declaration), declaration) : UNKNOWN;
  if (ts.isBindingElement(declaration)) {
    const key = nameOf(ts, declaration.propertyName ?? declaration.name);
    if (key === undefined || declaration.dotDotDotToken || !ts.isObjectBindingPattern(declaration.parent))
      return UNKNOWN;
    const whole = declared(context, declaration.parent.parent, scope, depth);
    return whole === UNKNOWN ? whole : orDefault(sourcePropertyIn(context, whole, key, depth), declaration);
  }
  if (isConstant(context, declaration) || ts.isPropertyAssignment(declaration)) return at(declaration.initializer);
  if (ts.isShorthandPropertyAssignment(declaration)) return at(declaration.name);
  if (ts.isExportAssignment(declaration)) return at(declaration.expression);
  return ts.isFunctionDeclaration(declaration) || ts.isMethodDeclaration(declaration)
    ? at(codeHeldBy(context, declaration))
    : UNKNOWN;
}

/** A property of an object literal. An undefined object has none, as after `?.` or in a spread. */
export function sourcePropertyIn(context: Context, source: TypeSource | undefined, key: string, depth = 0): Found {
  const { ts } = context;
  const object = followed(context, source, depth);
  if (!object) return undefined;
  if (!ts.isObjectLiteralExpression(object.node)) return UNKNOWN;
  for (const property of [...object.node.properties].reverse()) {
    if (ts.isSpreadAssignment(property)) {
      const found = sourcePropertyIn(context, { ...object, node: property.expression }, key, depth + 1);
      if (found) return found;
    } else if (nameOf(ts, property.name) === key) return declared(context, property, object.scope, depth);
  }
  return undefined;
}

/** What a function returns for some arguments. */
export function called(context: Context, fn: TypeSource, args: readonly (TypeSource | undefined)[], depth = 0): Found {
  const { ts } = context;
  const { parameters, body } = fn.node as FunctionNode;
  const scope = new Map(fn.scope);
  if (args.some((arg) => arg && ts.isSpreadElement(arg.node))) return UNKNOWN;
  parameters.forEach((parameter, i) => parameter.dotDotDotToken ?? scope.set(parameter, args[i]));

  // Gives null if the statement does not return. A constant is read where it is used.
  const run = (statement: ts.Node | undefined): Found | null => {
    if (!statement || ts.isVariableStatement(statement) || ts.isFunctionDeclaration(statement)) return null;
    if (ts.isReturnStatement(statement)) return statement.expression && { node: statement.expression, scope };
    if (ts.isBlock(statement))
      return statement.statements.reduce<Found | null>((found, next) => (found === null ? run(next) : found), null);
    // A program whose tables exist has not thrown.
    if (ts.isThrowStatement(statement) || ts.isExpressionStatement(statement) || ts.isTypeAliasDeclaration(statement))
      return null;
    if (!ts.isIfStatement(statement)) return UNKNOWN;
    const test = truthOf(context, { node: statement.expression, scope }, depth);
    if (test !== UNKNOWN) return run(test ? statement.thenStatement : statement.elseStatement);
    return run(statement.thenStatement) === null && run(statement.elseStatement) === null ? null : UNKNOWN;
  };
  return ts.isBlock(body) ? (run(body) ?? undefined) : { node: body, scope };
}

function truthOf(context: Context, source: TypeSource, depth: number): boolean | typeof UNKNOWN {
  const value = sourceValueOf(context, source, depth);
  return value === UNKNOWN ? value : !!value;
}

/** A source's value, if it is a primitive. A hole of a template that is not known is '?', as the length of a `varchar` may be. */
export function sourceValueOf(context: Context, source: TypeSource | undefined, depth = 0): unknown {
  const { ts } = context;
  const found = followed(context, source, depth);
  if (!found) return undefined;
  const { node } = found;
  const of = (child: ts.Node): unknown =>
    depth < MAX_DEPTH ? sourceValueOf(context, { ...found, node: child }, depth + 1) : UNKNOWN;
  const text = (value: unknown): string => (value === UNKNOWN ? '?' : String(value));
  if (ts.isObjectLiteralExpression(node) || ts.isArrayLiteralExpression(node)) return {};
  if (hasBody(context, node)) return () => undefined;
  if (ts.isTemplateExpression(node))
    return node.head.text + node.templateSpans.map((span) => text(of(span.expression)) + span.literal.text).join('');
  const isNot = ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.ExclamationToken;
  if (isNot || node.kind === ts.SyntaxKind.TypeOfExpression) {
    const operand = of(isNot ? node.operand : (node as ts.TypeOfExpression).expression);
    return operand === UNKNOWN ? operand : isNot ? !operand : typeof operand;
  }
  const operator = ts.isBinaryExpression(node) ? ts.tokenToString(node.operatorToken.kind) : undefined;
  if (ts.isBinaryExpression(node) && operator && /^([!=]==?|\+)$/.test(operator)) {
    const [a, b] = [of(node.left), of(node.right)];
    if (operator === '+') return typeof a === 'string' || typeof b === 'string' ? text(a) + text(b) : UNKNOWN;
    if (a === UNKNOWN || b === UNKNOWN) return UNKNOWN;
    return (a === b || (operator.length === 2 && a == null && b == null)) === operator.startsWith('=');
  }
  const known = ts.isExpression(node) ? evaluate(context, node) : undefined;
  return known ? known.value : UNKNOWN;
}
