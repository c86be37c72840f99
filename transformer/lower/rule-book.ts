/** A function of the compiler whose result ends up in the SQL. */
export type Rule = (...args: never[]) => unknown;

/** The rules that releases had and today's compiler has not, under the names or the functions that stand for them today. */
export interface Replacements {
  /** Entries of the function table, such as `Number.prototype.toFixed`. */
  readonly functions: ReadonlyMap<string, unknown>;
  /** One dialect's SQL for the operations of ir/operations.ts. */
  readonly operations: ReadonlyMap<string, unknown>;
  readonly rules: ReadonlyMap<Rule, Rule>;
}

/**
 * Chooses between today's rules and the released ones in dialects/released/.
 *
 * Columns and indexes were made from what `definition()` gave, so that text must never change. A body is first translated
 * for queries, with today's rules. If a release had another rule in place of one that it used, it is translated once more
 * for definitions, with the released rules.
 */
export class RuleBook {
  /** Set once the SQL for queries may differ from that for definitions. */
  differsForDefinitions = false;

  constructor(
    private readonly released: Replacements,
    readonly purpose: 'queries' | 'definitions',
  ) {}

  /** The function to call in place of `today`. */
  pick<R extends Rule>(today: R): R {
    return this.choose(today, this.released.rules.get(today));
  }

  /** The same for the entry `name` of a table. */
  entry<T>(table: 'functions' | 'operations', name: string, today: T): T {
    return this.choose(today, this.released[table].get(name));
  }

  private choose<T>(today: T, released: unknown): T {
    if (released === undefined) return today;
    if (this.purpose === 'definitions') return released as T;
    this.differsForDefinitions = true;
    return today;
  }
}
