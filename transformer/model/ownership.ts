import type ts from 'typescript';
import { type Context, nameOf, perProgram, unwrapped } from './context.js';
import { declaredAt, isScalarType } from './declared.js';
import { codeHeldBy, hasBody, isConstant } from './functions.js';
import { libraryNamedBy, libraryOf } from './library.js';
import { walk } from './members.js';
import { nameAt } from './names.js';

/** Whether a date, an array or an object has only one name, so that changing it in place is just giving that name a new value. */

/** The methods that change their receiver: those of dates, arrays and sets, and of moment. */
export const CHANGES_ITS_RECEIVER =
  /^(set(UTC)?(FullYear|Month|Date|Hours|Minutes|Seconds|Milliseconds)|setTime|push|unshift|sort|reverse|add|subtract|startOf|endOf|utc|local|set|years?|months?|date|hours?|minutes?|seconds?|milliseconds?)$/;

const MAKES_A_NEW_ONE =
  /^(filter|map|flatMap|flat|slice|concat|split|toSorted|toReversed|from|keys|values|entries|parse|clone|toDate|toJSDate)$/;

/** The function that a node belongs to. The callback of `forEach` is a loop's body, and so no function of its own. */
export function functionOf({ ts }: Context, node: ts.Node): ts.Node | undefined {
  const isLoop = ({ parent }: ts.Node): boolean =>
    ts.isCallExpression(parent) &&
    ts.isPropertyAccessExpression(parent.expression) &&
    parent.expression.name.text === 'forEach';
  return ts.findAncestor(node.parent, (ancestor) => ts.isFunctionLike(ancestor) && !isLoop(ancestor));
}

export const referencesTo = perProgram((context, declaration: ts.Declaration): ts.Identifier[] => {
  const { ts } = context;
  const { name } = declaration as ts.VariableDeclaration;
  const found: ts.Identifier[] = [];
  walk(ts, functionOf(context, declaration) ?? declaration.getSourceFile(), (node) => {
    if (
      node !== name &&
      ts.isIdentifier(node) &&
      node.text === nameOf(ts, name) &&
      nameAt(context, node)?.key === declaration
    )
      found.push(node);
  });
  return found;
});

/** The expression that has the same value as this one, as far out as it goes. */
function outermost({ ts }: Context, node: ts.Node): ts.Node {
  while (ts.isExpression(node.parent) && unwrapped(ts, node.parent) === unwrapped(ts, node as ts.Expression))
    node = node.parent;
  return node;
}

/** Whether a use assigns to it. */
export function isAssigned(context: Context, use: ts.Node): boolean {
  const { ts } = context;
  const node = outermost(context, use);
  const { parent } = node;
  if (ts.isArrayLiteralExpression(parent)) return isAssigned(context, parent);
  if (ts.isDeleteExpression(parent)) return true;
  if (ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent))
    return /\+\+|--/.test(ts.tokenToString(parent.operator) ?? '');
  const kind = ts.isBinaryExpression(parent) && parent.left === node ? parent.operatorToken.kind : 0;
  return kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
}

const isPrimitive = (context: Context, node: ts.Node): boolean => {
  const declared = declaredAt(context, node);
  return declared.kind === 'none' || (isScalarType(declared) && declared.kind !== 'date');
};

/** Whether a use lets the value get another name. */
function escapes(context: Context, use: ts.Node): boolean {
  const { ts } = context;
  const node = outermost(context, use);
  const { parent } = node;
  if (
    isAssigned(context, node) ||
    ts.isSpreadElement(parent) ||
    ts.isSpreadAssignment(parent) ||
    ts.isStatement(parent)
  )
    return false;
  if (ts.isElementAccessExpression(parent)) return false;
  if (ts.isPropertyAccessExpression(parent))
    return (
      CHANGES_ITS_RECEIVER.test(parent.name.text) &&
      ts.isCallExpression(parent.parent) &&
      !isPrimitive(context, parent.parent) &&
      escapes(context, parent.parent)
    );
  const isCall = ts.isCallExpression(parent) || ts.isNewExpression(parent);
  if (isCall && (/^(Date|Set)$/.test(parent.expression.getText()) || isLibraryCall(context, parent))) return false;
  // `list.push(d)` gives a number, and keeps `d`.
  if (isCall && /\.(push|unshift|add|set)$/.test(parent.expression.getText())) return true;
  return !ts.isTemplateSpan(parent) && (!ts.isExpression(parent) || !isPrimitive(context, parent));
}

