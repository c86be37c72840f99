import type ts from 'typescript';
import { evaluate } from '../../transformer/model/constants.js';
import type { Context } from '../../transformer/model/context.js';
import { declaredAt } from '../../transformer/model/declared.js';
import { walk } from '../../transformer/model/members.js';
import { insert, replace, type Edit } from '../edits/edit.js';
import type { Fix } from './fix.js';

const LOCAL = /^get(?=(FullYear|Month|Date|Day|Hours|Minutes|Seconds|Milliseconds)$)/;

function toUtc(context: Context, node: ts.Node): Edit[] {
  const { ts } = context;
  const { parent } = node;
  if (ts.isIdentifier(node) && LOCAL.test(node.text) && ts.isPropertyAccessExpression(parent) && parent.name === node)
    return declaredAt(context, parent.expression).kind === 'date'
      ? [replace(node, node.text.replace(LOCAL, 'getUTC'))]
      : [];
  if (!ts.isNewExpression(node) || node.expression.getText() !== 'Date') return [];
  const args = node.arguments ?? [];
  if (args.length < 2 || !args.every((argument) => evaluate(context, argument)?.certain)) return [];
  const file = node.getSourceFile();
  return [insert(file, args[0].getStart(), 'Date.UTC('), insert(file, args[args.length - 1].end, ')')];
}

export const useUtcFix: Fix = {
  name: 'use-utc',
  all: 'Use UTC in every hybrid',
  answers: (name) => name === 'local-time',
  propose(context, { node, member }) {
    if (!member || toUtc(context, node).length === 0) return undefined;
    // The whole body changes: one that is half local and half UTC means nothing.
    const edits: Edit[] = [];
    walk(context.ts, member, (inner) => edits.push(...toUtc(context, inner)));
    const name = context.ts.isIdentifier(node) ? node.text.replace(LOCAL, 'getUTC') : 'Date.UTC';
    return { description: `Use ${name}()`, edits };
  },
};
