import type { Range } from '../../runtime/tables/column-types.js';
import type { CustomReading } from '../../runtime/tables/custom.js';
import type { Kind } from '../../runtime/format.js';
import type { Signs } from '../../runtime/helpers/infinity.js';
import type { Shape } from '../../runtime/shape.js';
import type { Operator } from '../../runtime/sql/comparison-rules.js';
import type { Operation } from './operations.js';
import type { Pattern } from './pattern.js';

/** `none` is the kind of `null` and `undefined` themselves. */
export interface ValueType {
  readonly kind: Kind | 'none';
  readonly shape: Shape;
  readonly range?: Range;
}

/** How a column is stored, as far as it matters for using its index. */
export type Stored = 'plain' | 'float32' | 'decimal' | 'decimal-text' | 'enum' | 'uuid' | 'date-text' | 'array';

/** What a number that another member computes may do, which its shape does not say. */
export interface Hazards {
  /** It may be a bigint that outgrows the database's. */
  readonly canOverflow?: boolean;
  /** It may be near either end of the doubles. */
  readonly isExtreme?: boolean;
  readonly negativeZero?: boolean;
}

export type Constant = string | number | bigint | boolean | null | undefined;

export type JsonPath = readonly (string | number)[];

/** Where a value that is bound at run time comes from. */
export type Input =
  /** An `Infinity` in the source. Its index is among those of the body. */
  | { readonly from: 'infinity'; readonly index: number; readonly name: string; readonly value: number }
  | {
      readonly from: 'argument';
      readonly index: number;
      readonly name: string;
      readonly isOneOfSeveral?: boolean;
      /** Whether its parameter allows null or undefined. */
      readonly isOptional?: boolean;
    }
  | {
      readonly from: 'outer';
      readonly index: number;
      readonly name: string;
      /** Set if getting it runs code: the indexes of the member's arguments that go into that. */
      readonly runs?: readonly number[];
      /** The names of the items of lists that it is read from. */
      readonly items?: readonly string[];
    };

/** What can be passed to a method or assigned to a member. */
export type Passed =
  | Node
  | { readonly kind: 'row'; readonly row: Row }
  | { readonly kind: 'record'; readonly fields: ReadonlyMap<string, Passed> }
  | { readonly kind: 'list'; readonly items: readonly Constant[] }
  | { readonly kind: 'given'; readonly input: Input };

/** A row whose members can be read. A setter is a chain of rows, each the one before with an assignment. */
export type Row =
  | { readonly kind: 'self' }
  | { readonly kind: 'input'; readonly input: Input }
  | { readonly kind: 'related' }
  /** A composite by its name. A number stands for the same row, as an instance of the class that is that outer value. */
  | { readonly kind: 'part'; readonly of: Row; readonly name: string | number; readonly viaSuper: boolean }
  | {
      readonly kind: 'assigned';
      readonly of: Row;
      readonly path: readonly string[];
      readonly value: Passed;
      /** Set if the column is of a custom type, and the value is what its `toDriver` gives. */
      readonly custom?: CustomReading;
      readonly viaSuper: boolean;
    }
  | { readonly kind: 'merged'; readonly test: Node; readonly then: Row; readonly otherwise: Row };

/** Where the rows of a subquery come from. A later source can read the rows of an earlier one. */
export type Source =
  | { readonly kind: 'relation'; readonly from: Row; readonly name: string; readonly row: Row }
  /** The items of a JSON or PostgreSQL array, or the entries of a JSON object. */
  | { readonly kind: 'items' | 'entries'; readonly json: Node; readonly path: JsonPath; readonly row: Row };

/** One key of an order: a value, or the order that a source has of its own. With `byKey`, the primary key stands in if it has none. */
export type Term = { readonly descending: boolean } & (
  { readonly value: Node } | { readonly row: Row; readonly byKey?: boolean }
);

export type Aggregate =
  | { readonly kind: 'exists' | 'count' }
  /** Whether a to-one relation has a row, and `where` holds of it. */
  | { readonly kind: 'passes' }
  /** Without an order it is the row of a to-one relation. */
  | { readonly kind: 'first'; readonly value: Node; readonly order?: readonly Term[]; readonly offset: number }
  | { readonly kind: 'sum'; readonly value: Node; readonly order: readonly Term[] }
  | { readonly kind: 'min' | 'max' | 'distinct'; readonly value: Node }
  /** The strings in order, with nothing between them. */
  | { readonly kind: 'concat'; readonly value: Node; readonly order: readonly Term[] }
  /** Whether `others`, which are rows of the same sources in an enclosing subquery, are among the first `count`. */
  | {
      readonly kind: 'leading';
      readonly others: readonly Row[];
      readonly order: readonly Term[];
      readonly count: number;
    };

