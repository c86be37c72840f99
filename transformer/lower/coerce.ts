import type ts from 'typescript';
import { DOUBLE, FRACTION, INTEGER, NAN, NULL, NULLISH, UNDEFINED, only } from '../../runtime/shape.js';
import { Refusal, refuse } from '../diagnostics/finding.js';
import { and, coalesce, compare, cond, dereferenced, isAny, isNullish, not, truthy } from '../ir/logic.js';
import {
  FALSE,
  FLOAT,
  STRING,
  TRUE,
  call,
  can,
  isNullLiteral,
  isUnchanged,
  literal,
  make,
  retype,
} from '../ir/make.js';
import type { Node } from '../ir/nodes.js';
import { isBigint, isWhole, toInteger } from '../ir/numbers.js';
import { quote } from './lowering.js';
import { is, isScalar, type Nullness, type Value } from './values.js';

/** JavaScript's conversions between types. `at` is the expression that the value came from. */

const NOUNS = {
  row: 'an object',
  rows: 'a relation',
  array: 'an array',
  object: 'an object',
  bound: 'an object',
  json: 'a JSON object or array',
  split: 'an array',
  regex: 'a regular expression',
  function: 'a function',
  global: 'a built-in object',
};

export const nounFor = (value: Value): string =>
  isScalar(value)
    ? `a ${value.type.kind === 'date' ? 'Date' : value.type.kind}`
    : is(value, 'invalid')
      ? 'a value'
      : NOUNS[value.form];

export function valid(value: Value): Value {
  if (is(value, 'invalid')) throw value.refusal;
  return value;
}

/** One SQL value of any kind, even one that can only be returned or tested for null. */
export function anyScalar(value: Value, at: ts.Node): Node {
  if (isScalar(value)) return value;
  if (is(value, 'json') && value.path.length === 0 && !value.orEmpty) return value.column;
  return refuse(
    'unsupported-syntax',
    at,
    `uses ${quote(at)}, which is ${nounFor(valid(value))}, as one value`,
    'Read a property of it',
  );
}

export function scalar(value: Value, at: ts.Node): Node {
  const node = anyScalar(value, at);
  if (node.type.kind === 'other') {
    if (is(value, 'json'))
      refuse(
        'unsupported-syntax',
        at,
        `uses ${quote(at)}, which is ${nounFor(value)}, as one value`,
        'Read a property of it',
      );
    refuse(
      'unsupported-column',
      at,
      `computes with ${quote(at)}, whose SQL type does not behave like its JavaScript value`,
      'Only return it or test it for null',
    );
  }
  return node;
}

export function nullnessOf(value: Value): Nullness | undefined {
  if (isScalar(value))
    return can(value, NULLISH)
      ? { absent: () => isNullish(value), isUndefined: () => isAny(value, UNDEFINED) }
      : undefined;
  return 'nullness' in valid(value) ? (value as { nullness?: Nullness }).nullness : undefined;
}

/** `value == null` */
export function absent(value: Value, at: ts.Node): Node {
  if (is(value, 'bound') && value.declared.shape) {
    refuse(
      'unsupported-argument',
      at,
      `tests whether ${quote(at)} is there, which is an object that SQL never sees`,
      'Give it a type without null and undefined',
    );
  }
  return nullnessOf(value)?.absent() ?? FALSE;
}

function ambiguous(at: ts.Node): never {
  return refuse('ambiguous-null', at, `must tell null from undefined in ${quote(at)}, and in SQL both are NULL`);
}

/** `value === undefined` */
export function undefinedTest(value: Value, at: ts.Node): Node {
  const nullness = nullnessOf(value);
  if (!nullness) return absent(value, at);
  return nullness.isUndefined() ?? ambiguous(at);
}

/** `value === null` */
export function nullTest(value: Value, at: ts.Node): Node {
  if (isScalar(value)) return isAny(value, NULL) ?? ambiguous(at);
  const [missing, nullish] = [undefinedTest(value, at), absent(value, at)];
  return missing === nullish ? FALSE : and(nullish, not(missing));
}

export function toTest(value: Value, at: ts.Node): Node {
  if (is(value, 'invalid') && value.truthy) return value.truthy;
  if (!isScalar(value)) return not(absent(value, at));
  return truthy(value.kind === 'read' && value.type.kind === 'other' ? scalar(value, at) : value);
}