function isLibraryCall(context: Context, { expression }: ts.CallExpression | ts.NewExpression): boolean {
  const { ts } = context;
  const name = ts.isPropertyAccessExpression(expression) ? expression.name : expression;
  const found = ts.isIdentifier(name) && libraryNamedBy(context, name);
  // A moment's methods give the same moment, and these of lodash give one of the items.
  const isOnInstance =
    ts.isPropertyAccessExpression(expression) &&
    !(ts.isIdentifier(expression.expression) && libraryNamedBy(context, expression.expression));
  return (
    !!found &&
    !(isOnInstance && found.library === 'moment') &&
    !/^(max|min|first|last|head|find|get|defaultTo)/.test(name.getText())
  );
}

/** Whether an expression makes a value that nothing else holds. */
export function isFresh(context: Context, given: ts.Expression, depth = 0): boolean {
  const { ts } = context;
  const node = unwrapped(ts, given);
  if (
    libraryOf(node) ||
    ts.isNewExpression(node) ||
    ts.isArrayLiteralExpression(node) ||
    ts.isObjectLiteralExpression(node)
  )
    return true;
  if (ts.isConditionalExpression(node))
    return [node.whenTrue, node.whenFalse].every((branch) => isFresh(context, branch, depth));
  if (!ts.isCallExpression(node) || depth > 5) return !ts.isCallExpression(node) && isPrimitive(context, node);
  const { expression } = node;
  const name = ts.isPropertyAccessExpression(expression) ? expression.name : expression;
  const body = ts.isIdentifier(name) ? codeHeldBy(context, nameAt(context, name)?.declaration) : undefined;
  if (body && hasBody(context, body)) {
    const results: ts.Expression[] = ts.isBlock(body.body) ? [] : [body.body];
    walk(
      ts,
      body.body,
      (inner) =>
        ts.isReturnStatement(inner) &&
        inner.expression &&
        functionOf(context, inner) === body &&
        results.push(inner.expression),
    );
    return results.every(
      (result) =>
        isFresh(context, result, depth + 1) ||
        (ts.isIdentifier(result) && isOwned(context, result, new Set(), depth + 1)),
    );
  }
  if (isLibraryCall(context, node) || (name !== expression && MAKES_A_NEW_ONE.test(name.getText()))) return true;
  return (
    ts.isPropertyAccessExpression(expression) &&
    CHANGES_ITS_RECEIVER.test(name.getText()) &&
    isFresh(context, expression.expression, depth)
  );
}

/** The end of the code that can have run before a use: all of a loop that it is in. */
function reachOf(context: Context, use: ts.Node, declaration: ts.Node): number {
  const { ts } = context;
  let { end } = use;
  for (let node = use; node.pos > declaration.pos; node = node.parent)
    if (ts.isIterationStatement(node, false) || ts.isFunctionLike(node)) end = node.end;
  return end;
}

