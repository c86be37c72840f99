import type ts from 'typescript';
import { refuse } from '../diagnostics/finding.js';
import { or } from '../ir/logic.js';
import { literal } from '../ir/make.js';
import { unwrapped } from '../model/context.js';
import { runAssignment } from './assignments.js';
import { choose, toTest } from './coerce.js';
import { declare } from './declarations.js';
import { forOf } from './loops.js';
import { assuming, quote, type Lowering } from './lowering.js';
import { equal } from './operators.js';
import { andThen, branch, fold, mapEndings, normally, type Outcome } from './outcome.js';
import type { State, Value } from './values.js';

function runAll(cx: Lowering, state: State, statements: readonly ts.Statement[]): Outcome {
  return statements.reduce<Outcome>(
    (outcome, statement) => andThen(outcome, (next) => run(cx, next, statement), statement),
    normally(state),
  );
}

function runSwitch(cx: Lowering, state: State, statement: ts.SwitchStatement): Outcome {
  const { ts } = cx;
  const subject = { value: cx.expression(state, statement.expression), at: statement.expression };
  const { clauses } = statement.caseBlock;
  const enter = (index: number, entry: State): Outcome =>
    runAll(
      cx,
      entry,
      clauses.slice(index).flatMap((clause) => [...clause.statements]),
    );
  const fallback = clauses.findIndex(ts.isDefaultClause);

  const from = (start: number, entry: State): Outcome => {
    if (start === clauses.length) return fallback < 0 ? normally(entry) : enter(fallback, entry);
    // Labels with nothing between them share one branch.
    let end = start;
    while (end < clauses.length - 1 && clauses[end].statements.length === 0) end++;
    const labels = clauses.slice(start, end + 1).filter(ts.isCaseClause);
    if (labels.length === 0) return from(end + 1, entry);
    const test = or(...labels.map(({ expression: at }) => equal(subject, { value: cx.expression(entry, at), at }, at)));
    return branch(
      test,
      () => enter(end, assuming(entry, test, true)),
      () => from(end + 1, assuming(entry, test, false)),
    );
  };
  return mapEndings(from(0, state), (ending) => (ending.exit === 'break' ? normally(ending.state) : ending));
}

function runDeclarations(cx: Lowering, state: State, list: ts.VariableDeclarationList): State {
  const { NodeFlags } = cx.ts;
  const kind = list.flags & NodeFlags.BlockScoped;
  if (kind !== NodeFlags.Const && kind !== NodeFlags.Let)
    refuse('unsupported-syntax', list, `declares ${quote(list)}`, 'Use const or let');
  return list.declarations.reduce(
    (next, declaration) =>
      declare(
        cx,
        next,
        declaration,
        declaration.initializer ? cx.expression(next, declaration.initializer) : literal(undefined),
      ),
    state,
  );
}

export function run(cx: Lowering, state: State, statement: ts.Statement): Outcome {
  const { ts } = cx;
  if (ts.isBlock(statement)) return runAll(cx, state, statement.statements);
  if (ts.isVariableStatement(statement)) return normally(runDeclarations(cx, state, statement.declarationList));
  if (ts.isReturnStatement(statement))
    return { exit: 'return', state, value: statement.expression && cx.expression(state, statement.expression) };
  if (ts.isSwitchStatement(statement)) return runSwitch(cx, state, statement);
  if (ts.isExpressionStatement(statement)) return runAssignment(cx, state, unwrapped(ts, statement.expression));
  if (ts.isIfStatement(statement)) {
    const { expression, thenStatement, elseStatement } = statement;
    const test = toTest(cx.expression(state, expression), expression);
    const otherwise = assuming(state, test, false);
    return branch(
      test,
      () => run(cx, assuming(state, test, true), thenStatement),
      () => (elseStatement ? run(cx, otherwise, elseStatement) : normally(otherwise)),
    );
  }
  if (ts.isBreakOrContinueStatement(statement) && !statement.label)
    return { exit: ts.isBreakStatement(statement) ? 'break' : 'continue', state };
  if (ts.isEmptyStatement(statement) || ts.isTypeAliasDeclaration(statement) || ts.isInterfaceDeclaration(statement))
    return normally(state);
  if (ts.isForOfStatement(statement))
    return forOf(cx, state, statement, (entry) => run(cx, entry, statement.statement));
  if (ts.isIterationStatement(statement, false)) refuse('loop', statement, 'has a loop, which SQL cannot run');
  if (ts.isThrowStatement(statement))
    refuse(
      'side-effect',
      statement,
      'throws, which SQL cannot do for one row',
      ts.isSetAccessor(cx.body) ? 'Check the value before the update' : 'Return null there',
    );
  return refuse('unsupported-syntax', statement, `has the statement ${quote(statement)}, which has no SQL`);
}

/** What a function returns. */
export function functionBody(cx: Lowering, state: State, body: ts.ConciseBody): Value {
  if (!cx.ts.isBlock(body)) return cx.expression(state, body);
  const outcome = run(cx, state, body);
  return fold<Value>(
    outcome,
    ({ value }) => value ?? literal(undefined),
    (test, a, b) => choose(test, a, b, body),
  ) as Value;
}
