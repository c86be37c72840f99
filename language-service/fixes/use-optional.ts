import type ts from 'typescript';
import type { Context } from '../../transformer/model/context.js';
import { sqlMemberAt } from '../../transformer/model/queries.js';
import { insert } from '../edits/edit.js';
import { imported } from '../edits/imports.js';
import type { Fix } from './fix.js';

/** The result of `expressions()` that a member is read from, unless the member has been kept in a variable. */
function ownerOf(context: Context, node: ts.Node): ts.Expression | undefined {
  if (!context.ts.isPropertyAccessExpression(node)) return undefined;
  return sqlMemberAt(context, node.expression)?.path.length === 0 ? node.expression : ownerOf(context, node.expression);
}

export const useOptionalFix: Fix = {
  name: 'use-optional',
  all: 'Read every hybrid of a missing side through optional()',
  answers: (name) => name === 'missing-row',
  propose(context, { node }) {
    const owner = ownerOf(context, node);
    if (!owner) return undefined;
    const file = owner.getSourceFile();
    const { text, edits } = imported(context, 'optional', owner);
    return {
      description: 'Read it through optional()',
      edits: [...edits, insert(file, owner.getStart(), `${text}(`), insert(file, owner.end, ')')],
    };
  },
};
