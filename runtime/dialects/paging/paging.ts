import type { Fragment } from '../../sql/fragment.js';

/** The SQL type of a sort key, as far as a cursor must know it. A `number` is hand-written SQL of any numeric type. */
export type KeyType =
  'integer' | 'double' | 'decimal' | 'number' | 'boolean' | 'moment' | 'uuid' | 'bytes' | 'enum' | 'other';

/** How the value of a key gets into a cursor and back, with nothing lost. In a pattern, `#` is the operand. */
export interface Carrier {
  /** The value as text. */
  readonly print: string;
  /** Binds the value that such a text stands for. Undefined if `print` could not have given it. */
  bind(printed: string): Fragment | undefined;
  /** What to compare in the key's place, if the database compares the key otherwise than it sorts it. */
  readonly compared?: string;
}

/** What `keyset` needs of a database. Only an application that imports it has this. */
export interface Paging {
  /** Whether a plain ORDER BY has NULL as the greatest value. */
  readonly isNullGreatest: boolean;
  /** Whether ORDER BY takes `nulls first` and `nulls last`. */
  readonly placesNulls: boolean;
  /** Whether an index is searched for `(a, b) > (1, 2)`. Otherwise it is for `a > 1 or (a = 1 and b > 2)`. */
  readonly searchesRows: boolean;
  /** An `x` and the hex of a text's UTF-8, or the empty string for NULL. */
  readonly hex: string;
  carrier(type: KeyType): Carrier;
}
