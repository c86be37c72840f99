import type ts from 'typescript';
import type { Hop, Refusal } from '../diagnostics/finding.js';
import type { Input, JsonPath, Node, Row, Source, Term } from '../ir/nodes.js';
import type { Declared } from '../model/declared.js';
import type { FunctionNode } from '../model/functions.js';
import type { Outer } from '../model/outer.js';
import type { RowType } from '../model/row-type.js';
import type { Outcome } from './outcome.js';

/**
 * What an expression of a body stands for. A `Node` is one SQL value. The other forms have no SQL of their own, and
 * yield one when a property is read or a method is called.
 */
export type Value =
  Node | RowValue | Rows | ArrayValue | ObjectValue | Bound | Json | Split | Match | Choice | FunctionValue | Other;

/** When a value that is not a `Node` is null or undefined. */
export interface Nullness {
  readonly absent: () => Node;
  /** Undefined if SQL cannot tell it from null. */
  readonly isUndefined: () => Node | undefined;
}

/** The way to a row from `this` or from an argument, by the names of relations and composites. */
export interface Route {
  readonly root: Row;
  /** A number is a step from a row to the same as an instance of a class, as in a `part`. */
  readonly path: readonly (string | number)[];
}

/** A model or a composite. */
export interface RowValue {
  readonly form: 'row';
  readonly type: RowType;
  readonly route: Route;
  /** Set if its members can be read without a subquery. */
  readonly row?: Row;
  /** Reads from the row, through whatever subqueries lead to it. NULL if there is no row. */
  readonly project: (read: (row: Row) => Node) => Node;
  readonly nullness?: Nullness;
  /** Set if it is `this`. In a setter, each assignment replaces its row with one that has the new value. */
  readonly isThis?: boolean;
  readonly viaSuper?: boolean;
  /** A composite that keeps its values, because another has been assigned in its place. */
  readonly detached?: boolean;
  /** A composite with `{ read, write }`, whose properties are not its parts. */
  readonly mapped?: boolean;
  /** What has been read from it, so that a second read is the same node and narrows with the first. */
  readonly reads: Map<string, Value>;
}

/** One item of some rows, in the terms of a subquery of its own. */
export interface Opened {
  readonly sources: readonly Source[];
  /** Whether the item passes the filters. */
  readonly where: Node;
  readonly order: readonly Term[];
  readonly item: Value;
  /** Its place in the array, where SQL has that. */
  readonly index?: Node;
}

/** A to-many relation, a JSON array or the entries of a JSON object, with the array methods applied to it so far. */
export interface Rows {
  readonly form: 'rows';
  /** The row that has the relation. */
  readonly owner?: RowValue;
  /** What it is called in messages. */
  readonly name: string;
  readonly ordered?: boolean;
  /** The column that they are ordered by, if it seems to have no index. */
  readonly unindexedKey?: () => string | undefined;
  /** After `?? []`: when the way to the relation breaks off, so that there are no rows. */
  readonly emptyWhen?: () => Node;
  /** `from` is the owner's row, if there is an owner. With `row`, a relation's item is that row in place of a new one. */
  readonly open: (from: Row, row?: Row) => Opened;
  readonly nullness?: Nullness;
  /** Set if these are the different items of other rows. */
  readonly distinctOf?: Rows;
  readonly isSet?: boolean;
}

/** An array literal. After `filter`, each item is there only when its test holds. */
export interface ArrayValue {
  readonly form: 'array';
  readonly items: readonly Item[];
  readonly isSet?: boolean;
}

export interface Item {
  readonly value: Value;
  readonly when: Node;
}

export interface ObjectValue {
  readonly form: 'object';
  readonly fields: ReadonlyMap<string, Value>;
  /** Set on an instance of a class: how it was made. */
  readonly made?: { readonly by: ValueOf<'class'>; readonly args?: readonly Value[] };
}

/** An object, array or set that is known only at run time: from outside the class, or an argument. */
export interface Bound {
  readonly form: 'bound';
  readonly declared: Declared;
  readonly input: () => Input;
  /** How to get it. It refuses if the model's file cannot. */
  readonly outer: () => Outer;
  readonly name: string;
  /** Set if it is a name from outside, or a path from one. */
  readonly expression?: ts.Expression;
  readonly nullness?: Nullness;
  /** Set if it is a `hybrid.function`. */
  readonly hasSql?: boolean;
  /**
   * Set if it always holds one object literal, class or `new` that the source shows: that node. Its functions can be
   * followed.
   */
  readonly held?: ts.Node;
}

