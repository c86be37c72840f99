import type ts from 'typescript';
import { type Context, perProgram, typeAt } from './context.js';
import { MENTIONS_INLINE } from './inline-text.js';
import { type Member, walk } from './members.js';
import { modelAt } from './queries.js';
import { type RowType, withOverrides } from './row-type.js';

/** A call of `inline`: a hybrid that is no member. */
export interface Inline {
  readonly role: 'inline';
  readonly name: 'inline';
  readonly call: ts.CallExpression;
  /** The function that it is given. */
  readonly declaration: ts.Expression;
  readonly row: RowType;
}

/** Whatever has a body to compile. */
export type Subject = Member | Inline;

const callLists = new WeakMap<ts.SourceFile, readonly ts.CallExpression[]>();

/** The calls in a file that could be of `inline`, by their syntax alone. */
export function inlineCandidatesIn({ ts }: Pick<Context, 'ts'>, file: ts.SourceFile): readonly ts.CallExpression[] {
  const known = callLists.get(file);
  if (known) return known;
  const found: ts.CallExpression[] = [];
  if (!file.isDeclarationFile && MENTIONS_INLINE.test(file.text)) {
    const names = [
      'inline',
      ...[...file.text.matchAll(/\binline\s+as\s+([\p{ID_Continue}$]+)/gu)].map(([, name]) => name),
    ];
    walk(ts, file, (node) => {
      if (!ts.isCallExpression(node) || node.arguments.length < 2) return;
      const callee = ts.isPropertyAccessExpression(node.expression) ? node.expression.name : node.expression;
      if (ts.isIdentifier(callee) && names.includes(callee.text)) found.push(node);
    });
  }
  callLists.set(file, found);
  return found;
}

export const inlinesIn = perProgram((context, file: ts.SourceFile): readonly Inline[] =>
  inlineCandidatesIn(context, file).flatMap((call): Inline[] => {
    const isOurs = typeAt(context, context.checker.getTypeAtLocation(call.expression), call, '$inline');
    const row = isOurs && modelAt(context, call.arguments[0]);
    return row
      ? [
          {
            role: 'inline',
            name: 'inline',
            call,
            declaration: call.arguments[1],
            row: withOverrides(context, row, call.arguments[0]),
          },
        ]
      : [];
  }),
);
