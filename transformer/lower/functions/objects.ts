import { NULL, only, SQL_NULL, UNDEFINED } from '../../../runtime/shape.js';
import { and, cond, dereferenced, isSqlNull, not } from '../../ir/logic.js';
import { BOOLEAN, call as primitive, can, literal, without } from '../../ir/make.js';
import type { Input, Node } from '../../ir/nodes.js';
import type { Declared } from '../../model/declared.js';
import { mapTypesOf, typeOfExpression } from '../../model/functions.js';
import { libraryOf } from '../../model/library.js';
import { applied, type Outer } from '../../model/outer.js';
import { across, isNone, nounFor, scalar, toText, valid } from '../coerce.js';
import { arrayOf } from '../lists/items.js';
import { jsonRows, jsonValue } from '../lists/json.js';
import { fromJsonText } from '../lists/json-text.js';
import { mapped } from '../lists/relations.js';
import { mayThrow } from '../outcome.js';
import { outerInput } from '../outer/outer-values.js';
import { lookUpBound } from '../syntax/properties.js';
import { hasKey } from '../syntax/type-tests.js';
import { type ArrayValue, type Bound, is, UNREACHED, type Value } from '../values.js';
import type { Call, CallRule } from './call.js';

/** `Object.keys` and its like: the part of each entry, or the pair. */
function entries(part?: 0 | 1): CallRule {
  return (call) => {
    const pick = (pair: Value): Value => (part === undefined ? pair : (pair as ArrayValue).items[part].value);
    const listOf = (object: Value): Value => {
      if (isNone(valid(object))) return UNREACHED;
      if (is(object, 'json') && object.declared.kind !== 'array')
        return mapped(jsonRows(call.cx, object, 'entries', call.at(0), call.args[0]), pick);
      // A library's file has tested for an array by then, which does not narrow a list that may be null.
      if (libraryOf(call.node) && !is(object, 'object') && !is(object, 'bound')) return UNREACHED;
      if (!is(object, 'object') || object.made)
        return call.refuse(0, nounFor(object), 'Pass JSON or an object literal');
      // An object puts keys that are indexes first.
      return arrayOf(
        Object.entries(Object.fromEntries(object.fields)).map(([key, value]) => pick(arrayOf([literal(key), value]))),
      );
    };
    return across(call.state, call.takes(1).value(0), listOf, call.node);
  };
}

function parse(call: Call): Value {
  const { cx, state, node } = call.takes(1);
  const given = scalar(call.value(0), call.at(0));
  // `JSON.parse(null)` is null.
  const text = can(given, UNDEFINED) || given.type.kind !== 'string' ? call.text(0) : given;
  const declared = typeOfExpression(cx, node);
  const isValid = primitive('isJson', [dereferenced(text)], BOOLEAN);
  const isTried = state.catcher?.isTry;
  if (isTried) mayThrow(state, and(not(isSqlNull(text)), not(isValid)), node);
  const column = fromJsonText(isTried ? cond(isValid, text, literal(null)) : text, 0);
  const isOpen = isTried || can(text, NULL) || !['object', 'array'].includes(declared.kind);
  return jsonValue(cx, column, [], { ...declared, shape: only(declared.shape, NULL) | (isOpen ? NULL : 0) }, node);
}

/** The entries of a `Map` from outside, as an object whose keys are their text. */
function entriesOf(call: Call): { table: Bound; key: Node; values: Declared } {
  const map = call.takes(1).receiver as Bound;
  const [keys, values] = mapTypesOf(call.cx, map.declared) as Declared[];
  const key = scalar(call.value(0), call.at(0));
  if (key.type.kind !== keys.kind || keys.shape || !['string', 'number'].includes(keys.kind))
    call.refuse(0, 'a key that is not a string or a number, like all those of the map', 'Use such keys');
  const outer = (): Outer => applied('Object.fromEntries', map.outer());
  const input = (): Input => outerInput(call.cx, { outer: outer(), name: map.name, sample: {} });
  const text =
    keys.kind === 'string' ? key : cond(isSqlNull(key), literal(undefined), toText(without(key, SQL_NULL), call.at(0)));
  return { table: { ...map, outer, input }, key: text, values };
}

export const objectFunctions: Record<string, CallRule> = {
  'Object.keys': entries(0),
  'Object.values': entries(1),
  'Object.entries': entries(),
  'Object.freeze': (call) => call.takes(1).value(0),
  'Object.hasOwn': (call) => hasKey(call.cx, call.state, call.takes(2).value(0), call.value(1), call.node),
  'Object.prototype.hasOwnProperty': (call) =>
    hasKey(call.cx, call.state, call.takes(1).receiver, call.value(0), call.node),
  'JSON.parse': parse,
  'Map.prototype.get': (call) => {
    const { table, key, values } = entriesOf(call);
    return lookUpBound(call.cx, table, key, call.node, [values]);
  },
  'Map.prototype.has': (call) => {
    const { table, key } = entriesOf(call);
    return and(not(isSqlNull(key)), hasKey(call.cx, call.state, table, without(key, SQL_NULL), call.node));
  },
};
