import type ts from 'typescript';
import { calleeName } from '../calls.js';
import type { Program, Type } from '../compiler.js';
import { type Context, perProgram, symbolAt, typeAt, unwrapped } from '../context.js';
import { declaredOf, isAssignable } from '../declared.js';

/** The project's calls of `declareCustomType`, which stand in for source that a compiled package does not have. */

export const DECLARES = 'declareCustomType';

const callsIn = perProgram((context, program: Program): ts.CallExpression[] => {
  const { ts } = context;
  return program
    .getSourceFiles()
    .filter((file) => !file.isDeclarationFile && file.text.includes(DECLARES))
    .flatMap((file) => [...file.statements])
    .flatMap((statement) => (ts.isExpressionStatement(statement) ? statement.expression : []))
    .filter(ts.isCallExpression)
    .filter((call) => call.arguments.length === 2 && calleeName(context, call) === DECLARES);
});

/** The declaration for the name of a package's function. */
export function declarationOfName(context: Context, node: ts.Node): ts.Expression | undefined {
  const { ts } = context;
  const symbol = ts.isIdentifier(node) || ts.isPropertyAccessExpression(node) ? symbolAt(context, node) : undefined;
  const names = (call: ts.CallExpression): boolean => symbolAt(context, unwrapped(ts, call.arguments[0])) === symbol;
  return symbol && callsIn(context, context.program).find(names)?.arguments[1];
}

/** The column or the column builder that a value is, or that calling it leads to. */
function columnBehind(context: Context, node: ts.Expression): Type | undefined {
  let type: Type | undefined = context.checker.getTypeAtLocation(node);
  for (let calls = 0; type && calls < 3 && !typeAt(context, type, node, '_', 'data'); calls++)
    type = type.getCallSignatures()[0]?.getReturnType();
  return type;
}

/**
 * The declaration for a column of a compiled table. Only types tell which custom type that has: the declaration that names
 * this very column, or else the only one with its types, or else the only one with wider types. Without `byTypes`, only the first counts.
 */
export function declarationOfColumn(context: Context, column: Type, byTypes: boolean): ts.Expression | undefined {
  const calls = callsIn(context, context.program);
  const matching = (test: (declared: Type, own: Type) => boolean): ts.CallExpression[] =>
    calls.filter(
      ({ arguments: [given] }) =>
        byTypes &&
        ['data', 'driverParam'].every((name) => {
          const [declared, own] = [columnBehind(context, given), column].map((one) =>
            typeAt(context, one, given, '_', name),
          );
          return declared && own && test(declared, own);
        }),
    );
  const found = [
    () => calls.filter((call) => context.checker.getTypeAtLocation(call.arguments[0]) === column),
    () => matching((declared, own) => declared === own),
    () =>
      matching((declared, own) => {
        const wide = declaredOf(context, declared);
        return wide.kind === 'any' || isAssignable(context, declaredOf(context, own), wide);
      }),
  ].reduce<ts.CallExpression[]>((earlier, next) => (earlier.length > 0 ? earlier : next()), []);
  return found.length === 1 ? found[0].arguments[1] : undefined;
}
