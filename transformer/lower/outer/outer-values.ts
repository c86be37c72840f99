import type ts from 'typescript';
import { byObject } from '../../../runtime/remember.js';
import { mayBe, NULL, UNDEFINED } from '../../../runtime/shape.js';
import { refuse } from '../../diagnostics/finding.js';
import { BOOLEAN, literal, make } from '../../ir/make.js';
import type { Input, Node } from '../../ir/nodes.js';
import { once } from '../../ir/once.js';
import { evaluate, type Evaluated, initializerOf } from '../../model/constants.js';
import { unwrapped } from '../../model/context.js';
import { type Declared, declaredAt, isScalarType, propertyOf } from '../../model/declared.js';
import {
  codeHeldBy,
  hasBody,
  hasWrittenSql,
  isConstant,
  isReassigned,
  propertyIn,
  typeOfExpression,
  volatilityIn,
} from '../../model/functions.js';
import { capturedTypeAt, nameAt, outerTypeAt } from '../../model/names.js';
import { applied, keyOfOuter, type Outer, type OuterValue, partsOf, reach } from '../../model/outer.js';
import { isNeverChanged } from '../../model/ownership.js';
import { declarationAt, propertyNamed } from '../../model/types.js';
import { invoke } from '../calls/invoke.js';
import { Caution } from '../caution.js';
import { cautious, type Lowering, quote } from '../lowering.js';
import { type Bound, is, type State, type Value } from '../values.js';
import { hasFailed, usesNewRule } from './guards.js';
import { constantValue, inputNode } from './inputs.js';

/**
 * Values from outside the class, such as `config.limit`. A constant that can never change is written into the SQL. Any
 * other is read each time the expression is built.
 */

export function outerInput(cx: Lowering, value: OuterValue): Input {
  const key = keyOfOuter(value.outer);
  const known = cx.shared.outer.findIndex((other) => keyOfOuter(other.outer) === key);
  const parts = partsOf(value.outer);
  const args = parts.flatMap((part) => (part.kind === 'argument' ? part.index : []));
  const runsCode = parts.some((part) => (part.kind === 'call' || part.kind === 'new') && part.of.kind !== 'function');
  const items = parts.flatMap((part) => (part.kind === 'item' ? part.name : []));
  return {
    from: 'outer',
    items: items.length > 0 ? [...new Set(items)] : undefined,
    index: known < 0 ? cx.shared.outer.push(value) - 1 : known,
    name: value.name,
    runs: runsCode || args.length > 0 ? [...new Set(args)] : undefined,
  };
}

function rootOf({ ts }: Lowering, path: ts.Expression): ts.Expression {
  let node = unwrapped(ts, path);
  while (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node))
    node = unwrapped(ts, node.expression);
  return node;
}

/** How the model's file gets a name, or a path from one. */
export function outerAt(cx: Lowering, path: ts.Expression): Outer {
  const { ts } = cx;
  const root = rootOf(cx, path) as ts.Identifier;
  const start =
    reach(cx, root, cx.place) ??
    refuse(
      'not-a-column',
      root,
      `reads ${quote(root)}, which the model's file cannot reach to bind its value`,
      `Export ${quote(root)}`,
    );
  if (start.kind === 'source') return { kind: 'source', node: path };
  const from = (given: ts.Expression): Outer => {
    const node = unwrapped(ts, given) as ts.AccessExpression | ts.Identifier;
    if (ts.isIdentifier(node)) return start;
    const key = ts.isPropertyAccessExpression(node)
      ? node.name.text
      : (node.argumentExpression as ts.LiteralExpression).text;
    return { kind: 'property', of: from(node.expression), key, optional: !!node.questionDotToken };
  };
  return from(path);
}

/** A boolean that JavaScript works out from a bound object. `test` is the text of a function. */
export function askOuter(cx: Lowering, bound: Pick<Bound, 'outer' | 'name'>, test: string): Node {
  const input = outerInput(cx, { outer: applied(test, bound.outer()), name: bound.name, sample: false });
  return make({ kind: 'input', input }, BOOLEAN);
}

