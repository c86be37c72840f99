import type ts from 'typescript';
import { refuse } from '../../diagnostics/finding.js';
import { constantOf } from '../../ir/make.js';
import { libraryOf } from '../../model/library.js';
import type { Outer } from '../../model/outer.js';
import type { Lowering } from '../lowering.js';
import { outerOf } from '../outer/outer-calls.js';
import type { LibraryValue, State } from '../values.js';
import type { Call } from './call.js';

/** What the rules for library/intrinsics.ts ask about the call that they are given. */

export const refuseInLibrary = (call: Call, cause: string, fix = 'Use what docs/libraries.md lists'): never =>
  refuse('unsupported-argument', call.node, cause, { fix, isOfLibrary: true });

export const constantText = (call: Call, index: number): string =>
  (constantOf(call.text(index)) as string | undefined) ??
  refuseInLibrary(call, 'with a unit or a format that is not a constant', 'Pass a literal');

/** The export of a library that the user has called. */
export const libraryIn = (call: Call): LibraryValue => call.state.frame.library as LibraryValue;

const isWrapper = ({ library }: LibraryValue): boolean => library === 'moment' || library === 'dayjs';

/** The first argument of a `source`. Of moment and dayjs it is the function itself, also after `moment.utc(…)`. */
export function realLibrary(cx: Lowering, library: LibraryValue): Outer {
  const path = isWrapper(library) ? library.path.filter((key) => key === 'default') : library.path;
  return outerOf(cx, { ...library, path }) as Outer;
}

/** Whether the user has imported only a part of moment or dayjs, as in `import { utc }`, which cannot parse for the rest. */
export function isImportedInPart(call: Call): boolean {
  const library = libraryIn(call);
  return isWrapper(library) && library.name !== undefined && library.path.length === 0;
}

/** Warns at the user's own call. `cause` goes on from "uses the library". */
export function warnOfLimit(call: Call, cause: string): void {
  const usersCall = ({ frame }: State): ts.Node | undefined =>
    frame.call && !libraryOf(frame.call) ? frame.call : frame.caller && usersCall(frame.caller);
  const { library, root } = libraryIn(call);
  call.cx.found.warnings.push({
    name: 'library-limit',
    node: usersCall(call.state) ?? root,
    cause: `uses ${library} ${cause}`,
  });
}
