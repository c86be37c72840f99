import type ts from 'typescript';
import { NULL } from '../../../runtime/shape.js';
import { refuse } from '../../diagnostics/finding.js';
import { and, coalesce, cond, not, or } from '../../ir/logic.js';
import { BOOLEAN, FALSE, literal, make, retype } from '../../ir/make.js';
import type { Input, Node, Row } from '../../ir/nodes.js';
import { add } from '../../ir/numbers.js';
import { absent, isNone } from '../coerce.js';
import { arrayOf } from '../lists/items.js';
import { count, exists, filtered } from '../lists/relations.js';
import type { Lowering } from '../lowering.js';
import { ofEach } from '../syntax/type-tests.js';
import { is, type State, type Value } from '../values.js';

/** What a query can ask about the rows that a hybrid gives. `filter` is whether one row of a relation is among them. */
export type Question = 'some' | 'count' | 'filter';

/** The test that a relation's row must pass, if the rows are no more than those that do. */
function filterOf(cx: Lowering, value: Value, row: Row, at: ts.Node): Node {
  if (is(value, 'rows') && value.owner?.row?.kind === 'self') {
    const { sources, where, item } = value.open(value.owner.row, row);
    const [source, ...more] = sources;
    if (source.kind === 'relation' && more.length === 0 && is(item, 'row') && item.row === row) {
      cx.found.filters = source.name;
      return where;
    }
  }
  return refuse('unsupported-result', at, 'does more than filter a relation');
}

/** `given` is the argument that holds the query's test, or for `filter` the row. */
export function ask(cx: Lowering, state: State, rows: Value, question: Question, given: Input, at: ts.Node): Node {
  if (question === 'filter') return filterOf(cx, rows, { kind: 'input', input: given }, at);

  const call = (row: Row): Node =>
    make({ kind: 'handWritten', callee: given, args: [{ kind: 'row', row }] }, BOOLEAN, { size: 20 });
  // The test may be NULL, which only a WHERE takes for false by itself.
  const passes = (item: Value, isInWhere: boolean): Node =>
    ofEach(
      state,
      item,
      (one) => {
        if (isNone(one)) return FALSE;
        if (!is(one, 'row')) refuse('unsupported-result', at, 'gives what is no row of a table');
        const test = one.project(call);
        return and(not(absent(one)), isInWhere && one.row ? test : coalesce(retype(test, { shape: NULL }), FALSE));
      },
      at,
    );
  const answer = (value: Value): Node => {
    if (is(value, 'rows'))
      return (question === 'some' ? exists : count)(
        cx,
        filtered(value, (item) => passes(item, true)),
      );
    const { items } = is(value, 'array') ? value : arrayOf([value]);
    const tests = items.map((item) => and(item.when, passes(item.value, false)));
    return question === 'some'
      ? or(...tests)
      : tests.reduce((sum, test) => add(sum, cond(test, literal(1), literal(0))), literal(0));
  };
  // In `this.parent?.children`, a missing parent counts as no rows.
  const orNone = (value: Value): Node =>
    is(value, 'rows') ? cond(absent(value), question === 'some' ? FALSE : literal(0), answer(value)) : answer(value);
  return ofEach(state, rows, orNone, at);
}
