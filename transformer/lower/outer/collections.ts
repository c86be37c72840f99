import type ts from 'typescript';
import type { Row } from '../../ir/nodes.js';
import { type Declared, declaredOf, isScalarType, propertyOf } from '../../model/declared.js';
import { isClassType, isTableType } from '../../model/collections.js';
import { applied, type Outer } from '../../model/outer.js';
import type { Lowering } from '../lowering.js';
import { type Bound, is, type RowValue, type Value } from '../values.js';
import { usesNewRule } from './guards.js';
import { boundValue } from './outer-values.js';

/**
 * Arrays, sets, maps and records inside an argument. An argument that is an object is read as a row, because it may be
 * SQL. A collection in it can only be a JavaScript value, so from there on it is read as an outer value is.
 */

/** The way to a row that is an argument or a part of one. */
function wayTo(row: Row | undefined): { outer: Outer; name: string } | undefined {
  if (row?.kind === 'input') return { outer: { kind: 'argument', index: row.input.index }, name: row.input.name };
  if (row?.kind !== 'part' || typeof row.name !== 'string') return undefined;
  const way = wayTo(row.of);
  return way && { outer: { kind: 'property', of: way.outer, key: row.name }, name: `${way.name}.${row.name}` };
}

/** The same value, behind a check that it is neither SQL nor a placeholder. */
function known(outer: Outer, name: string): Outer {
  const message = `drizzle-hybrid: '${name}' is read when the query is built. Pass a value, not SQL or a placeholder.`;
  return applied(`(v) => { if (v?.getSQL) throw new Error(${JSON.stringify(message)}); return v; }`, outer);
}

/** How JavaScript reads a field of an argument. Undefined if the row is no argument. */
export function outerOfField(row: Row, key: string): Outer | undefined {
  const way = wayTo({ kind: 'part', of: row, name: key, viaSuper: false });
  return way && known(way.outer, way.name);
}

/** An argument, or a part of one, as a JavaScript object: for a lookup by a key that is no constant. */
export function asBound(cx: Lowering, value: Value): Value {
  const way = is(value, 'row') && !value.type.isModel ? wayTo(value.row) : undefined;
  if (!way || !is(value, 'row')) return value;
  return boundValue(cx, declaredOf(cx, value.type.type), way.name, () => known(way.outer, way.name));
}

/** Whether a field is just handed on, which works as well if the argument is SQL. */
function isHandedOn({ ts, body }: Lowering, at: ts.Node): boolean {
  const { parent } = at;
  return (
    (ts.isReturnStatement(parent) && ts.findAncestor(parent, ts.isFunctionLike) === body) ||
    (ts.isBinaryExpression(parent) &&
      parent.operatorToken.kind === ts.SyntaxKind.EqualsToken &&
      ts.isPropertyAccessExpression(parent.left))
  );
}

function isReadInJavaScript(cx: Lowering, owner: RowValue, key: string, declared: Declared, at: ts.Node): boolean {
  const field = owner.type.field(key);
  if (field.is === 'composite') {
    const isOptional = declared.shape !== 0 && !isClassType(cx, declared);
    return !owner.type.isModel && (isTableType(cx, declared) || (isOptional && !isHandedOn(cx, at) && usesNewRule(cx)));
  }
  // A field of a model that is no column, such as a user's permissions, is there only on an instance.
  if (field.is === 'data') return declared.kind !== 'function';
  const isList = declared.kind === 'array' || declared.kind === 'set';
  return field.is === 'open' && !field.method && isList && !isHandedOn(cx, at);
}

/** A field of an argument that is a collection, or an object that may be missing. Undefined for any other. */
export function collectionIn(cx: Lowering, owner: RowValue, key: string, at: ts.Node): Value | undefined {
  const way = owner.row && wayTo({ kind: 'part', of: owner.row, name: key, viaSuper: false });
  if (!way || key.startsWith('#')) return undefined;
  const cached = `given ${key}`;
  const declared = propertyOf(cx, declaredOf(cx, owner.type.type), key, at);
  if (!declared || !isReadInJavaScript(cx, owner, key, declared, at)) return undefined;
  if (!owner.reads.has(cached)) {
    const value = boundValue(cx, declared, way.name, () => known(way.outer, way.name));
    // A list may be a placeholder where it is only searched.
    const asGiven = (): Bound => boundValue(cx, declared, way.name, () => way.outer) as Bound;
    const isList = !isScalarType(declared) && declared.kind !== 'object' && is(value, 'bound');
    owner.reads.set(cached, isList ? { ...value, input: asGiven().input } : value);
  }
  return owner.reads.get(cached);
}
