import type { SQL } from 'drizzle-orm';
import type { Target } from '../dialects/dialect.js';
import type { Compiled, Kind } from '../format.js';
import type { Shape } from '../shape.js';
import type { Fragment, SqlValue } from '../sql/fragment.js';
import type { TableInfo } from '../tables/table.js';

/** One row as builders see it: their `t`. The row of a model, or the parts of a composite. Scopes never change. */
export interface Scope extends Target {
  /** The prototype on which members are looked up. */
  readonly owner: object;
  readonly table?: TableInfo;
  /** The name that the row goes by in the query. */
  readonly alias?: string;
  /** Building for a migration, where a stored hybrid is computed and nothing may be shared through a subquery. */
  readonly ddl?: boolean;
  /** Building what `definition()` gives, or a query that must match an index which was made from it. */
  readonly asDefined?: boolean;
  /** The tables of the queries that this row's subquery stands in. */
  readonly enclosing?: readonly TableInfo[];
  /** Set in an update. The scope carries this code so that `Kit` need not import it, and only `toUpdate` bundles it. */
  readonly writer?: Writer;
  /** The columns that an update has assigned so far. */
  readonly writes?: ReadonlyMap<string, Write>;
  /** The JavaScript object that stands for the row. */
  readonly instance?: object;
  /** Set where the row is read as an update will have saved it. */
  readonly isSaved?: boolean;
  /** Set while a recursive hybrid is built for this row. */
  readonly recursion?: Recursion;
  /** Set on the related row on which a recursive hybrid reads itself: `this.parent` in `this.parent.depth`. */
  readonly recursedInto?: Recursion;
  readonly composite?: CompositeScope;
  readonly cache: Map<Site, Resolved>;
  /** Whether its source has a column. A subquery may leave some out. */
  has?(key: string): boolean;
  /** A column, or a part. */
  field(key: string): Resolved | undefined;
}

export interface Recursion {
  readonly name: string;
  /** The relation that leads to the next row. */
  readonly along: Site;
  /** The hybrid's value on that row. */
  read(next: Scope): SqlValue;
}

/** How the members of a row are handed out. */
export interface Presentation {
  /** Whether a computed string compares by code point. The authors of hand-written SQL expect the usual collation. */
  readonly collate: boolean;
  /** Inside the test of a relation: the name of the row that the outermost one starts from. */
  readonly outermost?: string;
  /** Set on the side of an outer join that may be missing. */
  readonly optional?: { readonly isMissing: Fragment; orNull(value: SqlValue): SqlValue };
}

export const FOR_QUERIES: Presentation = { collate: true };
export const FOR_HAND_WRITTEN: Presentation = { collate: false };

export interface CompositeScope {
  readonly parts: readonly string[];
  /** Whether it has `{ read, write }` in place of a class. */
  readonly mapped: boolean;
  /** Whether the composite reads as null. Undefined if it never does. */
  absent(): Fragment | undefined;
  /** The parts of a JavaScript value. */
  split(value: object): Record<string, unknown>;
  /** The JavaScript value of the parts. */
  build(parts: Record<string, unknown>): unknown;
  present(presentation: Presentation): SQL;
}

export interface Writer {
  /** The row after `row.a.b = input`. `from` is where the lookup starts, which differs for `super`. */
  assign(row: Scope, path: readonly string[], input: unknown, from?: object): Scope;
  /** The row that is `then` where the condition holds, and `otherwise` elsewhere. */
  merge(condition: Fragment, then: Scope, otherwise: Scope): Scope;
}

export const assign: Writer['assign'] = (row, ...rest) => (row.writer as Writer).assign(row, ...rest);

export interface Write {
  /** What the column will hold. Its origin is what goes in the SET list. */
  readonly value: SqlValue;
  /** What an instance's field would hold, and so what later reads in the same update see. */
  readonly field: SqlValue;
  /** The column before the update. */
  readonly original: SqlValue;
  /** The rows that are assigned to, if not all. */
  readonly where?: Fragment;
  /** The caller's own value, which Drizzle can encode itself. */
  readonly given?: { readonly value: unknown };
}

/** A relation, seen from one row. */
export interface Link {
  readonly site: Site;
  readonly from: Scope;
}

/** A test of one related row. It may be NULL, which counts as false. Undefined lets every row pass. */
export type RowTest = (row: Scope) => Fragment | undefined;

