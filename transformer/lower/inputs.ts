import type ts from 'typescript';
import type { Parameter } from '../../runtime/format.js';
import { FAR, INTEGER, NAN, NULL, UNDEFINED, mayBe } from '../../runtime/shape.js';
import { refuse } from '../diagnostics/finding.js';
import { askRuntime } from '../ir/logic.js';
import { TRUE, literal, make, typeOfShape } from '../ir/make.js';
import type { Constant, Input, Node } from '../ir/nodes.js';
import { evaluate, initializerOf } from '../model/constants.js';
import { unwrapped, type Context } from '../model/context.js';
import { declaredAt, isScalar, itemsOf, kindOf, printType, type Declared } from '../model/declared.js';
import { outerTypeAt } from '../model/names.js';
import { rowTypeOf } from '../model/row-type.js';
import { ANY_NUMBER } from './coerce.js';
import { Caution, cautious, quote, type Lowering } from './lowering.js';
import { rowValue } from './rows.js';
import type { Value } from './values.js';

/** The values that a body gets from elsewhere: its arguments, and names from outside the class. */

export function refuseType(cx: Lowering, declared: Declared, at: ts.Node, what = quote(at)): never {
  if (declared.kind === 'any')
    refuse('any-type', at, `uses ${what}, whose type is ${printType(cx, declared)}, so its SQL cannot be known`);
  return refuse(
    'mixed-types',
    at,
    `uses ${what}, whose type ${printType(cx, declared)} is no one SQL type`,
    'Give it one type',
  );
}

/** The shape to assume of a bound value. */
export function inputShape(cx: Lowering, declared: Declared, isArgument: boolean): number {
  if (declared.kind === 'number') {
    return (
      declared.shape |
      (!cautious(cx, Caution.inputs) ? INTEGER : declared.whole && !isArgument ? INTEGER | NAN : ANY_NUMBER | NAN)
    );
  }
  if (declared.kind === 'date')
    return (
      declared.shape |
      INTEGER |
      (cautious(cx, Caution.members) ? FAR : 0) |
      (cautious(cx, Caution.inputs) ? NAN | (isArgument && !declared.shape ? UNDEFINED : 0) : 0)
    );
  // A nullable column may be passed.
  return declared.shape | (isArgument && !declared.shape && cautious(cx, Caution.inputs) ? UNDEFINED & cx.doubts : 0);
}

function inputNode(cx: Lowering, declared: Declared, input: Input): Node {
  const type = typeOfShape(kindOf(declared), inputShape(cx, declared, input.from === 'argument'));
  const node: Node = make({ kind: 'input', input }, type, { when: (bits) => askRuntime(node, bits) });
  if (cx.caution < (type.kind === 'date' ? Caution.members : Caution.inputs) && type.shape !== declared.shape)
    cx.trusted.push(node);
  return node;
}

export function describeParameter(context: Context, parameter: ts.ParameterDeclaration): Parameter {
  const declared = declaredAt(context, parameter);
  const name = context.ts.isIdentifier(parameter.name) ? parameter.name.text : 'the argument';
  const items = declared.kind === 'array' || declared.kind === 'set' ? itemsOf(context, declared) : undefined;
  if (items) return [name, 'list', declared.shape, kindOf(items)];
  return [name, declared.kind === 'object' ? 'row' : kindOf(declared), declared.shape];
}

export function argumentValue(cx: Lowering, parameter: ts.ParameterDeclaration, index: number): Value {
  const declared = declaredAt(cx, parameter);
  const input: Input = { from: 'argument', index, name: describeParameter(cx, parameter)[0] };
  if (parameter.dotDotDotToken) refuse('unsupported-syntax', parameter, 'has a rest parameter', 'Take an array');
  if (isScalar(declared)) return inputNode(cx, declared, input);
  if (declared.kind === 'array' || declared.kind === 'set') return { form: 'bound', declared, input: () => input };
  if (declared.kind !== 'object') refuseType(cx, declared, parameter.name);
  if (declared.shape) {
    refuse(
      'unsupported-argument',
      parameter,
      `takes an object that may be missing, ${quote(parameter.name)}`,
      'Make the parameter required',
    );
  }
  cx.rowsRead.add('others');
  return rowValue(cx, rowTypeOf(cx, declared.type), { kind: 'input', input });
}

