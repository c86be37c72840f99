import { DATE_RANGE, type Kind } from '../../runtime/format.js';
import {
  DOUBLE,
  except,
  FAR,
  FRACTION,
  INTEGER,
  mayBe,
  NAN,
  NULL,
  type Shape,
  SQL_NULL,
  UNDEFINED,
} from '../../runtime/shape.js';
import type { Range } from '../../runtime/tables/column-types.js';
import { kindTraits } from './kinds.js';
import type { Aggregate, Constant, Facts, Form, Node, NodeOf, Passed, Row, Term, ValueType } from './nodes.js';
import type { Operation } from './operations.js';

export const MAX_DEPTH = 400;

const MAX_OPERATIONS = 20_000;

/** Thrown at once when a body passes a limit. */
export class TooLarge {
  constructor(readonly cause: string) {}
}

let lastId = 0;
let budget = Infinity;

/** Runs `work` with its own allowance of nodes. */
export function withBudget<T>(work: () => T): T {
  const outer = budget;
  budget = MAX_OPERATIONS;
  try {
    return work();
  } finally {
    budget = outer;
  }
}

/**
 * A nested `and`, `or` or `coalesce` with fewer operands than this is flattened into its parent. A longer one stays a
 * node, or each reuse would copy its operands.
 */
export const MERGEABLE = 12;

export const isNode = (value: object): value is Node => 'id' in value;

function nodesIn(operand: Passed): Node[] {
  return isNode(operand) ? [operand] : operand.kind === 'record' ? [...operand.fields.values()].flatMap(nodesIn) : [];
}

export const aggregateOrder = (select: Aggregate): readonly Term[] => ('order' in select && select.order) || [];

export function childrenOf(form: Form): readonly Node[] {
  switch (form.kind) {
    case 'literal':
    case 'input':
    case 'absent':
    case 'instanceOf':
    case 'accumulator':
    case 'element':
    case 'encoded':
    case 'classTag':
      return [];
    case 'anyItem':
      return [form.test];
    case 'read':
    case 'handWritten':
      return form.args?.flatMap(nodesIn) ?? [];
    case 'call':
    case 'and':
    case 'or':
    case 'coalesce':
      return form.args;
    case 'compare':
      return [form.left, form.right];
    case 'case':
      return [form.test, form.then, form.otherwise];
    case 'in':
      return 'from' in form.among ? [form.operand] : [form.operand, ...form.among];
    case 'is':
      // Asking the runtime why a member is NULL does not compute that member, so it does not count as a use.
      return form.test ? [form.test] : form.operand.kind === 'read' ? childrenOf(form.operand) : [form.operand];
    case 'lookup':
      return [form.key];
    case 'json':
      return form.item ? [form.operand, form.item] : [form.operand];
    case 'subquery':
      return [
        ...form.sources.flatMap((source) => ('json' in source ? source.json : [])),
        form.where,
        ...[form.select, ...aggregateOrder(form.select)].flatMap((part) => ('value' in part ? part.value : [])),
      ];
    default:
      return [form.operand];
  }
}

/** Whether the node, or any under it, passes a test. */
export function someNode(node: Node, test: (node: Node) => boolean, seen = new Set<number>()): boolean {
  if (test(node)) return true;
  if (seen.has(node.id)) return false;
  seen.add(node.id);
  return childrenOf(node).some((child) => someNode(child, test, seen));
}

const rootOf = (row: Row): Row => (row.kind === 'part' ? rootOf(row.of) : row);

function rowsOf(form: Form, children: readonly Node[]): readonly Row[] {
  // Most nodes read the same rows as an operand, and share its list.
  let rows: readonly Row[] = [];
  const add = (more: readonly Row[]): void => {
    if (rows.length === 0) rows = more;
    else for (const row of more) if (!rows.includes(row)) rows = [...rows, row];
  };
  for (const child of children) add(child.rows);
  if (form.kind === 'is' && !form.test) add(form.operand.rows);
  if ('row' in form && form.kind !== 'anyItem') add([rootOf(form.row)]);
  if (form.kind === 'anyItem') return rows.filter((row) => row !== form.row);
  if (form.kind === 'read' || form.kind === 'handWritten')
    for (const arg of form.args ?? []) if (arg.kind === 'row') add([rootOf(arg.row)]);
  if (form.kind !== 'subquery') return rows;
  for (const source of form.sources) if (source.kind === 'relation') add([rootOf(source.from)]);
  if (form.select.kind === 'leading') add(form.select.others);
  return rows.filter((row) => !form.sources.some((source) => source.row === row));
}

export function make<F extends Form>(
  form: F,
  type: ValueType,
  facts?: Partial<Pick<Facts, 'when' | 'size'>>,
): F & Facts {
  const children = childrenOf(form);
  let size = facts?.size ?? (form.kind === 'subquery' ? 10 : 1);
  let depth = 0;
  for (const child of children) {
    size = Math.min(size + child.size, 1e9);
    // A chain of else-ifs is written as one flat CASE.
    depth = Math.max(
      depth,
      form.kind === 'case' && child === form.otherwise && child.kind === 'case' ? child.depth - 1 : child.depth,
    );
  }
  if (depth >= MAX_DEPTH) throw new TooLarge(`nests more than ${MAX_DEPTH} operations deep`);
  if (--budget < 0) throw new TooLarge(`needs more than ${MAX_OPERATIONS} operations`);
  const rows = rowsOf(form, children);
  // V8 takes ten times as long over a spread that is followed by new properties, here or in a copy.
  return Object.assign(
    { id: ++lastId, type, original: undefined, when: facts?.when, size, depth: depth + 1, rows },
    form,
  );
}

