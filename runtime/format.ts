import type { Shape } from './shape.js';

/**
 * The contract between compiled model code and the runtime. Libraries publish compiled models, so within a format
 * version this file and the methods of `Kit` only ever grow.
 */

/** What the compiler writes. The runtime reads this and every earlier format. */
export const FORMAT = 3;

/** What a value is in JavaScript. Inside derived SQL a `date` is a whole number of milliseconds since 1970. */
export type Kind = 'number' | 'bigint' | 'string' | 'boolean' | 'date' | 'other';

/** The type that a value has in SQL, whatever a database calls it. */
export type SqlType = 'integer' | 'double' | 'bigint' | 'string' | 'boolean';

/** The dates that every database has. */
export const DATE_RANGE: readonly [number, number] = [-62135596800000, 253402300799999];

/** What a piece of SQL does, as a set of the bits below. Whoever writes the SQL states them. */
export type Traits = number;

/** It can fail the query on purpose, so it must be computed only where JavaScript would compute it. */
export const FAILS = 1;
/** It names a collation, which would clash with one that hand-written SQL puts around it. */
export const COLLATES = 2;
export const READS_CLOCK = 4;
export const HAS_SUBQUERY = 8;

/** After the key of a view's field: its value before its `.mapWith()` function, which the builder then applies itself. */
export const UNDECODED = ' undecoded';

/** A parameter's name, kind and declared nullishness. A `row` is a model or value object; a `list` names its items' kind. */
export type Parameter = readonly [name: string, kind: Kind | 'row' | 'list', shape: Shape, items?: Kind];

/** Under a dialect's name or `any`, the builders to try in order, or the reason why there are none. */
export type Builders<Builder> = Readonly<Record<string, readonly Builder[] | string | undefined>>;

export type RowsRead = 'own' | 'others' | 'ordered';

/** What the transformer leaves in place of a member's decorators. */
export interface Compiled<Builder = unknown> {
  readonly format: number;
  readonly kind?: Kind;
  readonly shape?: Shape;
  readonly params?: readonly Parameter[];
  /** The setter's parameter. */
  readonly input?: Parameter;
  /** Reads the values that the bodies take from outside the class. Some are computed from the member's arguments. */
  readonly outer?: readonly ((args?: readonly unknown[]) => unknown)[];
  /** What its builders call of compiled.ts, which the compiled file imports. Each builder gets it as its third argument. */
  readonly helpers?: object;
  /** Set if the setter can throw for its value alone. */
  readonly throws?: boolean;
  /** Set if the result is an object or a list, which is selected as text. */
  readonly structured?: boolean;
  /** A hybrid's SQL, or a composite's `nullWhen` function. */
  readonly get?: Builders<Builder>;
  /** In place of `get` where that has changed since format 1, so that what `definition()` has made stays in use. */
  readonly definition?: Builders<Builder>;
  readonly set?: Builders<Builder>;
  /** The rows that a hybrid's bodies read: its own alone, others too, or others in their order. Unknown if left out. */
  readonly reads?: RowsRead;
  /** Whether a relation, or a hybrid that gives related rows, is declared as an array. */
  readonly many?: boolean;
  /** Of a hybrid that gives related rows. These builders take one more argument: a test of a row, or for `filter` the row. */
  readonly some?: Builders<Builder>;
  readonly count?: Builders<Builder>;
  /** In their place, if those are the rows of the relation `filters` that pass this. */
  readonly filter?: Builders<Builder>;
  readonly filters?: string;
  /** The to-one relation through which a hybrid reads itself. */
  readonly recursesAlong?: string;
  /** Of a function that is no member: what tells it from the others of its table. */
  readonly name?: string;
  /** The key of the column that such a function generates. */
  readonly column?: string;
  /** The function itself, where it is run as well. */
  readonly call?: (row: object) => unknown;
  /** Of a stored hybrid: whether its column holds every answer. Left out, the runtime decides. */
  readonly fits?: boolean;
  /** Of a number that may be stored: the most digits that it has after the point. */
  readonly decimals?: number;
  /** The fields of a mixin that `decimals` takes to be whole. */
  readonly ifWhole?: readonly string[];
  /** A composite's parts, each with the member that holds it. */
  readonly parts?: Readonly<Record<string, string>>;
}
