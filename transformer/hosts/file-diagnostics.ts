import type ts from 'typescript';
import { findingsIn } from '../analysis/file.js';
import { finding, toDiagnostic, type Finding } from '../diagnostics/finding.js';
import { isSuppressed } from '../diagnostics/suppression.js';
import type { Context } from '../model/context.js';
import { candidatesIn, decoratorsOn, membersOf } from '../model/members.js';
import { instancesOf, isUnresolved } from '../model/row-type.js';
import { pluginOptionsOf } from './config.js';

const OUR_NAMES = /^@(\w+\.)?(hybrid|synonym|composite|relation)\b/;

/** TypeScript's codes for an import that it cannot find, or that has no types or no such name. */
const UNRESOLVED = new Set([2304, 2305, 2307, 2459, 2614, 2724, 2792, 2834, 2835, 6305, 7016]);

/**
 * Decorators that the analysis passes over because a type is missing. tsc would report the missing type, but a host that
 * checks no types would leave them uncompiled without a word.
 */
function unresolvedIn(context: Context, file: ts.SourceFile): Finding[] {
  const { ts, checker, program } = context;
  return candidatesIn(context, file).flatMap((owner) => {
    const isUntyped = ({ expression }: ts.Decorator): boolean =>
      Boolean(
        checker.getTypeAtLocation(ts.isCallExpression(expression) ? expression.expression : expression).flags &
        ts.TypeFlags.Any,
      );
    const untyped = owner.members
      .flatMap((element) => decoratorsOn(context, element))
      .find((node) => isUntyped(node) && (OUR_NAMES.test(node.getText()) || instancesOf(context, owner).isModel));
    const [first] = membersOf(context, owner);
    const node = untyped ?? (first && isUnresolved(context, owner) ? first.decorators[0].node : undefined);
    if (!node) return [];
    const cause = program.getSemanticDiagnostics(file).find(({ code }) => UNRESOLVED.has(code));
    const says = cause ? ` (${ts.flattenDiagnosticMessageText(cause.messageText, ' ').replace(/\.$/, '')})` : '';
    const missing = untyped ? 'its decorator' : 'its base class or table';
    const name = (node.parent as ts.ClassElement).name?.getText();
    return finding('any-type', node, `'${name}' cannot be compiled, because ${missing} has no type${says}`, {
      fix: "Make the import resolve for TypeScript too: a bundler's alias needs an entry in the tsconfig's paths.",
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
