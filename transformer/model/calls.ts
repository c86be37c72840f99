import type ts from 'typescript';
import type { Type } from './compiler.js';
import { evaluate, initializerOf } from './constants.js';
import { type Context, symbolAt, typeAt, unwrapped } from './context.js';

/** What the source shows of a call, in terms of types. `row-type.ts` builds on this, so it knows nothing of rows. */

/** The expression behind a name that is never reassigned. */
export function definitionOf(context: Context, expression: ts.Expression, depth = 0): ts.Expression {
  const node = unwrapped(context.ts, expression);
  const initializer = depth < 8 && !context.ts.isCallExpression(node) ? initializerOf(context, node) : undefined;
  return initializer ? definitionOf(context, initializer, depth + 1) : node;
}

/** The name that a called function was declared with, whatever it was imported as. */
export const calleeName = (context: Context, call: ts.CallExpression): string | undefined =>
  symbolAt(context, unwrapped(context.ts, call.expression))?.name;

/** The type of the instances of the class that an expression gives. */
export function instanceTypeAt(context: Context, node: ts.Expression | undefined): Type | undefined {
  const [signature] = node ? context.checker.getTypeAtLocation(node).getConstructSignatures() : [];
  return signature?.getReturnType();
}

/** The arguments of a `oneOf`, with each class as the type of its instances. */
export interface OneOfCall {
  readonly base: Type;
  readonly key: string;
  readonly classes: readonly (readonly [name: string, instances: Type])[];
}

/** The `oneOf` that an expression is, or gives when it is called. */
export function oneOfCallAt(context: Context, expression: ts.Expression | undefined): OneOfCall | undefined {
  const { ts } = context;
  const given = expression && unwrapped(ts, expression);
  if (given && ts.isArrowFunction(given) && !ts.isBlock(given.body)) return oneOfCallAt(context, given.body);
  const call = given && definitionOf(context, given);
  if (!call || !ts.isCallExpression(call) || calleeName(context, call) !== 'oneOf' || call.arguments.length < 3)
    return undefined;
  const [base, key] = [instanceTypeAt(context, call.arguments[0]), evaluate(context, call.arguments[1])?.value];
  const listed = context.checker.getTypeAtLocation(call.arguments[2]);
  const classes = listed.getProperties().flatMap(({ name }) => {
    const [signature] = typeAt(context, listed, call, name)?.getConstructSignatures() ?? [];
    return signature ? [[name, signature.getReturnType()] as const] : [];
  });
  return base && typeof key === 'string' ? { base, key, classes } : undefined;
}
