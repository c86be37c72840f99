import { nested } from '../rows/building.js';
import { fail } from '../errors.js';
import { COLLATES, HAS_SUBQUERY } from '../format.js';
import { rulesOf, numericType } from '../kinds.js';
import { primaryKey } from '../tables/keys.js';
import { findSite } from '../rows/registry.js';
import { resolve } from '../rows/resolve.js';
import { CLASSES, type Link, type Scope, type Site } from '../rows/scope.js';
import { fitsIn, mayBe, type Shape, SQL_NULL } from '../shape.js';
import { identifier } from '../sql/chunks.js';
import { stored } from '../sql/compare.js';
import { fill, type Fragment, q, type SqlValue, text, valueOf, withTraits } from '../sql/fragment.js';
import { withStepsExpanded } from '../sql/steps.js';
import { areApart, innerTable, related } from '../sql/subquery.js';
import { joinOf, relationAt, targetOf } from './relation-config.js';

/**
 * A hybrid that reads itself through a to-one relation. `_up` climbs from the row to the root, and `_down` computes the
 * hybrid on the way back: each of its rows has the key of the next row to compute, and the value of that row's parent.
 * A cycle in the data ends the climb, since UNION drops a row that it has had. There is then no root, and so no value.
 */
function folded(start: Scope, along: Site, hybrid: Site, args: readonly unknown[]): SqlValue {
  const { dialect } = start;
  const target = targetOf(along);
  const [key, ...more] = primaryKey(target.info);
  if (key === undefined || more.length > 0)
    fail(`${hybrid.label} is recursive, so the table of ${target.model.name} needs a primary key of one column.`);
  const column = (row: Scope, name = key): Fragment => stored(row.field(name) as SqlValue);
  const parentOf = (from: Scope): Fragment => {
    const [[own, other], ...rest] = joinOf(along);
    const { through, where } = relationAt(along).settings;
    const isCast = areApart(from.table?.columns.get(own)?.storage, target.info.columns.get(key)?.storage);
    if (other === key && rest.length === 0 && !through && !where && !isCast) return column(from, own);
    return related({ site: along, from }, (rows) => q`(select ${column(rows.row)} from ${rows.from}${rows.single()})`);
  };

  return nested(start.alias, (alias) => {
    const { row, source } = innerTable(start, target, alias);
    const [up, down] = [identifier(`${alias}_up`), identifier(`${alias}_down`)];
    const { kind = 'other', shape: declared = 0 } = hybrid.member.compiled ?? {};
    const stepWith = (shape: Shape): SqlValue => {
      const recursion = { name: hybrid.name, along, read: () => valueOf(q`${down}.v`, kind, shape) };
      return resolve({ ...row, recursion, cache: new Map() }, hybrid.name, args) as SqlValue;
    };
    // The step reads its own result on the parent row. So it is built again until its shape fits what it assumed of that.
    // It starts from the shape of the root's parent, which is a null.
    const { boundShape, sqlType, hasCollation } = rulesOf(kind);
    let shape = declared | boundShape(null);
    let step = stepWith(shape);
    while (!fitsIn(step.shape, shape)) step = stepWith((shape |= step.shape));

    const type = sqlType(shape) ?? numericType(shape);
    const exact = hasCollation ? dialect.strings.byCodePoint : undefined;
    const typed = (value: Fragment): Fragment => fill(exact, fill(dialect.parameters.casts[type], value));
    const climb = q`select ${column(start)}, ${parentOf(start)} union select ${column(row)}, ${parentOf(row)} from ${up} join ${source} on ${column(row)} = ${up}.parent`;
    const root = q`select id, ${typed(text('null'))} from ${up} where parent is null or parent not in (select id from ${up})`;
    const descend = q`select ${up}.id, ${typed(withStepsExpanded(step))} from ${down} join ${source} on ${column(row)} = ${down}.id left join ${up} on ${up}.parent = ${down}.id`;
    const value = q`(with recursive ${up}(id, parent) as (${climb}), ${down}(id, v) as (${root} union all ${descend}) select v from ${down} where id is null)`;
    const whole = kind === 'boolean' && !mayBe(shape, SQL_NULL) ? q`(${value} is true)` : value;
    return valueOf(withTraits(whole, HAS_SUBQUERY | (exact ? COLLATES : 0)), kind, shape);
  });
}

export function recurse(
  { site: along, from }: Link,
  hybrid: Site,
  args: readonly unknown[],
  build: (row: Scope) => SqlValue,
): SqlValue {
  const { model, info } = targetOf(along);
  if (findSite(model.prototype, hybrid.name) !== hybrid && !(CLASSES in model.prototype)) return build(from);
  const read = (row: Scope): SqlValue => folded(row, along, hybrid, args);
  const isAsStored = from.owner === model.prototype && !from.writes && !from.ddl && from.has?.(primaryKey(info)[0]);
  // The recursive query reads rows from the table. A row that differs from its stored self, by assigned values or by
  // its class, runs the body once itself, and the query starts at its parent.
  return isAsStored ? read(from) : build({ ...from, recursion: { name: hybrid.name, along, read }, cache: new Map() });
}
