import { building } from '../rows/building.js';
import { factsOf } from '../drizzle/internals.js';
import { className, fail } from '../errors.js';
import type { Kind } from '../format.js';
import { hydrate } from '../instances/hydrate.js';
import { isScope, isValue, type Resolved, type Scope } from '../rows/scope.js';
import { DOUBLE, mayBe, SQL_NULL } from '../shape.js';
import type { ModelBrand } from '../types.js';
import { fill, type Fragment, q, text } from './fragment.js';
import { PLAIN } from '../tables/plain.js';

/**
 * An object or a list is selected as JSON text. Every array in that text starts with a tag that says what it stands
 * for, so that dates, bigints and instances come back as they were. The tags are part of the compiled format.
 */

/** Makes an instance from its decoded parts. The text refers to one by its index. */
export type Maker = (parts: unknown[]) => unknown;

export function decodeStructure(json: unknown, makers: readonly Maker[]): unknown {
  const decode = (part: unknown): unknown => decodeStructure(part, makers);
  if (typeof json !== 'object' || json === null) return json;
  if (!Array.isArray(json)) return Object.fromEntries(Object.entries(json).map(([key, item]) => [key, decode(item)]));
  const [tag, ...rest] = json as [string | number, ...string[]];
  if (typeof tag === 'number') return makers[tag](rest.map(decode));
  const tags: Record<string, () => unknown> = {
    array: () => rest.map(decode),
    set: () => new Set(rest.map(decode)),
    json: () => rest[0],
    number: () => Number(rest[0]),
    bigint: () => BigInt(rest[0]),
    date: () => new Date(Number(rest[0])),
    undefined: () => undefined,
  };
  return tags[tag]();
}

function encodedPart(scope: Scope, name: string, makers: Maker[]): Fragment {
  const { json, strings } = scope.dialect;
  const part = scope.field(name) as Resolved;
  if (isScope(part)) return encodedRow(part, makers);
  const cannot = (): never =>
    fail(
      `${building.stack[0]} gives a whole ${className(scope.owner)}, whose '${name}' cannot be selected inside another value. Return the fields that you need, or load it with a relational query.`,
    );
  if (!isValue(part)) return cannot();
  const tagged = (tag: string, pattern: string, mark = ''): Fragment =>
    json.concat([text(`'["${tag}",${mark}'`), fill(pattern, part), text(`'${mark}]'`)]);
  const { column, storage } = part.origin ?? {};
  const forms: Record<Kind, () => Fragment> = {
    string: () => fill(json.string, part),
    boolean: () => q`case when ${part} then 'true' else 'false' end`,
    number: () => (mayBe(part.shape, DOUBLE) ? tagged('number', json.double) : fill(strings.ofInteger, part)),
    date: () => tagged('date', strings.ofInteger),
    bigint: () => tagged('bigint', '#', '"'),
    other: () => tagged('json', (column && storage && json.column(storage.type, factsOf(column))) ?? cannot()),
  };
  const present = forms[part.kind]();
  return mayBe(part.shape, SQL_NULL) ? q`case when ${part} is null then 'null' else ${present} end` : present;
}

/** A model or a composite, with all its columns or parts. */
export function encodedRow(scope: Scope, makers: Maker[]): Fragment {
  const { composite, table, owner, instance, dialect } = scope;
  const names = instance ? [] : (composite?.parts ?? [...(table?.columns.keys() ?? [])]);
  const number = makers.push((parts) => {
    const fields = Object.fromEntries(names.map((name, i) => [name, parts[i]]));
    if (instance ?? composite) return instance ?? composite?.build(fields);
    return PLAIN in owner ? fields : hydrate(owner.constructor as new () => ModelBrand, fields);
  });
  const parts = names.flatMap((name) => [text("','"), encodedPart(scope, name, makers)]);
  return dialect.json.concat([text(`'[${number - 1}'`), ...parts, text("']'")]);
}
