import type ts from 'typescript';
import type { Program, Type } from '../compiler.js';
import { type Context, nameOf, perProgram, typeAt } from '../context.js';
import { walk } from '../members.js';
import { columnsOf, type RowType } from '../row-type.js';
import { propertyNames } from '../types.js';

/** The rows that the project's relational queries load through `with`. */

/** The row in a query's result: the item of a list, and neither null nor undefined. */
function itemOf(type: Type | undefined): Type | undefined {
  const present = type?.getNonNullableType();
  return present?.getNumberIndexType() ?? present;
}

/** The keys of each kind of row that a query loads under `row`. */
function keysUnder(context: Context, row: Type | undefined, config: ts.Node | undefined): string[][] {
  const { ts } = context;
  const entriesOf = (node: ts.Node | undefined): ts.PropertyAssignment[] =>
    node && ts.isObjectLiteralExpression(node) ? node.properties.filter(ts.isPropertyAssignment) : [];
  const nested = entriesOf(config).find(({ name }) => nameOf(ts, name) === 'with')?.initializer;
  return entriesOf(nested).flatMap(({ name, initializer }) => {
    const related = itemOf(typeAt(context, row, name, nameOf(ts, name) ?? ''));
    return related ? [propertyNames(related), ...keysUnder(context, related, initializer)] : [];
  });
}

/** What a relational query gives. One dialect's queries show that only in what `execute` promises. */
function resultOf(context: Context, call: ts.Node): Type | undefined {
  const query = context.checker.getTypeAtLocation(call);
  const declared = typeAt(context, query, call, '_', 'result');
  if (declared) return declared;
  const promise = typeAt(context, query, call, 'execute')?.getCallSignatures()[0]?.getReturnType();
  return promise?.getSymbol()?.name === 'Promise' ? context.checker.getTypeArguments(promise)[0] : undefined;
}

const nestedKeys = perProgram((context, program: Program): string[][] => {
  const { ts } = context;
  const found: string[][] = [];
  for (const file of program.getSourceFiles()) {
    if (file.isDeclarationFile || !/\bwith\s*:/.test(file.text)) continue;
    walk(ts, file, (node) => {
      if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return;
      if (!/^find(Many|First)$/.test(node.expression.name.text) || !node.arguments[0]) return;
      const result = resultOf(context, node);
      found.push(...keysUnder(context, itemOf(result), node.arguments[0]));
    });
  }
  return found;
});

/** Whether some `with` loads a column of a table. Its rows do not name their table, so this goes by their keys. */
export function isLoadedThroughWith(context: Context, row: RowType, key: string): boolean {
  const columns = columnsOf(context, row.table);
  const own = columns ? propertyNames(columns) : [];
  return nestedKeys(context, context.program).some(
    (keys) => keys.includes(key) && (own.every((one) => keys.includes(one)) || keys.every((one) => own.includes(one))),
  );
}
