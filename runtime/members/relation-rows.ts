import { nested } from '../rows/building.js';
import { fail } from '../errors.js';
import { HAS_SUBQUERY } from '../format.js';
import { isRowOf } from '../queries/row-sets.js';
import type { Link, Related, RowSet, RowTest } from '../rows/scope.js';
import { scopeFor } from '../rows/source.js';
import { all } from '../sql/compare.js';
import { type Fragment, join, q, withTraits } from '../sql/fragment.js';
import { withRelationFilter, innerTable, joining, related } from '../sql/subquery.js';
import { joinOf, nextOf, onwardJoinOf, orderOf, relationAt, targetOf } from './relation-config.js';

/** The rows of a relation, as a query can ask about them. */
export function relationRows(link: Link): RowSet {
  const { site, from } = link;
  const { compiled, settings } = relationAt(site);
  const passing = (rows: Related, test: RowTest): Fragment => join([rows.from, test(rows.row) ?? []].flat(), ' and ');
  // Of the rows that match a to-one relation with an order, only the first is related.
  const picksFirst = (): boolean => compiled?.many === false && orderOf(site) !== undefined;

  const some = (test: RowTest): Fragment =>
    related(link, (rows) =>
      picksFirst() ? rows.passes(test(rows.row) ?? all([])) : q`(exists (select 1 from ${passing(rows, test)}))`,
    );

  function on(source: object | undefined, test?: RowTest): Fragment {
    const { model, info } = targetOf(site);
    const row = scopeFor(model.prototype, info, source);
    if (row.alias === from.alias)
      fail(`${site.label} joins '${row.alias}' to itself. Join an alias() of the table, and pass that to on().`);
    const joined = settings.through
      ? nested(from.alias, (alias) => {
          const via = innerTable(from, nextOf(site), alias);
          const both = [joining(joinOf(site), from, via.row), joining(onwardJoinOf(site), via.row, row)];
          return q`exists (select 1 from ${via.source} where ${join(both, ' and ')})`;
        })
      : joining(joinOf(site), from, row);
    return all(
      [
        withRelationFilter(site, joined, from, row),
        picksFirst() ? some(isRowOf(source)) : [],
        test?.(row) ?? [],
      ].flat(),
    );
  }

  return {
    many: compiled?.many,
    some: (test) => withTraits(some(test), HAS_SUBQUERY),
    count: (test) =>
      withTraits(
        related(link, (rows) => q`(select count(*) from ${passing(rows, test)})`),
        HAS_SUBQUERY,
      ),
    on,
  };
}
