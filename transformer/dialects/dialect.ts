import type { RuntimeDialect } from '../../runtime/dialects/dialect.js';
import type { Range } from '../../runtime/tables/column-types.js';
import type * as Formatter from '../../vendor/sql-formatter.js';
import type { Node, NodeOf, Source } from '../ir/nodes.js';
import type { Operation } from '../ir/operations.js';
import type { Capabilities } from '../lower/capabilities.js';
import type { RuleBook } from '../lower/rule-book.js';
import type { Template } from './template.js';

/** What a rule can ask of the renderer. Every template that it gets or gives binds as tightly as a function call. */
export interface Renderer {
  readonly dialect: CompilerDialect;
  readonly rules: RuleBook;
  value(node: Node): Template;
  /** A boolean for a place where NULL counts as false. */
  test(node: Node): Template;
  /** A date's UTC date and time, in the form that the database's date functions take. */
  wall(date: Node): Template;
  /** For writing operands more than once. A large one is computed only once. */
  reusing(nodes: readonly Node[], body: () => Template): Template;
  /** Fills `{0}`, `{1}`… with the operands. */
  fill(pattern: string, ...operands: readonly Node[]): Template;
  /** Whether it is written as just a column, a parameter or a literal. */
  isBare(node: Node): boolean;
}

/** A pattern for `fill`, or a function for what a pattern cannot say. */
export type SqlRule = string | ((r: Renderer, node: NodeOf<'call'>) => Template);

/** The pieces of a subquery over a relation. */
export interface Subquery {
  /** `table alias where …` */
  readonly from: Template;
  /** An `order by` list that is total. */
  readonly order: Template;
  readonly value: Template;
}

export type CalendarOperation =
  'parseIso' | 'startOfYear' | 'startOfMonth' | 'startOfPeriod' | 'addMonths' | 'toLocal' | 'fromLocal';

/** Arithmetic on a date and time in the database's own form, so that a chain of it is converted only once. */
export interface Calendar {
  readonly now: string;
  /** `#` as milliseconds. */
  readonly milliseconds: string;
  parseIso(r: Renderer, text: Node): Template;
  startOf(wall: Template, unit: 'year' | 'month' | 'day' | 'hour' | 'minute' | 'second'): Template;
  addMonths(wall: Template, months: Template): Template;
  shift(wall: Template, operator: '+' | '-', milliseconds: Template): Template;
}

export type JsonSource = Extract<Source, { json: Node }>;

export interface Items {
  readonly table: Template;
  /** A test that its rows must pass. */
  readonly on?: Template;
  readonly value: Template;
  readonly key: Template;
  /** From 0. */
  readonly index: Template;
  /** What puts them in JavaScript's order. */
  readonly order: readonly Template[];
}

/** All that the compiler knows of one database, beyond what the runtime does. Every field is required. */
export interface CompilerDialect {
  readonly runtime: RuntimeDialect;
  readonly capabilities: Capabilities;
  /** Its name in sql-formatter. */
  readonly formatterLanguage: Exclude<keyof typeof Formatter, 'formatDialect' | 'default'>;
  /** A new operation does not compile until every dialect has a rule for it. */
  readonly operations: Readonly<Record<Exclude<Operation, CalendarOperation>, SqlRule>>;
  readonly calendar: Calendar;
  /**
   * Whether LIKE follows its operand's collation, so that it turns case-sensitive on a computed string, which compares
   * by code point.
   */
  readonly likeFollowsCollation: boolean;
  /** Whether an enum or a uuid is a type of its own, which finds a value exactly. */
  readonly enumsAreTypes: boolean;
  /** Whether the runtime must write a text column's order against a constant, to search a binary index. */
  readonly ordersColumnsAtRunTime: boolean;
  /** Whether an integer column may be read through a cast, which its index does not cover. */
  readonly castsIntegerColumns: boolean;
  /**
   * A value that leaves this builder, as its result or as an argument, in the SQL type that other builders assume of
   * its kind.
   */
  handedOn(r: Renderer, node: Node): Template;
  /** Whether a comparison must keep a NaN in this operand from counting as a number. */
  holdsNaN(node: Node): boolean;
  /** Its NaN, where `holdsNaN` is ever true. */
  readonly nan: string;
  /** A bound on a column that is read through a conversion, which lets its index narrow the rows. */
  bound(
    r: Renderer,
    stored: Template,
    column: NodeOf<'read'>,
    side: 'lower' | 'upper',
    other: Node,
  ): Template | undefined;
  /** The dates that it can hand to Drizzle. */
  readonly dates: Range;
  json(r: Renderer, node: NodeOf<'json'>): Template;
  /** The items of a JSON array, or the entries of an object, as a table. */
  items(r: Renderer, source: JsonSource, alias: Template): Items;
  /** Whether EXISTS works over such a table. */
  readonly existsOverItems: boolean;
  captured(r: Renderer, node: NodeOf<'captured'>): Template;
  /** NULL if the string is. */
  matches(r: Renderer, node: NodeOf<'matches'>): Template;
  substitute(r: Renderer, node: NodeOf<'substitute'>): Template;
  /** The sum of whole numbers or bigints, around `sum(…)`. */
  wholeSum(sum: Template, kind: 'number' | 'bigint'): Template;
  /** The sum of doubles, added one by one in order. `reversed` gives the opposite order. */
  orderedSum(subquery: Subquery, reversed: () => Template): Template;
  /**
   * `orderedSum` as a recursive query from each row to the next, where that is faster. `isLater` tests a row against
   * the one whose key is `_s.k`.
   */
  readonly steppedSum: ((subquery: Subquery, key: Template, isLater: Template) => Template) | undefined;
  concatenation(subquery: Subquery): Template;
  /** Whether computing it can fail the query, so that it must be computed only where JavaScript does. */
  canFail(node: Node): boolean;
  /** NULL of a kind. */
  nullOf(node: Node): string;
}
