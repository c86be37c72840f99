import type ts from 'typescript';
import {
  type ColumnType,
  type ColumnTypeName,
  columnTypes,
  findColumnType,
  type Range,
} from '../../runtime/tables/column-types.js';
import { typeNamed } from '../../runtime/dialects/index.js';
import { INTEGER, mayBe, NULL, only, type Shape } from '../../runtime/shape.js';
import { SAFE } from '../ir/make.js';
import type { Stored } from '../ir/nodes.js';
import type { Type, TypeSymbol } from './compiler.js';
import { type Context, stringOf, typeAt } from './context.js';
import { type Declared, declaredOf } from './declared.js';

/** What a column's Drizzle type says of it. */
export interface DeclaredColumn {
  readonly type: ColumnTypeName;
  /** Its type's kind. An array of plain values counts as `json`. */
  readonly kind: ColumnType['kind'];
  readonly shape: Shape;
  readonly range?: Range;
  readonly stored: Stored;
  /** The labels of an enum. */
  readonly labels?: readonly string[];
  /** The field's type on an instance, without the column's own null. */
  readonly data: Declared;
  /** Of a custom type: the column's own type, and the property that declares it. */
  readonly origin?: { readonly type: Type; readonly symbol?: TypeSymbol };
}

/** The column types that are stored in another form than their JavaScript value. */
const STORED: Partial<Record<ColumnTypeName, Stored>> = {
  float32: 'float32',
  decimal: 'decimal',
  decimalText: 'decimal-text',
  enum: 'enum',
  uuid: 'uuid',
  dateText: 'date-text',
};

/** The types of Drizzle 0.45 name a column by its `columnType`, and those of 1.0 by its `dataType` alone. */
const typeOf = (name: string): ColumnTypeName =>
  typeNamed(name) ?? findColumnType(({ dataType }) => dataType?.test(name)) ?? 'opaque';

/** The strings that a type such as `'low' | 'high'` allows. None for `string`. */
export const stringLiteralsIn = (type: Type): string[] =>
  (type.isUnion() ? type.types : [type]).flatMap((one) => stringOf(one) ?? []);

/** A column that has the value of a built-in type. `opaque` stands for an array of plain values. */
export function asBuiltIn(
  { shape: given, data }: Pick<DeclaredColumn, 'shape' | 'data'>,
  type: ColumnTypeName,
): DeclaredColumn {
  const nullable = only(given, NULL);
  if (type === 'opaque') return { type, kind: 'json', stored: 'array', shape: nullable, data };
  const { kind, shape = 0, range } = columnTypes[type];
  const limits = mayBe(shape, INTEGER) && kind === 'number' ? (range ?? SAFE) : undefined;
  return { type, kind, range: limits, stored: STORED[type] ?? 'plain', shape: shape | nullable, data };
}

export function columnTypeOf(context: Context, column: Type, near: ts.Node, symbol?: TypeSymbol): DeclaredColumn {
  const at = (...path: string[]): Type | undefined => typeAt(context, column, near, '_', ...path);
  const nameAt = (...path: string[]): string =>
    stringOf(at(...path, 'columnType')) ?? stringOf(at(...path, 'dataType')) ?? '';
  const data = declaredOf(context, at('data') ?? column);
  // `intrinsicName` is not public API, but the public way to recognise `true`, printing the type, is far slower.
  const nullable = at('notNull')?.intrinsicName === 'true' ? 0 : NULL;

  const baseName = nameAt('baseColumn', '_');
  const type = typeOf(baseName || nameAt());
  const { kind } = columnTypes[type];
  if (kind === 'custom')
    return { type, kind, stored: 'plain', shape: nullable, data, origin: { type: column, symbol } };
  // In 1.0 an array of JSON differs from JSON that holds an array only in what the driver is given.
  const hasDimensions = data.kind === 'array' && (kind === 'json' ? at('driverParam')?.isUnion() : kind !== 'opaque');
  if (baseName || hasDimensions) {
    // SQL can look into an array only if Drizzle hands its items to the instance unconverted.
    const isPlain = ['number', 'boolean', 'string'].includes(kind) && type !== 'decimalText' && type !== 'dateText';
    return {
      type: 'opaque',
      kind: isPlain ? 'json' : 'opaque',
      stored: 'array',
      shape: nullable,
      data,
    };
  }
  const items = type === 'enum' ? at('enumValues')?.getNumberIndexType() : undefined;
  const labels = items && stringLiteralsIn(items);
  if (kind === 'opaque') return { type, kind, stored: 'plain', shape: nullable, data };
  return { ...asBuiltIn({ shape: nullable, data }, type), labels };
}