/** Whether a variable is the only name of its value at this use. `freshParameters` were given such a value. */
export function isOwned(
  context: Context,
  use: ts.Identifier,
  freshParameters: ReadonlySet<ts.Node>,
  depth = 0,
): boolean {
  const { ts } = context;
  const declaration = nameAt(context, use)?.declaration;
  if (libraryOf(use)) return true;
  if (
    !declaration ||
    !functionOf(context, declaration) ||
    functionOf(context, declaration) !== functionOf(context, use)
  )
    return false;
  const startsFresh = ts.isVariableDeclaration(declaration)
    ? !ts.isForOfStatement(declaration.parent.parent) &&
      (!declaration.initializer || isFresh(context, declaration.initializer, depth))
    : freshParameters.has(declaration);
  const end = reachOf(context, use, declaration);
  const staysOwned = (other: ts.Identifier): boolean => {
    const { parent } = outermost(context, other);
    return isAssigned(context, other)
      ? ts.isBinaryExpression(parent) && isFresh(context, parent.right, depth)
      : !escapes(context, other);
  };
  return (
    startsFresh &&
    referencesTo(context, declaration).every((other) => other === use || other.pos >= end || staysOwned(other))
  );
}

/** Whether nothing reads a variable after the call that changes it. */
export function isLastUse(context: Context, use: ts.Identifier, call: ts.Node): boolean {
  const declaration = nameAt(context, use)?.declaration as ts.Declaration;
  const isBefore = (other: ts.Node): boolean =>
    other.end <= call.end && functionOf(context, other) === functionOf(context, use);
  return reachOf(context, use, declaration) === use.end && referencesTo(context, declaration).every(isBefore);
}

const READS_ONLY = /^(includes|has|indexOf|some|every|join|at|length|size)$/;

/** Whether the object in a constant that its file does not export is only ever looked into. */
export function isNeverChanged(context: Context, declaration: ts.Declaration): boolean {
  const { ts } = context;
  const isRead = (use: ts.Node): boolean => {
    const node = outermost(context, use);
    const { parent } = node;
    if (isAssigned(context, node)) return false;
    if (
      ts.isTypeQueryNode(parent) ||
      (node !== use && isPrimitive(context, node)) ||
      (!ts.isIdentifier(node) && isPrimitive(context, node))
    )
      return true;
    if (ts.isPropertyAccessExpression(parent))
      return ts.isCallExpression(parent.parent) && parent.parent.expression === parent
        ? READS_ONLY.test(parent.name.text)
        : isRead(parent);
    if (ts.isElementAccessExpression(parent)) return isRead(parent);
    if (ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.InKeyword) return true;
    return ts.isCallExpression(parent) && parent.expression.getText() === 'Object.keys';
  };
  return isConstant(context, declaration) && referencesTo(context, declaration).every(isRead);
}

/** At least the names of the variables that some code assigns. */
export function namesAssignedIn(context: Context, code: ts.Node): Set<string> {
  const names = new Set<string>();
  walk(context.ts, code, (node) => context.ts.isIdentifier(node) && isAssigned(context, node) && names.add(node.text));
  return names;
}

/** A statement of a block that changes something, and has more after it that could throw. */
export function earlyChangeIn({ ts }: Context, block: ts.Block): ts.Node | undefined {
  const statements: ts.Node[] = [];
  walk(ts, block, (node) => ts.isStatement(node) && !ts.isBlock(node) && statements.push(node));
  const isSafe = (node: ts.Node): boolean => ts.isReturnStatement(node) && /^return( [\w']+)?;?$/.test(node.getText());
  const changes = (node: ts.Node): boolean =>
    ts.isExpressionStatement(node) && !node.getText().startsWith('JSON.parse(');
  const repeats = (node: ts.Node): boolean =>
    statements.some((loop) => ts.isIterationStatement(loop, false) && loop.pos < node.pos && node.end <= loop.end);
  return statements.find(
    (node) => changes(node) && (repeats(node) || statements.some((other) => other.pos > node.pos && !isSafe(other))),
  );
}

/** Whether some code does nothing with a variable but add to it. */
export function isOnlyFilledIn(context: Context, declaration: ts.Declaration, code: ts.Node): boolean {
  const isFill = ({ parent }: ts.Node): boolean =>
    context.ts.isPropertyAccessExpression(parent) && /^(push|add)$/.test(parent.name.text);
  return referencesTo(context, declaration).every((use) => use.pos < code.pos || use.end > code.end || isFill(use));
}
