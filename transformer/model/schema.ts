import type ts from 'typescript';
import type { Type, TypeSymbol } from './compiler.js';
import { evaluate, initializerOf } from './constants.js';
import { type Context, nameOf, stringOf, symbolAt, typeAt, unwrapped } from './context.js';
import { walk } from './members.js';
import { anywhere, columnsOf, type RowType } from './row-type.js';

/**
 * What the source of a table says beyond its types. Compiled code never relies on this, since the runtime has the table
 * itself. It is for showing SQL where nothing can be run.
 */
export interface ColumnSource {
  readonly key: string;
  readonly name: string;
  /** The Drizzle function that builds it, such as `timestamp`, if the source shows. */
  readonly builder?: string;
  readonly options: Readonly<Record<string, unknown>>;
  readonly primary: boolean;
  /** Identifies the column across tables. */
  readonly declaration?: ts.Node;
  /** The declaration of the column that it has a foreign key to. */
  readonly references?: ts.Node;
}

export interface TableSource {
  readonly name: string;
  readonly columns: readonly ColumnSource[];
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

function columnSource(context: Context, symbol: TypeSymbol, type: Type | undefined): ColumnSource {
  const { ts } = context;
  const declaration = symbol.declarations?.[0];
  const definitions =
    declaration && ts.isPropertyAssignment(declaration) ? definitionsOf(context, declaration.initializer) : [];
  const root = definitions.length > 0 ? symbolAt(context, definitions[definitions.length - 1]) : undefined;
  const found = {
    options: {} as Record<string, unknown>,
    primary: false,
    name: '',
    references: undefined as ts.Node | undefined,
  };
  for (const definition of definitions) {
    walk(ts, definition, (node) => {
      if (ts.isPropertyAssignment(node))
        found.options[nameOf(ts, node.name) ?? ''] ??= evaluate(context, node.initializer)?.value;
      if (!ts.isCallExpression(node)) return;
      const [first] = node.arguments;
      const method =
        ts.isPropertyAccessExpression(node.expression) && ts.isCallExpression(node.expression.expression)
          ? node.expression.name.text
          : undefined;
      if (method === 'primaryKey') found.primary = true;
      if (method === 'references' && first && ts.isArrowFunction(first))
        found.references = symbolAt(context, first.body)?.declarations?.[0];
      if (method === undefined && first && ts.isStringLiteralLike(first)) found.name ||= first.text;
    });
  }
  const builder = root?.declarations?.[0]?.getSourceFile().isDeclarationFile ? root.name : undefined;
  const name = found.name || stringOf(typeAt(context, type, anywhere(context), '_', 'name')) || symbol.name;
  return { ...found, key: symbol.name, name, builder, declaration };
}

/** Adds the keys that are declared after the columns, with `foreignKey({ … })` and `primaryKey({ … })`. */
function withConstraints(context: Context, columns: ColumnSource[]): ColumnSource[] {
  const { ts } = context;
  const call = columns
    .map(({ declaration }) => ts.findAncestor(declaration, ts.isCallExpression))
    .find((node) => node && node.arguments.length > 2);
  const changes = new Map<string | undefined, Partial<ColumnSource>>();
  const listed = (object: ts.ObjectLiteralExpression, name: string): readonly ts.Expression[] => {
    const property = object.properties.find((candidate) => nameOf(ts, candidate.name) === name);
    const list = property && ts.isPropertyAssignment(property) ? unwrapped(ts, property.initializer) : undefined;
    return list && ts.isArrayLiteralExpression(list) ? list.elements : [];
  };
  if (call) {
    walk(ts, call.arguments[2], (node) => {
      if (!ts.isObjectLiteralExpression(node) || !ts.isCallExpression(node.parent)) return;
      const others = listed(node, 'foreignColumns');
      listed(node, 'columns').forEach((column, i) => {
        const key = ts.isPropertyAccessExpression(column) ? column.name.text : undefined;
        const change = others[i] ? { references: symbolAt(context, others[i])?.declarations?.[0] } : { primary: true };
        changes.set(key, { ...changes.get(key), ...change });
      });
    });
  }
  return columns.map((column) => ({ ...column, ...changes.get(column.key) }));
}

export function tableSourceOf(context: Context, row: RowType): TableSource | undefined {
  const near = anywhere(context);
  const table = typeAt(context, row.type, near, '$model', 'table');
  const columns = columnsOf(context, table);
  if (!columns) return undefined;
  const sources = columns
    .getProperties()
    .map((symbol) => columnSource(context, symbol, typeAt(context, columns, near, symbol.name)));
  return {
    name: stringOf(typeAt(context, table, near, '_', 'name')) ?? row.name,
    columns: withConstraints(context, sources),
  };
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
  const column = tableSourceOf(context, row)?.columns.find((one) => one.key === key);
  const source = column?.declaration?.getSourceFile().text;
  return !column || column.primary || !source || new RegExp(`\\.on\\([^)]*\\.${column.key}\\b`).test(source)
    ? undefined
    : column.key;
}
