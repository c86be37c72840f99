import type ts from 'typescript';
import { presentTypeOf, propertyNamed } from '../transformer/model/types.js';
import { withoutSql } from '../transformer/model/usages.js';
import { nodeAt, type Request } from './request.js';

/** What the caret picks a property of: `a` in `a.b` and `a['b']`, or the pattern in `const { b } = a`. */
function objectAt(request: Request, position: number): ts.Node | undefined {
  const { ts } = request;
  // After a dot and before any name, the access ends at the dot, or runs on to a word on a later line.
  const before = request.file.text.slice(0, position).trimEnd().length;
  for (let node = nodeAt(request, before); !ts.isSourceFile(node); node = node.parent) {
    if (ts.isObjectBindingPattern(node)) return node;
    if ((ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) && node.expression.end < before)
      return node.expression;
  }
  return undefined;
}

/** Types cannot tell a hybrid from a plain getter, so `Expressions<M>` has both. */
export function withoutMissingSql(request: Request, position: number, given: ts.CompletionInfo): ts.CompletionInfo {
  const object = given.isMemberCompletion ? objectAt(request, position) : undefined;
  if (!object) return given;
  const type = presentTypeOf(request, object);
  const entries = given.entries.filter(({ name }) => {
    const symbol = propertyNamed(type, name);
    return !symbol || !withoutSql(request, symbol, object);
  });
  return { ...given, entries };
}
