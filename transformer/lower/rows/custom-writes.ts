import type ts from 'typescript';
import type { Conversion, DriverForms } from '../../../runtime/dialects/custom-types.js';
import { type ColumnTypeName, columnTypes } from '../../../runtime/tables/column-types.js';
import { Refusal } from '../../diagnostics/finding.js';
import { kindTraits } from '../../ir/kinds.js';
import { dereferenced } from '../../ir/logic.js';
import { constantOf, literal, someNode } from '../../ir/make.js';
import type { Node, Passed, Row } from '../../ir/nodes.js';
import type { DeclaredColumn } from '../../model/columns.js';
import { type CustomType, customTypeOf } from '../../model/custom/custom-type.js';
import type { RowType } from '../../model/row-type.js';
import { toOperand } from '../calls/operands.js';
import { absent, across, choose, isNone, scalar } from '../coerce.js';
import type { Lowering } from '../lowering.js';
import { outerInput } from '../outer/outer-values.js';
import { is, isScalar, type State, type Value } from '../values.js';
import { applyMapping, attempted, flagsOf, formsOf, customSampleOf } from './custom-mapping.js';
import { usesIn } from './custom-reads.js';
import { wholeCustomColumn } from './custom-whole.js';

/** Assigning a column of a custom type in a setter. */

type Write = Pick<Row & { kind: 'assigned' }, 'value' | 'custom'>;

/** What each assignment gave the instance's field, before any `toDriver`. */
const assigned = new WeakMap<Row, Value>();

/** The built-in type as which a value of some kind is written. */
function builtInFor({ arrives, converted, takesText }: DriverForms, kind: string): ColumnTypeName | undefined {
  const isNumeric = kind === 'number' || kind === 'bigint' || kind === 'string';
  return [arrives, isNumeric ? converted?.[kind as Conversion] : undefined, takesText].find(
    (type) => type && columnTypes[type].kind === kind,
  );
}

/** The write with `toDriver` in SQL. Undefined if that has no built-in type to be written as. */
function inSql(cx: Lowering, state: State, type: CustomType, value: Value, at: ts.Node): Write | undefined {
  const forms = formsOf(cx.database, type);
  if (!forms || isNone(value)) return undefined;
  const { toDriver } = type;
  const { isAll, conversion } = usesIn(cx, toDriver);
  // The database parses the digits again, so a number need not be printed.
  const isPrinted = isAll && conversion === 'string' && isScalar(value) && value.type.kind in (forms.converted ?? {});
  const mapped = (one: Value, inside: State): Value =>
    !toDriver || isNone(one)
      ? one
      : choose(
          absent(one),
          literal(null),
          applyMapping(cx, inside, toDriver, isScalar(one) ? dereferenced(one) : one, at),
          at,
        );
  const stored: Node = scalar(isPrinted || (isAll && !conversion) ? value : across(state, value, mapped, at), at);
  // Where JavaScript would run the mapping anyway, Drizzle can, and it takes a placeholder too.
  const isBound = isScalar(value) && (value.kind === 'input' || value.kind === 'literal');
  if (isBound && stored !== value && someNode(stored, (node) => node.kind === 'input' && node.id !== value.id))
    return undefined;
  const builtIn = builtInFor(forms, stored.type.kind);
  const sample = toDriver && isScalar(value) ? customSampleOf(cx, state, toDriver, value.type.kind, at) : {};
  return builtIn && { value: stored, custom: { type: builtIn, ...flagsOf(type, forms), ...sample } };
}

/** The value for Drizzle to encode. That takes one which JavaScript has, so a constant is not written into the SQL. */
function forDrizzle(cx: Lowering, value: Value, at: ts.Node): Passed {
  const known = isScalar(value) && !kindTraits(value.type).isBoxed ? constantOf(value) : undefined;
  if (known === undefined) return wholeCustomColumn(value) ?? toOperand(value, at);
  // A preview shows the constant if it has the expression.
  const node = cx.ts.isBinaryExpression(at) && at.operatorToken.getText() === '=' ? at.right : undefined;
  const outer = { kind: 'constant', value: known } as const;
  return { kind: 'given', input: outerInput(cx, { outer, name: String(known), sample: known, node }) };
}

/** Whether only the database has a value, so that Drizzle cannot encode it. */
const isComputed = (value: Value): boolean =>
  isScalar(value)
    ? value.kind !== 'input' && value.kind !== 'literal' && !wholeCustomColumn(value)
    : is(value, 'object') && !wholeCustomColumn(value);

/** The row after `this[name] = value`. */
export function writeCustom(
  cx: Lowering,
  state: State,
  name: string,
  column: DeclaredColumn,
  value: Value,
  at: ts.Node,
): Row {
  const type = customTypeOf(cx, column);
  const found = type && !wholeCustomColumn(value) && attempted(cx, () => inSql(cx, state, type, value, at));
  const write = found && !(found instanceof Refusal) ? found : { value: forDrizzle(cx, value, at) };
  if (type?.toDriver && !write.custom && !usesIn(cx, type.toDriver).isAll && isComputed(value)) {
    const why = found instanceof Refusal ? found.cause : 'gives what SQL cannot store there';
    const cause = `throws in toUpdate(), since it computes '${name}', whose toDriver ${why}`;
    cx.found.warnings.push({ name: 'unmapped-write', node: at, cause });
  }
  const row: Row = { kind: 'assigned', of: state.self, path: [name], viaSuper: false, ...write };
  assigned.set(row, value);
  return row;
}

/**
 * A field as the body has left it. A mapping may round, so the field is what was assigned, and not what the column gives
 * back. `read` reads the column on a row that the body has not assigned it on.
 */
export function fieldAfterWrites(type: RowType, row: Row, name: string, read: (row: Row) => Value, at: ts.Node): Value {
  const known = new Map<Row, Value | undefined>();
  const written = (one: Row): Value | undefined => {
    if (!known.has(one)) known.set(one, lastWrite(one));
    return known.get(one);
  };
  const lastWrite = (one: Row): Value | undefined => {
    if (one.kind === 'merged') {
      const [then, otherwise] = [written(one.then), written(one.otherwise)];
      return (then ?? otherwise) && choose(one.test, then ?? read(one.then), otherwise ?? read(one.otherwise), at);
    }
    // Another setter may assign any column.
    if (one.kind !== 'assigned' || type.field(one.path[0]).is !== 'column' || !type.column(one.path[0]))
      return undefined;
    return one.path[0] === name ? assigned.get(one) : written(one.of);
  };
  return written(row) ?? read(row);
}
