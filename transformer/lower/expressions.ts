import type ts from 'typescript';
import { NULLISH, UNDEFINED } from '../../runtime/format.js';
import { refuse } from '../diagnostics/finding.js';
import { and, coalesce, cond, either, not, or } from '../ir/logic.js';
import { FALSE, TRUE, can, literal } from '../ir/make.js';
import type { Node } from '../ir/nodes.js';
import { concat } from '../ir/strings.js';
import { evaluate } from '../model/constants.js';
import { nameOf, unwrapped } from '../model/context.js';
import { nameAt } from '../model/names.js';
import { baseOf } from '../model/row-type.js';
import { lowerNew } from './calls.js';
import { lowerChain } from './chains.js';
import { absent, choose, sameKind, scalar, toTest, toText, undefinedTest } from './coerce.js';
import { GLOBALS } from './functions/index.js';
import { constantValue, outerValue } from './inputs.js';
import { assuming, narrowed, quote, type Lowering } from './lowering.js';
import { binary, unary } from './operators.js';
import { rowValue } from './rows.js';
import { is, isScalar, type ArrayValue, type RowValue, type State, type Value } from './values.js';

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

function logical(cx: Lowering, state: State, node: ts.BinaryExpression, operator: string): Value {
  const left = cx.expression(state, node.left);
  const keepsLeft =
    operator === '??'
      ? not(absent(left, node.left))
      : operator === '||'
        ? toTest(left, node.left)
        : not(toTest(left, node.left));
  const right = cx.expression(assuming(state, keepsLeft, false), node.right);
  if (
    isScalar(left) &&
    isScalar(right) &&
    sameKind(left, right) &&
    left.type.kind !== 'other' &&
    right.type.kind !== 'other'
  ) {
    if (operator === '??') return can(left, NULLISH) ? coalesce(left, right) : left;
    if (operator === '||') return either(left, right);
    if (left.type.kind === 'boolean' && !can(left, NULLISH)) return cond(left, right, FALSE);
  }
  if (operator !== '&&' && is(left, 'json') && is(right, 'array') && right.items.length === 0) {
    return { ...left, orEmpty: true, nullness: undefined, reads: new Map() };
  }
  let kept = narrowed(assuming(state, keepsLeft, true), left);
  // An object or a date is falsy only by being absent.
  if (operator === '&&' && (isScalar(left) ? left.type.kind === 'date' : !is(left, 'invalid'))) {
    kept = cond(undefinedTest(left, node.left), literal(undefined), literal(null));
  }
  const chosen = choose(keepsLeft, kept, right, node);
  if (!is(chosen, 'invalid') || !chosen.truthy || operator === '??') return chosen;
  return {
    ...chosen,
    truthy:
      operator === '||' ? or(keepsLeft, toTest(right, node.right)) : and(not(keepsLeft), toTest(right, node.right)),
  };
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

function arrayLiteral(cx: Lowering, state: State, node: ts.ArrayLiteralExpression): Value {
  const { ts } = cx;
  const spread = (element: ts.SpreadElement): Value => cx.expression(state, element.expression);
  const [only] = node.elements;
  if (node.elements.length === 1 && ts.isSpreadElement(only)) {
    const copy = spread(only);
    if (is(copy, 'rows') || is(copy, 'array')) return copy;
  }
  const items = node.elements.flatMap((element): ArrayValue['items'] => {
    if (!ts.isSpreadElement(element)) return [{ value: cx.expression(state, element), when: TRUE }];
    const array = spread(element);
    return is(array, 'array')
      ? array.items
      : refuse('unsupported-syntax', element, `spreads ${quote(element.expression)}, which is no array literal`);
  });
  return { form: 'array', items };
}

function objectLiteral(cx: Lowering, state: State, node: ts.ObjectLiteralExpression): Value {
  const { ts } = cx;
  const fields = node.properties.map((property) => {
    const { name } = property;
    const computed = name && ts.isComputedPropertyName(name) ? cx.expression(state, name.expression) : undefined;
    const key =
      computed && isScalar(computed) && computed.kind === 'literal' ? String(computed.value) : nameOf(ts, name);
    const value = ts.isPropertyAssignment(property)
      ? property.initializer
      : ts.isShorthandPropertyAssignment(property)
        ? property.name
        : undefined;
    if (key === undefined || key === '__proto__' || !value)
      refuse('unsupported-syntax', property, `has ${quote(property)} in an object`, 'Give each key by name');
    return [key, cx.expression(state, value)] as const;
  });
  return { form: 'object', fields: new Map(fields) };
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
