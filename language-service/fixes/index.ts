import type ts from 'typescript';
import { catalogue } from '../../transformer/diagnostics/catalogue.js';
import { shownFindings } from '../diagnostics.js';
import { toChanges } from '../edits/edit.js';
import type { Request } from '../request.js';
import { addHybridFix } from './add-hybrid.js';
import { compareTimesFix } from './compare-times.js';
import { expressionSkeletonFix } from './expression-skeleton.js';
import type { Fix } from './fix.js';
import { ignoreWarningFix } from './ignore-warning.js';
import { updateSkeletonFix } from './update-skeleton.js';
import { useCollatedFix } from './use-collated.js';
import { useOptionalFix } from './use-optional.js';

/** In the order in which the editor lists them. */
const fixes: readonly Fix[] = [
  addHybridFix,

  compareTimesFix,
  useOptionalFix,
  useCollatedFix,
  expressionSkeletonFix,
  updateSkeletonFix,
  ignoreWarningFix,
];

const idOf = ({ name }: Fix): string => `drizzle-hybrid/${name}`;

export const isOurFix = (id: unknown): boolean => fixes.some((fix) => idOf(fix) === id);

export function fixesAt(request: Request, range: ts.TextRange, codes: readonly number[]): ts.CodeFixAction[] {
  if (!Object.values(catalogue).some(({ code }) => codes.includes(code))) return [];
  const findings = shownFindings(request);
  const here = findings.filter(
    ({ name, node }) => codes.includes(catalogue[name].code) && node.getStart() <= range.end && range.pos <= node.end,
  );
  return here.flatMap((found) =>
    fixes.flatMap((fix) => {
      request.checkCancelled();
      const proposal = fix.answers(found.name) ? fix.propose(request, found) : undefined;
      if (!proposal) return [];
      const several = fix.all && findings.filter(({ name }) => fix.answers(name)).length > 1;
      return {
        fixName: idOf(fix),
        description: proposal.description,
        changes: toChanges(proposal.edits),
        ...(several && { fixId: idOf(fix), fixAllDescription: fix.all }),
      };
    }),
  );
}

export function fixAll(request: Request, id: unknown): ts.CombinedCodeActions {
  const fix = fixes.find((candidate) => idOf(candidate) === id);
  const edits = shownFindings(request).flatMap((found) => {
    request.checkCancelled();
    return (fix?.answers(found.name) && fix.propose(request, found)?.edits) || [];
  });
  return { changes: toChanges(edits) };
}
