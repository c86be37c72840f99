import type ts from 'typescript';
import { nameOf, perProgram, type Context } from './context.js';
import { candidatesIn, walk } from './members.js';

/** The names that a body reads as properties. What it only assigns to is left out. */
function namesReadIn({ ts }: Context, body: ts.Node): string[] {
  const names: string[] = [];
  walk(ts, body, (node) => {
    const { parent } = node;
    const isTarget =
      ts.isBinaryExpression(parent) && parent.left === node && parent.operatorToken.kind === ts.SyntaxKind.EqualsToken;
    if (ts.isPropertyAccessExpression(node) && !isTarget) names.push(node.name.text);
    else if (ts.isBindingElement(node)) names.push(nameOf(ts, node.propertyName ?? node.name) ?? '');
    // A synonym names its target, and an index may name a member.
    else if (ts.isStringLiteralLike(node)) names.push(node.text);
  });
  return names;
}

/** At least the names of the members that the setters of a file read, directly or through each other. */
export const readBySetters = perProgram((context, file: ts.SourceFile): ReadonlySet<string> => {
  const { ts } = context;
  const elements = candidatesIn(context, file).flatMap(({ members }) => [...members]);
  const found = new Set(elements.filter(ts.isSetAccessor).flatMap((setter) => namesReadIn(context, setter)));
  for (const name of found) {
    for (const element of elements.filter((candidate) => nameOf(ts, candidate.name) === name))
      for (const next of namesReadIn(context, element)) found.add(next);
  }
  return found;
});
