import type { Table } from 'drizzle-orm';
import { type DeclaredRelation, declaredSchema, type Equalities, type TableOrView } from '../drizzle/relations.js';
import { describe, fail } from '../errors.js';
import { FORMAT } from '../format.js';
import { Model } from '../instances/model.js';
import { byObject } from '../remember.js';
import type { Models } from '../schema-types.js';
import { flatten } from '../sql/chunks.js';
import { withTraitsOfText } from '../sql/foreign-text.js';
import { q } from '../sql/fragment.js';
import { keyOfColumn } from '../tables/keys.js';
import { type ModelOptions, modelTable } from '../tables/table.js';
import type { RelationJoin } from './relation-config.js';
import { defineRelation } from './relation.js';

type ModelOf = (table: TableOrView) => new () => object;

/** A relation's join as `@relation` would be given it. */
function joinFor(modelOf: ModelOf, table: TableOrView, relation: DeclaredRelation): RelationJoin {
  const { on, through, where } = relation.join();
  const byKeys = (pairs: Equalities, from: TableOrView, to: TableOrView): Record<string, string> => {
    const [own, other] = [from, to].map((one) => modelTable(modelOf(one), 'models()'));
    return Object.fromEntries(pairs.map(([mine, theirs]) => [keyOfColumn(own, mine), keyOfColumn(other, theirs)]));
  };
  return {
    on: byKeys(on, table, through?.table ?? relation.target),
    through: through && (() => modelOf(through.table)),
    to: through && byKeys(through.on, through.table, relation.target),
    where:
      where &&
      ((own, target) => {
        const test = where(own.alias as string, target.alias as string);
        return test && withTraitsOfText(q`(${flatten(test)})`);
      }),
  };
}

/**
 * A model class for each table and view of a schema, with the relations that Drizzle has been told of. It takes what
 * `drizzle()` takes: the schema object of 0.45, or the result of `defineRelations` in 1.0.
 *
 * @param options As in `Model()`, for every table.
 * @example
 * const model = models({ users, posts });
 * await db.select().from(users).where(inline(model.users, (u) => u.age >= 18));
 */
export function models<S extends object>(schema: S, options?: ModelOptions): Models<S>;
export function models(schema: object, options?: ModelOptions): object {
  const declared = typeof schema === 'object' && schema !== null ? declaredSchema(schema) : undefined;
  if (!declared?.tables.size)
    fail(
      `models() needs what drizzle() takes, a schema or the result of defineRelations(), but got ${describe(schema)} with no table in it.`,
    );
  const keys = new Map([...declared.tables].map(([key, table]) => [table, key]));

  // A class is made at its first use, so a large schema costs nothing at start-up.
  const modelOf: ModelOf = byObject((table: TableOrView) => {
    const model = class extends Model(table as Table, options) {};
    Object.defineProperty(model, 'name', { value: keys.get(table) ?? 'Model' });
    for (const relation of declared.relationsOf(table)) {
      const member = { target: () => modelOf(relation.target), declared: () => joinFor(modelOf, table, relation) };
      defineRelation(model, relation.name, member, { format: FORMAT, many: relation.many });
    }
    return model;
  });
  const getters = [...declared.tables].map(([key, table]) => [key, { enumerable: true, get: () => modelOf(table) }]);
  return Object.defineProperties({}, Object.fromEntries(getters));
}
