import type ts from 'typescript';
import { byObject } from '../../runtime/remember.js';
import { UNDEFINED } from '../../runtime/shape.js';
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
  const { type, row, project, reads } = rowValue(cx, cx.thisType, state.self);
  return { form: 'row', type, row, project, reads, isThis: true };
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

function self(cx: Lowering, state: State, node: ts.Expression): RowValue {
  const { ts } = cx;
  let owner: ts.Node | undefined = node.parent;
  while (owner && owner !== cx.body && !(ts.isFunctionLike(owner) && !ts.isArrowFunction(owner))) owner = owner.parent;
  if (owner !== cx.body || ts.isArrowFunction(owner))
    refuse('unsupported-syntax', node, `uses a ${quote(node)} that is not the row`, 'Use an arrow function');
  const base = node.kind === ts.SyntaxKind.SuperKeyword ? baseOf(cx, cx.member.owner) : undefined;
  return base ? { ...thisValue(cx, state), type: base, viaSuper: true } : thisValue(cx, state);
}

function conditional(cx: Lowering, state: State, node: ts.ConditionalExpression): Value {
  const test = toTest(cx.expression(state, node.condition), node.condition);
  return choose(
    test,
    cx.expression(assuming(state, test, true), node.whenTrue),
    cx.expression(assuming(state, test, false), node.whenFalse),
    node,
  );
}

function template(cx: Lowering, state: State, { head, templateSpans }: ts.TemplateExpression): Node {
  const text = (part: ts.TemplateLiteralLikeNode): Node => constantValue(cx, part.text, part) as Node;
  const spans = templateSpans.flatMap((span) => [
    toText(cx.expression(state, span.expression), span.expression),
    text(span.literal),
  ]);
  return concat(text(head), ...spans);
}

function unaryExpression(cx: Lowering, state: State, node: ts.PrefixUnaryExpression): Node {
  const operator = cx.ts.tokenToString(node.operator) as string;
  if (operator.length > 1)
    refuse('side-effect', node, `assigns inside an expression, in ${quote(node)}`, 'Make the assignment a statement');
  return unary(operator, { value: cx.expression(state, node.operand), at: node.operand });
}

const constant = (cx: Lowering, _state: State, node: ts.Expression): Value =>
  constantValue(cx, evaluate(cx, node)?.value, node);

const noSql = (node: ts.Node): never => refuse('unsupported-syntax', node, `uses ${quote(node)}, which has no SQL`);

type Rule = (cx: Lowering, state: State, node: never) => Value;

/** By the name of a kind of node, since the numbers differ between versions of TypeScript. */
const RULES: Partial<Record<keyof typeof ts.SyntaxKind, Rule>> = {
  Identifier: identifier,
  ThisKeyword: self,
  SuperKeyword: self,
  PropertyAccessExpression: lowerChain,
  ElementAccessExpression: lowerChain,
  CallExpression: lowerChain,
  NewExpression: lowerNew,
  BinaryExpression: binaryExpression,
  PrefixUnaryExpression: unaryExpression,
  PostfixUnaryExpression: unaryExpression,
  ConditionalExpression: conditional,
  TemplateExpression: template,
  ArrayLiteralExpression: arrayLiteral,
  ObjectLiteralExpression: objectLiteral,
  NumericLiteral: constant,
  BigIntLiteral: constant,
  StringLiteral: constant,
  NoSubstitutionTemplateLiteral: constant,
  TrueKeyword: constant,
  FalseKeyword: constant,
  NullKeyword: constant,
  RegularExpressionLiteral: (_cx, _state, node) => ({ form: 'regex', node, shared: false }),
  ArrowFunction: (_cx, _state, node) => ({ form: 'function', node }),
  FunctionExpression: (_cx, _state, node) => ({ form: 'function', node }),
  TypeOfExpression: (cx, state, node: ts.TypeOfExpression) =>
    typeOf(cx.expression(state, node.expression), node.expression),
  VoidExpression: (cx, _state, node: ts.VoidExpression) =>
    cx.ts.isLiteralExpression(node.expression) ? literal(undefined) : noSql(node),
  DeleteExpression: (_cx, _state, node) => refuse('side-effect', node, `deletes a property in ${quote(node)}`),
};

const rulesOf = byObject(
  (kinds: typeof ts.SyntaxKind) =>
    new Map(Object.entries(RULES).map(([name, rule]) => [Reflect.get(kinds, name), rule])),
);

export function expression(cx: Lowering, state: State, node: ts.Expression): Value {
  const inner = unwrapped(cx.ts, node);
  const rule = rulesOf(cx.ts.SyntaxKind).get(inner.kind) ?? noSql(inner);
  return narrowed(state, rule(cx, state, inner as never));
}
