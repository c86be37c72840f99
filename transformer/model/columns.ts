import type ts from 'typescript';
import { DOUBLE, FRACTION, INTEGER, NULL, type Kind } from '../../runtime/format.js';
import { INT32, SAFE } from '../ir/make.js';
import type { Range, Stored } from '../ir/nodes.js';
import { stringOf, typeAt, type Context } from './context.js';
import { declaredOf, type Declared } from './declared.js';

/** What a column's Drizzle type says of it. */
export interface DeclaredColumn {
  /** `json` covers arrays too. An `opaque` column can be returned and tested for null, and a `custom` one not even that. */
  readonly kind: Exclude<Kind, 'other'> | 'json' | 'opaque' | 'custom';
  readonly shape: number;
  readonly range?: Range;
  readonly stored: Stored;
  /** The labels of an enum. */
  readonly labels?: readonly string[];
  /** The field's type on an instance, without the column's own null. */
  readonly data: Declared;
}

type Reading = Pick<DeclaredColumn, 'kind'> & Partial<Pick<DeclaredColumn, 'shape' | 'range' | 'stored'>>;

const whole = (range: Range): Reading => ({ kind: 'number', shape: INTEGER, range });
const float = (stored?: Stored): Reading => ({ kind: 'number', shape: DOUBLE | FRACTION, stored });
const string = (stored?: Stored): Reading => ({ kind: 'string', stored });

/** Drizzle 0.45 names a column by `columnType`, here without its dialect; 1.0 by `dataType` alone. */
const READINGS: readonly (readonly [RegExp, Reading])[] = [
  [/^(Tiny|Small|Medium)Int$|^SmallSerial$|^Year$|^number (u?int(8|16|24)|year)$/, whole([-(2 ** 24), 2 ** 24])],
  [/^Pg(Integer|Serial)$|^number int32$/, whole(INT32)],
  // The types of 0.45 do not say whether it is unsigned.
  [/^Int$|^number uint32$/, whole([INT32[0], 2 ** 32])],
  [/^(Integer|Serial|BigInt53|BigSerial53)$|^number u?int53$/, whole(SAFE)],
  [/^PgReal$|^Float$|^number u?float$/, float('float32')],
  [/^(Real|Double|DoublePrecision)$|^number u?double$/, float()],
  [/^(Numeric|Decimal)Number$|^number( unsigned)?$/, float('decimal')],
  [/^(BigInt|BigInt64|BigSerial64|(Numeric|Decimal)BigInt)$|^bigint/, { kind: 'bigint' }],
  [/^(Numeric|Decimal)$|^string (numeric|unumeric|u?int64)$/, string('decimal-text')],
  [/^Enum(Object)?Column$|^string enum$/, string('enum')],
  [/^UUID$|^string uuid$/, string('uuid')],
  [/^(Date|DateTime|Timestamp)String$|^string (date|datetime|timestamp)$/, string('date-text')],
  [/^(Text|Var[Cc]har|Char|Time)$|^string( time)?$/, string()],
  [/^Boolean$|^boolean$/, { kind: 'boolean' }],
  [/^(Date|DateTime|Timestamp)$|^object date$/, { kind: 'date', shape: INTEGER }],
  [/^(Jsonb?|TextJson|BlobJson)$|^object json$/, { kind: 'json' }],
  [/^CustomColumn$|^custom$/, { kind: 'custom' }],
];

function read(name: string): Reading {
  const bare = name.replace(/^(Pg|MySql|SQLite)/, '');
  return READINGS.find(([pattern]) => pattern.test(name) || pattern.test(bare))?.[1] ?? { kind: 'opaque' };
}

export function columnTypeOf(context: Context, column: ts.Type, near: ts.Node): DeclaredColumn {
  const at = (...path: string[]): ts.Type | undefined => typeAt(context, column, near, '_', ...path);
  const nameAt = (...path: string[]): string =>
    stringOf(at(...path, 'columnType')) ?? stringOf(at(...path, 'dataType')) ?? '';
  const data = declaredOf(context, at('data') ?? column);
  // The public way to tell `true` is to print the type, which costs more than all the rest.
  const nullable = (at('notNull') as { intrinsicName?: string } | undefined)?.intrinsicName === 'true' ? 0 : NULL;

  const isArray = nameAt() === 'PgArray';
  let reading = read(isArray ? nameAt('baseColumn', '_') : nameAt());
  // In 1.0 an array of JSON differs from JSON that holds an array only in what the driver is given.
  const hasDimensions =
    data.kind === 'array' &&
    (reading.kind === 'json' ? at('driverParam')?.isUnion() : !['custom', 'opaque'].includes(reading.kind));
  if (isArray || hasDimensions) {
    // Only these items are the same in the array as on the instance.
    const plain =
      ['number', 'boolean', 'string'].includes(reading.kind) &&
      !['decimal-text', 'date-text'].includes(reading.stored ?? '');
    reading = { kind: reading.kind === 'custom' ? 'custom' : plain ? 'json' : 'opaque', stored: 'array' };
  }
  const items = reading.stored === 'enum' ? at('enumValues')?.getNumberIndexType() : undefined;
  const labels = items && (items.isUnion() ? items.types : [items]).flatMap((label) => stringOf(label) ?? []);
  return { ...reading, stored: reading.stored ?? 'plain', shape: (reading.shape ?? 0) | nullable, labels, data };
}
