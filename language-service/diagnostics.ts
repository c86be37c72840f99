import type ts from 'typescript';
import { findingsIn } from '../transformer/analysis/file.js';
import { type Finding, inOwnFile, toDiagnostic } from '../transformer/diagnostics/finding.js';
import { isSuppressed } from '../transformer/diagnostics/suppression.js';
import type { Request } from './request.js';

/** The findings that the editor shows. A member that does not parse yet gets none: TypeScript has said what is wrong. */
export function shownFindings(request: Request): Finding[] {
  const { program, file, options } = request;
  const broken = program.getSyntacticDiagnostics(file);
  const parses = ({ pos, end }: ts.Node): boolean => !broken.some(({ start }) => pos <= start && start <= end);
  return findingsIn(request, file)
    .map(inOwnFile)
    .filter((found) => parses(found.member ?? found.node) && !isSuppressed(found, options));
}

export function withFindings(request: Request, given: ts.Diagnostic[]): ts.Diagnostic[] {
  const ours = shownFindings(request).map((found) => toDiagnostic(request.ts, found));
  // A TypeScript that ts-patch has patched runs the transformer in the editor too, which has then added its errors.
  return [...given.filter(({ source }) => source !== 'drizzle-hybrid'), ...ours];
}
