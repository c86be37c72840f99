import type { Column } from 'drizzle-orm';
import type ts from 'typescript';
import { dialectOf, storageOf } from '../../../runtime/dialects/index.js';
import { factsOf } from '../../../runtime/drizzle/internals.js';
import type { ColumnInfo } from '../../../runtime/tables/table.js';
import type { DeclaredColumn } from '../columns.js';
import type { Type } from '../compiler.js';
import { evaluate, initializerOf } from '../constants.js';
import { type Context, perProgram, stringOf, symbolAt, typeAt, unwrapped } from '../context.js';
import { codeHeldBy, hasBody } from '../functions.js';
import { anywhere, columnsOf, type RowType } from '../row-type.js';

/** A column's scale, length and precision are in no type. They come from the call that declares it. */

/** What a function gives, if that is all that it does. */
export function soleResultOf(context: Context, node: ts.Node | undefined): ts.Expression | undefined {
  const { ts } = context;
  if (!node || !hasBody(context, node)) return undefined;
  if (!ts.isBlock(node.body)) return node.body;
  const [first] = node.body.statements;
  return first && ts.isReturnStatement(first) ? first.expression : undefined;
}

/** The call of Drizzle's own function at the start of a chain, through the project's constants and helpers. */
function builderCallOf(context: Context, given: ts.Expression | undefined, depth = 0): ts.CallExpression | undefined {
  const { ts } = context;
  const node = given && depth < 32 ? unwrapped(ts, given) : undefined;
  if (!node || !ts.isCallExpression(node))
    return node && builderCallOf(context, initializerOf(context, node), depth + 1);
  const callee = unwrapped(ts, node.expression);
  const before = ts.isPropertyAccessExpression(callee) && builderCallOf(context, callee.expression, depth + 1);
  if (before) return before;
  const declaration = symbolAt(context, callee)?.declarations?.[0];
  if (declaration?.getSourceFile().isDeclarationFile)
    return declaration.getSourceFile().fileName.includes('drizzle-orm') ? node : undefined;
  return builderCallOf(context, soleResultOf(context, codeHeldBy(context, declaration)), depth + 1);
}

function build(context: Context, row: RowType, key: string): ColumnInfo | undefined {
  const { ts } = context;
  const declaration = columnsOf(context, row.table)?.getProperty(key)?.declarations?.[0];
  const call = declaration && ts.isPropertyAssignment(declaration) && builderCallOf(context, declaration.initializer);
  if (!call) return undefined;
  const last = call.arguments[call.arguments.length - 1];
  const hasOptions = last && !(context.checker.getTypeAtLocation(last).flags & ts.TypeFlags.StringLike);
  const options = hasOptions ? evaluate(context, last)?.value : {};
  if (!options) return undefined;
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const core = require(`drizzle-orm/${row.dialect}-core`) as Record<string, (...args: unknown[]) => unknown>;
  const builder = core[symbolAt(context, unwrapped(ts, call.expression))?.name ?? ''];
  if (!builder) return undefined;
  const { column } = core[`${row.dialect}Table`]('table', { column: builder(key, options) }) as { column: Column };
  return { key, column, storage: storageOf(dialectOf(column.columnType), factsOf(column)) };
}

const built = perProgram<DeclaredColumn, { info?: ColumnInfo }>(() => ({}));

/** The key under which a table has a column, which a synonym or a composite may have led to. */
export const columnKeyOf = (context: Context, row: RowType, column: DeclaredColumn): string | undefined =>
  columnsOf(context, row.table)
    ?.getProperties()
    .find(({ name }) => row.column(name) === column)?.name;

/** The column as the installed Drizzle builds it. Undefined if the source does not show how, as in a compiled package. */
export function builtColumnOf(context: Context, row: RowType, column: DeclaredColumn): ColumnInfo | undefined {
  const known = built(context, column);
  const key = 'info' in known || column.stored === 'array' ? undefined : columnKeyOf(context, row, column);
  if (key !== undefined) known.info = build(context, row, key);
  return known.info;
}

/** Whether `with` passes a table's rows through JSON as they are. Drizzle 0.45 does, and only its types have a `columnType`. */
export const isRespelledByWith = (context: Context, row: RowType, key: string): boolean =>
  !!typeAt(context, columnsOf(context, row.table), anywhere(context), key, '_', 'columnType')?.isStringLiteral();

/** The first argument of the call that a chain starts with, which is the column's name if it is a string. */
function nameIn(context: Context, chain: ts.Expression): unknown {
  const { ts } = context;
  if (!ts.isCallExpression(chain)) return undefined;
  const before = ts.isPropertyAccessExpression(chain.expression) ? chain.expression.expression : undefined;
  if (before && ts.isCallExpression(before)) return nameIn(context, before);
  return chain.arguments[0] && evaluate(context, chain.arguments[0])?.value;
}

/** The names that the columns of a table, a view or a subquery may have in SQL, in lower case. `casing` may add underscores. */
export function columnNamesOf(context: Context, source: Type | undefined): string[] {
  const { ts } = context;
  const columns = columnsOf(context, source);
  return (columns?.getProperties() ?? []).flatMap(({ name: key, declarations }) => {
    const declaration = declarations?.[0];
    const given = declaration && ts.isPropertyAssignment(declaration) && nameIn(context, declaration.initializer);
    const name =
      typeof given === 'string' ? given : stringOf(typeAt(context, columns, anywhere(context), key, '_', 'name'));
    const names = name && name !== key ? [name] : [key, key.replace(/(?<=[a-z\d])[A-Z]/g, '_$&')];
    return names.map((one) => one.toLowerCase());
  });
}
