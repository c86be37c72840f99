import type ts from 'typescript';
import { findingsIn, isStandalone, misplacedClassesIn } from '../../analysis/file.js';
import { type Finding, isError, toDiagnostic } from '../../diagnostics/finding.js';
import { classicTransformer } from '../../emit/transform.js';
import { contextOf } from '../../model/context.js';
import { candidatesIn } from '../../model/members.js';
import { reusesBuilds, versionModels, versionOf } from './versions.js';

type Diagnose = (file?: ts.SourceFile, token?: ts.CancellationToken) => readonly ts.Diagnostic[];

/** What incremental and `-b` builds use, beyond the public API. */
interface Internals {
  getBindAndCheckDiagnostics?: Diagnose;
  emit(
    file?: ts.SourceFile,
    write?: ts.WriteFileCallback,
    token?: ts.CancellationToken,
    only?: unknown,
    custom?: ts.CustomTransformers,
    forced?: boolean,
    ...rest: unknown[]
  ): ts.EmitResult;
}

const patched = new WeakSet<ts.Program>();

/** Makes a program report our errors as its own, and emit compiled models. `onWarning` hears of each warning once. */
export function patchProgram(compiler: typeof ts, program: ts.Program, onWarning: (warning: Finding) => void): void {
  // A compiler that ts-patch has patched for good does this itself.
  if (patched.has(program)) return;
  patched.add(program);
  const context = contextOf(compiler, program);
  const cached = reusesBuilds(program.getCompilerOptions());
  if (cached) versionModels(context);

  // A builder keeps a file's errors until something that it imports changes. This one is cured by a file that imports it.
  const isGlobal = ({ name, member }: Finding): boolean =>
    cached && name === 'not-a-model' && !!member && isStandalone(member.parent);
  const warned = new Set<Finding>();
  const errorsIn = (file: ts.SourceFile | undefined, pick: (finding: Finding) => boolean): ts.Diagnostic[] => {
    const findings = (file ? [file] : program.getSourceFiles()).flatMap((source) => findingsIn(context, source));
    for (const warning of findings.filter((finding) => !isError(finding) && !warned.has(finding))) {
      warned.add(warning);
      onWarning(warning);
    }
    return findings
      .filter((finding) => isError(finding) && pick(finding))
      .map((finding) => toDiagnostic(compiler, finding));
  };
  const adding =
    (original: Diagnose): Diagnose =>
    (file, token) => [...original(file, token), ...errorsIn(file, (finding) => !isGlobal(finding))];

  const internals = program as unknown as Internals;
  program.getSemanticDiagnostics = adding(program.getSemanticDiagnostics);
  if (internals.getBindAndCheckDiagnostics)
    internals.getBindAndCheckDiagnostics = adding(internals.getBindAndCheckDiagnostics);
  if (cached) {
    const { getGlobalDiagnostics } = program;
    program.getGlobalDiagnostics = (token) => [
      ...getGlobalDiagnostics(token),
      ...program
        .getSourceFiles()
        .flatMap((file) => misplacedClassesIn(context, file))
        .map((finding) => toDiagnostic(compiler, finding)),
    ];
  }

  const { emit } = internals;
  internals.emit = (file, write, token, only, custom, forced, ...rest) => {
    // A builder emits declarations to see whether a file's importers need another look. Declarations show neither
    // decorators nor bodies, and what is right in an importer depends on both.
    const signing = forced && file && write && candidatesIn({ ts: compiler }, file).length > 0;
    const signed: ts.WriteFileCallback | undefined = signing
      ? (name, text, bom, onError, sources, data) =>
          write(
            name,
            `// ${versionOf(file)}\n${text}`,
            bom,
            onError,
            sources,
            data && ({ ...data, sourceMapUrlPos: undefined } as ts.WriteFileCallbackData),
          )
      : write;
    return emit(
      file,
      signed,
      token,
      only,
      { ...custom, before: [classicTransformer(context), ...(custom?.before ?? [])] },
      forced,
      ...rest,
    );
  };
}
