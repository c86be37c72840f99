import type ts from 'typescript';
import type { RowsRead } from '../../runtime/format.js';
import type { Shape } from '../../runtime/shape.js';
import type { DiagnosticName } from '../diagnostics/catalogue.js';
import type { Difference } from '../diagnostics/differences.js';
import type { Input, Node, Row, Stored } from '../ir/nodes.js';
import type { Member } from '../model/members.js';
import type { Caution } from './caution.js';
import type { RowValue, Value } from './values.js';

export interface Reliance {
  readonly member: Member;
  readonly viaSuper: boolean;
  readonly shape: Shape;
}

/** A call on the runtime's kit that makes a builder give up. */
export interface Check {
  readonly method: 'form' | 'zone' | 'following' | 'assume' | 'inQueries' | 'inlined';
  readonly row?: Row;
  readonly args: readonly unknown[];
}

export interface Warning {
  readonly name: DiagnosticName;
  readonly node: ts.Node;
  readonly cause: string;
}

/** What one translation of a body finds on its way. It starts empty, and the analysis reads it afterwards. */
export interface Found {
  /** The levels of caution at which this body would assume something else. */
  readonly wanted: Set<Caution>;
  /** The forks that it has met, each with its number of ways, and whether all must compile. */
  readonly forks: Map<string, { readonly count: number; readonly required: boolean }>;
  /** What else the builder tests before it writes any SQL, by a key that keeps each from being there twice. */
  readonly checks: Map<string, Check>;
  /** The outer constants whose values are written into the SQL. A `fixed` one cannot change while a program runs. */
  readonly assumed: Map<number, { readonly input: Input; readonly value: unknown; readonly fixed: boolean }>;
  /** The inputs and members that are taken to be less than their types allow. That is checked even if they fold away. */
  readonly trusted: Node[];
  /** For inputs and members by their ids, the condition under which the code gets to each use. */
  readonly uses: Map<number, (() => Node)[]>;
  /** Where the source has an `Infinity`. */
  readonly infinities: ts.Node[];
  /** How many bound lists it has tested item by item. */
  listsTested: number;
  /** What it assumes of the hybrids that it reads on `this` and `super`. */
  readonly reliances: Reliance[];
  /** The rows and outer values that it has met, so that a second read gives the same value as the first. */
  readonly rows: Map<Row, RowValue>;
  readonly outerValues: Map<string, Value>;
  /** The ids of the subqueries that are NULL when a row is absent. */
  readonly projections: Map<number, RowValue[]>;
  /** The classes that it has tested a row for, each with its index among the outer values. */
  readonly testedClasses: Map<ts.Node, number>;
  /** The members of `this` whose bodies are written into this one. */
  readonly followed: Set<string>;
  /** The names that it reads on `this`. */
  readonly selfReads: Map<string, ts.Node>;
  readonly rowsRead: Set<RowsRead>;
  /** Of a setter: the conditions under which it throws. */
  readonly thrown: Node[];
  readonly warnings: Warning[];
  readonly differences: Set<Difference>;
  /** How often a function that it follows has read something from outside that can change. */
  settingsRead: number;
  /** Set if it tests the rows of a relation one by one: that relation. */
  filters?: string;
  /** Set if the body just returns a JSON or array column. */
  json?: Stored;
}

export const nothingFound = (): Found => ({
  wanted: new Set(),
  forks: new Map(),
  checks: new Map(),
  assumed: new Map(),
  trusted: [],
  uses: new Map(),
  infinities: [],
  listsTested: 0,
  reliances: [],
  rows: new Map(),
  outerValues: new Map(),
  projections: new Map(),
  testedClasses: new Map(),
  followed: new Set(),
  selfReads: new Map(),
  rowsRead: new Set(),
  thrown: [],
  warnings: [],
  differences: new Set(),
  settingsRead: 0,
});
