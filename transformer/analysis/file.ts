import type ts from 'typescript';
import { finding, type Finding, isError } from '../diagnostics/finding.js';
import { isDialect } from '../dialects/index.js';
import { valueClasses } from '../model/composites.js';
import { type Context, hasModifier, perProgram } from '../model/context.js';
import { inlinesIn } from '../model/inlines.js';
import { candidatesIn, membersOf } from '../model/members.js';
import { instancesOf } from '../model/row-type.js';
import { hasFields } from '../model/types.js';
import { checkNegations } from './borders/dropped-nulls.js';
import { checkSpelling } from './borders/respelled-text.js';
import { checkAliases } from './borders/shadowed-alias.js';
import { checkColumnFits } from './borders/unfit-column.js';
import { checkDefinedOnce, subjectOf } from './declarations.js';
import { checkImportCycle } from './import-cycle.js';
import { checkInheritance } from './inheritance.js';
import { analyseInline, analyseMember, type MemberAnalysis } from './member.js';
import { checkOuterJoins } from './outer-joins.js';
import { unmetByComposite } from './requirements.js';
import { checkSearches } from './searches.js';
import { lacksBase, lacksImport } from './unresolved.js';
import { checkUsages } from './uses.js';

/** A host that can be interrupted, as an editor can, gives a function that throws once it has been. */
type Interruptible = Context & { checkCancelled?(): void };

export interface ClassAnalysis {
  readonly node: ts.ClassLikeDeclaration;
  readonly members: readonly MemberAnalysis[];
  readonly findings: readonly Finding[];
}

/** A library's value class is put in a composite by those who use it. */
function mayBeValueClass(context: Context, node: ts.ClassLikeDeclaration): boolean {
  const { ts, program } = context;
  const { declaration, composite } = program.getCompilerOptions();
  const isPublished = (declaration ?? composite) && hasModifier(ts, node, ts.SyntaxKind.ExportKeyword);
  if (isPublished && hasFields(context, instancesOf(context, node).type)) return true;
  return valueClasses(context, program).has(node);
}

function checkIsModel(context: Context, node: ts.ClassLikeDeclaration): Finding[] {
  const members = membersOf(context, node);
  if (
    members.length === 0 ||
    lacksBase(context, node) ||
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

function checkClass(context: Interruptible, node: ts.ClassLikeDeclaration): ClassAnalysis {
  const own = membersOf(context, node);
  // TypeScript has reported a base class or table that it cannot find, and every column would seem to be missing.
  if (lacksBase(context, node)) return { node, members: [], findings: [] };
  const row = instancesOf(context, node);
  const members = own.map((member) => {
    context.checkCancelled?.();
    return analyseMember(context, member);
  });
  const outside = checkIsModel(context, node);
  if (outside.length > 0) return { node, members, findings: outside };

  const firsts = own.filter(
    (member) =>
      member.role === 'hybrid' &&
      !own.some((other) => other.name === member.name && other.declaration.pos < member.declaration.pos),
  );
  const twice = firsts.flatMap((member) => checkDefinedOnce(context, member));
  const dialect = row.dialect !== undefined && isDialect(row.dialect) ? row.dialect : undefined;
  const findings = [
    ...twice,
    ...members.flatMap((analysis) =>
      twice.some(({ member }) => member === analysis.member.declaration) ? [] : analysis.findings,
    ),
    ...members.flatMap(({ member, get, findings: found }) =>
      member.role !== 'hybrid' || found.some(isError)
        ? []
        : [...checkColumnFits(context, member), ...(get ? checkSpelling(context, member, row) : [])],
    ),
    ...checkInheritance(context, node, own, dialect),
    ...members.flatMap(({ member, findings: declared }) =>
      dialect && declared.length === 0 ? unmetByComposite(context, member, row, dialect) : [],
    ),
  ];
  return { node, members, findings };
}

/** A fault of ours, as an error in place of a crash. */
function faultAt({ ts }: Context, node: ts.Node, subject: string, error: unknown): Finding {
  if (error instanceof ts.OperationCanceledException) throw error;
  const statement = `${subject} could not be checked, because of a fault in drizzle-hybrid (${String(error)})`;
  return finding('internal-error', node, statement, { fix: 'Please report it.' });
}

export const analyseClass = perProgram((context, node: ts.ClassLikeDeclaration): ClassAnalysis => {
  try {
    return checkClass(context, node);
  } catch (error) {
    return { node, members: [], findings: [faultAt(context, node.name ?? node, 'This class', error)] };
  }
});

/** The classes of a file that have members of ours, or may inherit some. */
export function classesOf(context: Context, file: ts.SourceFile): ClassAnalysis[] {
  return candidatesIn(context, file).map((node) => analyseClass(context, node));
}

/** Every error and warning of a file, in source order. The compiler, the editor and the command all ask this. */
export const findingsIn = perProgram((context: Interruptible, file: ts.SourceFile): readonly Finding[] => {
  if (file.isDeclarationFile || context.program.isSourceFileFromExternalLibrary(file)) return [];
  const findings = classesOf(context, file).flatMap((analysis) => analysis.findings);
  context.checkCancelled?.();
  try {
    for (const inline of inlinesIn(context, file)) {
      const own = analyseInline(context, inline).findings;
      findings.push(...own);
      if (!own.some(isError))
        findings.push(...checkColumnFits(context, inline), ...checkSpelling(context, inline, inline.row));
    }
    for (const check of [checkUsages, checkOuterJoins, checkSearches, checkNegations, checkAliases, checkImportCycle])
      findings.push(...check(context, file));
  } catch (error) {
    findings.push(faultAt(context, file.statements[0] ?? file, 'This file', error));
  }
  return findings.filter((found) => !lacksImport(context, found)).sort((a, b) => a.node.pos - b.node.pos);
});
