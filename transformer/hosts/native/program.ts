import type ts from 'typescript';
import type * as Sync from 'typescript-7/sync';
import { byObject } from '../../../runtime/remember.js';
import { once } from '../../ir/once.js';
import type { Program, Syntax } from '../../model/compiler.js';
import type { Context } from '../../model/context.js';
import type { ProgramSpec } from '../compilers/compiler.js';
import { isInstalled } from '../projects/text-file.js';
import type { Native } from './api.js';
import { checkerOf, NativeAnswers } from './checker.js';
import { fromNativeDiagnostic } from './diagnostics.js';
import { fromNative, toNative } from './nodes.js';
import { toNativeOptions } from './settings.js';

/** A program of TypeScript 7, in the snapshot of the files that it was made from. */
export interface NativeProgram {
  readonly snapshot: Sync.Snapshot;
  readonly raw: Sync.Program;
  readonly context: Context;
  readonly answers: NativeAnswers;
}

function programOf(native: Native, raw: Sync.Program, options: ts.CompilerOptions): Program {
  const getSourceFile = (name: string): ts.SourceFile | undefined => {
    const file = raw.getSourceFile(name);
    return file && fromNative<ts.SourceFile>(native, file);
  };
  const diagnosing = (ask: (name: string) => readonly Sync.Diagnostic[]): Program['getSyntacticDiagnostics'] =>
    byObject((file: ts.SourceFile) => ask(file.fileName).map((found) => fromNativeDiagnostic(native, found, file)));
  return {
    // Each file has to cross the pipe, and the analysis looks through none of these.
    getSourceFiles: once(() =>
      raw
        .getSourceFileNames()
        .filter((name) => !isInstalled(name) || !/\.d\.[cm]?ts$|\.json$/.test(name))
        .flatMap((name) => getSourceFile(name) ?? []),
    ),
    getSourceFile,
    getCompilerOptions: () => options,
    isSourceFileDefaultLibrary: (file) => raw.isSourceFileDefaultLibrary(toNative(file)),
    isSourceFileFromExternalLibrary: (file) => raw.isSourceFileFromExternalLibrary(toNative(file)),
    getSyntacticDiagnostics: diagnosing((name) => raw.getSyntacticDiagnostics(name)),
    getSemanticDiagnostics: diagnosing((name) => raw.getSemanticDiagnostics(name)),
  };
}

/** It reads the disk anew. The compiler parses again only what differs from a snapshot that is still held. */
export function openProgram(
  native: Native,
  syntax: Syntax,
  { rootNames, options, references, overlays }: ProgramSpec,
): NativeProgram {
  const compilerOptions = toNativeOptions(options);
  const snapshot = native.api.createSnapshot({
    fileNotifications: { invalidateAll: true },
    fileSystem: overlays.size > 0 ? native.fs.createFileSystemLayer([...overlays]) : undefined,
    createPrograms: [
      { rootFiles: rootNames, compilerOptions, options: { projectReferences: references.map((path) => ({ path })) } },
    ],
  });
  const [raw] = snapshot.operation.createdPrograms;
  const answers = new NativeAnswers(native, raw.getProject());
  return {
    snapshot,
    raw,
    answers,
    context: { ts: syntax, program: programOf(native, raw, options), checker: checkerOf(answers) },
  };
}
