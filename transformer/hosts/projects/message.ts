import { relative } from 'node:path';
import type ts from 'typescript';
import type { Syntax } from '../../model/compiler.js';
import { SetupError } from '../setup-error.js';

/** A diagnostic as plain data, which can be cached, and shown without a compiler. */
export interface Message {
  readonly severity: 'error' | 'warning';
  /** It starts with the code. */
  readonly text: string;
  readonly code: string;
  readonly file: string;
  /** From 1. */
  readonly line: number;
  /** From 0. */
  readonly column: number;
  /** Of the part that is on its first line. */
  readonly length: number;
  readonly lineText: string;
}

export function toMessage(compiler: Syntax, diagnostic: ts.DiagnosticWithLocation): Message {
  const { file, start, length, messageText, category } = diagnostic;
  const { line, character } = file.getLineAndCharacterOfPosition(start);
  const [lineText] = /.*/.exec(file.text.slice(start - character)) as RegExpExecArray;
  const code = `TS${diagnostic.code}`;
  return {
    severity: category === compiler.DiagnosticCategory.Error ? 'error' : 'warning',
    text: `${code}: ${compiler.flattenDiagnosticMessageText(messageText, '\n')}`,
    code,
    file: file.fileName,
    line: line + 1,
    column: character,
    length: Math.min(length, lineText.length - character),
    lineText,
  };
}

/** The line of source, with marks under the place. */
export function frameOf({ line, column, length, lineText }: Message): string {
  const marks = `${lineText.slice(0, column).replace(/[^\t]/g, ' ')}${'^'.repeat(Math.max(length, 1))}`;
  return `${line} | ${lineText}\n${' '.repeat(String(line).length)} | ${marks}`;
}

/** On one line, as tsc prints it. */
export const oneLine = ({ file, line, column, severity, text }: Message): string =>
  `${relative(process.cwd(), file)}(${line},${column + 1}): ${severity} ${text}\n`;

export const framedMessage = (message: Message): string =>
  `${relative(process.cwd(), message.file)}:${message.line}:${message.column + 1} - ${message.severity} ${message.text}\n\n${frameOf(message)}\n`;

/** For a host that can only be thrown at. */
export function stopOn(path: string, errors: readonly Message[]): void {
  if (errors.length > 0) throw new SetupError(`Cannot compile ${path}.\n\n${errors.map(framedMessage).join('\n')}`);
}