/** The value that `outer` reads at run time, in the form that its declared type calls for. */
export function boundValue(
  cx: Lowering,
  declared: Declared,
  name: string,
  outer: () => Outer,
  more: Partial<Bound> = {},
): Value {
  const input = (): Input => outerInput(cx, { outer: outer(), name, declared, node: more.expression });
  if (isScalarType(declared)) return inputNode(cx, declared, input());
  if (declared.kind === 'none') return literal(mayBe(declared.shape, NULL) ? null : undefined);
  const ask = (test: string): (() => Node) => once(() => askOuter(cx, { outer, name }, test));
  const mayBeAbsent = declared.shape || declared.kind === 'any';
  const nullness = mayBeAbsent
    ? { absent: ask('(v) => v == null'), isUndefined: ask('(v) => v === undefined') }
    : undefined;
  return { form: 'bound', declared, input, outer, name, nullness, ...more };
}

/** Whether a constant is an object with more than `count` entries, all of one primitive type. */
function isLookupTable(value: unknown, count: number): boolean {
  const values = typeof value === 'object' && value !== null && !Array.isArray(value) ? Object.values(value) : [];
  return values.length > count && values.every((item) => typeof item === typeof values[0] && typeof item !== 'object');
}

/** A constant that its file keeps to itself, so that there is nothing to check at run time, and nothing else can change it. */
function privateConstant(
  cx: Lowering,
  state: State,
  expression: ts.Expression,
  known: Evaluated | undefined,
): Value | undefined {
  const { ts } = cx;
  const root = rootOf(cx, expression) as ts.Identifier;
  if (reach(cx, root, cx.place)) return undefined;
  const declaration = nameAt(cx, root)?.declaration;
  if (!declaration || !isConstant(cx, declaration)) return undefined;
  const whole = evaluate(cx, root);
  if (!(whole && typeof whole.value !== 'object') && !isNeverChanged(cx, declaration)) return undefined;
  // Its initializer may use constants that can change, such as another file's, so lower the initializer and not its
  // value.
  const held = codeHeldBy(cx, declaration);
  const isLiteral =
    held &&
    (ts.isNewExpression(held)
      ? held.expression.getText() === 'Set' && held.arguments?.every((arg) => evaluate(cx, arg))
      : whole);
  if (known && typeof known.value !== 'object') return constantValue(cx, known.value, expression);
  return isLiteral && root === expression ? cx.expression(state, held as ts.Expression) : undefined;
}

/** What is taken as known of a constant table that is too long for a `case`: nothing, so it is bound as one parameter. */
export const longLookupTable: (table: Evaluated) => Evaluated | undefined = () => undefined;

function readOuter(
  cx: Lowering,
  state: State,
  expression: ts.Expression,
  mayBeMissing: boolean,
  given: ts.Node | undefined,
): Value {
  const { ts } = cx;
  const name = expression.getText();
  const outer = once(() => outerAt(cx, expression));
  const captured = cx.subject.role === 'inline' ? capturedTypeAt(cx, expression, cx.place) : undefined;
  if (captured && isScalarType(captured)) return boundValue(cx, captured, name, outer, { expression });
  const found = evaluate(cx, expression);
  const known =
    found && isLookupTable(found.value, cx.database.longestLookup) ? cx.rules.pick(longLookupTable)(found) : found;
  if (known?.certain) return constantValue(cx, known.value, expression);
  const own = state.frame.trail.length > 0 ? privateConstant(cx, state, expression, found) : undefined;
  if (own) return own;
  const declared = captured ?? outerTypeAt(cx, expression);
  if (known && !cautious(cx, Caution.members)) {
    // A literal can be grouped by and indexed, which a parameter cannot. The builder checks that it still holds.
    const input = outerInput(cx, { outer: outer(), name, declared, node: expression });
    cx.found.assumed.set(input.index, { input, value: known.value, fixed: !!known.external });
    return constantValue(cx, known.value, expression);
  }
  const initializer = declared.kind === 'regex' ? initializerOf(cx, expression) : undefined;
  const pattern = initializer && unwrapped(ts, initializer);
  if (pattern && ts.isRegularExpressionLiteral(pattern)) return { form: 'regex', node: pattern, shared: true };

  const declaration = declarationAt(cx, expression);
  const isProperty = declaration && (ts.isClassElement(declaration) || ts.isObjectLiteralElement(declaration));
  const held = isProperty ? given : codeHeldBy(cx, declaration);
  const hasSql = declared.kind === 'function' && hasWrittenSql(cx, expression);
  return boundValue(cx, mayBeMissing ? { ...declared, shape: declared.shape | UNDEFINED } : declared, name, outer, {
    expression,
    held,
    hasSql,
  });
}

