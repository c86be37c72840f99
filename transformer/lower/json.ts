import type ts from 'typescript';
import { NAN, NULL, UNDEFINED, mayBe } from '../../runtime/shape.js';
import { refuse } from '../diagnostics/finding.js';
import { and, coalesce, isNull, not } from '../ir/logic.js';
import { BOOLEAN, FALSE, FLOAT, integer, literal, make } from '../ir/make.js';
import type { JsonPath, JsonQuestion, Node, ValueType, WhyNull } from '../ir/nodes.js';
import { once } from '../ir/once.js';
import { itemsOf, printType, propertyOf, type Declared } from '../model/declared.js';
import { scalar } from './coerce.js';
import { refuseType } from './inputs.js';
import { quote, type Lowering } from './lowering.js';
import type { Json, Value } from './values.js';

/** Typed JSON and array columns. */

const ask = (
  question: JsonQuestion,
  operand: Node,
  path: JsonPath,
  type: ValueType,
  item?: Node,
  when?: WhyNull,
): Node => make({ kind: 'json', ask: question, operand, path, item }, type, { when, size: 4 });

/** What a path leads to. Older rows may lack a key that the type now requires, so any key can be undefined. */
export function jsonValue(cx: Lowering, column: Node, path: JsonPath, declared: Declared, at: ts.Node): Value {
  const shape = declared.shape | (path.length > 0 ? UNDEFINED : 0);
  const missing = once(() => (path.length > 0 ? ask('missing', column, path, BOOLEAN) : FALSE));
  const { kind } = declared;
  if (kind === 'string' || kind === 'boolean' || kind === 'number') {
    const when: WhyNull = (bits) => (bits & UNDEFINED ? missing() : and(isNull(node), not(missing())));
    const node = ask(
      kind,
      column,
      path,
      { kind, shape: shape | (kind === 'number' ? FLOAT.shape : 0) },
      undefined,
      when,
    );
    return node;
  }
  if (kind !== 'object' && kind !== 'array' && path.length > 0) {
    if (kind === 'any' || kind === 'mixed') refuseType(cx, declared, at);
    refuse(
      'unsupported-column',
      at,
      `reads ${quote(at)} as ${printType(cx, declared)}, which JSON cannot hold`,
      'Declare it as what is stored',
    );
  }
  const absent = once(() => ask('absent', column, path, BOOLEAN));
  const nullness = shape ? { absent, isUndefined: mayBe(shape, NULL) ? missing : absent } : undefined;
  return { form: 'json', column, path, declared, nullness, reads: new Map() };
}

function readUncached(cx: Lowering, json: Json, key: string, at: ts.Node): Value {
  const { column, path, declared } = json;
  if (declared.kind === 'any' || declared.kind === 'mixed') {
    refuse(
      'any-type',
      at,
      `reads ${quote(at)} from JSON of type ${printType(cx, declared)}`,
      'Give the column a type with .$type<…>()',
    );
  }
  if (declared.kind === 'array' && key === 'length') {
    const length = ask('length', column, path, {
      ...integer([0, 2 ** 31 - 1]),
      shape: integer([0, 0]).shape | (json.orEmpty ? NAN : 0),
    });
    return json.orEmpty ? coalesce(length, literal(0)) : length;
  }
  const isIndex = /^(0|[1-9]\d{0,8})$/.test(key);
  const property = declared.kind === 'array' && !isIndex ? undefined : propertyOf(cx, declared, key, at);
  if (!property)
    refuse(
      'unsupported-syntax',
      at,
      `reads '${key}', which the JSON type ${printType(cx, declared)} does not have`,
      'Add it to the type',
    );
  // eslint-disable-next-line no-control-regex
  if (/["\\\x00-\x1f]|^$/.test(key)) {
    refuse(
      'unsupported-argument',
      at,
      `reads a JSON key that is empty or has a quote, a backslash or a control character`,
      'Rename the key',
    );
  }
  return jsonValue(cx, column, [...path, declared.kind === 'array' ? Number(key) : key], property, at);
}

export function readJson(cx: Lowering, json: Json, key: string, at: ts.Node): Value {
  if (!json.reads.has(key)) json.reads.set(key, readUncached(cx, json, key, at));
  return json.reads.get(key) as Value;
}

export function jsonIncludes(cx: Lowering, json: Json, search: Value, at: ts.Node): Node {
  const items = json.declared.kind === 'array' ? itemsOf(cx, json.declared) : undefined;
  const item = scalar(search, at);
  if (items && item.type.kind === 'none' && !mayBe(items.shape, item.type.shape)) return FALSE;
  if (
    !items ||
    (items.kind !== 'string' && items.kind !== 'number') ||
    mayBe(items.shape, item.type.shape) ||
    item.type.kind !== items.kind
  ) {
    refuse(
      'unsupported-argument',
      at,
      `looks for ${quote(at)} in ${printType(cx, json.declared)}`,
      'Look for a string or a number in an array of them',
    );
  }
  return ask('includes', json.column, json.path, BOOLEAN, item);
}
