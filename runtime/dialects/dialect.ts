import type { ColumnTypeName, Mapping, Storage } from '../tables/column-types.js';
import type { ColumnFacts } from '../drizzle/internals.js';
import type { Kind, SqlType } from '../format.js';
import type { Fragment } from '../sql/fragment.js';

/**
 * All that the runtime knows of one database. Every field is required, so a new dialect does not compile until it has
 * answered each question. In a pattern, `#` is the operand, and `undefined` leaves the operand as it is.
 */
export interface RuntimeDialect {
  /** Drizzle's name for it. */
  readonly name: string;
  /** Its name in messages. */
  readonly title: string;
  /** What stands around an identifier. */
  readonly quote: string;
  readonly columns: Columns;
  readonly parameters: Parameters;
  readonly literals: Literals;
  readonly strings: Strings;
  readonly json: JsonText;
  readonly zones: Zones | undefined;
  readonly results: Results;
  readonly searches: Searches;
  readonly subqueries: Subqueries;
  readonly sharing: Sharing;
  readonly updates: Updates;
  readonly definitions: Definitions;
  /** A test that is true unless `#` holds, where it fails the statement with an error that quotes the message. */
  unless(message: string): string;
}

/** Where SQL is built: for which database, and how a computed date is represented there. */
export interface Target {
  readonly dialect: RuntimeDialect;
  readonly dates?: Storage;
}

type Pattern = string | undefined;

interface Columns {
  /** How Drizzle's `columnType`s start. */
  readonly prefix: string;
  /** The `columnType`s, without the prefix, that mean something else than the table of column types says. */
  readonly renamed: Readonly<Record<string, ColumnTypeName | undefined>>;
  /** Undefined if SQL cannot compute with such a column. */
  mapping(type: ColumnTypeName, column: ColumnFacts): Mapping | undefined;
  /** How a computed date is kept when its table has no date column to follow. */
  readonly dates: Mapping | undefined;
  /** A test that a JSON column holds text, as it does when a driver has encoded it twice. */
  readonly holdsJsonText: Pattern;
  /** The SQL type of which a select gives six digits, and JSON more. */
  readonly rounded?: string;
}

interface Parameters {
  /** Without these a database guesses a parameter's type from its neighbours, and takes 2.5 for an integer. */
  readonly casts: Readonly<Record<SqlType, Pattern>>;
  /** A parameter that needs more than its cast. `value` is undefined for a placeholder. */
  special(parameter: Fragment, kind: Kind, value: unknown): Fragment | undefined;
  /** Without booleans, one is sent as 1 or 0. */
  readonly hasBooleans: boolean;
  /** Whether it has dates outside the years 1 to 9999. */
  readonly hasFarDates: boolean;
  /** The width of its widest integer, if it has no wider decimal. */
  readonly bigintBits: number | undefined;
  /** Whether a bare parameter takes the type of the other side, and so must fit it. An array or JSON has no other. */
  readonly takeTypes: boolean;
  /** A select of the rows of a long list from one parameter, as `k` and `v`. Undefined binds each item on its own. */
  table(rows: readonly (readonly [key: unknown, value?: unknown])[]): Fragment | undefined;
}

interface Literals {
  /** It must mean the same in every mode of the server. */
  string(value: string): Fragment;
  boolean(value: boolean): string;
  /** A double that parses to exactly this value, which may be whole. */
  double(value: number): string;
}

/** One side of a comparison of strings. */
export interface StringSide {
  readonly literal?: string;
  /** Set if it may bring a collation of its own, as a column does. */
  readonly hasCollation: boolean;
  /** Set if an index that sorts by code point may cover it. */
  readonly indexed?: 'column' | 'expression';
}

interface Strings {
  /** Makes a string compare, group and sort by code point. */
  readonly byCodePoint: Pattern;
  /** Whether a computed string has a collation, which it takes from its columns or from the database. */
  readonly inheritCollation: boolean;
  /** Takes away a collation that a string names. */
  readonly uncollated: Pattern;
  /** Whether the other side of a comparison must name a collation too. */
  readonly collateParameters: boolean;
  /**
   * Makes one side of a comparison exact. `left` is given for the right side. `isNarrowed` is set when the column's index
   * has been searched by a test before this one.
   */
  exactly(side: StringSide, left: StringSide | undefined, isNarrowed: boolean): Pattern;
  /** A query for whether `=` on a text column is exact. */
  isExact(column: Fragment, table: Fragment): Fragment;
  /** A whole number as text. */
  readonly ofInteger: string;
}

