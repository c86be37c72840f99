import type ts from 'typescript';
import { except, NAN, SQL_NULL, UNDEFINED } from '../../../runtime/shape.js';
import { refuse } from '../../diagnostics/finding.js';
import { isSame } from '../../ir/identity.js';
import { kindTraits } from '../../ir/kinds.js';
import { and, compare, cond, dereferenced, ruledOut } from '../../ir/logic.js';
import { BOOLEAN, can, constantOf, literal, make, TRUE, typeOfShape, without } from '../../ir/make.js';
import type { Node } from '../../ir/nodes.js';
import { add, isWhole, subtract } from '../../ir/numbers.js';
import { characterAt, length, toIndex } from '../../ir/strings.js';
import { isScalarType, kindOf, valuesOf } from '../../model/declared.js';
import { typeOfExpression } from '../../model/functions.js';
import { applied } from '../../model/outer.js';
import { classMember } from '../calls/classes.js';
import { libraryProperty, notInLibrary } from '../calls/libraries.js';
import { Caution } from '../caution.js';
import { across, choose, isNone, nounFor, scalar, toText, valid } from '../coerce.js';
import { itemsOfArray } from '../lists/items.js';
import { jsonAt, readJson } from '../lists/json.js';
import { count, itemAt } from '../lists/relations.js';
import { type Lowering, quote } from '../lowering.js';
import { asBound, collectionIn } from '../outer/collections.js';
import { usesNewRule } from '../outer/guards.js';
import { constantValue, inputShape } from '../outer/inputs.js';
import { outerOf } from '../outer/outer-calls.js';
import { boundProperty, boundValue } from '../outer/outer-values.js';
import { readField } from '../rows/fields.js';
import { partAt, partCount } from '../text/split.js';
import { type ArrayValue, type Bound, is, isScalar, type Rows, type State, UNREACHED, type Value } from '../values.js';

const CONSTANTS: Readonly<Record<string, object | undefined>> = { Math, Number };

function unknownProperty(object: Value, key: string, at: ts.Node): never {
  return refuse('unsupported-syntax', at, `reads '${key}' of ${nounFor(object)}, which has no SQL`);
}

/** The item at an index, which counts from the end if it is negative. After a filter, it counts the items that are left. */
export function itemOfArray({ items }: ArrayValue, index: number, at: ts.Node): Value {
  if (items.every(({ when }) => when === TRUE)) return items.at(index)?.value ?? literal(undefined);
  const ordered = index < 0 ? items.toReversed() : items;
  const place = index < 0 ? -index - 1 : index;
  const isAt = (i: number): Node =>
    place === 0
      ? TRUE
      : compare(
          '=',
          ordered
            .slice(0, i)
            .map(({ when }) => cond(when, literal(1), literal(0)))
            .reduce(add, literal(0)),
          literal(place),
        );
  return ordered.reduceRight<Value>((rest, { value, when }, i) => {
    const found = and(when, isAt(i));
    return choose(found, isScalar(value) ? without(value, ruledOut(when, true).get(value.id) ?? 0) : value, rest, at);
  }, literal(undefined));
}

/** `object.key`, or `object[key]` with a constant key. `at` is the whole access. */
export function property(cx: Lowering, state: State, object: Value, key: string, at: ts.Node): Value {
  const index = /^(0|[1-9]\d*)$/.test(key) ? Number(key) : undefined;
  if (isScalar(object)) {
    const string = dereferenced(scalar(object, at));
    if (string.type.kind !== 'string' || (key !== 'length' && index === undefined)) unknownProperty(object, key, at);
    cx.found.differences.add('codePoints');
    return index === undefined ? length(string) : characterAt(string, toIndex(literal(index)), literal(undefined));
  }
  switch (object.form) {
    case 'row':
      return (
        collectionIn(cx, object, key, at) ??
        readField(cx, state, object, key, cx.ts.isPropertyAccessExpression(at) ? at.name : at)
      );
    case 'json':
      return readJson(cx, object, key, at);
    case 'object':
      return (
        object.fields.get(key) ??
        classMember(cx, state, object, key, at) ??
        (object.made?.by.library
          ? notInLibrary(object.made.by.library.library, `'${key}'`, at)
          : key in {}
            ? unknownProperty(object, key, at)
            : literal(undefined))
      );
    case 'choice':
      return across(state, object, (one, inside) => (isNone(one) ? UNREACHED : property(cx, inside, one, key, at)), at);
    case 'never':
      return object;
    case 'library':
      return libraryProperty(cx, state, object, key, at);
    case 'match':
      if (key === 'groups')
        return { form: 'object', fields: new Map([...object.names].map(([name, i]) => [name, object.group(i, at)])) };
      return index === undefined ? unknownProperty(object, key, at) : object.group(index, at);
    case 'rows':
      return key === (object.isSet ? 'size' : 'length')
        ? count(cx, object)
        : index === undefined
          ? unknownProperty(object, key, at)
          : itemAt(cx, object, index, at);
    case 'split':
      return key === 'length'
        ? partCount(object, at)
        : index === undefined
          ? unknownProperty(object, key, at)
          : partAt(object, index, at);
    case 'array':
      if (key === (object.isSet ? 'size' : 'length'))
        return object.items.map(({ when }) => cond(when, literal(1), literal(0))).reduce(add, literal(0));
      return index === undefined ? unknownProperty(object, key, at) : itemOfArray(object, index, at);
    case 'bound':
      return boundProperty(cx, state, object, key, at);
    case 'global': {
      const value: unknown = Reflect.get(CONSTANTS[object.name] ?? {}, key);
      return typeof value === 'number'
        ? constantValue(cx, value, at)
        : { form: 'global', name: `${object.name}.${key}` };
    }
    default:
      return unknownProperty(valid(object), key, at);
  }
}

