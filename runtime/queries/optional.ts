import { className, describe, fail } from '../errors.js';
import { defineMembers } from './expressions.js';
import type { Compared } from './hybrid-sql.js';
import { primaryKey } from '../tables/keys.js';
import { RESOLVED, unwrap } from './operand.js';
import { byObject } from '../remember.js';
import { isScope, type Presentation, type Scope } from '../rows/scope.js';
import { NULL } from '../shape.js';
import { all, any, isNull, stored } from '../sql/compare.js';
import { type Fragment, q, rewritten, type SqlValue } from '../sql/fragment.js';
import { isNullBecause } from '../sql/nulls.js';
import { columnAt, type TableInfo } from '../tables/table.js';
import type { OptionalExpressions } from '../types.js';

/** A column that is NULL only where an outer join has found no row. */
function witnessOf(scope: Scope, info: TableInfo): SqlValue {
  const required = [...info.columns.keys()].filter((key) => columnAt(info, key).notNull);
  const key = [...primaryKey(info), ...required].find((candidate) => scope.has?.(candidate));
  if (key !== undefined) return scope.field(key) as SqlValue;
  return fail(
    `optional() cannot tell where '${scope.alias}' has no row, since it has no primary key or NOT NULL column of ` +
      `${className(scope.owner)}. ${required.length > 0 ? 'Select one in it.' : 'Add one to the table.'}`,
  );
}

/** The value, and null where the row is missing. */
function orNull(value: Compared, witness: SqlValue): Compared {
  const [isMissing, isThere] = [all([isNull(witness)]), q`${stored(witness)} is not null`];
  const guarded = (sql: Fragment): Fragment => q`(case when ${isThere} then ${sql} end)`;
  const when: SqlValue['when'] = (bits) => {
    const test = isNullBecause(value, bits);
    return test && (bits & NULL ? any([isMissing, test]) : all([isThere, test]));
  };
  const nullable = { ...value, shape: value.shape | NULL, when };
  // A plain column is NULL on a missing row already. Left bare, it can still use its index.
  if (value.origin && !value.origin.given && !value.exposed) return nullable;
  const exposed = value.exposed && { ...value.exposed, fragment: guarded(value.exposed.fragment) };
  const sql = guarded(value);
  const decoder = value.origin && value.kind === 'other' ? value.origin.column : undefined;
  return {
    ...rewritten(nullable, sql),
    origin: undefined,
    source: undefined,
    exposed: exposed ?? (decoder && { fragment: sql, decoder }),
  };
}

const MISSING_SIDE = Symbol.for('drizzle-hybrid.missingSide');

interface MissingSide {
  readonly scope: Scope;
  orNull(value: SqlValue): SqlValue;
}

/** What is behind a result of `optional`. */
export const missingSideOf = (members: object): MissingSide | undefined => Reflect.get(Object(members), MISSING_SIDE);

const viewOf = /* @__PURE__ */ byObject((scope: Scope): object => {
  const witness = witnessOf(scope, scope.table as TableInfo);
  const presentation: Presentation = {
    collate: true,
    optional: { isMissing: isNull(witness), orNull: (value) => orNull(value, witness) },
  };
  const whole = (): never =>
    fail(
      `A row of ${className(scope.owner)} that may be missing cannot be passed as a whole. Pass it without optional(), and test its key.`,
    );
  const side: MissingSide = { scope, orNull: (value) => orNull(value, witness) };
  const view = Object.defineProperties({}, { [RESOLVED]: { get: whole }, [MISSING_SIDE]: { value: side } });
  return defineMembers(view, scope, presentation);
});

/**
 * A model's members for the side of an outer join that may be missing. Each is NULL where there is no row.
 *
 * @example
 * const team = optional(expressions(Team));
 * await db.select().from(people).leftJoin(teams, eq(people.teamId, teams.id)).where(team.open);
 */
export function optional<E extends object>(members: E): OptionalExpressions<E>;
export function optional(members: object): object {
  if (missingSideOf(members)) return members;
  const scope = unwrap(members);
  if (!scope || !isScope(scope) || !scope.table)
    fail(`optional() needs the result of expressions(), but got ${describe(members)}.`);
  return viewOf(scope);
}
