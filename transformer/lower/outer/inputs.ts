import type ts from 'typescript';
import type { Kind, Parameter } from '../../../runtime/format.js';
import { FAR, INTEGER, NAN, type Shape, UNDEFINED } from '../../../runtime/shape.js';
import { refuse } from '../../diagnostics/finding.js';
import { ANY_NUMBER, kindTraits } from '../../ir/kinds.js';
import { askRuntime } from '../../ir/logic.js';
import { literal, make, TRUE, typeOfShape } from '../../ir/make.js';
import type { Constant, Input, Node } from '../../ir/nodes.js';
import type { Context } from '../../model/context.js';
import { type Declared, declaredAt, itemsOf, kindOf, printType } from '../../model/declared.js';
import { Caution } from '../caution.js';
import { cautious, type Lowering, quote } from '../lowering.js';
import type { Value } from '../values.js';
import { infinityAt } from './infinity.js';

/** The values that a body gets from elsewhere: its arguments and its constants. */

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

type InputBits = (cx: Lowering, declared: Declared, isArgument: boolean) => Shape;

/** An argument may be given a nullable column, whatever its parameter's type says. */
const mayBeMissing: InputBits = (cx, { shape }, isArgument) =>
  isArgument && !shape && cautious(cx, Caution.inputs) ? UNDEFINED & cx.doubts : 0;

/** What a bound value of each kind is assumed to be, beyond its declared type, at the translation's level of caution. */
const INPUT_BITS: Readonly<Record<Kind, InputBits>> = {
  number: (cx, { whole }, isArgument) =>
    !cautious(cx, Caution.inputs) ? INTEGER : whole && !isArgument ? INTEGER | NAN : ANY_NUMBER | NAN,
  date: (cx, { shape }, isArgument) =>
    INTEGER |
    (cautious(cx, Caution.members) ? FAR : 0) |
    (cautious(cx, Caution.inputs) ? NAN | (isArgument && !shape ? UNDEFINED : 0) : 0),
  bigint: mayBeMissing,
  string: mayBeMissing,
  boolean: mayBeMissing,
  other: mayBeMissing,
};

/** The shape to assume of a bound value. */
export const inputShape = (cx: Lowering, declared: Declared, isArgument: boolean): Shape =>
  declared.shape | INPUT_BITS[kindOf(declared)](cx, declared, isArgument);

export function inputNode(cx: Lowering, declared: Declared, input: Input): Node {
  const type = typeOfShape(kindOf(declared), inputShape(cx, declared, input.from === 'argument'));
  const node: Node = make({ kind: 'input', input }, type, { when: (bits) => askRuntime(node, bits) });
  if (cx.caution < (kindTraits(type).farShape ? Caution.members : Caution.inputs) && type.shape !== declared.shape)
    cx.found.trusted.push(node);
  return node;
}

export function describeParameter(context: Context, parameter: ts.ParameterDeclaration): Parameter {
  const declared = declaredAt(context, parameter);
  const name = context.ts.isIdentifier(parameter.name) ? parameter.name.text : 'the argument';
  const items = declared.kind === 'array' || declared.kind === 'set' ? itemsOf(context, declared) : undefined;
  if (items) return [name, 'list', declared.shape, kindOf(items)];
  return [name, declared.kind === 'object' ? 'row' : kindOf(declared), declared.shape];
}

/** A string that no database can hold, or holds as something else. */
const UNSTORABLE = /\0|[\ud800-\udbff](?![\udc00-\udfff])|(?<![\ud800-\udbff])[\udc00-\udfff]/;

/** SQLite would read a longer literal as a double. */
export function requireBigintFits(cx: Lowering, value: unknown, at: ts.Node): void {
  const { bigintBits, title } = cx.database;
  if (typeof value === 'bigint' && bigintBits && BigInt.asIntN(bigintBits, value) !== value) {
    refuse(
      'unsupported-on-dialect',
      at,
      `has the bigint ${value}, which does not fit ${title}'s ${bigintBits} bits`,
      'Use a smaller one',
    );
  }
}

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
  requireBigintFits(cx, value, at);
  if (value === Infinity || value === -Infinity) return infinityAt(cx, value, at);
  return literal(value as Constant);
}
