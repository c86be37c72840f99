import type ts from 'typescript';
import { UNDEFINED } from '../../runtime/format.js';
import { refuse } from '../diagnostics/finding.js';
import { cond } from '../ir/logic.js';
import { can, literal } from '../ir/make.js';
import type { Node } from '../ir/nodes.js';
import { concat } from '../ir/strings.js';
import { evaluate } from '../model/constants.js';
import { unwrapped } from '../model/context.js';
import { nameAt } from '../model/names.js';
import { baseOf } from '../model/row-type.js';
import { lowerNew } from './calls.js';
import { lowerChain } from './chains.js';
import { absent, choose, scalar, toTest, toText, undefinedTest } from './coerce.js';
import { GLOBALS } from './functions/index.js';
import { constantValue, outerValue } from './inputs.js';
import { arrayLiteral, objectLiteral } from './literals.js';
import { logical } from './logical.js';
import { assuming, narrowed, quote, type Lowering } from './lowering.js';
import { binary, unary } from './operators.js';
import { rowValue } from './rows.js';
import { is, type RowValue, type State, type Value } from './values.js';

function thisValue(cx: Lowering, state: State): RowValue {
  return { ...rowValue(cx, cx.thisType, state.self), isThis: true };
}

function identifier(cx: Lowering, state: State, node: ts.Identifier): Value {
  const name = nameAt(cx, node);
  if (!name) refuse('any-type', node, `uses ${quote(node)}, which is not declared`, 'Declare or import it');
  const variable = state.variables.get(name.key);
  if (variable) return is(variable, 'row') && variable.isThis ? thisValue(cx, state) : variable;
  if (name.builtIn) {
    const constants: Record<string, unknown> = { undefined, NaN, Infinity };
    return Object.hasOwn(constants, node.text)
      ? constantValue(cx, constants[node.text], node)
      : { form: 'global', name: node.text };
  }
  if (GLOBALS.has(node.text))
    refuse('shadowed-global', node, `uses a ${node.text} that is not JavaScript's own, so what it does is not known`);
  const inside = name.declaration && cx.ts.findAncestor(name.declaration, (ancestor) => ancestor === cx.body);
  if (inside || node.text === 'arguments')
    refuse(
      'unsupported-syntax',
      node,
      `uses ${quote(node)}, which has no value at this point`,
      'Declare it with const before its use',
    );
  return outerValue(cx, node);
}

function binaryExpression(cx: Lowering, state: State, node: ts.BinaryExpression): Value {
  const { SyntaxKind } = cx.ts;
  const { kind } = node.operatorToken;
  const operator = cx.ts.tokenToString(kind) as string;
  if (operator === '&&' || operator === '||' || operator === '??') return logical(cx, state, node, operator);
  if (kind >= SyntaxKind.FirstAssignment && kind <= SyntaxKind.LastAssignment) {
    refuse('side-effect', node, `assigns inside an expression, in ${quote(node)}`, 'Make the assignment a statement');
  }
  const [left, right] = [node.left, node.right].map((at) => ({ value: cx.expression(state, at), at }));
  return binary(cx, operator, left, right, node);
}

function typeOf(value: Value, at: ts.Node): Node {
  const node = scalar(value, at);
  const present = literal(node.type.kind === 'date' || node.type.kind === 'none' ? 'object' : node.type.kind);
  const missing = can(node, UNDEFINED)
    ? cond(undefinedTest(node, at), literal('undefined'), literal('object'))
    : literal('object');
  return cond(absent(node, at), missing, present);
}

function lower(cx: Lowering, state: State, node: ts.Expression): Value {
  const { ts } = cx;
  const { SyntaxKind } = ts;
  const side = (at: ts.Expression): { value: Value; at: ts.Node } => ({ value: cx.expression(state, at), at });
  if (ts.isIdentifier(node)) return identifier(cx, state, node);
  if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node) || ts.isCallExpression(node))
    return lowerChain(cx, state, node);
  if (ts.isBinaryExpression(node)) return binaryExpression(cx, state, node);
  if (ts.isRegularExpressionLiteral(node)) return { form: 'regex', node, shared: false };
  if (
    ts.isLiteralExpression(node) ||
    [SyntaxKind.TrueKeyword, SyntaxKind.FalseKeyword, SyntaxKind.NullKeyword].includes(node.kind)
  ) {
    return constantValue(cx, evaluate(cx, node)?.value, node);
  }
  if (node.kind === SyntaxKind.ThisKeyword || node.kind === SyntaxKind.SuperKeyword) {
    const owner = ts.findAncestor(node, (ancestor) => ts.isFunctionLike(ancestor) && !ts.isArrowFunction(ancestor));
    if (owner !== cx.body)
      refuse('unsupported-syntax', node, `uses a ${quote(node)} that is not the row`, 'Use an arrow function');
    const base = node.kind === SyntaxKind.SuperKeyword ? baseOf(cx, cx.member.owner) : undefined;
    return base ? { ...thisValue(cx, state), type: base, viaSuper: true } : thisValue(cx, state);
  }
  if (ts.isConditionalExpression(node)) {
    const test = toTest(cx.expression(state, node.condition), node.condition);
    return choose(
      test,
      cx.expression(assuming(state, test, true), node.whenTrue),
      cx.expression(assuming(state, test, false), node.whenFalse),
      node,
    );
  }
  if (ts.isTemplateExpression(node)) {
    const text = (part: ts.TemplateLiteralLikeNode): Node => constantValue(cx, part.text, part) as Node;
    return concat(
      text(node.head),
      ...node.templateSpans.flatMap((span) => [
        toText(side(span.expression).value, span.expression),
        text(span.literal),
      ]),
    );
  }
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) {
    const operator = ts.tokenToString(node.operator) as string;
    if (operator.length > 1)
      refuse('side-effect', node, `assigns inside an expression, in ${quote(node)}`, 'Make the assignment a statement');
    return unary(operator, side(node.operand));
  }
  if (ts.isTypeOfExpression(node)) return typeOf(side(node.expression).value, node.expression);
  if (ts.isVoidExpression(node) && ts.isLiteralExpression(node.expression)) return literal(undefined);
  if (ts.isArrayLiteralExpression(node)) return arrayLiteral(cx, state, node);
  if (ts.isObjectLiteralExpression(node)) return objectLiteral(cx, state, node);
  if (ts.isNewExpression(node)) return lowerNew(cx, state, node);
  if (ts.isArrowFunction(node) || ts.isFunctionExpression(node)) return { form: 'function', node };
  if (ts.isDeleteExpression(node)) refuse('side-effect', node, `deletes a property in ${quote(node)}`);
  return refuse('unsupported-syntax', node, `uses ${quote(node)}, which has no SQL`);
}

export function expression(cx: Lowering, state: State, node: ts.Expression): Value {
  return narrowed(state, lower(cx, state, unwrapped(cx.ts, node)));
}
