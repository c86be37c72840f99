import { mayBe, NULL, type Shape, UNDEFINED } from '../../../runtime/shape.js';
import { cond, isNullAs, not, or } from '../../ir/logic.js';
import { BOOLEAN, FALSE, make, TRUE } from '../../ir/make.js';
import type { Aggregate, Node, Row, Source, ValueType, WhyNull } from '../../ir/nodes.js';
import { once } from '../../ir/once.js';
import type { RowType } from '../../model/row-type.js';
import type { Lowering } from '../lowering.js';
import type { Nullness, Route, RowValue } from '../values.js';

const OWN: Route = { root: { kind: 'self' }, path: [] };

export const routeTo = ({ route }: RowValue, name: string | number): Route => ({
  ...route,
  path: [...route.path, name],
});

/** A row whose members can be read as they are. */
export function rowValue(cx: Lowering, type: RowType, row: Row, route: Route = OWN): RowValue {
  if (!cx.found.rows.has(row))
    cx.found.rows.set(row, { form: 'row', type, route, row, project: (read) => read(row), reads: new Map() });
  return cx.found.rows.get(row) as RowValue;
}

/** The nullness of something that is absent when `absent` holds, and is then what its declared shape says. */
export function nullnessWhen(shape: Shape, test: () => Node): Nullness {
  const absent = once(test);
  return { absent, isUndefined: () => (!mayBe(shape, UNDEFINED) ? FALSE : mayBe(shape, NULL) ? undefined : absent()) };
}

export function subquery(sources: readonly Source[], where: Node, select: Aggregate, type: ValueType): Node {
  const when: WhyNull = (bits) => {
    const test = select.kind === 'first' ? isNullAs(select.value, bits) : undefined;
    return test && select.kind === 'first' ? subquery(sources, where, { ...select, value: test }, BOOLEAN) : undefined;
  };
  return make({ kind: 'subquery', sources, where, select }, type, { when });
}

/** Reads through `owner`, and notes that the result is NULL wherever that row or one on the way to it is absent. */
export function projected(cx: Lowering, owner: RowValue, read: (row: Row) => Node): Node {
  const node = owner.project(read);
  if (!owner.row) cx.found.projections.set(node.id, [...(cx.found.projections.get(node.id) ?? []), owner]);
  return node;
}

/** The row of a to-one relation. */
export function relatedRow(cx: Lowering, owner: RowValue, name: string, type: RowType): RowValue {
  const over = (select: (row: Row) => Aggregate): Node =>
    projected(cx, owner, (from) => {
      const row: Row = { kind: 'related' };
      const aggregate = select(row);
      return subquery(
        [{ kind: 'relation', from, name, row }],
        TRUE,
        aggregate,
        'value' in aggregate ? aggregate.value.type : BOOLEAN,
      );
    });
  return {
    form: 'row',
    type,
    route: routeTo(owner, name),
    reads: new Map(),
    project: (read) => over((row) => ({ kind: 'first', value: read(row), offset: 0 })),
    // A relational query gives null for a missing row, whatever the declared type.
    nullness: nullnessWhen(NULL, () => not(over(() => ({ kind: 'exists' })))),
  };
}

/** The nullness at the end of an optional chain: undefined if the chain broke off, and otherwise the value's own. */
export function afterChain(broken: Node, own: Nullness | undefined): Nullness {
  return {
    absent: once(() => or(broken, own?.absent() ?? FALSE)),
    isUndefined: () => {
      const rest = own ? own.isUndefined() : FALSE;
      return rest && cond(broken, TRUE, rest);
    },
  };
}
