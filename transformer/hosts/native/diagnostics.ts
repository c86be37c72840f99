import type ts from 'typescript';
import type * as Sync from 'typescript-7/sync';
import type { Native } from './api.js';

/** A diagnostic of 7 has its place as lines and columns, where one of 6 has the file. */

export function toNativeDiagnostic({
  file,
  start = 0,
  length = 0,
  code,
  category,
  messageText,
}: ts.Diagnostic): Sync.Diagnostic {
  const text = typeof messageText === 'string' ? messageText : messageText.messageText;
  const plain = { pos: start, end: start + length, code, category, text };
  if (!file) return plain;
  const [startPosition, endPosition] = [plain.pos, plain.end].map((at) => file.getLineAndCharacterOfPosition(at));
  const starts = file.getLineStarts();
  const sourceLines = starts
    .slice(startPosition.line, endPosition.line + 1)
    .map((at, i) => ({ line: startPosition.line + i, text: file.text.slice(at, starts[startPosition.line + i + 1]) }));
  return { ...plain, fileName: file.fileName as Sync.RootedFilePath, startPosition, endPosition, sourceLines };
}

export function fromNativeDiagnostic<File extends ts.SourceFile | undefined>(
  { sync }: Native,
  diagnostic: Sync.Diagnostic,
  file: File,
): ts.Diagnostic & { file: File; start: number; length: number } {
  const { pos, end, code, category } = diagnostic;
  return {
    file,
    start: pos,
    length: end - pos,
    code,
    category,
    messageText: sync.flattenDiagnosticMessage(diagnostic, '\n'),
  };
}
