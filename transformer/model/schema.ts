import type ts from 'typescript';
import type { Type } from './compiler.js';
import { initializerOf } from './constants.js';
import { type Context, stringOf, typeAt } from './context.js';
import { calleeName, definitionOf, instanceTypeAt } from './calls.js';
import { walk } from './members.js';
import { anywhere, columnsOf, type RowType } from './row-type.js';
import { isTableOf } from './types.js';

/** Where a model's table is declared, and what its type says where the source is not there. */

/** The names in a table's type. */
export interface TypedTable {
  /** `?` if the type has none. */
  readonly name: string;
  /** Each column's name, by its key. It is the key itself where the type has no other. */
  readonly columns: ReadonlyMap<string, string>;
}

/** Undefined if the type is not that of a table or a view. */
export function typedTableOf(context: Context, table: Type): TypedTable | undefined {
  const columns = columnsOf(context, table);
  const nameAt = (type: Type, ...path: string[]): string | undefined =>
    stringOf(typeAt(context, type, anywhere(context), ...path, '_', 'name'));
  return (
    columns && {
      name: nameAt(table) ?? '?',
      columns: new Map(columns.getProperties().map(({ name }) => [name, nameAt(columns, name) || name])),
    }
  );
}

export const isColumnBuilder = (context: Context, type: Type): boolean =>
  ['$type', 'notNull'].every((method) => typeAt(context, type, anywhere(context), method));

/** The `Model(table, options)` that a model's classes extend, through any constants and mixins. */
export function modelCallOf(context: Context, row: RowType): ts.CallExpression | undefined {
  const { ts } = context;
  const callsIn = (expression: ts.Expression, depth: number): ts.CallExpression[] => {
    const node = definitionOf(context, expression);
    if (!ts.isCallExpression(node) || depth > 8) return [];
    return calleeName(context, node) === 'Model' ? [node] : node.arguments.flatMap((one) => callsIn(one, depth + 1));
  };
  const [inherited] = lineageOf(context, row.type.isUnion() ? row.type.types[0] : row.type)
    .flatMap(({ heritageClauses }) => [...(heritageClauses ?? [])])
    .filter(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)
    .flatMap(({ types }) => (types[0] ? callsIn(types[0].expression, 0) : []));
  if (inherited) return inherited;
  // In `const User = Named(Model(users))` no class names the call. Any such call with that table will do, if all are alike.
  const calls = modelCallsWith(context, row.table).filter(({ parent }) => !ts.isExpressionWithTypeArguments(parent));
  return new Set(calls.map((call) => call.arguments[1]?.getText())).size === 1 ? calls[0] : undefined;
}

/** What the first of a model's classes extends, such as `model.invoices`. */
export function rootBaseOf(context: Context, row: RowType): ts.Expression | undefined {
  const first = lineageOf(context, row.type.isUnion() ? row.type.types[0] : row.type).at(-1);
  return first?.heritageClauses?.find(({ token }) => token === context.ts.SyntaxKind.ExtendsKeyword)?.types[0]
    ?.expression;
}

function modelCallsWith(context: Context, table: Type | undefined): ts.CallExpression[] {
  const { ts, checker, program } = context;
  const calls: ts.CallExpression[] = [];
  for (const file of program.getSourceFiles()) {
    if (file.isDeclarationFile || !file.text.includes('Model(')) continue;
    walk(ts, file, (node) => {
      if (!ts.isCallExpression(node) || !node.expression.getText().endsWith('Model')) return;
      const instances = calleeName(context, node) === 'Model' ? instanceTypeAt(context, node) : undefined;
      const given = instances && typeAt(context, checker.getApparentType(instances), node, '$model', 'table');
      if (isTableOf(table, given)) calls.push(node);
    });
  }
  return calls;
}

/** A column's builder chain, and the definitions of any of the project's own helpers that it goes through. */
function definitionsOf(context: Context, expression: ts.Node, depth = 0): ts.Node[] {
  const { ts } = context;
  let root = expression;
  for (;;) {
    if (ts.isArrowFunction(root) && !ts.isBlock(root.body)) root = root.body;
    else if (ts.isCallExpression(root) || ts.isParenthesizedExpression(root)) root = root.expression;
    else if (ts.isPropertyAccessExpression(root) && ts.isCallExpression(root.expression)) root = root.expression;
    else break;
  }
  const helper = depth < 4 && ts.isExpression(root) ? initializerOf(context, root) : undefined;
  return [expression, ...(helper ? definitionsOf(context, helper, depth + 1) : [root])];
}

/** The classes that instances get their members from, the most derived first. */
export function lineageOf(context: Context, type: Type): ts.ClassLikeDeclaration[] {
  if (type.isIntersection()) return type.types.flatMap((part) => lineageOf(context, part));
  const declaration = type.getSymbol()?.declarations?.find(context.ts.isClassLike);
  if (!declaration) return [];
  const bases = (type.target ?? type).getBaseTypes() ?? [];
  return [declaration, ...bases.flatMap((base) => lineageOf(context, base))];
}

/** The first key of an order, if it is a column that is not the primary key and that its file shows no index on. */
export function unindexedKeyOf(context: Context, row: RowType, order: unknown): string | undefined {
  const [first] = [order].flat();
  const key = typeof first === 'object' && first ? Object.keys(first)[0] : first;
  const columns = columnsOf(context, row.table);
  if (typeof key !== 'string') return undefined;
  const declaration = columns?.getProperty(key)?.declarations?.[0];
  if (!declaration) return undefined;
  const { ts } = context;
  const definitions = ts.isPropertyAssignment(declaration) ? definitionsOf(context, declaration.initializer) : [];
  const named = `\\.${key.replace(/\W/g, '\\$&')}\\b`;
  const constraints = ts.findAncestor(declaration, ts.isCallExpression)?.arguments[2]?.getText() ?? '';
  const isIndexed =
    definitions.some((definition) => definition.getText().includes('.primaryKey(')) ||
    new RegExp(`primaryKey\\([^)]*${named}`).test(constraints) ||
    new RegExp(`\\.on\\([^)]*${named}`).test(declaration.getSourceFile().text);
  return isIndexed ? undefined : key;
}