/** A name from outside the class, or a path of properties from one. `held` is what the source shows a property to hold. */
export function outerValue(
  cx: Lowering,
  state: State,
  expression: ts.Expression,
  mayBeMissing = false,
  held?: ts.Node,
): Value {
  const root = nameAt(cx, rootOf(cx, expression) as ts.Identifier)?.declaration;
  const key = `${expression.getSourceFile().fileName} ${root?.pos} ${expression.getText()}`;
  if (!cx.found.outerValues.has(key))
    cx.found.outerValues.set(key, readOuter(cx, state, expression, mayBeMissing, held));
  const value = cx.found.outerValues.get(key) as Value;
  const isCode = is(value, 'regex') || (is(value, 'bound') && value.declared.kind === 'function');
  if (state.frame.trail.length > 0 && !isCode && !evaluate(cx, expression)?.certain) cx.found.settingsRead++;
  return value;
}

/** Whether an access extends the path that named a bound object, as `config.limits.max` extends `config.limits`. */
function continues(cx: Lowering, { expression }: Bound, at: ts.Node): at is ts.AccessExpression {
  const { ts } = cx;
  const isConstantKey =
    ts.isPropertyAccessExpression(at) ||
    (ts.isElementAccessExpression(at) && ts.isLiteralExpression(at.argumentExpression));
  if (!expression || !isConstantKey || unwrapped(ts, at.expression).getText() !== expression.getText()) return false;
  const [a, b] = [at, expression].map((path) => rootOf(cx, path));
  return ts.isIdentifier(a) && ts.isIdentifier(b) && nameAt(cx, a)?.key === nameAt(cx, b)?.key;
}

/** What the source shows a property of a bound object to be. */
export function heldIn(cx: Lowering, { held }: Bound, key: string): ts.Node | undefined {
  const declaration = held && propertyIn(cx, held, key);
  return declaration && !isReassigned(cx, declaration, cx.place) ? codeHeldBy(cx, declaration) : undefined;
}

/** What has been read from a bound object so far. */
const propertiesOf = byObject<Bound, Map<string, Value>>(() => new Map());

export function boundProperty(cx: Lowering, state: State, object: Bound, key: string, at: ts.Node): Value {
  const { declared } = object;
  const isCaptured = cx.subject.role === 'inline' && object.name === 'this' && cx.ts.isPropertyAccessExpression(at);
  if (key.startsWith('#') && isCaptured)
    return boundValue(cx, outerTypeAt(cx, at), at.getText(), () => ({ kind: 'source', node: at }));
  if (key.startsWith('#'))
    refuse('not-a-column', at, `reads ${quote(at)}, which only its own class can`, 'Make it private with the keyword');
  const getter = object.held && propertyIn(cx, object.held, key);
  const volatile = getter && cx.ts.isGetAccessor(getter) ? volatilityIn(cx, getter) : undefined;
  if (volatile && getter && hasBody(cx, getter))
    return invoke(cx, state, { form: 'function', node: getter, receiver: object }, [], { at, name: `'${key}'` });
  const held = heldIn(cx, object, key);
  const isDeclared = !!propertyNamed(declared.type, key);
  if (continues(cx, object, at)) return outerValue(cx, state, at, !isDeclared, held);
  const type =
    propertyOf(cx, declared, key, at) ?? (cx.ts.isExpression(at) ? typeOfExpression(cx, at) : declaredAt(cx, at));
  const optional = !!object.nullness;
  const outer = (): Outer => ({ kind: 'property', of: object.outer(), key, optional });
  const isGuarded = !!object.nullness && hasFailed(state, object.nullness.absent()) && usesNewRule(cx);
  const shape = type.shape | ((optional && !isGuarded) || !isDeclared ? UNDEFINED : 0);
  const whole = type.whole || (key === 'length' && declared.kind === 'array');
  // A second read gives the same value as the first, so that a test of the one narrows the other.
  const known = propertiesOf(object);
  const earlier = isDeclared ? known.get(`${shape} ${key}`) : undefined;
  if (earlier && usesNewRule(cx)) return earlier;
  const value = boundValue(cx, { ...type, shape, whole }, `${object.name}.${key}`, outer, { held });
  known.set(`${shape} ${key}`, value);
  return value;
}
