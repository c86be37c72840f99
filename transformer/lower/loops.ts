import type ts from 'typescript';
import { refuse } from '../diagnostics/finding.js';
import type { Node } from '../ir/nodes.js';
import { scalar } from './coerce.js';
import { declare } from './declarations.js';
import { assuming, quote, withVariable, type Lowering } from './lowering.js';
import { fold, mergedState, normally, type Outcome } from './outcome.js';
import { accumulatorFor, sampleOf, summed } from './relations.js';
import { is, isScalar, type State, type Value } from './values.js';

/** `for…of` over a relation, where it only adds to totals. */
export function forOf(
  cx: Lowering,
  state: State,
  loop: ts.ForOfStatement,
  runBody: (state: State) => Outcome,
): Outcome {
  const { initializer, expression } = loop;
  const rows = cx.expression(state, expression);
  if (!is(rows, 'rows') || !cx.ts.isVariableDeclarationList(initializer) || loop.awaitModifier) {
    refuse('loop', loop, `has a loop over ${quote(expression)}, and only a sum over a relation has SQL`);
  }
  const pass = (entry: State, item: Value): State => {
    const outcome = runBody(declare(cx, entry, initializer.declarations[0], item));
    const leaves = fold(
      outcome,
      ({ exit }) => exit === 'break' || exit === 'return',
      (_test, a, b) => a || b,
    );
    const after = mergedState(outcome, () => true, loop) as State;
    if (leaves || after.self !== entry.self)
      refuse('loop', loop, `has a loop over '${rows.name}' that does more than add to totals`);
    return after;
  };

  // The first pass finds the totals. It gives each candidate an unknown value, so that no test on one is settled early.
  const assigned = namesAssignedIn(cx, loop.statement);
  const unknown = new Map(
    [...state.variables].map(([key, value]) => [
      key,
      assigned.has((key as ts.VariableDeclaration).name.getText()) &&
      isScalar(value) &&
      /number|bigint/.test(value.type.kind)
        ? accumulatorFor(value)
        : value,
    ]),
  );
  const probe = pass({ ...state, variables: unknown }, sampleOf(rows));
  const totals = [...unknown].filter(([key, value]) => probe.variables.get(key) !== value);
  const entry = totals.reduce((next, [key, total]) => withVariable(next, key, total), state);

  const sums = totals.map(([key, total]) => {
    const start = scalar(state.variables.get(key) as Value, loop);
    const step = (item: Value, where: Node): Value =>
      pass(assuming(entry, where, true), item).variables.get(key) as Value;
    return [key, summed(cx, rows, start, total as Node, step, loop)] as const;
  });
  return normally(sums.reduce((next, [key, sum]) => withVariable(next, key, sum), state));
}

/** At least the names of the variables that a statement assigns. */
function namesAssignedIn({ ts }: Lowering, statement: ts.Statement): Set<string> {
  const { FirstAssignment, LastAssignment } = ts.SyntaxKind;
  const names = new Set<string>();
  const visit = (node: ts.Node, inTarget: boolean): void => {
    if (inTarget && ts.isIdentifier(node)) names.add(node.text);
    const assigns =
      ts.isBinaryExpression(node) &&
      node.operatorToken.kind >= FirstAssignment &&
      node.operatorToken.kind <= LastAssignment;
    const counts = ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node);
    ts.forEachChild(node, (child) => visit(child, inTarget || counts || (assigns && child === node.left)));
  };
  visit(statement, false);
  return names;
}
