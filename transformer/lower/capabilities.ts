/** What lowering may ask of a database. Each dialect of the compiler fills it in. */
export interface Capabilities {
  /** Its name in messages. */
  readonly title: string;
  readonly hasRegex: boolean;
  /** Whether a pattern takes the longest match at a place, where JavaScript takes the first. */
  readonly prefersLongestMatch: boolean;
  /** Why a replacement cannot refer to what was matched, if it cannot. */
  readonly noBackReferences: string | undefined;
  readonly mapsCaseBeyondAscii: boolean;
  /** Whether it knows time zones by name, with their summer time. */
  readonly hasZones: boolean;
  /** Whether adding a month to the last of January gives the last of February. */
  readonly clampsMonths: boolean;
  /** Whether it tells a group that matched nothing from one that took no part. */
  readonly hasOptionalGroups: boolean;
  /** Whether its own sum adds doubles one by one in a given order. */
  readonly sumsDoubles: boolean;
  /**
   * Whether a sum of doubles is a recursive query that looks up each next row. That is slow without an index in the
   * rows' order, so the compiler warns.
   */
  readonly stepsThroughSums: boolean;
  /** Whether a recursive CTE can read the row of the query around it. */
  readonly correlatesRecursion: boolean;
  /** How many items `slice` can keep or skip. */
  readonly longestSlice: number;
  /** Whether a decimal column reads as the text that the instance has. */
  readonly printsDecimals: boolean;
  /** The width of its widest integer, if it has no wider decimal. */
  readonly bigintBits: number | undefined;
  /**
   * What happens when bigint arithmetic outgrows the database's type. Where it `fails`, the runtime can tell whether an
   * override may overflow, so only a fallback builder has to allow for that.
   */
  readonly bigintOverflow: 'never' | 'fails' | 'is cut';
  /** A lookup table with more entries than this is bound as a whole, to keep the statement short. */
  readonly longestLookup: number;
}
