import type ts from 'typescript';
import { nameOf, perProgram, symbolAt, unwrapped, type Context } from './context.js';
import { candidatesIn, decoratorsOn, isStatic, memberAt, walk } from './members.js';
import { declarationOf, instancesOf, rowTypeOf, type RowType } from './row-type.js';

/** The names of the members that might have no SQL. Only a use of one of these is worth asking the checker about. */
const plainNames = perProgram((context, program: ts.Program): ReadonlySet<string | undefined> => {
  const { ts } = context;
  const elements = program
    .getSourceFiles()
    .flatMap((file) => candidatesIn(context, file).flatMap((owner) => [...owner.members]));
  const plain = elements.filter((element) => !ts.isSetAccessor(element) && !isStatic(context, element));
  const bare = plain.filter((element) => decoratorsOn(context, element).length === 0 || !memberAt(context, element));
  return new Set(bare.flatMap((element) => nameOf(ts, element.name) ?? []));
});

/** Whether a type is `Hybrid<T>`, or a function that returns one. */
export function isHybridType(type: ts.Type): boolean {
  const result = type.getCallSignatures()[0]?.getReturnType() ?? type;
  return ['queryChunks', 'between'].every((name) => result.getProperty(name));
}

/** If a property of `Expressions<M>` stands for a member that has no SQL, that member's declaration. */
export function withoutSql(context: Context, symbol: ts.Symbol, near: ts.Node): ts.Declaration | undefined {
  const { ts, checker } = context;
  const declaration = declarationOf(context, symbol);
  if (!declaration || !ts.isClassLike(declaration.parent)) return undefined;
  if (!isHybridType(checker.getTypeOfSymbolAtLocation(symbol, near.getSourceFile()))) return undefined;
  // A member whose own type is a Hybrid is just that, and not the SQL side of anything.
  if (isHybridType(checker.getTypeAtLocation(declaration))) return undefined;
  const field = instancesOf(context, declaration.parent).field(symbol.name);
  return field.is === 'plain' || field.is === 'data' ? declaration : undefined;
}

export interface PlainUse {
  readonly node: ts.Node;
  readonly name: string;
  readonly declaration: ts.Declaration;
}

export interface BulkUpdate {
  readonly row: RowType;
  readonly keys: readonly { readonly node: ts.Node; readonly name: string }[];
}

function bulkUpdateAt(context: Context, call: ts.CallExpression): BulkUpdate | undefined {
  const { ts, checker } = context;
  const values = unwrapped(ts, call.arguments[1]);
  if (!ts.isObjectLiteralExpression(values) || symbolAt(context, call.expression)?.name !== 'toUpdate')
    return undefined;
  const [signature] = checker.getTypeAtLocation(call.arguments[0]).getConstructSignatures();
  const row = signature && rowTypeOf(context, signature.getReturnType());
  const keys = values.properties.flatMap(({ name: node }) => {
    const name = nameOf(ts, node);
    return node && name !== undefined ? [{ node, name }] : [];
  });
  return row?.isModel ? { row, keys } : undefined;
}

/** Where a file asks for SQL that a member may not have. */
export function usagesIn(context: Context, file: ts.SourceFile): { plain: PlainUse[]; updates: BulkUpdate[] } {
  const { ts, checker, program } = context;
  const names = plainNames(context, program);
  const updating = file.text.includes('toUpdate');
  const plain: PlainUse[] = [];
  const updates: BulkUpdate[] = [];
  const check = (node: ts.Node, name: string | undefined, object: ts.Node): void => {
    const symbol =
      name !== undefined && names.has(name) ? checker.getTypeAtLocation(object).getProperty(name) : undefined;
    const declaration = symbol && withoutSql(context, symbol, node);
    if (declaration) plain.push({ node, name: symbol.name, declaration });
  };
  if (names.size === 0 && !updating) return { plain, updates };
  walk(ts, file, (node) => {
    if (ts.isPropertyAccessExpression(node)) {
      if (node.expression.kind !== ts.SyntaxKind.ThisKeyword) check(node.name, node.name.text, node.expression);
    } else if (ts.isElementAccessExpression(node) && ts.isStringLiteralLike(node.argumentExpression)) {
      check(node.argumentExpression, node.argumentExpression.text, node.expression);
    } else if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent)) {
      check(node.propertyName ?? node.name, nameOf(ts, node.propertyName ?? node.name), node.parent);
    } else if (updating && ts.isCallExpression(node) && node.arguments.length === 2) {
      const update = bulkUpdateAt(context, node);
      if (update) updates.push(update);
    }
  });
  return { plain, updates };
}