/** Related rows as a query can ask about them: those of a relation, or those that a hybrid gives. */
export interface RowSet {
  /** Undefined without the transformer. */
  readonly many: boolean | undefined;
  some(test: RowTest): Fragment;
  count(test: RowTest): Fragment;
  /** Whether the row of a joined source is one of them. Without a source, that is their own table. */
  on(source: object | undefined, test?: RowTest): Fragment;
}

export type Resolved = SqlValue | Scope | Link;

export const isValue = (resolved: Resolved): resolved is SqlValue => 'parts' in resolved;
export const isScope = (resolved: Resolved): resolved is Scope => 'owner' in resolved;

/** A decorated member. Its behaviour comes with it, so a bundle holds only the kinds that it uses. */
export interface Behaviour {
  readonly type: 'hybrid' | 'synonym' | 'composite' | 'relation';
  readonly compiled?: Compiled;
  /** The member's meaning in SQL. */
  resolve(site: Site, scope: Scope, args: readonly unknown[]): Resolved;
  /** The row after assigning to the member, or to the part of it that `path` names. */
  assign(site: Site, scope: Scope, path: readonly string[], input: unknown): Scope;
  /** Takes what a row holds under the member's name. */
  load?(site: Site, instance: object, value: unknown, partial: boolean): void;
  /** Other keys under which a loaded row may hold the member's value, each with a function that extracts it. */
  alsoUnder?(site: Site, prototype: object): readonly (readonly [key: string, take: (held: unknown) => unknown])[];
  /** Fails if the instance's columns do not keep the relation's row. `isGiven` is set if the write itself names it. */
  checkSaved?(site: Site, instance: object, isGiven: boolean): void;
  /** A relation's subquery. */
  subquery?(link: Link, build: (related: Related) => Fragment): Fragment;
  /** A relation's rows. */
  rows?(link: Link): RowSet;
  /** The value of a hybrid that reads itself through this relation. `build` runs its body on a row. */
  recurse?(link: Link, hybrid: Site, args: readonly unknown[], build: (row: Scope) => SqlValue): SqlValue;
}

/** Where a class gets a name from. Without a `member` it is a plain getter or method. */
export interface Site<M extends Behaviour | undefined = Behaviour> {
  readonly name: string;
  /** `Class.name`, for messages. */
  readonly label: string;
  readonly home: object;
  readonly descriptor: PropertyDescriptor;
  readonly member: M;
}

/** The pieces from which a builder writes a subquery over a relation. */
export interface Related {
  readonly row: Scope;
  /** `table alias where <join>` */
  readonly from: Fragment;
  /** The same in two pieces, for a subquery with several sources. */
  readonly table: Fragment;
  readonly on: Fragment;
  /** The columns of the primary key. */
  identity(): Fragment;
  /** A column that is not NULL in any related row. */
  readonly key: Fragment;
  /** The relation's order. It fails if there is none. `joining` is for use inside an aggregate. */
  order(reverse?: boolean, joining?: boolean): Fragment;
  /** The relation's order, or else the primary key's. */
  sequence(reverse?: boolean, joining?: boolean): Fragment;
  /**
   * For `Kit.stepping`: the primary key, and a test that a row comes after the one whose key is `_s.k`. Undefined unless
   * the key is one column, and the order is by columns that are not text or nullable, all in one direction.
   */
  steps(reverse: boolean): readonly [key: Fragment, isLater: Fragment] | undefined;
  /** What picks the row of a to-one relation. */
  single(): Fragment;
  /** Whether a to-one relation has a row that passes a test. A test that is NULL does not pass. */
  passes(test: Fragment): Fragment;
}

/** Holds the SQL of a `hybrid.function`. */
export const HAND_WRITTEN_CALL = Symbol.for('drizzle-hybrid.written');

export type HandWrittenCall = (
  site: Site,
  scope: Scope,
  args: readonly unknown[],
  kind: Kind,
  shape: Shape,
) => SqlValue;

/** Holds the `Classes` on the prototype of a `oneOf`. */
export const CLASSES = Symbol.for('drizzle-hybrid.classes');

/** The classes that a row of a `oneOf` can have. Each is named by its prototype. */
export interface Classes {
  /** Whether the row is an instance of the class. */
  test(row: Scope, prototype: object): Fragment;
  /** The prototype for a row that is known to be one. */
  narrow(prototype: object): object;
}
