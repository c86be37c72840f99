import type ts from 'typescript';
import type { Kind } from '../../../runtime/format.js';
import {
  DOUBLE,
  except,
  FAR,
  FRACTION,
  INTEGER,
  mayBe,
  NAN,
  NULL,
  NULLISH,
  only,
  SQL_NULL,
  UNDEFINED,
} from '../../../runtime/shape.js';
import { isExtreme } from '../../ir/extremes.js';
import { kindTraits } from '../../ir/kinds.js';
import { unite } from '../../ir/logic.js';
import { isNode, shapeOf, typeOfShape } from '../../ir/make.js';
import type { Hazards, Node, Row, ValueType } from '../../ir/nodes.js';
import { mayBeNegativeZero } from '../../ir/numbers.js';
import type { DeclaredColumn } from '../../model/columns.js';
import { type Declared, kindOf } from '../../model/declared.js';
import type { Field } from '../../model/row-type.js';
import { Caution } from '../caution.js';
import { cautious, type Lowering, type Summary } from '../lowering.js';
import type { RowValue } from '../values.js';

/** What a builder takes a column or a member to be, at its level of caution. The runtime checks it. */
export interface Assumption {
  readonly type: ValueType;
  readonly size: number;
  /** Whether it is just a column, or may be. */
  readonly isColumn: boolean;
  readonly hazards: Hazards;
  readonly tellsNullFromUndefined: boolean;
}

export type Readable = Extract<Field, { is: 'hybrid' | 'open' }>;

/** What a member may be, going by its declared type alone. */
const declaredShape = (declared: Declared): number => declared.shape | kindTraits(declared).declaredShape;

/** What a type does not show: any number can be NaN, and `split(' ')[1]` is declared a string. */
const hiddenShape = (declared: Declared): number =>
  NAN | (declared.shape ? 0 : UNDEFINED) | kindTraits(declared).farShape;

/** The shape of a hybrid whose SQL is hand-written. Its NULL is NaN unless its type has another meaning for it. */
export const handWrittenShape = (declared: Declared): number =>
  declaredShape(declared) | (declared.kind === 'number' && !declared.shape ? NAN : 0);

/**
 * Whether to assume that an override may compute a bigint too large for the database. Where that fails the query, the
 * runtime can tell such an override apart, so only the fallback builders assume it.
 */
function overrideMayOverflow({ database: { bigintOverflow }, caution }: Lowering): boolean {
  return bigintOverflow === 'is cut' || (bigintOverflow === 'fails' && caution >= Caution.members);
}

/** What holds of a hybrid and of each override that the row may have. The runtime joins their SQL in a CASE. */
function summaryOfAll(
  cx: Lowering,
  { member, overrides = [] }: Readable & { is: 'hybrid' },
  at: ts.Node,
): Summary | undefined {
  const own = cx.summaryOf(member, at);
  const others = overrides.flatMap((other) => (other === cx.subject ? [] : (cx.summaryOf(other, at) ?? [])));
  if (!own || others.length === 0) return own;
  const all = [own, ...others];
  const types = all.map(({ type }) => type);
  const any = (hazard: keyof Hazards): boolean => all.some(({ hazards }) => hazards[hazard]);
  return {
    ...own,
    type: { kind: types.reduce(unite).kind, shape: types.reduce((shape, type) => shape | type.shape, 0) },
    size: all.reduce((size, summary) => size + summary.size, 0),
    isColumn: false,
    hazards: { canOverflow: any('canOverflow'), isExtreme: any('isExtreme'), negativeZero: any('negativeZero') },
    tellsNullFromUndefined: all.every((summary) => summary.tellsNullFromUndefined),
  };
}

export function assumedOfMember(cx: Lowering, field: Readable, at: ts.Node): Assumption {
  const { declared } = field;
  const summary = field.is === 'hybrid' ? summaryOfAll(cx, field, at) : undefined;
  const kind: Kind = summary && summary.type.kind !== 'none' ? summary.type.kind : kindOf(declared);
  const column = field.is === 'hybrid' ? field.column : undefined;
  const open = field.is === 'open' && !field.method;

  let shape = summary?.type.shape ?? (field.is === 'hybrid' ? handWrittenShape(declared) : declaredShape(declared));
  // A stored hybrid is read from its column, unless an update has made that stale.
  if (column) shape |= except(column.shape, NULL) | declared.shape;
  if (kind === 'number' && !mayBe(shape, INTEGER | DOUBLE)) shape |= INTEGER;
  if (cautious(cx, Caution.members)) shape |= (declaredShape(declared) | hiddenShape(declared)) & cx.doubts;
  if (open && !mayBe(declared.shape, NULL) && cautious(cx, Caution.nullFields)) shape = declaredShape(declared) | NULL;
  if (cx.inUpdates && cautious(cx, Caution.assigned)) shape |= SQL_NULL & cx.doubts;
  return {
    type: typeOfShape(kind, shape),
    size: summary && !column ? summary.size : open || column ? 1 : 20,
    isColumn: open || !!column || !!summary?.isColumn,
    hazards: { ...summary?.hazards, canOverflow: summary?.hazards.canOverflow || overrideMayOverflow(cx) },
    tellsNullFromUndefined: summary ? summary.tellsNullFromUndefined : only(declared.shape, NULLISH) !== NULLISH,
  };
}

/** The values that the body itself may last have assigned to a column, on the way to a row. */
function assignedValues(row: Row | undefined, name: string, seen = new Set<Row>()): Node[] {
  if (!row || seen.has(row)) return [];
  seen.add(row);
  if (row.kind === 'merged') return [row.then, row.otherwise].flatMap((branch) => assignedValues(branch, name, seen));
  if (row.kind !== 'assigned') return [];
  const isLast = row.path.length === 1 && row.path[0] === name;
  return isLast && isNode(row.value) ? [row.value] : assignedValues(row.of, name, seen);
}

export function assumedOfColumn(
  cx: Lowering,
  owner: RowValue,
  name: string,
  column: DeclaredColumn,
  kind: Kind,
): Assumption {
  const assigned = kind === 'other' ? [] : assignedValues(owner.row, name);
  const isUpdated = cx.inUpdates && kind !== 'other' && owner.row?.kind !== 'input' && !!owner.row;
  let held = assigned.reduce((shape, { type }) => shape | shapeOf(type), 0);
  if (isUpdated && cautious(cx, Caution.assigned)) held |= SQL_NULL | kindTraits({ kind }).assignedShape;
  const beyond = held & (SQL_NULL | DOUBLE | FRACTION | FAR) & cx.doubts & ~column.shape;

  // A field can hold more than its column's range, if only until the next assignment.
  const range = cx.caution === Caution.assigned || cx.ts.isSetAccessor(cx.body) ? undefined : column.range;
  return {
    type: typeOfShape(kind, column.shape | beyond, beyond & DOUBLE ? undefined : range),
    size: assigned.reduce((size, value) => size + value.size, 0) || 1,
    isColumn: !beyond && assigned.length === 0,
    hazards: { isExtreme: assigned.some(isExtreme), negativeZero: assigned.some((value) => mayBeNegativeZero(value)) },
    tellsNullFromUndefined: true,
  };
}
