import type { DialectName } from '../../runtime/format.js';
import type { Comparison, Node, NodeOf, Range } from '../ir/nodes.js';
import type { Operation } from '../ir/operations.js';
import type { Template } from './template.js';

/** What a rule can ask of the renderer. Every template that it gets or gives binds as tightly as a function call. */
export interface Renderer {
  readonly dialect: CompilerDialect;
  value(node: Node): Template;
  /** A boolean for a place where NULL counts as false. */
  test(node: Node): Template;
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

export interface CompilerDialect {
  readonly name: DialectName;
  /** A new operation does not compile until every dialect has a rule for it. */
  readonly operations: Readonly<Record<Operation, SqlRule>>;
  /** Whether LIKE finds less in a string that compares by code point. */
  readonly likeFollowsCollation: boolean;
  /** Makes a string compare by code point. `peer` is what it is compared with. */
  exact(r: Renderer, node: Node, peer?: Node): Template;
  /** In place of `exact`, for an equality whose column has been searched by its index already. */
  exactAfterSeek?: CompilerDialect['exact'];
  /** Orders a text column against a constant so that a binary index can be searched, where `exact` would prevent it. */
  inOrder?(r: Renderer, column: Node, operator: Comparison, other: Node): Template;
  /** A value as a result or an argument, if it needs more than its own SQL. */
  handedOn?(r: Renderer, node: Node): Template;
  /** Another way to ask the same, where the database needs one. */
  rewrite?(r: Renderer, node: NodeOf<'compare'>): Node | undefined;
  /** Whether a comparison must keep a NaN in this operand from counting as a number. */
  holdsNaN?(node: Node): boolean;
  /** A bound on a column that is read through a conversion, which lets its index narrow the rows. */
  bound?(
    r: Renderer,
    stored: Template,
    column: NodeOf<'read'>,
    side: 'lower' | 'upper',
    other: Node,
  ): Template | undefined;
  /** The dates that it can hand to Drizzle. */
  readonly dates: Range;
  /** Tests a stored date against the end of a millisecond. `at` gives the stored form of a time. */
  upTo(stored: Template, operator: Extract<Comparison, '<=' | '>'>, at: (offset: string) => Template): Template;
  json(r: Renderer, node: NodeOf<'json'>): Template;
  /** NULL if the string is. */
  matches(r: Renderer, node: NodeOf<'matches'>): Template;
  substitute(r: Renderer, node: NodeOf<'substitute'>): Template;
  /** The sum of whole numbers or bigints, around `sum(…)`. */
  wholeSum(sum: Template, kind: 'number' | 'bigint'): Template;
  /** The sum of doubles, added one by one in order. */
  orderedSum(subquery: Subquery): Template;
  concatenation(subquery: Subquery): Template;
  /** Whether computing it can fail the query, so that it must be computed only where JavaScript does. */
  canFail?(node: Node): boolean;
  /** NULL of a kind. */
  nullOf?(node: Node): string;
}
