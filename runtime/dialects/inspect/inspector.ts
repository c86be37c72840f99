import type { Storage } from '../../tables/column-types.js';
import type { Reader } from './reader.js';
import type { Server } from './servers.js';

/** All that `verifySchema` knows of one database. Only the testing entry imports this folder. */
export interface Inspector {
  server(reader: Reader): Promise<Server>;
  /** The settings under which derived SQL would give other answers. */
  settings(reader: Reader, server: Server): Promise<BadSetting[]>;
  /** Undefined if there is no such table or view. */
  table(reader: Reader, name: TableName, server: Server): Promise<RealTable | undefined>;
  /** Whether derived SQL that was written for the declared type gives the same answers on the real one. */
  isSameType(declared: string, real: RealColumn, storage: Storage): boolean;
  /** Values that a column can hold although its type in the schema has none such. `column` is its quoted name. */
  strays(column: string, storage: Storage): Strays[];
  /** A test that `column` does not hold what assigning `value` would put there. It may also pass where they are equal. */
  differs(column: string, value: string, real: RealColumn, storage: Storage): string;
}

/** Statements to run in order. There are none if only a person can decide what is right. */
export type Repair = readonly string[];

export interface BadSetting {
  readonly name: string;
  readonly cause: string;
  readonly repair: Repair;
}

export interface Strays {
  /** Completes "The column holds …". */
  readonly what: string;
  readonly where: string;
  /** The value that they stand for, and for which of them it is known. */
  readonly conversion?: { readonly to: string; readonly where: string };
}

export interface TableName {
  readonly schema: string | undefined;
  readonly name: string;
  /** Both, as SQL. */
  readonly sql: string;
}

export interface RealColumn {
  readonly name: string;
  readonly type: string;
  readonly isNullable: boolean;
  /** Its expression, if it is generated. */
  readonly generated: string | undefined;
  /** The values of an enum. */
  readonly labels?: readonly string[];
  readonly collation?: Collation;
}

export interface Collation {
  readonly name: string;
  /** Whether `=` tells every two different strings apart. */
  readonly isExact: boolean;
  /** Whether a column could have it without having asked for it. */
  readonly isUsual: boolean;
  /** Whether it maps the case of `I` as Turkish does. */
  readonly hasDotlessI: boolean;
}

export interface IndexShape {
  readonly name: string;
  readonly isUnique: boolean;
  /** Each as it stands in `create index`. */
  readonly keys: readonly string[];
  readonly where: string | undefined;
}

export interface RealIndex extends IndexShape {
  /** False if the planner ignores it. */
  readonly isUsable: boolean;
}

export interface WantedIndex extends IndexShape {
  /** Set if it is declared as a unique constraint. */
  readonly constraint?: { readonly nullsNotDistinct: boolean };
  readonly method?: string;
  readonly parameters?: Readonly<Record<string, unknown>>;
}

export interface NamedCheck {
  readonly name: string;
  readonly test: string;
}

export interface GeneratedAs {
  readonly expression: string;
  readonly isStored: boolean;
}

/** One thing to change in a column. */
export type ColumnChange =
  | { readonly to: 'type'; readonly type: string }
  | { readonly to: 'exact collation' }
  | { readonly to: 'not null' }
  | ({ readonly to: 'generated' } & GeneratedAs);

/** A table as the database has it. Each repair takes for granted that those asked for before it have been run. */
export interface RealTable {
  readonly isView: boolean;
  readonly indexes: readonly RealIndex[];
  readonly checks: readonly NamedCheck[];
  column(name: string): RealColumn | undefined;
  /**
   * Whether an expression that the database has kept is the declared one. Undefined if that cannot be told. `column` is
   * the one that they generate, if any.
   */
  isSameExpression(real: string, declared: string, column?: RealColumn): Promise<boolean | undefined>;
  addColumn(name: string, type: string, generation: GeneratedAs | undefined): Repair;
  changeColumn(column: RealColumn, change: ColumnChange): Promise<Repair>;
  /** These two make one, in place of `old` if that is given. */
  putCheck(check: NamedCheck, old: NamedCheck | undefined): Repair;
  putIndex(index: WantedIndex, old: RealIndex | undefined): Repair;
}
