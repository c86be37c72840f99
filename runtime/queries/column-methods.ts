import type { Column } from 'drizzle-orm';
import type { Target } from '../dialects/dialect.js';
import { isAlias } from '../drizzle/internals.js';
import { NULL } from '../shape.js';
import type { Comparer } from '../sql/compare.js';
import { operators, present } from './hybrid-sql.js';
import { operand } from './operand.js';

/**
 * Gives a column the methods of a hybrid, as hidden properties. It stays the object that its table has, since programs
 * tell columns apart by identity. Each method reads `this`, so it follows Drizzle's proxies to an alias or a subquery.
 */
export function withMethods(target: Target, column: Column, comparison?: Comparer): Column {
  for (const name of [...Object.keys(operators), 'collated']) {
    if (Object.hasOwn(column, name)) continue;
    Object.defineProperty(column, name, {
      writable: true,
      value(this: Column, ...args: unknown[]): unknown {
        const value = operand(target, this, 'other', 0, this.name);
        // A view or a subquery may have an outer join.
        const shape = value.shape | (isAlias(this.table) ? NULL : 0);
        const hybrid = present(target, { ...value, shape, comparison }, `'${this.name}'`);
        return Reflect.apply(Reflect.get(hybrid, name), hybrid, args);
      },
    });
  }
  return column;
}