/** Values as JSON text from which JavaScript gets them back exactly. None of these is given a NULL. */
interface JsonText {
  readonly string: string;
  /** A JSON number, or a string that `Number` takes. */
  readonly double: string;
  /** A column that SQL cannot compute with. Undefined if JSON cannot hold what Drizzle makes of it. */
  column(type: ColumnTypeName, column: ColumnFacts): Pattern;
  concat(parts: readonly Fragment[]): Fragment;
}

/** Between the date and time in UTC and in a named zone. */
interface Zones {
  toLocal(wall: Fragment, zone: Fragment): Fragment;
  /** Of a time that a change of the clocks repeats, it gives the first, as JavaScript does. */
  fromLocal(wall: Fragment, zone: Fragment): Fragment;
}

interface Results {
  /** Drivers round an integer past 2^53, so it travels in another form. */
  readonly bigint: Pattern;
  /** What goes around a number to make the driver return a number, where no decoder runs. */
  readonly asDouble: readonly [before: string, after: string] | undefined;
}

interface Searches {
  /** Whether a date can be compared with the next millisecond. That would overflow at the end of the year 9999. */
  readonly hasNextMillisecond: boolean;
  /** Compares a stored date with one that is some milliseconds after another. Undefined where dates are numbers anyway. */
  readonly laterBy:
    ((date: Fragment, operator: Fragment, other: Fragment, milliseconds: Fragment) => Fragment) | undefined;
  /** How to move a stored date, where that is always exact: a time without its microseconds, and a span of milliseconds. */
  readonly shifting: { readonly truncated: string; by(milliseconds: number): Fragment } | undefined;
  /** A test of an array column that its index can answer, and that holds for every array with the item. */
  arrayHolds(column: ColumnFacts, array: Fragment, item: Fragment): Fragment | undefined;
  /** Whether an integer column loses its index against a double. */
  readonly needWholeBounds: boolean;
  /** Whether an integer column's index, asked for a fraction, finds the rows of the nearest whole number. */
  readonly roundsLookups?: boolean;
}

interface Subqueries {
  /** One key of an ORDER BY, with NULL as the least value. `inAggregate` is for the order inside an aggregate. */
  sortTerm(key: Fragment, exact: (key: Fragment) => Fragment, how: SortTerm): Fragment;
  /** The table of a subquery, if the statement around it may be changing that table. */
  readonly ownTable: Pattern;
  /** A test that keeps a subquery's result from being reused for outer text that is equal only in its collation. */
  uncached(clause: 'where' | 'and'): string;
}

export interface SortTerm {
  readonly descending: boolean;
  readonly nullable: boolean;
  readonly inAggregate: boolean;
}

/** A value that is computed once, under a name. A `lazy` one must be computed only where it is used. */
export interface Step {
  readonly name: string;
  readonly value: Fragment;
  readonly type: SqlType;
  readonly lazy: boolean;
  /** The names of the earlier steps that are read after this one. */
  readonly kept: readonly string[];
}

interface Sharing {
  /** A subquery in which `name.v` is the value. */
  once(value: Fragment, type: SqlType, name: Fragment, result: Fragment): Fragment;
  /** How a later step reads one. */
  reference(step: Pick<Step, 'name' | 'lazy'>): string;
  /** A subquery that computes the steps in order, and then the result. */
  chain(steps: readonly Step[], result: Fragment): Fragment;
  /** Set if its parser takes little nesting: whether not much more fits around this SQL. A `null` stands for a step. */
  readonly isDeep: ((parts: readonly (string | null)[]) => boolean) | undefined;
}

interface Updates {
  /** Whether an integer column keeps a fraction that is assigned to it. */
  readonly keepFractions: boolean;
}

export interface DefinitionOptions {
  /** Which server of the MySQL dialect gets the definition. The two store text literals differently. */
  readonly server?: 'mariadb' | 'mysql';
}

interface Definitions {
  /** What the option `server` may be. */
  readonly servers: readonly string[];
  /** SQL text as a generated column, a check or an index must have it. */
  text(sql: string, options: DefinitionOptions): string;
  /** A boolean as a check must have it. */
  check(test: Fragment): Fragment;
}
