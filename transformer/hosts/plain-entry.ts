import type ts from 'typescript';
import { findingsIn } from '../analysis/file.js';
import { isError, toDiagnostic, type Finding } from '../diagnostics/finding.js';
import { createTransformer } from '../emit/transform.js';
import type { Context } from '../model/context.js';
import { formatDiagnostics } from './format.js';

export interface Extras {
  readonly ts: typeof ts;
  addDiagnostic?(diagnostic: ts.Diagnostic): unknown;
  /** Only ts-patch has it. ttypescript drops whatever `addDiagnostic` is given. */
  readonly removeDiagnostic?: unknown;
}

/** An entry like this is first called by `emit`, when the compiler has already gathered its errors. */
function failBuild({ ts: compiler, program }: Context, errors: readonly ts.Diagnostic[], extras: Extras): void {
  const { noEmit, noEmitOnError, watch } = program.getCompilerOptions();
  // A build that is on record would be up to date next time, and pass.
  Object.assign(program, { emitBuildInfo: (): ts.EmitResult => ({ emitSkipped: true, diagnostics: [] }) });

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

const checked = new WeakSet<ts.Program>();

/** The transformer as ttypescript calls any entry, and ts-patch one without `transformProgram`. */
export function plainEntry(
  program: ts.Program,
  extras: Extras,
  onWarning: (warning: Finding) => void,
): ts.TransformerFactory<ts.SourceFile> {
  const context: Context = { ts: extras.ts, program, checker: program.getTypeChecker() };
  // An incremental build calls it once for each file.
  if (!checked.has(program)) {
    checked.add(program);
    const findings = program.getSourceFiles().flatMap((file) => findingsIn(context, file));
    findings.filter((finding) => !isError(finding)).forEach((warning) => onWarning(warning));
    const errors = findings.filter(isError).map((error) => toDiagnostic(context.ts, error));
    if (errors.length > 0) failBuild(context, errors, extras);
  }
  return createTransformer(context);
}
