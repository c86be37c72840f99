import type ts from 'typescript';
import { refuse } from '../../diagnostics/finding.js';
import { and, not, or } from '../../ir/logic.js';
import { TRUE } from '../../ir/make.js';
import type { Node } from '../../ir/nodes.js';
import { unwrapped } from '../../model/context.js';
import type { FunctionNode } from '../../model/functions.js';
import { walk } from '../../model/members.js';
import { nameAt } from '../../model/names.js';
import { earlyChangeIn } from '../../model/ownership.js';
import { toTest } from '../coerce.js';
import { assuming, invalid, type Lowering, noting, quote, skipsDeadCode, withVariable } from '../lowering.js';
import { andThen, branch, type Ending, mapEndings, mayThrow, normally, type Outcome, pruned } from '../outcome.js';
import type { State, Value } from '../values.js';
import { runDeclarations } from './declarations.js';
import { runEffect } from './effects.js';
import { countedFor, forOf } from './loops.js';
import { operate } from './type-tests.js';

function runAll(cx: Lowering, state: State, statements: readonly ts.Statement[]): Outcome {
  // A function can be called before it is declared.
  const entry = statements
    .filter((one): one is ts.FunctionDeclaration & FunctionNode => cx.ts.isFunctionDeclaration(one) && !!one.body)
    .reduce(
      (next, node) =>
        withVariable(next, nameAt(cx, node.name as ts.Identifier)?.key ?? node, {
          form: 'function',
          node,
          closure: state,
        }),
      state,
    );
  return statements.reduce<Outcome>(
    (outcome, statement) => andThen(outcome, (next) => runStatement(cx, next, statement), statement),
    normally(entry),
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
    const test = or(
      ...labels.map(({ expression: at }) =>
        toTest(operate(cx, entry, '===', subject, { value: cx.expression(entry, at), at }, at), at),
      ),
    );
    return branch(
      test,
      () => enter(end, assuming(entry, test, true)),
      () => from(end + 1, assuming(entry, test, false)),
      skipsDeadCode(cx, entry),
    );
  };
  return mapEndings(from(0, state), (ending) => (ending.exit === 'break' ? normally(ending.state) : ending));
}

function runTry(cx: Lowering, state: State, { tryBlock, catchClause, finallyBlock }: ts.TryStatement): Outcome {
  if (!catchClause || finallyBlock)
    refuse(
      'unsupported-syntax',
      finallyBlock ?? tryBlock,
      'has a finally, which has no SQL',
      'Move its code after the try',
    );
  const thrown: Node[] = [];
  const tried = runStatement(cx, { ...state, catcher: { thrown, isTry: true }, reached: () => TRUE }, tryBlock);
  const passed = pruned(tried, ({ exit }) => exit !== 'throw');
  // The catch starts from the variables as they were, so nothing may have changed before what throws.
  const early = earlyChangeIn(cx, tryBlock);
  if (early)
    refuse(
      'side-effect',
      early,
      `runs ${quote(early)} in a try, before other code that can throw`,
      'Make it the last statement of the try',
    );
  const throws = passed ? or(...thrown) : TRUE;
  const caught = (): Outcome => {
    const error = catchClause.variableDeclaration;
    const entry = assuming(state, throws, true);
    const unknown =
      error &&
      invalid('unsupported-syntax', error, `uses the error ${quote(error)}, which SQL does not have`, {
        fix: 'Leave it out',
      });
    return runStatement(cx, unknown ? withVariable(entry, error, unknown) : entry, catchClause.block);
  };
  const resumed = (ending: Ending): Outcome => ({
    ...ending,
    state: {
      ...ending.state,
      catcher: state.catcher,
      reached: () => and(state.reached(), not(throws), ending.state.reached()),
    },
  });
  return branch(throws, caught, () => mapEndings(passed as Outcome, resumed));
}

export const runStatement = (cx: Lowering, state: State, statement: ts.Statement): Outcome =>
  noting(
    cx,
    state,
    () => runOne(cx, state, statement),
    (refused) => normally(withUnknowns(cx, state, statement, refused)),
  );

/**
 * Marks the variables of a refused statement as unknown, so that the statements after it can be searched for more
 * refusals.
 */
function withUnknowns(cx: Lowering, state: State, statement: ts.Statement, refused: Value): State {
  const variables = new Map(state.variables);
  walk(
    cx.ts,
    statement,
    (node) => (cx.ts.isVariableDeclaration(node) || cx.ts.isBindingElement(node)) && variables.set(node, refused),
  );
  return { ...state, variables };
}

function runOne(cx: Lowering, state: State, statement: ts.Statement): Outcome {
  const { ts } = cx;
  if (ts.isBlock(statement)) return runAll(cx, state, statement.statements);
  if (ts.isVariableStatement(statement)) return normally(runDeclarations(cx, state, statement.declarationList));
  if (ts.isReturnStatement(statement))
    return { exit: 'return', state, value: statement.expression && cx.expression(state, statement.expression) };
  if (ts.isSwitchStatement(statement)) return runSwitch(cx, state, statement);
  if (ts.isExpressionStatement(statement)) return runEffect(cx, state, unwrapped(ts, statement.expression));
  if (ts.isTryStatement(statement)) return runTry(cx, state, statement);
  if (ts.isIfStatement(statement)) {
    const { expression, thenStatement, elseStatement } = statement;
    const test = toTest(cx.expression(state, expression), expression);
    const otherwise = assuming(state, test, false);
    return branch(
      test,
      () => runStatement(cx, assuming(state, test, true), thenStatement),
      () => (elseStatement ? runStatement(cx, otherwise, elseStatement) : normally(otherwise)),
      skipsDeadCode(cx, state),
    );
  }
  if (ts.isBreakOrContinueStatement(statement) && !statement.label)
    return { exit: ts.isBreakStatement(statement) ? 'break' : 'continue', state };
  if (
    ts.isEmptyStatement(statement) ||
    ts.isFunctionDeclaration(statement) ||
    ts.isTypeAliasDeclaration(statement) ||
    ts.isInterfaceDeclaration(statement)
  )
    return normally(state);
  if (ts.isForOfStatement(statement)) return forOf(cx, state, statement);
  if (ts.isForStatement(statement)) return countedFor(cx, state, statement);
  if (ts.isIterationStatement(statement, false)) refuse('loop', statement, 'has a loop whose rounds SQL cannot count');
  if (ts.isThrowStatement(statement)) {
    mayThrow(state, TRUE, statement);
    return { exit: 'throw', state };
  }
  return refuse('unsupported-syntax', statement, `has the statement ${quote(statement)}, which has no SQL`);
}
