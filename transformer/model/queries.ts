import type ts from 'typescript';
import { calleeName, definitionOf, instanceTypeAt } from './calls.js';
import { type Context, nameOf, symbolAt, typeAt, unwrapped } from './context.js';
import { declaredOf } from './declared.js';
import { type Member, memberAt } from './members.js';
import { declarationOf, plainRowsOf, type RowType, rowTypeOf } from './row-type.js';
import { isHybridType } from './usages.js';

/** What the source of a Drizzle query shows of the hybrids in it. */

/** The instances of the model class that an expression gives. */
export function modelAt(context: Context, node: ts.Expression | undefined): RowType | undefined {
  const type = instanceTypeAt(context, node);
  const row = type && rowTypeOf(context, type);
  return row?.isModel ? row : undefined;
}

/** The rows that an expression stands for: the instances of a model class, or the plain rows of a table. */
export function rowAt(context: Context, node: ts.Expression | undefined): RowType | undefined {
  return modelAt(context, node) ?? (node && plainRowsOf(context, context.checker.getTypeAtLocation(node)));
}

/** A member of the result of `expressions()`. */
export interface SqlMember {
  readonly model: RowType;
  /** The first argument of `expressions()`. */
  readonly named: ts.Expression;
  /** The second argument of `expressions()`. */
  readonly source?: ts.Expression;
  /** The names that lead to it, through any composites. */
  readonly path: readonly string[];
}

export function sqlMemberAt(context: Context, expression: ts.Expression): SqlMember | undefined {
  const { ts } = context;
  const node = definitionOf(context, expression);
  const under = (object: ts.Expression | undefined, name: string | undefined): SqlMember | undefined => {
    const owner = object && name !== undefined ? sqlMemberAt(context, object) : undefined;
    return owner && { ...owner, path: [...owner.path, name as string] };
  };
  if (ts.isCallExpression(node)) {
    const model = calleeName(context, node) === 'expressions' ? rowAt(context, node.arguments[0]) : undefined;
    return model && { model, named: node.arguments[0], source: node.arguments[1], path: [] };
  }
  if (ts.isPropertyAccessExpression(node)) return under(node.expression, node.name.text);
  const element = ts.isIdentifier(node) ? symbolAt(context, node)?.valueDeclaration : undefined;
  return element && ts.isBindingElement(element) && ts.isVariableDeclaration(element.parent.parent)
    ? under(element.parent.parent.initializer, nameOf(ts, element.propertyName ?? element.name))
    : undefined;
}

/** The hybrid whose SQL an expression is, even where the source does not show its model. */
export function hybridAt(context: Context, expression: ts.Expression): Member | undefined {
  const { ts, checker } = context;
  const given = definitionOf(context, expression);
  const node = ts.isCallExpression(given) ? given.expression : given;
  if (!ts.isPropertyAccessExpression(node) || !isHybridType(checker.getTypeAtLocation(given))) return undefined;
  const declaration = declarationOf(context, checker.getSymbolAtLocation(node));
  return declaration && memberAt(context, declaration);
}

export const isHybridAt = ({ checker }: Context, node: ts.Expression): boolean =>
  isHybridType(checker.getTypeAtLocation(node).getNonNullableType());

/** Whether a hybrid is read through `optional()`, or is an `inline` with that as its source. */
function isOfOptional(context: Context, node: ts.Expression): boolean {
  const { ts, checker } = context;
  const given = definitionOf(context, node);
  if (checker.getTypeAtLocation(given).getProperty('$optional')) return true;
  if (ts.isPropertyAccessExpression(given)) return isOfOptional(context, given.expression);
  if (!ts.isCallExpression(given)) return false;
  const source = calleeName(context, given) === 'inline' ? given.arguments[2] : given.expression;
  return (
    !!source && (source !== given.expression || ts.isPropertyAccessExpression(source)) && isOfOptional(context, source)
  );
}

/** Whether an expression is the SQL of a hybrid whose type allows null. With `optional()`, the null is asked for. */
export function isNullableHybrid(context: Context, node: ts.Expression): boolean {
  const sql = context.checker.getTypeAtLocation(node).getNonNullableType();
  const value = isHybridType(sql) ? typeAt(context, sql, node, '_', 'type') : undefined;
  return !!value && declaredOf(context, value).shape !== 0 && !isOfOptional(context, node);
}

/** The name of the function that a call is of, if that is one of Drizzle's, imported or given to a callback. */
export function drizzleFunctionOf(context: Context, call: ts.CallExpression): string | undefined {
  const symbol = context.checker.getTypeAtLocation(unwrapped(context.ts, call.expression)).getSymbol();
  if (!symbol?.declarations?.[0]?.getSourceFile().fileName.includes('drizzle-orm/sql/')) return undefined;
  return calleeName(context, call);
}

/** Whether a member's columns come from what a query joins. */
export function comesFrom(
  context: Context,
  { model, source }: Pick<SqlMember, 'model' | 'source'>,
  joined: ts.Expression,
): boolean {
  if (source) return definitionOf(context, source) === definitionOf(context, joined);
  return model.table === context.checker.getTypeAtLocation(joined);
}

export interface Clause {
  readonly method: string;
  readonly call: ts.CallExpression;
}

/** The method calls that end in this one, in their order, and those of a query in a constant that they continue. */
export function clausesOf(context: Context, last: ts.Expression): Clause[] {
  const call = definitionOf(context, last);
  if (!context.ts.isCallExpression(call) || !context.ts.isPropertyAccessExpression(call.expression)) return [];
  const { expression: before, name } = call.expression;
  // A constant that is defined by itself has no start.
  const earlier = definitionOf(context, before) === call ? [] : clausesOf(context, before);
  return [...earlier, { method: name.text, call }];
}