/** `signs` is set on a bound number that may be infinite. It has those for which the largest double may stand there. */
export type Form =
  | { readonly kind: 'literal'; readonly value: Constant }
  | {
      readonly kind: 'read';
      readonly row: Row;
      readonly name: string;
      readonly args?: readonly Passed[];
      readonly viaSuper?: boolean;
      /** Set if it is a column, or may be one. */
      readonly stored?: Stored;
      readonly labels?: readonly string[];
      /** Set if it is a column of a custom type, as its driver hands it over. */
      readonly custom?: CustomReading;
      readonly hazards: Hazards;
      /** Set on a date column in string mode that is read as a date: the zone of a day that has no time. */
      readonly asDate?: 'utc' | 'local';
      /** Set if it is a field of `this` that is known by its type alone. */
      readonly open?: boolean;
      readonly signs?: Signs;
    }
  | { readonly kind: 'input'; readonly input: Input; readonly signs?: Signs }
  /** An input or an open field as JavaScript prints it. The runtime checks that SQL can. */
  | { readonly kind: 'printed'; readonly operand: Node }
  /** Whether the operand is NULL for one of the reasons in `bits`. Without a `test`, the runtime has the answer. */
  | { readonly kind: 'is'; readonly operand: Node; readonly bits: Shape; readonly test?: Node }
  /** NULL if any argument is, unless the operation says otherwise. */
  | { readonly kind: 'call'; readonly operation: Operation; readonly args: readonly Node[] }
  /** False if either side is NULL. */
  | { readonly kind: 'compare'; readonly operator: Operator; readonly left: Node; readonly right: Node }
  | { readonly kind: 'in'; readonly operand: Node; readonly among: readonly Node[] | Input }
  | { readonly kind: 'and' | 'or' | 'coalesce'; readonly args: readonly Node[] }
  | { readonly kind: 'not' | 'isNull'; readonly operand: Node }
  | { readonly kind: 'case'; readonly test: Node; readonly then: Node; readonly otherwise: Node }
  /** An entry of a bound object. With `asked`, whether that entry is NULL for one of those reasons. */
  | {
      readonly kind: 'lookup';
      readonly key: Node;
      readonly input: Input;
      readonly entries: ValueType;
      readonly asked?: number;
      readonly signs?: Signs;
    }
  | { readonly kind: 'matches'; readonly operand: Node; readonly pattern: Pattern }
  | {
      readonly kind: 'substitute';
      readonly operand: Node;
      readonly pattern: Pattern;
      readonly global: boolean;
      readonly replacement: readonly (string | number)[];
    }
  | {
      readonly kind: 'json';
      readonly ask: JsonQuestion;
      readonly operand: Node;
      readonly path: JsonPath;
      readonly item?: Node;
    }
  /** Whether a composite reads as null. */
  | { readonly kind: 'absent'; readonly row: Row }
  /** Whether a row is an instance of the class that is the outer value at `index`. */
  | { readonly kind: 'instanceOf'; readonly row: Row; readonly index: number }
  | { readonly kind: 'subquery'; readonly sources: readonly Source[]; readonly where: Node; readonly select: Aggregate }
  /** An expression whose `members` are subqueries over one relation, written as one. The first has the widest filter. */
  | { readonly kind: 'merged'; readonly operand: Node; readonly members: readonly Node[] }
  /** Of a row that is an item of JSON, of an array or of a bound list. */
  | { readonly kind: 'element'; readonly row: Row; readonly part: 'value' | 'key' | 'index' }
  /**
   * Whether any item of a bound list passes a test, in which it is the element of `row`. If it has a `name`, the test
   * reads it through outer values instead.
   */
  | {
      readonly kind: 'anyItem';
      readonly list: Input;
      readonly item: ValueType | 'row';
      readonly name?: string;
      readonly row: Row;
      readonly test: Node;
    }
  /** A call of a `hybrid.function`. */
  | { readonly kind: 'handWritten'; readonly callee: Input; readonly args: readonly Passed[] }
  /** A model or a composite as the text from which the runtime makes it again. */
  | { readonly kind: 'encoded'; readonly row: Row }
  /** The tag by which such text refers to a class. */
  | { readonly kind: 'classTag'; readonly input: Input }
  /** An object or a list, as such text. */
  | { readonly kind: 'structure'; readonly operand: Node }
  /** The first match's group, or the whole match for 0. NULL if there is none. */
  | { readonly kind: 'captured'; readonly operand: Node; readonly pattern: Pattern; readonly group: number }
  /** The total so far, while the step of a sum is being read. */
  | { readonly kind: 'accumulator' };

export type JsonQuestion =
  'string' | 'number' | 'boolean' | 'length' | 'includes' | 'absent' | 'missing' | 'type' | 'text';

/**
 * Null, undefined and NaN are one NULL in SQL. For a value that can be more than one of them, this gives the test of its
 * being among `bits`, or undefined if SQL cannot tell.
 */
export type WhyNull = (bits: Shape) => Node | undefined;

export interface Facts {
  /** Copies that only know more about the type, such as that it is not null here, keep the id. */
  readonly id: number;
  readonly type: ValueType;
  /** The node that such a copy was made from. */
  readonly original?: Node;
  readonly when?: WhyNull;
  /** Roughly how many operations it takes to write out. */
  readonly size: number;
  readonly depth: number;
  /** The rows that it reads. Without any, it is the same for every row of a query. */
  readonly rows: readonly Row[];
}

export type Node = Form & Facts;

export type NodeOf<K extends Node['kind']> = Extract<Node, { readonly kind: K }>;
