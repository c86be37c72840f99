import type ts from 'typescript';
import { bareTypeName, type Conversion, type DriverForms } from '../../../runtime/dialects/custom-types.js';
import { plainCustomType } from '../../../runtime/dialects/plain-custom-types.js';
import type { Kind } from '../../../runtime/format.js';
import { FRACTION, mayBe } from '../../../runtime/shape.js';
import { type ColumnTypeName, columnTypes } from '../../../runtime/tables/column-types.js';
import type { CustomReading } from '../../../runtime/tables/custom.js';
import { Refusal } from '../../diagnostics/finding.js';
import { dereferenced } from '../../ir/logic.js';
import { literal } from '../../ir/make.js';
import type { Node } from '../../ir/nodes.js';
import { asBuiltIn, type DeclaredColumn } from '../../model/columns.js';
import type { Context } from '../../model/context.js';
import { type Uses, usesOf } from '../../model/custom/conversions.js';
import { type CustomType, customTypeOf } from '../../model/custom/custom-type.js';
import type { TypeSource } from '../../model/custom/sources.js';
import { type Declared, declaredAt, itemsOf, printType } from '../../model/declared.js';
import { hasBody } from '../../model/functions.js';
import type { Capabilities } from '../capabilities.js';
import { absent, choose, nounFor } from '../coerce.js';
import { jsonValue } from '../lists/json.js';
import { fromJsonText } from '../lists/json-text.js';
import type { Lowering } from '../lowering.js';
import { is, isScalar, type State, type Value } from '../values.js';
import { applyMapping, attempted, dialectFor, flagsOf, formsOf, customSampleOf } from './custom-mapping.js';
import { type Obstacle, refuseObstacle, standingFor, wholeReading } from './custom-whole.js';

/** Reading a column of a custom type: what its driver hands over, and then its `fromDriver`. */

/** Reads the column as one of a built-in type. */
export type ReadAs = (column: DeclaredColumn, reading: CustomReading) => Value;

type Why = Omit<Obstacle, 'name'>;

const OR_RETURN = 'only return it or test it for null';

const KINDS: Readonly<Record<Conversion, Kind>> = {
  number: 'number',
  whole: 'number',
  bigint: 'bigint',
  string: 'string',
};

const SAMPLES: Readonly<Record<string, unknown>> = { number: 1234, bigint: 1234n, string: '1234' };

const NO_MAPPING: Uses = { isAll: true, asksType: false };

export const usesIn = (context: Context, mapping: TypeSource | undefined): Uses =>
  mapping ? usesOf(context, mapping.node) : NO_MAPPING;

/** The built-in type that has the value which `fromDriver` works with. Undefined if that depends on the driver. */
function builtInFor({ arrives, converted }: DriverForms, uses: Uses, data: Declared): ColumnTypeName | undefined {
  // One that asks for the type copes with every driver, and leaves a value alone that is what it wants.
  const conversion = uses.asksType && !arrives ? data.kind : uses.conversion;
  return converted?.[conversion as Conversion] ?? arrives;
}

const fits = (data: Declared, kind: string): boolean => [kind, 'any', 'mixed'].includes(data.kind) || kind === 'none';

const untrue = (cx: Lowering, data: Declared, noun: string): Why => ({
  cause: `a custom type that is declared as ${printType(cx, data)} but whose value is ${noun}`,
  fix: 'Give it a fromDriver that converts the value, or correct its type',
});

/** The type of what `fromDriver` gets, where that is JSON. */
function jsonTypeOf(cx: Lowering, mapping: TypeSource, uses: Uses, data: Declared): Declared {
  const parameter = hasBody(cx, mapping.node) ? mapping.node.parameters[0] : undefined;
  return parameter && !uses.asksType ? declaredAt(cx, parameter) : data;
}

/** `fromDriver` of a value that is not null. */
function mapped(
  cx: Lowering,
  state: State,
  mapping: TypeSource,
  uses: Uses,
  raw: Value,
  data: Declared,
  at: ts.Node,
): Value {
  const present = isScalar(raw) ? dereferenced(raw) : is(raw, 'json') ? { ...raw, nullness: undefined } : raw;
  const isParsed = uses.isAll && uses.conversion === 'json' && isScalar(present) && present.type.kind === 'string';
  if (isParsed) return jsonValue(cx, fromJsonText(present, 0), [], data, at);
  const result = applyMapping(cx, state, mapping, present, at);
  // A generic custom type knows less of its JSON than the column does.
  const isOpen = is(result, 'json') && result.path.length === 0 && result.declared.kind === 'any';
  return isOpen ? jsonValue(cx, result.column, [], data, at) : result;
}