/** A lookup in an object whose entries are read when the expression is built. */
export function lookUpBound(
  cx: Lowering,
  object: Bound,
  key: Node,
  at: ts.Node,
  values = object.declared.kind === 'set' ? [] : valuesOf(cx, object.declared, at),
): Node {
  const [first] = values;
  if (!first || !isScalarType(first) || values.some(({ kind }) => kind !== first.kind)) {
    refuse(
      'mixed-types',
      at,
      `looks up ${quote(at)} in an object whose values are not all of one SQL type`,
      'Declare the object as a const of literals',
    );
  }
  const declared = {
    ...first,
    shape: values.reduce((shape, value) => shape | value.shape, 0),
    whole: values.every(({ whole }) => whole),
  };
  const shape = inputShape(cx, declared, false) | UNDEFINED;
  if (kindTraits(first).holdsNumber) cx.found.wanted.add(Caution.members);
  // An entry that is NaN or infinite is NULL, like a missing one. Few tables have one, so only a later builder tells
  // the two apart.
  const entries = typeOfShape(kindOf(first), cx.caution >= Caution.members ? shape : except(shape, NAN));
  const form = { kind: 'lookup', key, input: object.input(), entries } as const;
  return make(form, entries, { size: 20, when: (asked) => make({ ...form, asked }, BOOLEAN, { size: 20 }) });
}

export function lookUpEntries(entries: readonly (readonly [string, Value])[], given: Node, at: ts.Node): Value {
  // An object's keys are text, so a number finds only the key that it prints as.
  const numeric =
    given.type.kind === 'number' && !entries.some(([name]) => /^(null|undefined|NaN|-?Infinity)$/.test(name));
  const plain = given.type.kind === 'string' && !entries.some(([name]) => name === 'null' || name === 'undefined');
  const key = numeric || plain ? given : toText(given, at);
  return entries
    .filter(([name]) => !numeric || String(Number(name)) === name)
    .reduceRight<Value>(
      (rest, [name, value]) => choose(compare('=', key, literal(numeric ? Number(name) : name)), value, rest, at),
      literal(undefined),
    );
}

const isLastIndex = (cx: Lowering, rows: Rows, key: Node): boolean =>
  isSame(key, subtract(count(cx, rows), literal(1)));

/** `object[key]` */
export function element(
  cx: Lowering,
  state: State,
  given: Value,
  keyValue: Value,
  at: ts.ElementAccessExpression,
): Value {
  const key = scalar(keyValue, at.argumentExpression);
  const known = constantOf(key);
  const object = known === undefined ? asBound(cx, given) : given;
  if (known !== undefined && !((isScalar(object) || is(object, 'array')) && Number(known) < 0))
    return property(cx, state, object, String(known), at);
  if (is(object, 'object')) return lookUpEntries([...object.fields], key, at);
  if (is(object, 'array'))
    return lookUpEntries(
      itemsOfArray(object, at).map((item, i) => [String(i), item]),
      key,
      at,
    );
  if (is(object, 'json')) return jsonAt(cx, object, key, at);
  if (is(object, 'rows') && isLastIndex(cx, object, key)) return itemAt(cx, object, -1, at);
  if (is(object, 'split') && isSame(key, subtract(partCount(object, at), literal(1)))) return partAt(object, -1, at);
  if (is(object, 'bound') && !isScalarType(valuesOf(cx, object.declared, at)[0] ?? object.declared)) {
    const way = outerOf(cx, key);
    // An entry may be missing, whatever its type says.
    const declared = typeOfExpression(cx, at);
    const shape = declared.shape | (way && usesNewRule(cx) ? UNDEFINED : 0);
    if (way)
      return boundValue(cx, { ...declared, shape }, at.getText(), () =>
        applied('(object, key) => object[key]', object.outer(), way),
      );
  }
  if (is(object, 'bound')) return lookUpBound(cx, object, toText(key, at.argumentExpression), at);
  if (isScalar(object) && object.type.kind === 'string' && key.type.kind === 'number') {
    cx.found.differences.add('codePoints');
    const index = toIndex(key);
    const character = characterAt(dereferenced(object), index, literal(undefined));
    return isWhole(key) && !can(key, SQL_NULL)
      ? character
      : cond(compare('=', key, index), character, literal(undefined));
  }
  return refuse(
    'unsupported-argument',
    at.argumentExpression,
    `indexes ${nounFor(valid(object))} by ${quote(at.argumentExpression)}, which is not a constant`,
    'Use a constant index',
  );
}
