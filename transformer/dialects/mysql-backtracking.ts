import { mysql as runtime } from '../../runtime/dialects/mysql.js';
import { unless } from '../../runtime/sql/literal.js';
import { around, sql, type Template } from './template.js';

/**
 * MariaDB abandons a search that backtracks too long, and answers as if nothing had matched. This fails the statement
 * instead. `gaveUp` makes the same search with one more alternative, which is tried last and always matches.
 */
export const unlessAbandoned = (gaveUp: Template, result: Template): Template =>
  sql`(case when ${around(unless(runtime, 'a pattern backtracks too much'), gaveUp)} then ${result} end)`;