/** The same SQL, known to have another type. */
export function retype(node: Node, type: Partial<ValueType>, when = node.when): Node {
  return { ...node, type: { ...node.type, ...type }, when, original: node.original ?? node };
}

/** Whether a copy is still the same JavaScript value: not a date's time, or a null in the place of an undefined. */
export const isUnchanged = ({ original, type, when }: Node): boolean =>
  !original || (original.type.kind === type.kind && original.when === when);

export const can = (node: Node, bits: Shape): boolean => mayBe(node.type.shape, bits);

/** The node where it is known to have none of these bits. */
export function without(node: Node, bits: Shape): Node {
  return can(node, bits) && node.kind !== 'literal' ? retype(node, { shape: except(node.type.shape, bits) }) : node;
}

export const BOOLEAN: ValueType = { kind: 'boolean', shape: 0 };
export const STRING: ValueType = { kind: 'string', shape: 0 };
export const FLOAT: ValueType = { kind: 'number', shape: DOUBLE | FRACTION };
export const SAFE: Range = [-Number.MAX_SAFE_INTEGER, Number.MAX_SAFE_INTEGER];
export const INT32: Range = [-(2 ** 31), 2 ** 31 - 1];
/** The dates that JavaScript has. */
export const ALL_DATES: Range = [-8.64e15, 8.64e15];

export const integer = (range: Range): ValueType => ({ kind: 'number', shape: INTEGER, range });

/** The shape and the range of a value of each kind. `range` is its column's, if it has one. */
const TYPES: Readonly<Record<Kind, (shape: Shape, range?: Range) => ValueType>> = {
  number: (shape, range) =>
    mayBe(shape, FRACTION)
      ? { kind: 'number', shape }
      : { kind: 'number', shape, range: range ?? (mayBe(shape, DOUBLE) ? undefined : SAFE) },
  date: (shape) => ({
    kind: 'date',
    shape: except(shape, FAR) | INTEGER,
    range: mayBe(shape, FAR) ? ALL_DATES : DATE_RANGE,
  }),
  bigint: (shape) => ({ kind: 'bigint', shape }),
  string: (shape) => ({ kind: 'string', shape }),
  boolean: (shape) => ({ kind: 'boolean', shape }),
  other: (shape) => ({ kind: 'other', shape }),
};

export const typeOfShape = (kind: Kind, shape: Shape, range?: Range): ValueType => TYPES[kind](shape, range);

export const within = (range: Range | undefined, [min, max]: Range): boolean =>
  !!range && range[0] >= min && range[1] <= max;

/** A type's shape as the runtime takes it. A type has no FAR bit: its range says whether a date can be that far. */
export const shapeOf = (type: ValueType): number =>
  type.shape | (within(type.range, DATE_RANGE) ? 0 : kindTraits(type).farShape);

function typeOfConstant(value: Constant): ValueType {
  if (value == null) return { kind: 'none', shape: value === null ? NULL : UNDEFINED };
  if (typeof value !== 'number') return { kind: typeof value as Kind, shape: 0 };
  if (!Number.isFinite(value)) return { kind: 'number', shape: NAN | INTEGER, range: [0, 0] };
  if (Number.isSafeInteger(value)) return integer([value, value]);
  return Number.isInteger(value) ? { kind: 'number', shape: DOUBLE, range: [value, value] } : FLOAT;
}

export const literal = (value: Constant): NodeOf<'literal'> => make({ kind: 'literal', value }, typeOfConstant(value));

export const TRUE: Node = literal(true);
export const FALSE: Node = literal(false);

/** The value of a literal that SQL does not hold as NULL. */
export function constantOf(node: Node): Exclude<Constant, null> {
  return node.kind === 'literal' && !can(node, SQL_NULL) ? (node.value ?? undefined) : undefined;
}

export const isNullLiteral = (node: Node): boolean => node.kind === 'literal' && can(node, SQL_NULL);

/** A primitive. An argument that is NaN makes the result so, whatever its kind. */
export function call(operation: Operation, args: readonly Node[], type: ValueType): Node {
  const shape = type.shape | (args.some((arg) => can(arg, NAN)) ? NAN : 0);
  // A database cannot pick a function for an untyped NULL.
  if (args.some(isNullLiteral)) return make({ kind: 'literal', value: NaN }, { ...type, shape: shape | NAN });
  return make({ kind: 'call', operation, args }, { ...type, shape });
}

/** The arguments, if the node is one of these operations. */
export const argsOf = (node: Node, ...operations: readonly Operation[]): readonly Node[] | undefined =>
  node.kind === 'call' && operations.includes(node.operation) ? node.args : undefined;