/** What replaces a nullish value: one thing for null, another for undefined. */
function orElse(node: Node, present: Node, ifNull: Node, ifUndefined: Node, at: ts.Node): Node {
  if (!can(node, NULLISH)) return present;
  const substitute = !can(node, NULL)
    ? ifUndefined
    : !can(node, UNDEFINED)
      ? ifNull
      : cond(undefinedTest(node, at), ifUndefined, ifNull);
  if (node.kind === 'literal' || node.type.kind === 'none') return substitute;
  // If the conversion is NULL only when its input is, a NULL needs no separate case.
  const follows = present.id === node.id || present.kind === 'call';
  return follows && (!can(present, NAN) || (isNullLiteral(substitute) && present.id === node.id))
    ? coalesce(retype(present, { shape: present.type.shape | NAN }), substitute)
    : cond(isNullish(node), substitute, present);
}

function parsed(string: Node): Node {
  if (string.kind === 'literal') return literal(Number(string.value));
  if (string.kind === 'read' && string.stored === 'decimal-text') return call('decimalNumber', [string], FLOAT);
  const trimmed = call('trim', [string], STRING);
  return cond(
    compare('=', trimmed, literal('')),
    literal(0),
    call('parseNumber', [trimmed], { ...FLOAT, shape: FLOAT.shape | NAN }),
  );
}

/** `Number(value)` */
export function toNumber(value: Value, at: ts.Node): Node {
  const node = scalar(value, at);
  const present = dereferenced(node);
  const conversions = {
    number: () => present,
    none: () => present,
    other: () => present,
    date: () => retype(present, { kind: 'number' }),
    boolean: () => cond(present, literal(1), literal(0)),
    string: () => parsed(present),
    bigint: () =>
      present.kind === 'literal'
        ? literal(Number(present.value))
        : call('toDouble', [present], { kind: 'number', shape: DOUBLE }),
  };
  const number = conversions[node.type.kind]();
  return orElse(node, number, literal(0), literal(NaN), at);
}

/** An operand of arithmetic: a bigint stays one. */
export function toNumeric(value: Value, at: ts.Node): Node {
  const node = scalar(value, at);
  return isBigint(node) ? dereferenced(node) : toNumber(node, at);
}

/** `String(value)` */
export function toText(value: Value, at: ts.Node): Node {
  const node = scalar(value, at);
  const { kind } = node.type;
  if (kind === 'date')
    refuse(
      'local-time',
      at,
      `turns the date ${quote(at)} into text, which depends on the process's time zone`,
      'Use toISOString()',
    );
  if (node.kind === 'literal')
    return can(node, NAN) ? retype(literal(NaN), { kind: 'string', shape: NAN }) : literal(String(node.value));
  const isUnknown = node.kind === 'input' || (node.kind === 'read' && node.open);
  if (isUnknown && kind === 'number' && isUnchanged(node))
    return make({ kind: 'printed', operand: node }, { ...STRING, shape: only(node.type.shape, NAN) });
  if (kind === 'number' && !isWhole(node)) {
    refuse(
      'inexact-text',
      at,
      `turns ${quote(at)} into text, but it can have a fraction, which databases print in their own ways`,
    );
  }
  const present = dereferenced(node);
  const text =
    kind === 'boolean'
      ? cond(present, literal('true'), literal('false'))
      : kind === 'number' || kind === 'bigint'
        ? call('integerText', [kind === 'number' ? toInteger(present) : present], STRING)
        : present;
  return orElse(node, text, literal('null'), literal('undefined'), at);
}

/** `test ? then : otherwise`, for values of any form. */
export function choose(test: Node, then: Value, otherwise: Value, at: ts.Node): Value {
  if (then === otherwise || test === TRUE) return then;
  if (test === FALSE) return otherwise;
  const [a, b] = [then, otherwise].map((value) => (isScalar(value) && value.type.kind !== 'other' ? value : undefined));
  if (a && b && sameKind(a, b)) return cond(test, a, b);
  const known = [then, otherwise].find((value) => is(value, 'invalid'));
  const refusal =
    known?.refusal ??
    new Refusal(
      'mixed-types',
      at,
      `chooses between ${nounFor(then)} and ${nounFor(otherwise)} in ${quote(at)}, which no one SQL value can be`,
    );
  const testable = [then, otherwise].every((value) =>
    is(value, 'invalid') ? value.truthy : !is(value, 'bound') && !(isScalar(value) && value.type.kind === 'other'),
  );
  return {
    form: 'invalid',
    refusal,
    truthy: testable ? cond(test, toTest(then, at), toTest(otherwise, at)) : undefined,
  };
}

export const sameKind = (a: Node, b: Node): boolean =>
  a.type.kind === b.type.kind || a.type.kind === 'none' || b.type.kind === 'none';

/** Any number that its declared type allows. */
export const ANY_NUMBER = INTEGER | DOUBLE | FRACTION;
