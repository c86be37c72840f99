import type ts from 'typescript';
import { finding, type Finding } from '../../diagnostics/finding.js';
import { definitionOf } from '../../model/calls.js';
import { evaluate } from '../../model/constants.js';
import { type Context, symbolAt, unwrapped } from '../../model/context.js';
import { walk } from '../../model/members.js';
import { type Clause, clausesOf, isHybridAt, sqlMemberAt } from '../../model/queries.js';
import { columnNamesOf } from '../../model/storage/built-column.js';
import { declarationsOf, propertyNamed, typeOfNode } from '../../model/types.js';

/** Finds a hybrid that is used under its `.as()` name, in a clause that takes that name for a column. */

/** What a name stands for: a constant, or a field of the select list that a clause's callback is given. */
function selectedBy(context: Context, node: ts.Expression): ts.Expression {
  const { ts } = context;
  const defined = definitionOf(context, node);
  let [declaration] = ts.isCallExpression(defined) ? [] : declarationsOf(symbolAt(context, defined));
  if (declaration && ts.isBindingElement(declaration)) {
    const key = (declaration.propertyName ?? declaration.name).getText();
    [declaration] = declarationsOf(propertyNamed(typeOfNode(context, declaration.parent), key));
  }
  if (declaration && ts.isShorthandPropertyAssignment(declaration)) return definitionOf(context, declaration.name);
  return declaration && ts.isPropertyAssignment(declaration) ? definitionOf(context, declaration.initializer) : defined;
}

/** The hybrid and its name, if an expression is `hybrid.as('name')`. */
function aliasAt(context: Context, node: ts.Expression): { hybrid: ts.Expression; name: string } | undefined {
  const { ts } = context;
  const call = selectedBy(context, node);
  if (!ts.isCallExpression(call) || !ts.isPropertyAccessExpression(call.expression)) return undefined;
  const { name: method, expression: hybrid } = call.expression;
  const name = method.text === 'as' && call.arguments[0] && evaluate(context, call.arguments[0])?.value;
  return typeof name === 'string' && isHybridAt(context, hybrid) ? { hybrid, name } : undefined;
}

/** The values that a clause is given, through Drizzle's functions, lists and templates. A subquery has clauses of its own. */
function operandsOf(context: Context, node: ts.Node, method: string): ts.Expression[] {
  const { ts } = context;
  const inside = (nodes: readonly ts.Node[]): ts.Expression[] =>
    nodes.flatMap((one) => operandsOf(context, one, method));
  // Only the callback of `groupBy` gets its fields by name. The others get their SQL.
  if (ts.isArrowFunction(node)) return method === 'groupBy' ? inside([node.body]) : [];
  if (ts.isExpression(node) && unwrapped(ts, node) !== node) return inside([unwrapped(ts, node)]);
  if (ts.isArrayLiteralExpression(node)) return inside(node.elements);
  if (ts.isTaggedTemplateExpression(node))
    return ts.isTemplateExpression(node.template)
      ? inside(node.template.templateSpans.map((span) => span.expression))
      : [];
  if (ts.isCallExpression(node) && ts.isIdentifier(node.expression)) return inside(node.arguments);
  return ts.isIdentifier(node) || ts.isPropertyAccessExpression(node) || ts.isCallExpression(node) ? [node] : [];
}

function checkClause(context: Context, { method, call }: Clause): Finding[] {
  const { ts } = context;
  const sources = (): ts.Expression[] =>
    clausesOf(context, call).flatMap((clause) => (/^from$|Join/.test(clause.method) && clause.call.arguments[0]) || []);
  // The field of a subquery is a column there, and is meant.
  const isOfSource = (node: ts.Expression): boolean =>
    ts.isPropertyAccessExpression(node) && !!propertyNamed(typeOfNode(context, node.expression), 'getSQL');
  return call.arguments
    .flatMap((argument) => operandsOf(context, argument, method))
    .flatMap((node) => {
      const alias = aliasAt(context, node);
      if (!alias || isOfSource(definitionOf(context, node))) return [];
      const member = sqlMemberAt(context, ts.isCallExpression(alias.hybrid) ? alias.hybrid.expression : alias.hybrid);
      const tables = sources().map((source) => typeOfNode(context, source));
      const isShadowed = [...(tables.length > 0 ? tables : [member?.model.table])].some((table) =>
        columnNamesOf(context, table).includes(alias.name.toLowerCase()),
      );
      const statement = `This hybrid is named '${alias.name}', as a column is, so ${method}() would use that column in its place`;
      return isShadowed ? finding('shadowed-alias', node, statement) : [];
    });
}

export function checkAliases(context: Context, file: ts.SourceFile): Finding[] {
  const { ts } = context;
  const findings: Finding[] = [];
  // A filter is looked at only beside an `.as()`, since nearly every file with a query has one.
  const methods = file.text.includes('.as(') ? ['groupBy', 'where', 'having'] : ['groupBy'];
  if (!methods.some((method) => file.text.includes(`.${method}(`))) return findings;
  walk(ts, file, (call) => {
    if (!ts.isCallExpression(call) || !ts.isPropertyAccessExpression(call.expression)) return;
    const method = call.expression.name.text;
    if (methods.includes(method)) findings.push(...checkClause(context, { method, call }));
  });
  return findings;
}