/** Drizzle calls no mapping for a NULL. A result that is still the column is NULL there anyway, and keeps its index. */
function orNull(raw: Value, result: Value, at: ts.Node): Value {
  if (isScalar(raw) && isScalar(result) && result.kind === 'read') {
    if (result.id === raw.id && result.type.kind === raw.type.kind) return raw;
    if (result.asDate && result.custom && raw.kind === 'read') return result.original ?? result;
  }
  return choose(absent(raw), literal(null), result, at);
}

function readKnown(
  cx: Lowering,
  state: State,
  column: DeclaredColumn,
  type: CustomType,
  readAs: ReadAs,
  at: ts.Node,
): Value | Why {
  const { data } = column;
  const { fromDriver, toDriver } = type;
  const [forms, sqlType] = [formsOf(cx.database, type), bareTypeName(type.sqlType)];
  if (!forms || (forms.arrives === 'opaque' && fromDriver))
    return {
      cause: `a custom type on ${sqlType}${type.codec ? ` with the codec ${type.codec}` : ''}, whose value in JavaScript SQL does not have`,
      fix: 'Only return it or test it for null',
    };
  const uses = usesIn(cx, fromDriver);
  const builtIn = builtInFor(forms, uses, data);
  if (!builtIn)
    return {
      cause: `a custom type on ${sqlType}, for which some drivers give another JavaScript type than others`,
      fix: `Convert it in fromDriver with Number(), BigInt() or String()${type.codec === null ? ', or give the type a codec' : ''}`,
    };

  const { kind, shape = 0 } = columnTypes[builtIn];
  const dropsFraction = uses.conversion === 'whole' && mayBe(shape, FRACTION);
  const isSame = uses.isAll && !dropsFraction && (!uses.conversion || KINDS[uses.conversion as Conversion] === kind);
  const reading = { type: builtIn, ...flagsOf(type, forms) };
  if (isSame || !fromDriver) {
    const items = builtIn === 'opaque' && data.kind === 'array' ? itemsOf(cx, data) : undefined;
    const isTrue =
      kind === 'json' || (items ? forms.name === `${items.kind}[]` : kind !== 'opaque' && fits(data, kind));
    if (!isTrue)
      return untrue(cx, data, kind === 'opaque' ? `a ${forms.name}` : kind === 'date' ? 'a Date' : `a ${kind}`);
    const sample = fromDriver && ([SAMPLES.string, SAMPLES[uses.conversion ? kind : 'string']] as const);
    const direct = usesIn(cx, toDriver).isAll;
    return readAs(asBuiltIn(column, builtIn), { ...reading, ...(direct && { direct }), ...(sample && { sample }) });
  }

  const result = attempted(cx, () => {
    const stored = asBuiltIn(
      { ...column, data: kind === 'json' ? jsonTypeOf(cx, fromDriver, uses, data) : data },
      builtIn,
    );
    const raw = readAs(stored, { ...reading, ...customSampleOf(cx, state, fromDriver, kind, at) });
    return orNull(raw, mapped(cx, state, fromDriver, uses, raw, data, at), at);
  });
  if (result instanceof Refusal)
    return { cause: `a custom type whose fromDriver ${result.cause}`, fix: `Change that, or ${OR_RETURN}` };
  return isScalar(result) && !fits(data, result.type.kind) ? untrue(cx, data, nounFor(result)) : result;
}

const UNSEEN: Why = {
  cause: 'a custom type whose source the compiler cannot follow',
  fix: `Describe it with declareCustomType(), or ${OR_RETURN}`,
};

export function customFieldValue(
  cx: Lowering,
  state: State,
  name: string,
  column: DeclaredColumn,
  readAs: ReadAs,
  at: ts.Node,
): Value {
  const type = customTypeOf(cx, column);
  const result = type ? readKnown(cx, state, column, type, readAs, at) : UNSEEN;
  const whole = (why: Why): Node => readAs(column, wholeReading({ name, ...why })) as Node;
  if ('cause' in result) {
    // Its mapping may give null for a value that is not NULL.
    if (column.data.shape && (!type || type.fromDriver))
      refuseObstacle({ name, ...result, fix: 'Take null and undefined out of its type' }, at);
    return whole(result);
  }
  if (isScalar(result) || !type?.fromDriver) return result;
  return standingFor(result, whole({ cause: 'a custom type that gives an object', fix: 'Read a property of it' }));
}

/** What the runtime takes a custom column for where no builder says, as in a mixin. */
export function plainKindOf(context: Context, column: DeclaredColumn, database: Capabilities): Kind {
  const type = customTypeOf(context, column);
  if (!type || type.fromDriver || type.toDriver || type.codec) return 'other';
  const plain = plainCustomType(dialectFor(database).columns.prefix, type.sqlType.replace('?', '1'));
  return plain && columnTypes[plain].kind === column.data.kind ? (column.data.kind as Kind) : 'other';
}