/** An object or array inside a JSON or array column. */
export interface Json {
  readonly form: 'json';
  readonly column: Node;
  readonly path: JsonPath;
  readonly declared: Declared;
  readonly nullness?: Nullness;
  /** After `?? []` or `?? {}`. */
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

/** The result of `match` or `exec`. */
export interface Match {
  readonly form: 'match';
  readonly group: (index: number, at: ts.Node) => Node;
  readonly names: ReadonlyMap<string, number>;
  readonly nullness: Nullness;
}

/** One of two values that no one SQL value can be. Whatever is done with it is done with each. */
export interface Choice {
  readonly form: 'choice';
  readonly test: Node;
  readonly then: Value;
  readonly otherwise: Value;
  readonly at: ts.Node;
  /** Set where there is a shorter way to tell than by its branches. */
  readonly truthy?: () => Node;
}

export interface FunctionValue {
  readonly form: 'function';
  readonly node: FunctionNode;
  /** Where it was made, if that is inside another function. */
  readonly closure?: State;
  /** What `this` is in it. */
  readonly receiver?: Value;
  readonly library?: LibraryValue;
}

/** A package that library/ has a file for, or one of its exports. */
export interface LibraryValue {
  readonly form: 'library';
  readonly library: string;
  readonly name?: string;
  /** What the user has imported, and the path from there. */
  readonly root: ts.Identifier;
  readonly path: readonly string[];
}

export type Other =
  | { readonly form: 'regex'; readonly node: ts.RegularExpressionLiteral; readonly shared: boolean }
  | { readonly form: 'global'; readonly name: string }
  | {
      readonly form: 'class';
      readonly node: ts.ClassLikeDeclaration;
      readonly bound?: Bound;
      readonly library?: LibraryValue;
    }
  | LibraryValue
  /** The result of code that throws. `marked` makes it NULL; otherwise the other branch stands for it. */
  | { readonly form: 'never'; readonly marked: boolean }
  /** Any use of it is refused. If that has been `reported`, the search for other causes goes on past it. */
  | { readonly form: 'invalid'; readonly refusal: Refusal; readonly reported?: boolean };

/** One call of a function. The member's own body is the first. */
export interface Frame {
  readonly node: ts.Node;
  readonly caller?: State;
  /** The calls that lead from the member to this code. Empty for the member's own callbacks too. */
  readonly trail: readonly Hop[];
  /** Set if the function is called as the source shows, and not as a callback. */
  readonly call?: ts.CallExpression | ts.NewExpression;
  /** Whether it may assign to `this`: a setter, a constructor, or what one of them calls in a statement. */
  readonly assignsThis?: boolean;
  /** In a library's code: the user's name for that library. */
  readonly library?: ValueOf<'library'>;
}

/** What is known at one point of a body. */
export interface State {
  readonly variables: ReadonlyMap<object, Value>;
  /** The row that `this` stands for, with a setter's assignments so far. */
  readonly self: Row;
  /** What nodes cannot be here: the bits of their shapes, by their ids. */
  readonly ruledOut: ReadonlyMap<number, number>;
  readonly frame: Frame;
  /** The condition under which the code gets here. */
  readonly reached: () => Node;
  /** Set in a setter and in a `try`. It collects the conditions under which the code throws. */
  readonly catcher?: { readonly thrown: Node[]; readonly isTry: boolean };
  /** Set while a call that stands as a statement is lowered. */
  readonly effect?: Effect;
}

export interface Effect {
  readonly call: ts.Node;
  /** The variable that the statement changes in place. */
  readonly target?: ts.Node;
  /** Set by the function that is called, if its code is followed. */
  outcome?: Outcome;
  /** How many functions that is. There are several if the callee depends on the row. */
  calls?: number;
}

/** The key of `this` among the variables of a function other than the member's own. */
export const THIS = {};

export const UNREACHED: Value = { form: 'never', marked: false };

export const isScalar = (value: Value): value is Node => !('form' in value);

export type ValueOf<F extends string> = Extract<Value, { form: F }>;

export function is<F extends Exclude<Value, Node>['form']>(value: Value, form: F): value is ValueOf<F> {
  return 'form' in value && value.form === form;
}
