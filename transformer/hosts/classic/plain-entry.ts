import type ts from 'typescript';
import { findingsIn } from '../../analysis/file.js';
import { type Finding, isError, toDiagnostic } from '../../diagnostics/finding.js';
import { hasModels } from '../../emit/plan.js';
import { classicTransformer } from '../../emit/transform.js';
import { type ClassicContext, contextOf } from '../../model/context.js';
import { formatDiagnostics } from '../compilers/format.js';
import { reusesBuilds } from './versions.js';

export interface Extras {
  readonly ts: typeof ts;
  addDiagnostic?(diagnostic: ts.Diagnostic): unknown;
  /** Only ts-patch has it. ttypescript drops whatever `addDiagnostic` is given. */
  readonly removeDiagnostic?: unknown;
}

/** Deletes the record of an incremental build, and keeps this build from writing one. */
export function dropBuildRecord({ ts: compiler, program }: ClassicContext): void {
  const record = compiler.getTsBuildInfoEmitOutputFilePath(program.getCompilerOptions());
  if (record !== undefined) compiler.sys.deleteFile?.(record);
  Object.assign(program, { emitBuildInfo: (): ts.EmitResult => ({ emitSkipped: true, diagnostics: [] }) });
}

/** Replaces an output that exists and differs. */
export const writeIfChanged =
  ({ sys }: typeof ts): ts.WriteFileCallback =>
  (name, text, bom) => {
    const before = /\.[cm]?jsx?(\.map)?$/.test(name) ? sys.readFile(name) : undefined;
    if (before !== undefined && before !== text) sys.writeFile(name, text, bom);
  };

/** An entry like this is first called by `emit`, when the compiler has already gathered its errors. */
function failBuild(context: ClassicContext, errors: readonly ts.Diagnostic[], extras: Extras): void {
  const { ts: compiler, program } = context;
  const { noEmit, noEmitOnError, watch } = program.getCompilerOptions();
  // A build that is on record would be up to date next time, and pass. The one before no longer matches the outputs.
  dropBuildRecord(context);

  if (noEmitOnError && !noEmit) {
    // `emit` asks again, and reports what it finds.
    const { getSemanticDiagnostics } = program;
    program.getSemanticDiagnostics = (file, token) => [...getSemanticDiagnostics(file, token), ...errors];
  } else if (extras.removeDiagnostic) {
    for (const error of errors) extras.addDiagnostic?.(error);
  } else {
    compiler.sys.write(formatDiagnostics(compiler, errors));
    if (!watch) process.once('exit', (status) => (process.exitCode = status || 1));
  }
}

/**
 * By now the compiler has chosen which files to emit, and it leaves out a model whose constant in another file has
 * changed. So every model is compiled here, and an output that differs is replaced.
 */
function renewOutputs(context: ClassicContext): void {
  const write = writeIfChanged(context.ts);
  for (const file of context.program.getSourceFiles()) if (hasModels(context, file)) context.program.emit(file, write);
}

const checked = new WeakSet<ts.Program>();

/** The transformer as ttypescript calls any entry, and ts-patch one without `transformProgram`. */
export function plainEntry(
  program: ts.Program,
  extras: Extras,
  onWarning: (warning: Finding) => void,
): ts.TransformerFactory<ts.SourceFile> {
  const context = contextOf(extras.ts, program);
  // An incremental build calls it once for each file.
  if (!checked.has(program)) {
    checked.add(program);
    const findings = program.getSourceFiles().flatMap((file) => findingsIn(context, file));
    findings.filter((finding) => !isError(finding)).forEach((warning) => onWarning(warning));
    const errors = findings.filter(isError).map((error) => toDiagnostic(context.ts, error));
    if (errors.length > 0) failBuild(context, errors, extras);
    else if (reusesBuilds(program.getCompilerOptions())) renewOutputs(context);
  }
  return classicTransformer(context);
}
