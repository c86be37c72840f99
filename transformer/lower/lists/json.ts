import type ts from 'typescript';
import { mayBe, NAN, NULL, only, UNDEFINED } from '../../../runtime/shape.js';
import { refuse } from '../../diagnostics/finding.js';
import { isSame } from '../../ir/identity.js';
import { and, coalesce, compare, cond, isSqlNull, not } from '../../ir/logic.js';
import { BOOLEAN, call, can, constantOf, FALSE, FLOAT, integer, literal, make, STRING, TRUE } from '../../ir/make.js';
import type { JsonPath, Node, Row, ValueType, WhyNull } from '../../ir/nodes.js';
import { isIntegral, subtract } from '../../ir/numbers.js';
import { once } from '../../ir/once.js';
import { toIndex } from '../../ir/strings.js';
import {
  type Declared,
  declaredAt,
  isScalarType,
  itemsOf,
  printType,
  propertyOf,
  valuesOf,
} from '../../model/declared.js';
import { libraryOf } from '../../model/library.js';
import { isBlank } from '../../model/types.js';
import { askJson, scalar, toText, valid } from '../coerce.js';
import { type Lowering, quote } from '../lowering.js';
import { splitAsJson } from '../text/split.js';
import { is, type Json, type Opened, type Rows, type Value } from '../values.js';
import { arrayOf } from './items.js';
import { JSON_TEXT, jsonText } from './json-text.js';
import { itemAt } from './relations.js';

/** Typed JSON and array columns. */

/** What a path leads to. Older rows may lack a key that the type now requires, so any key can be undefined. */
export function jsonValue(cx: Lowering, column: Node, path: JsonPath, declared: Declared, at: ts.Node): Value {
  const mayLack = path.length > 0 || (column.kind !== 'read' && can(column, UNDEFINED));
  const isOpen = declared.kind === 'any' && (mayLack || column.kind !== 'read');
  const shape = declared.shape | (mayLack ? UNDEFINED : 0) | (isOpen ? NULL : 0);
  const missing = once(() => (mayLack ? askJson('missing', column, path, BOOLEAN) : FALSE));
  const { kind } = declared;
  if (kind === 'string' || kind === 'boolean' || kind === 'number') {
    const when: WhyNull = (bits) => (bits & UNDEFINED ? missing() : and(isSqlNull(node), not(missing())));
    const node = askJson(
      kind,
      column,
      path,
      { kind, shape: shape | (kind === 'number' ? FLOAT.shape : 0) },
      undefined,
      when,
    );
    return node;
  }
  if (!['object', 'array', 'any', 'mixed'].includes(kind) && (path.length > 0 || column.kind !== 'read')) {
    refuse(
      'unsupported-column',
      at,
      `reads ${quote(at)} as ${printType(cx, declared)}, which JSON cannot hold`,
      'Declare it as what is stored',
    );
  }
  const absent = once(() => askJson('absent', column, path, BOOLEAN));
  const nullness = shape ? { absent, isUndefined: mayBe(shape, NULL) ? missing : absent } : undefined;
  return { form: 'json', column, path, declared, nullness, reads: new Map() };
}

/** JSON that is `any` stays so in its parts. An array or an object of such JSON has only its kind. */
const isOfAnyType = ({ kind, type }: Declared): boolean => kind === 'any' || kind === 'mixed' || isBlank(type);

/** The type of JSON that has none of its own, as a cast or a type guard gives it at one use. */
function typeWhereUsed(cx: Lowering, json: Json, use: ts.Expression | undefined): Declared {
  const here = use && isOfAnyType(json.declared) && !libraryOf(use) ? declaredAt(cx, use) : undefined;
  return here?.kind === 'object' || here?.kind === 'array' ? here : json.declared;
}

function partType(cx: Lowering, whole: Declared, declared: Declared | undefined, at: ts.Node): Declared | undefined {
  const own = declared ?? (isOfAnyType(whole) ? { ...whole, kind: 'any' as const, shape: 0 } : undefined);
  // Untyped JSON takes its type from a cast, as in `data.n as number`. The type that its context expects is no guide,
  // since a condition accepts anything.
  return own?.kind === 'any' && !libraryOf(at) && cx.ts.isAsExpression(at.parent) ? declaredAt(cx, at.parent) : own;
}

