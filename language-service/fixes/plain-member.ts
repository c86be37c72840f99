import type ts from 'typescript';
import { byObject } from '../../runtime/remember.js';
import { checkPlacement } from '../../transformer/analysis/declarations.js';
import { analyseMember, isTranslated } from '../../transformer/analysis/member.js';
import { type Finding, isError } from '../../transformer/diagnostics/finding.js';
import type { Syntax } from '../../transformer/model/compiler.js';
import { afresh, type Context, nameOf } from '../../transformer/model/context.js';
import { decoratorsOn, isStatic, type Member, memberAt, membersOf } from '../../transformer/model/members.js';
import { instancesOf } from '../../transformer/model/row-type.js';

/** A `@hybrid` that stands in no file of the program. */
const bareDecorator = byObject((ts: Syntax): ts.Decorator => {
  const file = ts.createSourceFile('/decorator.ts', '@hybrid class A {}', ts.ScriptTarget.Latest, true);
  return decoratorsOn({ ts }, file.statements[0])[0];
});

/** The member that an undecorated getter or method of the user's would be, if it can take `@hybrid` at all. */
export function asHybrid(context: Context, element: ts.Node | undefined): Member | undefined {
  const { ts, program } = context;
  if (!element || !ts.isClassElement(element) || !ts.isClassLike(element.parent)) return undefined;
  const [owner, file, name] = [element.parent, element.getSourceFile(), nameOf(ts, element.name)];
  if (name === undefined || file.isDeclarationFile || program.isSourceFileFromExternalLibrary(file)) return undefined;
  if (memberAt(context, element)) return undefined;
  // Legacy decorators cannot stand in a class expression.
  if (program.getCompilerOptions().experimentalDecorators && ts.isClassExpression(owner)) return undefined;
  const namesakes = owner.members.filter((other) => nameOf(ts, other.name) === name && !isStatic(context, other));
  const declaration = namesakes.find(
    (other) => (ts.isGetAccessor(other) || ts.isMethodDeclaration(other)) && other.body,
  );
  if (!declaration) return undefined;
  const decorators = [{ name: 'hybrid', node: bareDecorator(ts), applied: true, args: [] }] as const;
  const setter = namesakes.find(ts.isSetAccessor);
  const member: Member = { name, role: 'hybrid', owner, declaration, setter, decorators };
  return checkPlacement(context, member, instancesOf(context, owner)) ? undefined : member;
}

/** The errors that these members would have, were they all decorated. `withSetter` asks for the first one's SET list too. */
export function errorsIfDecorated(context: Context, members: readonly Member[], withSetter: boolean): Finding[] {
  const trial = afresh(context);
  for (const member of members) (membersOf(trial, member.owner) as Member[]).push(member);
  const setter = withSetter ? [...(analyseMember(trial, members[0]).set?.values() ?? [])] : [];
  return [
    ...members.flatMap((member) => analyseMember(trial, member).findings.filter(isError)),
    ...(setter.some(isTranslated) ? [] : (setter as Finding[])),
  ];
}
