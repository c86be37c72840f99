import type ts from 'typescript';
import type { Refusal } from '../diagnostics/finding.js';
import type { Input, JsonPath, Node, Row } from '../ir/nodes.js';
import type { Declared } from '../model/declared.js';
import type { RowType } from '../model/row-type.js';

/**
 * What an expression of a body stands for. A `Node` is one SQL value. The other forms have no SQL of their own, and
 * yield one when a property is read or a method is called.
 */
export type Value = Node | RowValue | Rows | ArrayValue | ObjectValue | Bound | Json | Split | Other;

/** When a value that is not a `Node` is null or undefined. */
export interface Nullness {
  readonly absent: () => Node;
  /** Undefined if SQL cannot tell it from null. */
  readonly isUndefined: () => Node | undefined;
}

/** A model or a composite. */
export interface RowValue {
  readonly form: 'row';
  readonly type: RowType;
  /** Set if its members can be read without a subquery. */
  readonly row?: Row;
  /** Reads from the row, through whatever subqueries lead to it. NULL if there is no row. */
  readonly project: (read: (row: Row) => Node) => Node;
  readonly nullness?: Nullness;
  /** The `this` of a setter, which moves on with each assignment. */
  readonly isThis?: boolean;
  readonly viaSuper?: boolean;
  /** A composite that keeps its values, because another has been assigned in its place. */
  readonly detached?: boolean;
  /** A composite with `{ read, write }`, whose properties are not its parts. */
  readonly mapped?: boolean;
  /** What has been read from it, so that a second read is the same node and narrows with the first. */
  readonly reads: Map<string, Value>;
}

/** A to-many relation, with the array methods applied to it so far. */
export interface Rows {
  readonly form: 'rows';
  readonly owner: RowValue;
  readonly name: string;
  readonly ordered?: boolean;
  readonly reverse: boolean;
  /** After `?? []`: when the way to the relation breaks off, so that there are no rows. */
  readonly emptyWhen?: () => Node;
  /** Given a related row: the item that it becomes, and whether it passes the filters. */
  readonly each: (row: Row) => { readonly item: Value; readonly where: Node };
  readonly nullness?: Nullness;
}

/** An array literal. After `filter`, each item is there only when its test holds. */
export interface ArrayValue {
  readonly form: 'array';
  readonly items: readonly { readonly value: Value; readonly when: Node }[];
}

export interface ObjectValue {
  readonly form: 'object';
  readonly fields: ReadonlyMap<string, Value>;
  /** An instance of a class, which may have more than these fields. */
  readonly opaque?: boolean;
}

/** An object, array or set that is known only at run time: from outside the class, or an argument. */
export interface Bound {
  readonly form: 'bound';
  readonly declared: Declared;
  readonly input: () => Input;
  /** How to get it, if it is from outside. */
  readonly expression?: ts.Expression;
}

/** An object or array inside a JSON or array column. */
export interface Json {
  readonly form: 'json';
  readonly column: Node;
  readonly path: JsonPath;
  readonly declared: Declared;
  readonly nullness?: Nullness;
  /** After `?? []`. */
  readonly orEmpty?: boolean;
  readonly reads: Map<string, Value>;
}

/** The parts of a split string, less the first `skipped`. */
export interface Split {
  readonly form: 'split';
  readonly string: Node;
  readonly separator: Node;
  readonly skipped: number;
  readonly nullness?: Nullness;
}

export type Other =
  | { readonly form: 'regex'; readonly node: ts.RegularExpressionLiteral; readonly shared: boolean }
  | { readonly form: 'function'; readonly node: ts.ArrowFunction | ts.FunctionExpression }
  | { readonly form: 'global'; readonly name: string }
  /** Has no one SQL type, but may still be tested, if `truthy` is set. Any other use is refused. */
  | { readonly form: 'invalid'; readonly refusal: Refusal; readonly truthy?: Node };

/** What is known at one point of a body. */
export interface State {
  readonly variables: ReadonlyMap<object, Value>;
  /** The row that `this` is by now. */
  readonly self: Row;
  /** What nodes cannot be here: the bits of their shapes, by their ids. */
  readonly ruledOut: ReadonlyMap<number, number>;
}

export const isScalar = (value: Value): value is Node => !('form' in value);

export type ValueOf<F extends string> = Extract<Value, { form: F }>;

export function is<F extends Exclude<Value, Node>['form']>(value: Value, form: F): value is ValueOf<F> {
  return 'form' in value && value.form === form;
}