function readUncached(cx: Lowering, json: Json, key: string, at: ts.Node): Value {
  const { column, path } = json;
  const declared = typeWhereUsed(cx, json, (at as ts.AccessExpression).expression);
  if (key === 'length' && isOfAnyType(declared))
    refuse(
      'any-type',
      at,
      `reads ${quote(at)} from JSON that has no one type`,
      'Give it one, with as or with .$type<…>() on the column',
    );
  if (declared.kind === 'array' && key === 'length') {
    const length = askJson('length', column, path, {
      ...integer([0, 2 ** 31 - 1]),
      shape: integer([0, 0]).shape | (json.orEmpty ? NAN : 0),
    });
    return json.orEmpty ? coalesce(length, literal(0)) : length;
  }
  if (declared.kind === 'array' && /^-\d+$/.test(key)) return literal(undefined);
  const isIndex = /^(0|[1-9]\d{0,8})$/.test(key);
  const property =
    declared.kind === 'array' && !isIndex ? undefined : partType(cx, declared, propertyOf(cx, declared, key, at), at);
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
  return jsonValue(
    cx,
    column,
    [
      ...path,
      declared.kind === 'array' || (isIndex && isOfAnyType(declared) && !/['"]/.test(at.getText().slice(-2)))
        ? Number(key)
        : key,
    ],
    property,
    at,
  );
}

export function readJson(cx: Lowering, json: Json, key: string, at: ts.Node): Value {
  if (isOfAnyType(json.declared)) return readUncached(cx, json, key, at);
  if (!json.reads.has(key)) json.reads.set(key, readUncached(cx, json, key, at));
  return json.reads.get(key) as Value;
}

/** Undefined if the items must be looked at one by one. */
export function jsonIncludes(cx: Lowering, json: Json, search: Value, at: ts.Node): Node | undefined {
  const items = json.declared.kind === 'array' ? itemsOf(cx, json.declared) : undefined;
  const item = scalar(search, at);
  if (items && items.kind !== 'any' && item.type.kind === 'none' && !mayBe(items.shape, item.type.shape)) return FALSE;
  const isPlain =
    (items?.kind === 'string' || items?.kind === 'number') &&
    item.type.kind === items.kind &&
    !mayBe(items.shape, item.type.shape);
  return isPlain ? askJson('includes', json.column, json.path, BOOLEAN, item) : undefined;
}

export const holdsArray = ({ column, path, orEmpty }: Json): Node =>
  orEmpty ? TRUE : compare('=', askJson('type', column, path, JSON_TEXT), literal('array'));

function heldType(cx: Lowering, whole: Declared, at: ts.Node): Declared {
  const values = whole.kind === 'array' ? [itemsOf(cx, whole) ?? []].flat() : valuesOf(cx, whole, at);
  const [first] = values;
  const isOneType =
    first && values.every(({ kind, type }) => kind === first.kind && (type === first.type || isScalarType(first)));
  return isOneType
    ? { ...first, shape: values.reduce((shape, one) => shape | one.shape, 0) }
    : { ...whole, kind: 'any', shape: 0 };
}

/** `json[key]` with a key that is no constant. */
export function jsonAt(cx: Lowering, json: Json, key: Node, at: ts.ElementAccessExpression): Value {
  const declared = typeWhereUsed(cx, json, at.expression);
  const isArray = declared.kind === 'array';
  if (isArray && isSame(key, subtract(readJson(cx, json, 'length', at) as Node, literal(1))))
    return itemAt(cx, jsonRows(cx, json, 'items', at), -1, at);
  if (isArray ? key.type.kind !== 'number' : isOfAnyType(declared) && key.type.kind !== 'string')
    refuse(
      'unsupported-argument',
      at,
      `indexes JSON by ${quote(at.argumentExpression)}, which may be of the wrong type`,
      'Index an array by a number and an object by a string',
    );
  const place = isArray
    ? cond(and(compare('>=', key, literal(0)), isIntegral(key)), toIndex(key), literal(undefined))
    : toText(key, at.argumentExpression);
  const column = call('jsonAt', [jsonText(json), place], { kind: 'other', shape: UNDEFINED });
  return jsonValue(cx, column, [], partType(cx, declared, heldType(cx, declared, at), at) as Declared, at);
}

/** `key in json` */
export function jsonHas(json: Json, key: Node): Node {
  const known = constantOf(key);
  if (typeof known === 'string' && /^[\w -]+$/.test(known))
    return not(askJson('missing', json.column, [...json.path, known], BOOLEAN));
  return not(isSqlNull(call('jsonAt', [jsonText(json), key], { kind: 'other', shape: UNDEFINED })));
}

/** The items of an array, or the entries of an object as pairs. */
export function jsonRows(cx: Lowering, json: Json, kind: 'items' | 'entries', at: ts.Node, use?: ts.Expression): Rows {
  const declared = heldType(cx, typeWhereUsed(cx, json, use), at);
  const open = (): Opened => {
    const row: Row = { kind: 'related' };
    const part = (name: 'value' | 'key' | 'index', type: ValueType): Node =>
      make({ kind: 'element', row, part: name }, type);
    const value = jsonValue(
      cx,
      part('value', { kind: 'other', shape: 0 }),
      [],
      { ...declared, shape: only(declared.shape, NULL) },
      at,
    );
    return {
      sources: [{ kind, json: json.column, path: json.path, row }],
      where: TRUE,
      order: [{ row, descending: false }],
      item: kind === 'items' ? value : arrayOf([part('key', STRING), value]),
      index: kind === 'items' ? part('index', integer([0, 2 ** 31])) : undefined,
    };
  };
  return { form: 'rows', name: (use ?? at).getText(), ordered: true, open, nullness: json.nullness };
}

/** A JSON array or a split string as rows. Any other value is as it was. */
export const asList = (cx: Lowering, value: Value, at: ts.Node, use?: ts.Expression): Value =>
  is(value, 'json') && value.declared.kind !== 'object'
    ? jsonRows(cx, value, 'items', at, use)
    : is(value, 'split')
      ? splitAsJson(value, at)
      : valid(value);
