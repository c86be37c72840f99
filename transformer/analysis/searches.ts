import type ts from 'typescript';
import { finding, type Finding, Refusal } from '../diagnostics/finding.js';
import { DIALECTS, dialects } from '../dialects/index.js';
import { calleeName } from '../model/calls.js';
import type { Context } from '../model/context.js';
import { isDerived, walk } from '../model/members.js';
import { hybridAt, sqlMemberAt } from '../model/queries.js';
import { instancesOf, memberNamed } from '../model/row-type.js';
import { translate } from './translate.js';

const LIKE = /^(like|ilike|notLike|notIlike)$/;

function checkSearch(context: Context, call: ts.CallExpression): Finding | undefined {
  const [subject] = call.arguments;
  const name = calleeName(context, call) ?? '';
  // Hand-written SQL gets its strings in the database's collation.
  if (!LIKE.test(name) || context.ts.findAncestor(call, context.ts.isDecorator)) return undefined;
  const used = sqlMemberAt(context, context.ts.isCallExpression(subject) ? subject.expression : subject);
  const field = used?.path.length === 1 ? used.model.field(used.path[0]) : undefined;
  const member = field?.is === 'hybrid' ? field.member : hybridAt(context, subject);
  if (!isDerived(member)) return undefined;
  const row = used?.model ?? instancesOf(context, member.owner);
  if (memberNamed(context, row, member.name) === member && row.column(member.name)) return undefined;
  const misses = DIALECTS.filter((dialect) => (row.dialect ?? dialect) === dialect).some((dialect) => {
    const translation = translate(context, member, 'get', dialect);
    const summary = translation instanceof Refusal ? undefined : translation.summary;
    return dialects[dialect].likeFollowsCollation && summary?.type.kind === 'string' && !summary.isColumn;
  });
  const statement = `Hybrid '${member.name}' is a computed string, which compares by code point, so ${name}() can miss what it would find in a column`;
  return misses ? finding('exact-like', subject, statement) : undefined;
}

/** Finds the computed strings that are given to Drizzle's `like` family. */
export function checkSearches(context: Context, file: ts.SourceFile): Finding[] {
  const findings: Finding[] = [];
  if (!/\b(i?like|notI?like)\b/i.test(file.text)) return findings;
  walk(context.ts, file, (node) => {
    const found = context.ts.isCallExpression(node) && node.arguments.length === 2 && checkSearch(context, node);
    if (found) findings.push(found);
  });
  return findings;
}
