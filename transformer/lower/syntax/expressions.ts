import type ts from 'typescript';
import { byObject } from '../../../runtime/remember.js';
import { refuse } from '../../diagnostics/finding.js';
import { constantOf, literal } from '../../ir/make.js';
import type { Node } from '../../ir/nodes.js';
import { concat } from '../../ir/strings.js';
import { evaluate } from '../../model/constants.js';
import { unwrapped } from '../../model/context.js';
import { declaredAt } from '../../model/declared.js';
import { libraryNamedBy, libraryOf } from '../../model/library.js';
import { nameAt } from '../../model/names.js';
import { baseOf } from '../../model/row-type.js';
import { lowerNew } from '../calls/calls.js';
import { lowerChain } from './chains.js';
import { primitiveOf } from '../calls/classes.js';
import { choose, isNone, toTest, toText } from '../coerce.js';
import { GLOBALS } from '../functions/index.js';
import { noteUse } from '../outer/guards.js';
import { asBound } from '../outer/collections.js';
import { constantValue } from '../outer/inputs.js';
import { hasKey, isInstance, operate, printable, typeOf } from './type-tests.js';
import { libraryDeclaration } from '../calls/libraries.js';
import { arrayLiteral, objectLiteral } from './literals.js';
import { logical } from './logical.js';
import { assuming, type Lowering, narrowed, noting, quote, skipsDeadCode } from '../lowering.js';
import { unary } from './operators.js';
import { boundValue, outerValue } from '../outer/outer-values.js';
import { rowValue } from '../rows/rows.js';
import { is, type RowValue, type State, THIS, type Value } from '../values.js';

function thisValue(cx: Lowering, state: State): RowValue {
  return { ...rowValue(cx, cx.thisType, state.self), isThis: true };
}

/** After `const self = this` in a setter, `self` must see the assignments made since, so it gets the current row. */
const current = (cx: Lowering, state: State, value: Value): Value =>
  is(value, 'row') && value.isThis ? thisValue(cx, state) : value;

function identifier(cx: Lowering, state: State, node: ts.Identifier): Value {
  const name = nameAt(cx, node);
  if (!name) refuse('any-type', node, `uses ${quote(node)}, which is not declared`, 'Declare or import it');
  const variable = state.variables.get(name.key);
  if (variable) return current(cx, state, variable);
  if (name.builtIn) {
    const constants: Record<string, unknown> = { undefined, NaN, Infinity };
    return Object.hasOwn(constants, node.text)
      ? constantValue(cx, constants[node.text], node)
      : { form: 'global', name: node.text };
  }
  if (name.declaration && libraryOf(name.declaration))
    return libraryDeclaration(cx, state, name.declaration, state.frame.library);
  const library = libraryNamedBy(cx, node);
  if (library) return { form: 'library', ...library, root: node, path: [] };
  if (GLOBALS.has(node.text))
    refuse('shadowed-global', node, `uses a ${node.text} that is not JavaScript's own, so what it does is not known`);
  const inside =
    name.declaration &&
    cx.ts.findAncestor(name.declaration, (ancestor) => ancestor === cx.body || ancestor === state.frame.node);
  if ((inside && inside !== name.declaration) || node.text === 'arguments')
    refuse(
      'unsupported-syntax',
      node,
      `uses ${quote(node)}, which has no value at this point`,
      'Declare it with const before its use',
    );
  return outerValue(cx, state, node);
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
  if (operator === 'in') return hasKey(cx, state, asBound(cx, right.value), left.value, node);
  if (operator === 'instanceof') return isInstance(cx, state, left.value, right.value, node);
  return operate(cx, state, operator, left, right, node);
}

function self(cx: Lowering, state: State, node: ts.Expression): Value {
  const { ts } = cx;
  const given = state.variables.get(THIS);
  if (!given && cx.subject.role === 'inline' && node.kind === ts.SyntaxKind.ThisKeyword)
    return boundValue(cx, declaredAt(cx, node), 'this', () => ({ kind: 'source', node }));
  const value = given ? current(cx, state, given) : thisValue(cx, state);
  if (given ? isNone(given) : ts.isArrowFunction(cx.body))
    refuse('unsupported-syntax', node, `uses a ${quote(node)} that is not the row`, 'Use an arrow function');
  if (node.kind !== ts.SyntaxKind.SuperKeyword) return value;
  if (!is(value, 'row') || !value.isThis || ts.findAncestor(node, ts.isClassLike) !== cx.place)
    refuse('unsupported-syntax', node, 'uses super outside the class of the hybrid', 'Add @hybrid to that member');
  const base = baseOf(cx, cx.place as ts.ClassLikeDeclaration);
  return base ? { ...value, type: base, viaSuper: true } : value;
}

function conditional(cx: Lowering, state: State, node: ts.ConditionalExpression): Value {
  const test = toTest(cx.expression(state, node.condition), node.condition);
  const known = constantOf(test);
  if (known !== undefined && skipsDeadCode(cx, state))
    return cx.expression(state, known ? node.whenTrue : node.whenFalse);
  return choose(
    test,
    cx.expression(assuming(state, test, true), node.whenTrue),
    cx.expression(assuming(state, test, false), node.whenFalse),
    node,
  );
}

function template(cx: Lowering, state: State, { head, templateSpans }: ts.TemplateExpression): Node {
  const text = (part: ts.TemplateLiteralLikeNode): Node => constantValue(cx, part.text, part) as Node;
  const values = templateSpans.map((span) => printable(cx, cx.expression(state, span.expression)));
  const spans = templateSpans.flatMap((span, i) => [toText(values[i], span.expression), text(span.literal)]);
  return concat(text(head), ...spans);
}

function unaryExpression(cx: Lowering, state: State, node: ts.PrefixUnaryExpression): Node {
  const operator = cx.ts.tokenToString(node.operator) as string;
  if (operator.length > 1)
    refuse('side-effect', node, `assigns inside an expression, in ${quote(node)}`, 'Make the assignment a statement');
  const value = cx.expression(state, node.operand);
  return unary(operator, { value: operator === '!' ? value : primitiveOf(cx, state, value, node), at: node.operand });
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
  ArrowFunction: (_cx, closure, node) => ({ form: 'function', node, closure }),
  FunctionExpression: (_cx, closure, node) => ({ form: 'function', node, closure }),
  TypeOfExpression: (cx, state, node: ts.TypeOfExpression) =>
    typeOf(state, cx.expression(state, node.expression), node.expression),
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
  const lower = (): Value => (rulesOf(cx.ts.SyntaxKind).get(inner.kind) ?? noSql(inner))(cx, state, inner as never);
  const value = noting(cx, state, lower, (refused) => refused);
  return narrowed(state, noteUse(cx, state, value));
}
