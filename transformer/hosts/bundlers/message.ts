import type ts from 'typescript';

export interface Message {
  readonly text: string;
  readonly code: string;
  readonly file: string;
  /** From 1. */
  readonly line: number;
  /** From 0. */
  readonly column: number;
  readonly length: number;
  readonly lineText: string;
}

/** A diagnostic in the parts from which bundlers make their own. */
export function toMessage(compiler: typeof ts, diagnostic: ts.DiagnosticWithLocation): Message {
  const { file, start, length, messageText } = diagnostic;
  const { line, character } = file.getLineAndCharacterOfPosition(start);
  const lineText = file.text.slice(start - character, file.getLineEndOfPosition(start));
  const code = `TS${diagnostic.code}`;
  return {
    text: `${code}: ${compiler.flattenDiagnosticMessageText(messageText, '\n')}`,
    code,
    file: file.fileName,
    line: line + 1,
    column: character,
    length: Math.min(length, lineText.length - character),
    lineText,
  };
}
