import type ts from 'typescript';
import type { DialectName } from '../../runtime/dialects/index.js';
import { finding, type Finding, Refusal } from '../diagnostics/finding.js';
import { isDialect } from '../dialects/index.js';
import { isNode } from '../ir/make.js';
import { type Answer, answerWithoutRow } from '../ir/no-row.js';
import type { Row } from '../ir/nodes.js';
import { calleeName } from '../model/calls.js';
import type { Context } from '../model/context.js';
import { inlinesIn, type Subject } from '../model/inlines.js';
import { isDerived, walk } from '../model/members.js';
import { type Clause, clausesOf, comesFrom, type SqlMember, sqlMemberAt } from '../model/queries.js';
import { baseOf, type RowType } from '../model/row-type.js';
import { subjectOf } from './declarations.js';
import { translate } from './translate.js';

/** Finds hybrids that give an answer where an outer join has found no row. */

const pathOf = (row: Row): string[] =>
  row.kind === 'part' ? [...pathOf(row.of), ...(typeof row.name === 'string' ? [row.name] : [])] : [];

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
  return field.is === 'hybrid' && isDerived(field.member)
    ? answerOfBody(context, dialect, row, field.member)
    : undefined;
}

function answerOfBody(context: Context, dialect: DialectName, row: RowType, subject: Subject): Answer | undefined {
  const translation = translate(context, subject, 'get', dialect);
  const lowered = translation instanceof Refusal || translation.recursesAlong ? undefined : translation.lower();
  if (!lowered || !isNode(lowered)) return undefined;
  return answerWithoutRow(lowered, (read) => {
    const base = read.viaSuper && subject.role !== 'inline' ? baseOf(context, subject.owner) : undefined;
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

/** A member of `expressions()`, or an `inline`, where a clause uses it. */
interface Used extends Pick<SqlMember, 'model' | 'source'> {
  readonly node: ts.Node;
  readonly subject: string;
  readonly fix?: string;
  answer(dialect: DialectName): Answer | undefined;
}

/** A subquery has sources of its own, and is left out. */
function usedIn(context: Context, node: ts.Node): Used[] {
  const { ts } = context;
  if (ts.isCallExpression(node) && clausesOf(context, node).some(({ method }) => method === 'from')) return [];
  const inline = inlinesIn(context, node.getSourceFile()).find(({ call, name }) => call === node && name === 'inline');
  if (inline) {
    const { row: model, call } = inline;
    const fix = 'Pass optional(expressions(…)) as its source, which makes it NULL there.';
    const answer: Used['answer'] = (dialect) => answerOfBody(context, dialect, model, inline);
    return [{ node, model, source: call.arguments[2], subject: subjectOf(inline), fix, answer }];
  }
  const isName = ts.isIdentifier(node) || ts.isPropertyAccessExpression(node);
  const member = isName ? sqlMemberAt(context, node) : undefined;
  const isOperator = member && member.path.length > 1 && member.model.field(member.path[0]).is !== 'composite';
  if (member && !isOperator) {
    const answer: Used['answer'] = (dialect) => answerOf(context, dialect, member.model, member.path);
    return member.path.length > 0 ? [{ ...member, node, subject: `Hybrid '${member.path.join('.')}'`, answer }] : [];
  }
  const inside = ts.isPropertyAccessExpression(node)
    ? node.expression
    : ts.isPropertyAssignment(node)
      ? node.initializer
      : undefined;
  if (inside) return usedIn(context, inside);
  const found: Used[] = [];
  ts.forEachChild(node, (child) => void found.push(...usedIn(context, child)));
  return found;
}

function checkClause(context: Context, clause: Clause, missing: readonly ts.Expression[]): Finding[] {
  const all = missing.length > 0 ? clause.call.arguments.flatMap((argument) => usedIn(context, argument)) : [];
  return all.flatMap((used) => {
    const { node, model, subject, fix } = used;
    const side = missing.find((source) => comesFrom(context, used, source));
    const answer = side && model.dialect && isDialect(model.dialect) ? used.answer(model.dialect) : null;
    if (!side || answer == null || (answer === false && isFilter(context, node, clause))) return [];
    const gives = answer === 'something' ? 'has a value' : `is ${answer}`;
    const statement = `${subject} ${gives} even where the outer join finds no row of '${side.getText()}'`;
    return finding('missing-row', node, statement, { fix });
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
