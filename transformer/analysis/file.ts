import type ts from 'typescript';
import { finding, type Finding } from '../diagnostics/finding.js';
import { isDialect } from '../dialects/index.js';
import { valueClasses } from '../model/composites.js';
import { hasModifier, perProgram, type Context } from '../model/context.js';
import { candidatesIn, membersOf } from '../model/members.js';
import { instancesOf, isUnresolved } from '../model/row-type.js';
import { usagesIn } from '../model/usages.js';
import { checkDefinedOnce, subjectOf } from './declarations.js';
import { checkInheritance } from './inheritance.js';
import { analyseMember, isTranslated, type MemberAnalysis } from './member.js';

export interface ClassAnalysis {
  readonly node: ts.ClassLikeDeclaration;
  readonly members: readonly MemberAnalysis[];
  readonly findings: readonly Finding[];
}

/** A library's value class is put in a composite by those who use it. */
function mayBeValueClass(context: Context, node: ts.ClassLikeDeclaration): boolean {
  const { ts, program } = context;
  const { declaration, composite } = program.getCompilerOptions();
  const hasFields = instancesOf(context, node)
    .type.getProperties()
    .some(({ flags }) => flags & ts.SymbolFlags.Property);
  if ((declaration ?? composite) && hasFields && hasModifier(ts, node, ts.SyntaxKind.ExportKeyword)) return true;
  return valueClasses(context, program).has(node);
}

function checkIsModel(context: Context, node: ts.ClassLikeDeclaration): Finding[] {
  const members = membersOf(context, node);
  if (
    members.length === 0 ||
    isUnresolved(context, node) ||
    instancesOf(context, node).isModel ||
    mayBeValueClass(context, node)
  )
    return [];
  return members.map((member) => {
    const statement = `${subjectOf(member)} is in a class that is neither a model nor the value class of a composite, so it has no columns`;
    return finding('not-a-model', member.decorators[0].node, statement, { member: member.declaration });
  });
}

/** Only the findings that depend on files which this one does not import. A class that extends another is left alone. */
export function misplacedClassesIn(context: Context, file: ts.SourceFile): Finding[] {
  return candidatesIn(context, file).flatMap((node) => (isStandalone(node) ? checkIsModel(context, node) : []));
}

export const isStandalone = (node: ts.Node): boolean =>
  !(node as ts.ClassLikeDeclaration).heritageClauses?.[0]?.getText().startsWith('extends');

export const analyseClass = perProgram((context, node: ts.ClassLikeDeclaration): ClassAnalysis => {
  const own = membersOf(context, node);
  // TypeScript has reported a base class that it cannot find, and every column would seem to be missing.
  if (isUnresolved(context, node)) return { node, members: [], findings: [] };
  const row = instancesOf(context, node);
  const members = own.map((member) => analyseMember(context, member));
  const outside = checkIsModel(context, node);
  if (outside.length > 0) return { node, members, findings: outside };

  const firsts = own.filter(
    (member) =>
      member.role === 'hybrid' &&
      !own.some((other) => other.name === member.name && other.declaration.pos < member.declaration.pos),
  );
  const twice = firsts.flatMap((member) => checkDefinedOnce(context, member));
  const findings = [
    ...twice,
    ...members.flatMap((analysis) =>
      twice.some(({ member }) => member === analysis.member.declaration) ? [] : analysis.findings,
    ),
    ...checkInheritance(
      context,
      node,
      own,
      row.dialect !== undefined && isDialect(row.dialect) ? row.dialect : undefined,
    ),
  ];
  return { node, members, findings };
});

function checkUsages(context: Context, file: ts.SourceFile): Finding[] {
  const { plain, updates } = usagesIn(context, file);
  const unusable = plain.map(({ node, name, declaration }) => {
    const isField = context.ts.isPropertyDeclaration(declaration);
    const statement = `'${name}' is ${isField ? 'a field that is no column' : 'a plain getter or method'}, so it has no SQL`;
    return finding(
      'plain-member-in-sql',
      node,
      statement,
      isField ? { fix: 'Add a column for it.' } : { related: declaration },
    );
  });
  const unwritable = updates.flatMap(({ row, keys }) =>
    keys.flatMap(({ node, name }) => {
      const field = row.field(name);
      if (field.is === 'plain' || field.is === 'data') {
        const fix = field.is === 'plain' ? 'Decorate its getter with @hybrid or @hybrid.update.' : 'Leave it out.';
        return [
          finding(
            'setter-without-sql',
            node,
            `'${name}' is neither a column nor a hybrid, so a bulk update cannot set it`,
            { fix },
          ),
        ];
      }
      const outcomes = field.is === 'hybrid' ? analyseMember(context, field.member).set : undefined;
      const outcome = row.dialect !== undefined && isDialect(row.dialect) ? outcomes?.get(row.dialect) : undefined;
      return outcome && !isTranslated(outcome)
        ? [
            {
              name: 'setter-without-sql',
              node,
              message: `A bulk update cannot set '${name}'. ${outcome.message}`,
            } as const,
          ]
        : [];
    }),
  );
  return [...unusable, ...unwritable];
}

/** The classes of a file that have members of ours, or may inherit some. */
export function classesOf(context: Context, file: ts.SourceFile): ClassAnalysis[] {
  return candidatesIn(context, file).map((node) => analyseClass(context, node));
}

/** Every error and warning of a file, in source order. The compiler, the editor and the command all ask this. */
export const findingsIn = perProgram((context, file: ts.SourceFile): readonly Finding[] => {
  if (file.isDeclarationFile || context.program.isSourceFileFromExternalLibrary(file)) return [];
  const findings = [
    ...classesOf(context, file).flatMap((analysis) => analysis.findings),
    ...checkUsages(context, file),
  ];
  return findings.sort((a, b) => a.node.pos - b.node.pos);
});
