import type ts from 'typescript';
import { memberAt, type Member } from '../transformer/model/members.js';
import { handWrittenForm } from '../transformer/preview/index.js';
import { toChanges } from './edits/edit.js';
import { addModifier } from './edits/modifiers.js';
import { nodeAt, type Request } from './request.js';

/** The refactoring that writes a hybrid's derived SQL out as a `@hybrid.expression`. */

export const REFACTOR = 'drizzle-hybrid/write-out-sql';

const ACTION = {
  name: REFACTOR,
  description: 'Write the derived SQL out as @hybrid.expression',
  kind: 'refactor.rewrite.hybrid.expression',
};

const startOf = (range: number | ts.TextRange): number => (typeof range === 'number' ? range : range.pos);

function memberAround(request: Request, position: number): Member | undefined {
  const { ts } = request;
  const element = ts.findAncestor(nodeAt(request, position), (node) => !!node.parent && ts.isClassLike(node.parent));
  return element && memberAt(request, element);
}

export function refactorsAt(
  request: Request,
  range: number | ts.TextRange,
  reason: ts.RefactorTriggerReason | undefined,
  kind: string | undefined,
): ts.ApplicableRefactorInfo[] {
  const position = startOf(range);
  const member = ACTION.kind.startsWith(kind ?? '') ? memberAround(request, position) : undefined;
  // An editor asks at every move of the caret. Unless the user asked, only the decorator and the name count.
  if (!member || (reason !== 'invoked' && position > (member.declaration.name?.end ?? 0))) return [];
  request.checkCancelled();
  return handWrittenForm(request, member)
    ? [{ name: REFACTOR, description: ACTION.description, actions: [ACTION] }]
    : [];
}

export function refactorEdits(request: Request, range: number | ts.TextRange): ts.RefactorEditInfo | undefined {
  const member = memberAround(request, startOf(range));
  const form = member && handWrittenForm(request, member);
  if (!form) return undefined;
  const { params, template } = form;
  const holes = new Set(template.match(/(?<=\$\{)[^.[}]+/g));
  // An underscore keeps `noUnusedParameters` quiet.
  const parameters = params.map((name) => (holes.has(name) || name.startsWith('_') ? name : `_${name}`));
  const callback = (sql: string): string => `(${parameters.join(', ')}) => ${sql}\`${template}\``;
  return { edits: toChanges(addModifier(request, member.declaration, 'expression', callback)) };
}
