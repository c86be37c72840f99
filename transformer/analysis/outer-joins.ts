import type ts from 'typescript';
import type { DialectName } from '../../runtime/dialects/index.js';
import { Refusal, finding, type Finding } from '../diagnostics/finding.js';
import { isDialect } from '../dialects/index.js';
import { isNode } from '../ir/make.js';
import { answerWithoutRow, type Answer } from '../ir/no-row.js';
import type { Row } from '../ir/nodes.js';
import type { Context } from '../model/context.js';
import { isDerived, walk } from '../model/members.js';
import { calleeName, clausesOf, comesFrom, sqlMemberAt, type Clause, type SqlMember } from '../model/queries.js';
import { baseOf, type RowType } from '../model/row-type.js';
import { translate } from './translate.js';

/** Finds hybrids that give an answer where an outer join has found no row. */

const pathOf = (row: Row): string[] => (row.kind === 'part' ? [...pathOf(row.of), row.name] : []);

/** Undefined where the source does not show, as in hand-written SQL. `from` is where the lookup starts, for `super`. */
function answerOf(
  context: Context,
  dialect: DialectName,
  row: RowType,
  path: readonly string[],
  from = row,
): Answer | undefined {
  const field = from.field(path[0]);
  if (field.is === 'composite')
    return path.length > 1 ? answerOf(context, dialect, field.value, path.slice(1)) : undefined;
  if (field.is === 'column' || (field.is === 'hybrid' && field.column)) return null;
  const member = field.is === 'hybrid' && isDerived(field.member) ? field.member : undefined;
  const translation = member && translate(context, member, 'get', dialect);
  const lowered = translation && !(translation instanceof Refusal) ? translation.lower() : undefined;
  if (!member || !lowered || !isNode(lowered)) return undefined;
  return answerWithoutRow(lowered, (read) => {
    const base = read.viaSuper ? baseOf(context, member.owner) : undefined;
    return answerOf(context, dialect, row, [...pathOf(read.row), read.name], base) ?? null;
  });
}

/** The sources that may be missing once the first `count` clauses have been applied. */
function missingSides(clauses: readonly Clause[], count: number): ts.Expression[] {
  const sources: ts.Expression[] = [];
  const missing: ts.Expression[] = [];
  for (const { method, call } of clauses.slice(0, count)) {
    const [source] = call.arguments;
    if (!source || !/^from$|Join/.test(method)) continue;
    if (/^(right|full)Join/.test(method)) missing.push(...sources);
    if (/^(left|full)Join/.test(method)) missing.push(source);
    sources.push(source);
  }
  return missing;
}

/** Whether an expression is a whole filter, or joined into one by `and` and `or`. There, false is as good as NULL. */
function isFilter(context: Context, node: ts.Node, { method, call }: Clause): boolean {
  const { parent } = node;
  if (parent === call) return /^(where|having)$|Join/.test(method);
  if (!context.ts.isCallExpression(parent)) return false;
  const passesOn = parent.expression === node || ['and', 'or'].includes(calleeName(context, parent) ?? '');
  return passesOn && isFilter(context, parent, { method, call });
}

/** The members of `expressions()` in a clause. A subquery has sources of its own, and is left out. */
function membersIn(context: Context, node: ts.Node): { node: ts.Node; member: SqlMember }[] {
  const { ts } = context;
  if (ts.isCallExpression(node) && clausesOf(context, node).some(({ method }) => method === 'from')) return [];
  const isName = ts.isIdentifier(node) || ts.isPropertyAccessExpression(node);
  const member = isName ? sqlMemberAt(context, node) : undefined;
  const isOperator = member && member.path.length > 1 && member.model.field(member.path[0]).is !== 'composite';
  if (member && !isOperator) return member.path.length > 0 ? [{ node, member }] : [];
  const found: { node: ts.Node; member: SqlMember }[] = [];
  const inside = ts.isPropertyAccessExpression(node)
    ? node.expression
    : ts.isPropertyAssignment(node)
      ? node.initializer
      : undefined;
  if (inside) return membersIn(context, inside);
  ts.forEachChild(node, (child) => void found.push(...membersIn(context, child)));
  return found;
}

function checkClause(context: Context, clause: Clause, missing: readonly ts.Expression[]): Finding[] {
  const used = missing.length > 0 ? clause.call.arguments.flatMap((argument) => membersIn(context, argument)) : [];
  return used.flatMap(({ node, member }) => {
    const { model, path } = member;
    const side = missing.find((source) => comesFrom(context, member, source));
    const answer =
      side && model.dialect && isDialect(model.dialect) ? answerOf(context, model.dialect, model, path) : null;
    if (!side || answer == null || (answer === false && isFilter(context, node, clause))) return [];
    const gives = answer === 'something' ? 'has a value' : `is ${answer}`;
    return finding(
      'missing-row',
      node,
      `Hybrid '${path.join('.')}' ${gives} even where the outer join finds no row of '${side.getText()}'`,
    );
  });
}

export function checkOuterJoins(context: Context, file: ts.SourceFile): Finding[] {
  const { ts } = context;
  const findings: Finding[] = [];
  if (!/\.(left|right|full)Join/.test(file.text)) return findings;
  walk(ts, file, (node) => {
    const isContinued =
      ts.isPropertyAccessExpression(node.parent ?? node) &&
      ts.isCallExpression(node.parent.parent) &&
      node.parent.parent.expression === node.parent;
    const clauses = ts.isCallExpression(node) && !isContinued ? clausesOf(context, node) : [];
    clauses.forEach((clause, i) => {
      // A clause of a query in a constant is checked there. The condition of a join sees only the joins before it.
      if (clause.call.pos !== node.pos || clause.call.getSourceFile() !== file) return;
      findings.push(
        ...checkClause(context, clause, missingSides(clauses, /Join/.test(clause.method) ? i : clauses.length)),
      );
    });
  });
  return findings;
}
