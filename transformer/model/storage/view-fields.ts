import type ts from 'typescript';
import { definitionOf } from '../calls.js';
import type { TypeSymbol } from '../compiler.js';
import { type Context, symbolAt, unwrapped } from '../context.js';

/** The `.mapWith()` of a view's computed field. */

function decoderIn(context: Context, expression: ts.Expression, depth = 0): ts.Expression | undefined {
  const { ts } = context;
  const node = definitionOf(context, expression);
  if (depth > 16) return undefined;
  // The field of a subquery, or of another view.
  if (ts.isPropertyAccessExpression(node)) return decoderOfField(context, symbolAt(context, node), depth + 1);
  if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return undefined;
  const { name, expression: before } = node.expression;
  if (name.text === 'mapWith') return node.arguments[0] && unwrapped(ts, node.arguments[0]);
  return name.text === 'as' ? decoderIn(context, before, depth + 1) : undefined;
}

/** What the field's `.mapWith()` is given. Undefined if it has none, or if the source does not show it. */
export function decoderOfField(context: Context, field: TypeSymbol | undefined, depth = 0): ts.Expression | undefined {
  const { ts } = context;
  const declaration = field?.declarations?.[0];
  if (declaration && ts.isShorthandPropertyAssignment(declaration)) return decoderIn(context, declaration.name, depth);
  return declaration && ts.isPropertyAssignment(declaration)
    ? decoderIn(context, declaration.initializer, depth)
    : undefined;
}
