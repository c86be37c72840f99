import type ts from 'typescript';
import { perProgram, type Context } from '../model/context.js';
import { isInstalled } from './text-file.js';

/** What the compiler notes of each file, beyond the public API. */
interface Internals {
  readonly imports?: readonly ts.StringLiteralLike[];
  readonly moduleAugmentations?: readonly ts.Node[];
}

const isOwn = ({ program }: Context, file: ts.SourceFile): boolean =>
  !isInstalled(file.fileName) && !program.isSourceFileDefaultLibrary(file);

const importsOf = perProgram((context, file: ts.SourceFile): ts.SourceFile[] =>
  ((file as Internals).imports ?? [])
    .filter((specifier) => specifier.pos >= 0)
    .flatMap((specifier) => context.checker.getSymbolAtLocation(specifier)?.declarations ?? [])
    .map((declaration) => declaration.getSourceFile())
    .filter((imported) => isOwn(context, imported)),
);

/** The files whose types reach others without an import. */
const globalsOf = perProgram((context, program: ts.Program): ts.SourceFile[] =>
  program
    .getSourceFiles()
    .filter((file) => isOwn(context, file))
    .filter((file) => !context.ts.isExternalModule(file) || (file as Internals).moduleAugmentations?.length),
);

/** The project's other files that a file's types can come from, type-only imports included. */
export function dependenciesOf(context: Context, file: ts.SourceFile): string[] {
  const found = new Set([file, ...globalsOf(context, context.program)]);
  for (const next of found) for (const imported of importsOf(context, next)) found.add(imported);
  found.delete(file);
  return [...found].map(({ fileName }) => fileName);
}
