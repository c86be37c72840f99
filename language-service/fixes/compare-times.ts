import type ts from 'typescript';
import type { Context } from '../../transformer/model/context.js';
import { declaredAt } from '../../transformer/model/declared.js';
import { walk } from '../../transformer/model/members.js';
import { insert, type Edit } from '../edits/edit.js';
import type { Fix } from './fix.js';

function timeOf(context: Context, operand: ts.Expression): Edit[] {
  const { ts } = context;
  const file = operand.getSourceFile();
  const call = `${declaredAt(context, operand).shape ? '?.' : '.'}getTime()`;
  return ts.isLeftHandSideExpression(operand) && !(ts.isNewExpression(operand) && !operand.arguments)
    ? [insert(file, operand.end, call)]
    : [insert(file, operand.getStart(), '('), insert(file, operand.end, `)${call}`)];
}

function byTime(context: Context, node: ts.Node): Edit[] {
  if (!context.ts.isBinaryExpression(node) || !/^[=!]==?$/.test(node.operatorToken.getText())) return [];
  const operands = [node.left, node.right];
  return operands.every((operand) => declaredAt(context, operand).kind === 'date')
    ? operands.flatMap((operand) => timeOf(context, operand))
    : [];
}

export const compareTimesFix: Fix = {
  name: 'compare-times',
  all: 'Compare dates with getTime() in every hybrid',
  answers: (name) => name === 'identity-comparison',
  propose(context, { node, member }) {
    if (!member || byTime(context, node).length === 0) return undefined;
    // Only a body's first error is shown, so the fix must not leave a second of the same kind.
    const edits: Edit[] = [];
    walk(context.ts, member, (inner) => edits.push(...byTime(context, inner)));
    return { description: 'Compare with getTime()', edits };
  },
};
