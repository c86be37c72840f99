import { stripVTControlCharacters } from 'node:util';
import type ts from 'typescript';

const host: ts.FormatDiagnosticsHost = {
  getCanonicalFileName: (name) => name,
  getCurrentDirectory: () => process.cwd(),
  getNewLine: () => '\n',
};

/** One line each, as tsc prints them. */
export const formatDiagnostics = (compiler: typeof ts, diagnostics: readonly ts.Diagnostic[]): string =>
  compiler.formatDiagnostics(diagnostics, host);

/** With the line of source, as `tsc --pretty` prints it. */
export function formatWithFrame(compiler: typeof ts, diagnostic: ts.Diagnostic, colour = false): string {
  const text = compiler.formatDiagnosticsWithColorAndContext([diagnostic], host);
  return colour ? text : stripVTControlCharacters(text);
}
