import type ts from 'typescript';
import { byName, byObject } from '../../runtime/remember.js';
import type { Program, Type, TypeSymbol } from './compiler.js';
import { compositeAt } from './composites.js';
import { type Context, nameOf, perProgram, symbolAt, unwrapped } from './context.js';
import { candidatesIn, decoratorsOn, type Member, memberAt, walk } from './members.js';
import { declarationOf, instancesOf, type RowType, rowTypeOf } from './row-type.js';

/** The names of a file's class members that may have no SQL, and of those that may be composites. */
interface Names {
  readonly plain: ReadonlySet<string | undefined>;
  readonly composite: ReadonlySet<string | undefined>;
}

/** An editor makes a new program for each edit, but keeps the files that it did not touch. */
const namesIn = byObject((ts: Context['ts']) =>
  byObject((file: ts.SourceFile): Names => {
    const [plain, composite] = [new Set<string | undefined>(), new Set<string | undefined>()];
    for (const { members } of candidatesIn({ ts }, file)) {
      const decorated = members.filter((element) => decoratorsOn({ ts }, element).length > 0);
      const isHybrid = (element: ts.Node): boolean =>
        decoratorsOn({ ts }, element).some((decorator) => /^@hybrid\b/.test(decorator.getText()));
      const hybrids = new Set(decorated.filter(isHybrid).map(({ name }) => nameOf(ts, name)));
      for (const { name } of members) if (!hybrids.has(nameOf(ts, name))) plain.add(nameOf(ts, name));
      for (const { name } of decorated) if (!hybrids.has(nameOf(ts, name))) composite.add(nameOf(ts, name));
    }
    return { plain, composite };
  }),
);

/** The same for the whole program. Only a use of one of these is worth asking the checker about. */
const memberNames = perProgram((context, program: Program) => {
  const files = program
    .getSourceFiles()
    .filter((file) => !file.isDeclarationFile)
    .map(namesIn(context.ts))
    .filter(({ plain }) => plain.size > 0);
  const among = (kind: keyof Names): ((name: string) => boolean) =>
    byName((name: string) => files.some((names) => names[kind].has(name)));
  return { isEmpty: files.length === 0, has: among('plain'), mayBeComposite: among('composite') };
});

/** Whether a type is `Hybrid<T>`, or a function that returns one. */
export function isHybridType(type: Type): boolean {
  const result = type.getCallSignatures()[0]?.getReturnType() ?? type;
  return ['queryChunks', 'between'].every((name) => result.getProperty(name));
}

/** Why a property that the types give the SQL side is not there. `unmapped` is what only a composite's `read()` makes. */
export type Absence =
  | { readonly is: 'plain' | 'data'; readonly declaration: ts.Declaration }
  | { readonly is: 'unmapped'; readonly composite: Member };

function mappedComposite(context: Context, object: ts.Node): Member | undefined {
  const { ts, checker } = context;
  const declaration = ts.isPropertyAccessExpression(object)
    ? declarationOf(context, checker.getSymbolAtLocation(object))
    : undefined;
  const member = declaration && memberAt(context, declaration);
  return member?.role === 'composite' && compositeAt(context, member).mapped ? member : undefined;
}

/** Whether a property of `object` is a member of `Expressions<M>` that has no SQL, and why. */
export function withoutSql(context: Context, symbol: TypeSymbol, object: ts.Node): Absence | undefined {
  const { ts, checker } = context;
  // The checker makes up the properties of a mapped type, so one that it did not is an instance's.
  if (!(symbol.flags & ts.SymbolFlags.Transient)) return undefined;
  const isSqlSide = (): boolean =>
    isHybridType(checker.getTypeOfSymbolAtLocation(symbol, object.getSourceFile())) &&
    // A member whose own type is a Hybrid is just that, and not the SQL side of anything.
    !symbol.declarations?.some((declaration) => isHybridType(checker.getTypeAtLocation(declaration)));

  const composite = mappedComposite(context, object);
  if (composite) {
    const isPart = compositeAt(context, composite).parts.has(symbol.name);
    return !isPart && isSqlSide() ? { is: 'unmapped', composite } : undefined;
  }
  const declaration = declarationOf(context, symbol);
  if (!declaration || !ts.isClassLike(declaration.parent) || memberAt(context, declaration) || !isSqlSide())
    return undefined;
  const field = instancesOf(context, declaration.parent).field(symbol.name);
  return field.is === 'plain' || field.is === 'data' ? field : undefined;
}

export interface PlainUse {
  readonly node: ts.Node;
  readonly name: string;
  readonly absence: Absence;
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
  const names = memberNames(context, program);
  const updating = file.text.includes('toUpdate');
  const plain: PlainUse[] = [];
  const updates: BulkUpdate[] = [];
  const check = (node: ts.Node, name: string | undefined, object: ts.Node): void => {
    const isPart = ts.isPropertyAccessExpression(object) && names.mayBeComposite(object.name.text);
    if (name === undefined || !(isPart || names.has(name))) return;
    // The checker remembers what a property access resolved to, but not the type of its object.
    const symbol = ts.isPropertyAccessExpression(node.parent)
      ? checker.getSymbolAtLocation(node)
      : checker.getTypeAtLocation(object).getNonNullableType().getProperty(name);
    const absence = symbol && withoutSql(context, symbol, object);
    if (absence) plain.push({ node, name, absence });
  };
  if (names.isEmpty && !updating) return { plain, updates };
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
