import type ts from 'typescript';
import { DOUBLE, INTEGER, NAN, NULL, NULLISH, only, UNDEFINED } from '../../runtime/shape.js';
import { refuse } from '../diagnostics/finding.js';
import { numberOfFixed } from '../ir/fixed.js';
import { withIdiom } from '../ir/idioms.js';
import { kindTraits } from '../ir/kinds.js';
import { and, coalesce, compare, cond, dereferenced, isNullAs, isNullish, not, truthy } from '../ir/logic.js';
import {
  BOOLEAN,
  call,
  can,
  constantOf,
  FALSE,
  FLOAT,
  isNullLiteral,
  isUnchanged,
  literal,
  make,
  retype,
  STRING,
} from '../ir/make.js';
import type { JsonPath, JsonQuestion, Node, ValueType, WhyNull } from '../ir/nodes.js';
import { isBigint, isWhole, toInteger } from '../ir/numbers.js';
import { assuming, quote } from './lowering.js';
import { obstacleIn, refuseObstacle } from './rows/custom-whole.js';
import {
  type ArrayValue,
  type Bound,
  is,
  isScalar,
  type Item,
  type Json,
  type Nullness,
  type State,
  type Value,
} from './values.js';

/** JavaScript's conversions between types. `at` is the expression that the value came from. */

const NOUNS = {
  row: 'an object',
  rows: 'a list',
  array: 'an array',
  object: 'an object',
  bound: 'an object',
  json: 'a JSON object or array',
  split: 'an array',
  match: 'a match',
  regex: 'a regular expression',
  function: 'a function',
  class: 'a class',
  library: 'a function',
  global: 'a built-in object',
  never: 'nothing',
  invalid: 'a value',
};

export function nounFor(value: Value): string {
  if (is(value, 'choice')) return [...new Set([value.then, value.otherwise].map(nounFor))].join(' or ');
  if (is(value, 'bound') && value.declared.kind === 'array') return 'a list that is known only at run time';
  if (!isScalar(value)) return NOUNS[value.form];
  const { kind } = value.type;
  return kind === 'none' ? (can(value, NULL) ? 'null' : 'undefined') : kindTraits(value.type).noun;
}

export function valid(value: Value): Value {
  if (is(value, 'invalid')) throw value.refusal;
  return value;
}

/** Whether it is a JSON or array column as it stands, which Drizzle can decode. */
export const isWholeColumn = (value: Value): value is Json =>
  is(value, 'json') && value.path.length === 0 && !value.orEmpty && value.column.kind === 'read';

/** One SQL value of any kind, even one that can only be returned or tested for null. */
export function anyScalar(value: Value, at: ts.Node): Node {
  const obstacle = isScalar(value) ? obstacleIn(value) : undefined;
  if (obstacle) refuseObstacle(obstacle, at);
  if (isScalar(value)) return value;
  if (isWholeColumn(value)) return value.column;
  if (is(value, 'never')) return literal(NaN);
  if (is(value, 'bound') && isUntyped(value))
    refuse(
      value.declared.kind === 'any' ? 'any-type' : 'mixed-types',
      at,
      `uses ${quote(at)}, which has no one type, so its SQL cannot be known`,
      'Give it one, with as, String() or Number()',
    );
  if (is(value, 'json') && isUntyped(value))
    refuse(
      'any-type',
      at,
      `uses ${quote(at)}, which is JSON of no one type`,
      'Give it a type, with as or with .$type<…>() on the column',
    );
  if (is(value, 'choice')) {
    for (const branch of [value.then, value.otherwise])
      if (is(branch, 'choice') || is(branch, 'invalid') || isScalar(branch)) anyScalar(branch, at);
    const [first, second] = [value.then, value.otherwise].map(nounFor);
    refuse(
      'mixed-types',
      value.at,
      `chooses between ${first} and ${second} in ${quote(value.at)}, which no one SQL value can be`,
    );
  }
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
      ? { absent: () => isNullish(value), isUndefined: () => isNullAs(value, UNDEFINED) }
      : undefined;
  if (is(value, 'choice')) {
    const { test, then, otherwise } = value;
    const isUndefined = (): Node | undefined => {
      const [a, b] = [then, otherwise].map((branch) =>
        nullnessOf(branch) ? nullnessOf(branch)?.isUndefined() : FALSE,
      );
      return a && b && cond(test, a, b);
    };
    return { absent: () => cond(test, absent(then), absent(otherwise)), isUndefined };
  }
  return 'nullness' in valid(value) ? (value as { nullness?: Nullness }).nullness : undefined;
}

/** `value == null` */
export function absent(value: Value): Node {
  return nullnessOf(value)?.absent() ?? FALSE;
}

function ambiguous(at: ts.Node): never {
  return refuse('ambiguous-null', at, `must tell null from undefined in ${quote(at)}, and in SQL both are NULL`);
}

