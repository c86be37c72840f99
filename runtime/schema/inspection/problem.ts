/** One way in which a database is not what the SQL assumes. */
export interface SchemaProblem {
  readonly kind:
    | 'old server'
    | 'setting'
    | 'missing table'
    | 'missing column'
    | 'type'
    | 'collation'
    | 'nullable'
    | 'values'
    | 'generated column'
    | 'stored values'
    | 'missing check'
    | 'outdated check'
    | 'missing index'
    | 'outdated index';
  /** The table's name in the database. A server or a setting has none. */
  readonly table?: string;
  /** The name in the database of what has the problem: a column, an index, a setting and so on. */
  readonly name: string;
  readonly cause: string;
  /** The statements that repair it, to be run after those of the problems before it. Empty if there are none. */
  readonly repair: readonly string[];
}

/** A problem of a table that is known from the context. */
export type TableProblem = Omit<SchemaProblem, 'table'>;
