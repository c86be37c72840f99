import { stripVTControlCharacters } from 'node:util';
import type ts from 'typescript';
import { type Finding, toDiagnostic } from '../../diagnostics/finding.js';
import { isSuppressed, type PluginOptions } from '../../diagnostics/suppression.js';
import type { Syntax } from '../../model/compiler.js';

const host: ts.FormatDiagnosticsHost = {
  getCanonicalFileName: (name) => name,
  getCurrentDirectory: () => process.cwd(),
  getNewLine: () => '\n',
};

/** One line each, as tsc prints them. */
export const formatDiagnostics = (compiler: Syntax, diagnostics: readonly ts.Diagnostic[]): string =>
  compiler.formatDiagnostics(diagnostics, host);

/** With the line of source, as `tsc --pretty` prints it. */
export function formatWithFrame(compiler: Syntax, diagnostic: ts.Diagnostic, colour = false): string {
  const text = compiler.formatDiagnosticsWithColorAndContext([diagnostic], host);
  return colour ? text : stripVTControlCharacters(text);
}

/** The compiler fails a build on a warning too, so these are printed beside its own output. */
export const warningPrinter =
  (compiler: Syntax, options: PluginOptions) =>
  (warning: Finding): void => {
    if (!isSuppressed(warning, options))
      process.stderr.write(formatDiagnostics(compiler, [toDiagnostic(compiler, warning)]));
  };
