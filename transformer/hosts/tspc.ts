import type ts from 'typescript';
import { toDiagnostic, type Finding } from '../diagnostics/finding.js';
import { isSuppressed, type PluginOptions } from '../diagnostics/suppression.js';
import { patchProgram } from './patch-program.js';

/** The compiler fails a build on a warning too, so these are printed beside its own output. */
function printWarning(compiler: typeof ts, warning: Finding, options: PluginOptions): void {
  if (isSuppressed(warning, options)) return;
  const host: ts.FormatDiagnosticsHost = {
    getCanonicalFileName: (name) => name,
    getCurrentDirectory: () => process.cwd(),
    getNewLine: () => '\n',
  };
  process.stderr.write(compiler.formatDiagnostic(toDiagnostic(compiler, warning), host));
}

/** `drizzle-hybrid/transformer`, as ts-patch calls an entry with `transformProgram`. */
function transformer(
  program: ts.Program,
  _host: ts.CompilerHost | undefined,
  options: PluginOptions,
  extras: { ts: typeof ts },
): ts.Program {
  patchProgram(extras.ts, program, (warning) => printWarning(extras.ts, warning, options));
  return program;
}

export = Object.assign(transformer, { default: transformer });
