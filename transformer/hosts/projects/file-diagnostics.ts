import type ts from 'typescript';
import { findingsIn } from '../../analysis/file.js';
import { lacksBase } from '../../analysis/unresolved.js';
import { finding, type Finding, toDiagnostic } from '../../diagnostics/finding.js';
import { isSuppressed } from '../../diagnostics/suppression.js';
import type { Context } from '../../model/context.js';
import { candidatesIn, decoratorsOn, membersOf } from '../../model/members.js';
import { instancesOf } from '../../model/row-type.js';
import { isAnyType, isErrorType, typeOfNode } from '../../model/types.js';
import { pluginOptionsOf } from './config.js';

const OUR_NAMES = /^@(\w+\.)?(hybrid|synonym|composite|relation)\b/;

/** TypeScript's codes for an import that it cannot find, or that has no types or no such name. */
const UNRESOLVED = new Set([2304, 2305, 2307, 2459, 2614, 2724, 2792, 2834, 2835, 6305, 7016]);

/** Whether a decorator has no type and may be ours. One whose import does not resolve may be, under any name. */
function isUntyped(context: Context, node: ts.Decorator, owner: ts.ClassLikeDeclaration): boolean {
  const type = typeOfNode(
    context,
    context.ts.isCallExpression(node.expression) ? node.expression.expression : node.expression,
  );
  if (!isAnyType(context, type)) return false;
  return isErrorType(context, type) || OUR_NAMES.test(node.getText()) || instancesOf(context, owner).isModel;
}

/** The decorator of a class that cannot be compiled for want of a type, and what lacks the type. */
function missingIn(context: Context, owner: ts.ClassLikeDeclaration): [ts.Decorator, string] | undefined {
  const untyped = owner.members
    .flatMap((element) => decoratorsOn(context, element))
    .find((node) => isUntyped(context, node, owner));
  if (untyped) return [untyped, 'its decorator'];

  const first = membersOf(context, owner)[0]?.decorators[0].node;
  return first && lacksBase(context, owner) ? [first, 'its table or a base class'] : undefined;
}

/**
 * The analysis leaves a missing type for TypeScript to report. A host that checks no types would then let the decorators
 * through uncompiled, without a word.
 */
function unresolvedIn(context: Context, file: ts.SourceFile): Finding[] {
  return candidatesIn(context, file).flatMap((owner) => {
    const [node, missing] = missingIn(context, owner) ?? [];
    if (!node) return [];
    const cause = context.program.getSemanticDiagnostics(file).find(({ code }) => UNRESOLVED.has(code));
    const says = cause
      ? ` (${context.ts.flattenDiagnosticMessageText(cause.messageText, ' ').replace(/\.$/, '')})`
      : '';
    const name = (node.parent as ts.ClassElement).name?.getText();
    return finding('any-type', node, `'${name}' cannot be compiled, because ${missing} has no type${says}`, {
      fix: "Make its import resolve for TypeScript: a bundler's alias needs an entry in the tsconfig's paths.",
    });
  });
}

/** Our errors and warnings for a file, in a host where TypeScript reports none of its own. */
export function diagnosticsOf(context: Context, file: ts.SourceFile): readonly ts.DiagnosticWithLocation[] {
  const { ts, program } = context;
  // What the parser makes of broken syntax is not what the author meant.
  const syntax = program.getSyntacticDiagnostics(file);
  if (syntax.length > 0) return syntax;
  const options = pluginOptionsOf(program.getCompilerOptions());
  return [...unresolvedIn(context, file), ...findingsIn(context, file)]
    .filter((found) => !isSuppressed(found, options))
    .map((found) => toDiagnostic(ts, found));
}