/** `value === undefined` */
export function undefinedTest(value: Value, at: ts.Node): Node {
  const nullness = nullnessOf(value);
  if (!nullness) return absent(value);
  return nullness.isUndefined() ?? ambiguous(at);
}

/** `value === null` */
export function nullTest(value: Value, at: ts.Node): Node {
  if (isScalar(value)) return isNullAs(value, NULL) ?? ambiguous(at);
  const [missing, nullish] = [undefinedTest(value, at), absent(value)];
  return missing === nullish ? FALSE : and(nullish, not(missing));
}

export function toTest(value: Value, at: ts.Node): Node {
  // This value has been refused already. An unknown test in its place lets both branches be searched for more refusals.
  if (is(value, 'invalid') && value.reported) return make({ kind: 'accumulator' }, BOOLEAN);
  if (is(value, 'never')) return FALSE;
  if (is(value, 'choice'))
    return value.truthy?.() ?? cond(value.test, toTest(value.then, value.at), toTest(value.otherwise, value.at));
  if (is(value, 'json') && isUntyped(value)) return toTest(byJsonType(value, at), at);
  if (is(value, 'bound') && isUntyped(value)) anyScalar(value, at);
  if (!isScalar(value)) return not(absent(value));
  return truthy(
    (value.kind === 'read' && value.type.kind === 'other') || obstacleIn(value) ? scalar(value, at) : value,
  );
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

export function parsed(string: Node): Node {
  if (string.kind === 'literal') return literal(Number(string.value));
  const fixed = numberOfFixed(string);
  if (fixed) return fixed;
  if (string.kind === 'read' && string.stored === 'decimal-text') return call('decimalNumber', [string], FLOAT);
  const of = (trimmed: Node): Node =>
    cond(
      compare('=', trimmed, literal('')),
      literal(0),
      call('parseNumber', [trimmed], { ...FLOAT, shape: FLOAT.shape | NAN }),
    );
  // The SQL of a trim is long, so it counts as large enough to be computed once.
  const large = (): Node =>
    make({ kind: 'call', operation: 'trim', args: [string] }, call('trim', [string], STRING).type, { size: 10 });
  return withIdiom(of(call('trim', [string], STRING)), () => digitsOr(string, of(large())));
}

/** Most text that is parsed is only digits, which a database reads much faster than what else a number can be. */
export const digitsOr = (text: Node, otherwise: Node): Node =>
  coalesce(call('plainDigits', [text], { kind: 'number', shape: DOUBLE | NAN }), otherwise);

/** `Number(value)` */
export function toNumber(value: Value, at: ts.Node): Node {
  if (is(value, 'choice')) return cond(value.test, toNumber(value.then, at), toNumber(value.otherwise, at));
  const node = scalar(value, at);
  const present = dereferenced(node);
  const conversions: Record<ValueType['kind'], () => Node> = {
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
  if (is(value, 'choice')) return cond(value.test, toText(value.then, at), toText(value.otherwise, at));
  const node = scalar(value, at);
  if (node.kind === 'literal' && !kindTraits(node.type).isBoxed)
    return can(node, NAN) ? retype(literal(NaN), { kind: 'string', shape: NAN }) : literal(String(node.value));
  const present = dereferenced(node);
  const orItsName = (text: Node): Node => orElse(node, text, literal('null'), literal('undefined'), at);
  const conversions: Record<ValueType['kind'], () => Node> = {
    string: () => orItsName(present),
    none: () => orItsName(present),
    other: () => orItsName(present),
    boolean: () => orItsName(cond(present, literal('true'), literal('false'))),
    bigint: () => orItsName(call('integerText', [present], STRING)),
    number() {
      const isUnknown = node.kind === 'input' || (node.kind === 'read' && node.open);
      if (isUnknown && isUnchanged(node))
        return make({ kind: 'printed', operand: node }, { ...STRING, shape: only(node.type.shape, NAN) });
      if (!isWhole(node))
        refuse(
          'inexact-text',
          at,
          `turns ${quote(at)} into text, but it can have a fraction, which databases print in their own ways`,
          'Use toFixed(), or make it whole with Math.round()',
        );
      return orItsName(call('integerText', [toInteger(present)], STRING));
    },
    date: () =>
      refuse(
        'local-time',
        at,
        `turns the date ${quote(at)} into text, which has the name of the process's time zone in it`,
        'Use toISOString()',
      ),
  };
  return conversions[node.type.kind]();
}

/** A NULL of the node's type, for the rows on which JavaScript throws and so has no answer to match. */
const noAnswer = ({ type }: Node): Node =>
  make({ kind: 'literal', value: NaN }, { ...type, shape: only(type.shape, INTEGER | DOUBLE) | NAN });

/** One array, if one of the two is the other with more at its end, as after a `push` in a branch. */
function joinedArrays(test: Node, then: ArrayValue, otherwise: ArrayValue): ArrayValue | undefined {
  const shared = then.items.filter((item, i) => item === otherwise.items[i]);
  if (shared.some((item, i) => item !== then.items[i]) || then.isSet !== otherwise.isSet) return undefined;
  const rest = ({ items }: ArrayValue, only: Node): Item[] =>
    items.slice(shared.length).map(({ value, when }) => ({ value, when: and(only, when) }));
  return { ...then, items: [...shared, ...rest(then, test), ...rest(otherwise, not(test))] };
}

/** `test ? then : otherwise`, for values of any form. */
export function choose(test: Node, then: Value, otherwise: Value, at: ts.Node): Value {
  const known = constantOf(test);
  if (then === otherwise || known !== undefined) return known === false ? otherwise : then;
  const [a, b] = [then, otherwise].map((value) => (isScalar(value) && value.type.kind !== 'other' ? value : undefined));
  if (a && b && sameKind(a, b)) return cond(test, a, b);
  if (is(then, 'never')) return then.marked && b && b.type.kind !== 'none' ? cond(test, noAnswer(b), b) : otherwise;
  if (is(otherwise, 'never'))
    return otherwise.marked && a && a.type.kind !== 'none' ? cond(test, a, noAnswer(a)) : then;
  const invalid = [then, otherwise].find((value) => is(value, 'invalid'));
  if (invalid) return invalid;
  if (
    is(then, 'object') &&
    is(otherwise, 'object') &&
    then.made?.by.node === otherwise.made?.by.node &&
    !then.made?.args
  ) {
    const keys = [...then.fields.keys()];
    if (String(keys) === String([...otherwise.fields.keys()]))
      return {
        ...then,
        fields: new Map(
          keys.map((key) => [key, choose(test, then.fields.get(key) as Value, otherwise.fields.get(key) as Value, at)]),
        ),
      };
  }
  const array = is(then, 'array') && is(otherwise, 'array') ? joinedArrays(test, then, otherwise) : undefined;
  return array ?? { form: 'choice', test, then, otherwise, at };
}

/** Applies a function to each branch of a choice, with the state that holds in that branch, and joins the results. */
export function across(state: State, value: Value, use: (value: Value, state: State) => Value, at: ts.Node): Value {
  if (!is(value, 'choice')) return use(value, state);
  const [then, otherwise] = [value.then, value.otherwise].map((one, i) =>
    across(assuming(state, value.test, i === 0), one, use, at),
  );
  return choose(value.test, then, otherwise, at);
}

export const isUntyped = ({ declared }: Json | Bound): boolean => declared.kind === 'any' || declared.kind === 'mixed';

const jsonHolds = ({ column, path }: Json, type: string): Node =>
  compare('=', askJson('type', column, path, { ...STRING, shape: UNDEFINED }), literal(type));

/** JSON of no one type as one type. NULL where it has another, on which a database's conversion could fail. */
export function jsonAs(json: Json, kind: 'string' | 'number' | 'boolean'): Node {
  const type = { string: STRING, number: FLOAT, boolean: BOOLEAN }[kind];
  return cond(jsonHolds(json, kind), askJson(kind, json.column, json.path, type), literal(undefined));
}

/** JSON of no one type, as a choice by what it holds. */
export function byJsonType(json: Json, at: ts.Node): Value {
  const whole = (kind: 'array' | 'object'): Value => ({
    ...json,
    declared: { ...json.declared, kind },
    nullness: undefined,
    reads: new Map(),
  });
  const cases: (readonly [Node, Value])[] = [
    ...(['string', 'number', 'boolean'] as const).map(
      (kind) => [jsonHolds(json, kind), dereferenced(jsonAs(json, kind))] as const,
    ),
    ...(['array', 'object'] as const).map((kind) => [jsonHolds(json, kind), whole(kind)] as const),
    [jsonHolds(json, 'null'), literal(null)],
  ];
  // Each stays a choice of its own, so that a value is read only where it has that type.
  return cases.reduceRight<Value>(
    (otherwise, [test, then]) => ({ form: 'choice', test, then, otherwise, at }),
    literal(undefined),
  );
}

export const askJson = (
  ask: JsonQuestion,
  operand: Node,
  path: JsonPath,
  type: ValueType,
  item?: Node,
  when?: WhyNull,
): Node => make({ kind: 'json', ask, operand, path, item }, type, { when, size: 4 });

export const isNone = (value: Value): value is Node => isScalar(value) && value.type.kind === 'none';

export const sameKind = (a: Node, b: Node): boolean =>
  a.type.kind === b.type.kind || a.type.kind === 'none' || b.type.kind === 'none';
