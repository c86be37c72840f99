import type ts from 'typescript';
import { finding, type Finding } from '../../diagnostics/finding.js';
import { definitionOf } from '../../model/calls.js';
import type { Context } from '../../model/context.js';
import { walk } from '../../model/members.js';
import { drizzleFunctionOf, isNullableHybrid } from '../../model/queries.js';

/** Finds Drizzle's negations of a hybrid that can be null. They are NULL on those rows, so a filter drops them. */

/** The functions that are NULL if their first argument is. */
const COMPARISON = /^(eq|gte?|lte?|between|inArray|i?like)$/;

/** The functions that negate by themselves, each with the hybrid's own way to say the same. */
const NEGATIONS = new Map([
  ['ne', 'Use its .ne(), which keeps them.'],
  ['notInArray', 'Use not() of its .in(), which keeps them.'],
  ['notBetween', 'Use not() of its .between(), which keeps them.'],
  ['notLike', 'Add isNull() of it with or(), to keep them.'],
  ['notIlike', 'Add isNull() of it with or(), to keep them.'],
]);

interface Dropping {
  readonly hybrid: ts.Expression;
  /** Left out, it is the catalogue's, which is for a boolean. */
  readonly fix?: string;
}

/** The hybrids whose null makes a condition NULL. */
function nullsIn(context: Context, condition: ts.Expression, depth = 0): Dropping[] {
  if (isNullableHybrid(context, condition)) return [{ hybrid: condition }];
  const call = definitionOf(context, condition);
  const name = depth < 8 && context.ts.isCallExpression(call) ? drizzleFunctionOf(context, call) : undefined;
  const args = name ? (call as ts.CallExpression).arguments : [];
  if (name === 'and' || name === 'or') return args.flatMap((part) => nullsIn(context, part, depth + 1));
  if (!name || !COMPARISON.test(name) || !args[0] || !isNullableHybrid(context, args[0])) return [];
  const own = name === 'inArray' ? 'in' : name;
  const fix = name.endsWith('like')
    ? NEGATIONS.get('notLike')
    : `Use its .${own}() in place of ${name}(), which keeps them.`;
  return [{ hybrid: args[0], fix }];
}

/** Whether the condition around a call tests the hybrid for null itself. */
function isTestedForNull(context: Context, call: ts.CallExpression, hybrid: ts.Expression): boolean {
  const { ts } = context;
  let whole: ts.Node = call;
  while (ts.isCallExpression(whole.parent) && drizzleFunctionOf(context, whole.parent)) whole = whole.parent;
  let isTested = false;
  walk(ts, whole, (node) => {
    isTested ||=
      ts.isCallExpression(node) &&
      node.arguments[0]?.getText() === hybrid.getText() &&
      /^is(Not)?Null$/.test(drizzleFunctionOf(context, node) ?? '');
  });
  return isTested;
}

function checkCall(context: Context, call: ts.CallExpression): Finding[] {
  const name = drizzleFunctionOf(context, call) ?? '';
  const [first] = call.arguments;
  // Hand-written SQL has SQL's own rules.
  if ((name !== 'not' && !NEGATIONS.has(name)) || context.ts.findAncestor(call, context.ts.isDecorator)) return [];
  const own = (): Dropping[] => (isNullableHybrid(context, first) ? [{ hybrid: first, fix: NEGATIONS.get(name) }] : []);
  return (name === 'not' ? nullsIn(context, first) : own())
    .filter(({ hybrid }) => !isTestedForNull(context, call, hybrid))
    .map(({ hybrid, fix }) => {
      const isInside =
        hybrid.getSourceFile() === call.getSourceFile() && hybrid.pos >= call.pos && hybrid.end <= call.end;
      const text = hybrid
        .getText()
        .replace(/\s+/g, ' ')
        .replace(/(?<=^.{40}).+/, '…');
      const statement = `'${text}' can be null, and ${name}() drops those rows, which JavaScript's negation would keep`;
      return finding('dropped-nulls', isInside ? hybrid : first, statement, { fix });
    });
}

export function checkNegations(context: Context, file: ts.SourceFile): Finding[] {
  const { ts } = context;
  const findings: Finding[] = [];
  // Only a call of one of these names, or of what one is imported as, is worth a question to the checker.
  const mentions = [...file.text.matchAll(/\b(ne|not(?:InArray|Between|I?[Ll]ike)?)(?:\s*\(|\s+as\s+([\w$]+))/g)];
  const names = new Set(mentions.map(([, name, local]) => local ?? name));
  if (names.size === 0) return findings;
  walk(ts, file, (node) => {
    if (!ts.isCallExpression(node) || node.arguments.length === 0) return;
    const callee = ts.isPropertyAccessExpression(node.expression) ? node.expression.name : node.expression;
    if (ts.isIdentifier(callee) && names.has(callee.text)) findings.push(...checkCall(context, node));
  });
  return findings;
}
