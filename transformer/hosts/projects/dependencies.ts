import type ts from 'typescript';
import type { Program } from '../../model/compiler.js';
import { type Context, perProgram } from '../../model/context.js';
import { DECLARES } from '../../model/custom/declarations.js';
import { filesNamedBy } from '../../model/types.js';
import { isInstalled } from './text-file.js';

/** What the compiler notes of each file, beyond the public API. */
interface Internals {
  readonly imports?: readonly ts.StringLiteralLike[];
  readonly moduleAugmentations?: readonly ts.Node[];
  readonly commonJsModuleIndicator?: unknown;
}

export const isOwn = ({ program }: Context, file: ts.SourceFile): boolean =>
  !isInstalled(file.fileName) && !program.isSourceFileDefaultLibrary(file);

/** The files that a file imports or re-exports, for their types alone too. */
export const importsOf = perProgram((context, file: ts.SourceFile): ts.SourceFile[] =>
  ((file as Internals).imports ?? [])
    .filter((specifier) => specifier.pos >= 0)
    .flatMap((specifier) => filesNamedBy(context, specifier)),
);

function declaresGlobals({ ts }: Context, file: ts.SourceFile): boolean {
  const { moduleAugmentations, commonJsModuleIndicator } = file as Internals;
  const isModule = ts.isExternalModule(file) || commonJsModuleIndicator || file.fileName.endsWith('.json');
  return !isModule || !!moduleAugmentations?.length || file.text.includes(DECLARES);
}

/** The files whose types, or declarations of custom types, reach others without an import. */
const globalsOf = perProgram((context, program: Program): ts.SourceFile[] =>
  program.getSourceFiles().filter((file) => isOwn(context, file) && declaresGlobals(context, file)),
);

/** The project's other files that a file's types and constants can come from. */
export function dependenciesOf(context: Context, file: ts.SourceFile): ts.SourceFile[] {
  const found = new Set([file, ...globalsOf(context, context.program)]);
  for (const next of found)
    for (const imported of importsOf(context, next)) if (isOwn(context, imported)) found.add(imported);
  found.delete(file);
  return [...found];
}