/** A string that no database can hold, or holds as something else. */
const UNSTORABLE = /\0|[\ud800-\udbff](?![\udc00-\udfff])|(?<![\ud800-\udbff])[\udc00-\udfff]/;

export function constantValue(cx: Lowering, value: unknown, at: ts.Node): Value {
  if (Array.isArray(value))
    return { form: 'array', items: value.map((item) => ({ value: constantValue(cx, item, at), when: TRUE })) };
  if (typeof value === 'object' && value !== null) {
    return {
      form: 'object',
      fields: new Map(Object.entries(value).map(([key, item]) => [key, constantValue(cx, item, at)])),
    };
  }
  if (typeof value === 'string' && UNSTORABLE.test(value)) {
    refuse(
      'unsupported-argument',
      at,
      'has a string with a NUL or half a surrogate pair, which a database cannot hold',
      'Leave it out',
    );
  }
  const { bigintBits, title } = cx.database;
  if (typeof value === 'bigint' && bigintBits && BigInt.asIntN(bigintBits, value) !== value) {
    refuse(
      'unsupported-on-dialect',
      at,
      `has the bigint ${value}, which does not fit ${title}'s ${bigintBits} bits`,
      'Use a smaller one',
    );
  }
  if (value === Infinity || value === -Infinity) {
    cx.warnings.push({
      name: 'infinity-is-null',
      node: at,
      cause: 'uses Infinity, which is NULL in SQL, where every comparison with it is false',
    });
  }
  return literal(value as Constant);
}

/** Whether a constant is an object with more than `count` entries, all of one primitive type. */
function isLookupTable(value: unknown, count: number): boolean {
  const values = typeof value === 'object' && value !== null && !Array.isArray(value) ? Object.values(value) : [];
  return values.length > count && values.every((item) => typeof item === typeof values[0] && typeof item !== 'object');
}

function readOuter(cx: Lowering, expression: ts.Expression, mayBeMissing: boolean): Value {
  const input = (): Input => ({ from: 'outer', index: cx.outerIndex(expression), name: expression.getText() });
  const found = evaluate(cx, expression);
  const isLong = isLookupTable(found?.value, cx.database.longestLookup) && cx.purpose.allowsNewForm();
  const known = isLong ? undefined : found;
  if (known?.certain) return constantValue(cx, known.value, expression);
  if (known && !cautious(cx, Caution.members)) {
    // A literal can be grouped by and indexed, which a parameter cannot. The builder checks that it still holds.
    cx.assumed.set(input().index, { input: input(), value: known.value, fixed: !!known.external });
    return constantValue(cx, known.value, expression);
  }
  const declared = outerTypeAt(cx, expression);
  if (isScalar(declared))
    return inputNode(cx, mayBeMissing ? { ...declared, shape: declared.shape | UNDEFINED } : declared, input());
  if (declared.kind === 'none') return literal(mayBe(declared.shape, NULL) ? null : undefined);
  if (declared.kind === 'any' || declared.kind === 'mixed') refuseType(cx, declared, expression);
  const initializer = declared.kind === 'regex' ? initializerOf(cx, expression) : undefined;
  const pattern = initializer && unwrapped(cx.ts, initializer);
  if (pattern && cx.ts.isRegularExpressionLiteral(pattern)) {
    // Another file's pattern can change without this file being compiled again.
    if (pattern.getSourceFile() === expression.getSourceFile()) return { form: 'regex', node: pattern, shared: true };
    refuse(
      'unsupported-regex',
      expression,
      `uses ${quote(expression)}, a regular expression from another file`,
      'Declare it in this file',
    );
  }
  return { form: 'bound', declared, input, expression };
}

/** A name from outside the class, or a path of properties from one. */
export function outerValue(cx: Lowering, expression: ts.Expression, mayBeMissing = false): Value {
  const text = expression.getText();
  if (!cx.outerValues.has(text)) cx.outerValues.set(text, readOuter(cx, expression, mayBeMissing));
  return cx.outerValues.get(text) as Value;
}
