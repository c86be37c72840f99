import type { DialectName } from '../../../runtime/dialects/index.js';
import type { CallRule } from '../../lower/functions/call.js';
import type { Rule } from '../../lower/rule-book.js';
import type { CompilerDialect } from '../dialect.js';

/** The rules that one release had for definitions, and the next one changed. What is listed is never edited. */
export interface Generation {
  /** Entries of the function table, under their names in lower/functions/. */
  readonly functions: Readonly<Record<string, CallRule>>;
  /** Each dialect's SQL for operations. */
  readonly operations: Readonly<Partial<Record<DialectName, Partial<CompilerDialect['operations']>>>>;
  /** Any other function, each made by `inPlaceOf`. Today's code must call it through `rules.pick`. */
  readonly rules: readonly (readonly [today: Rule, released: Rule])[];
}

export const inPlaceOf = <R extends Rule>(today: R, released: NoInfer<R>): [Rule, Rule] => [today, released];
