import type ts from 'typescript';

/** One replacement in one file. */
export interface Edit {
  readonly file: ts.SourceFile;
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export const insert = (file: ts.SourceFile, at: number, text: string): Edit => ({ file, start: at, end: at, text });

export const replace = (node: ts.Node, text: string): Edit => ({
  file: node.getSourceFile(),
  start: node.getStart(),
  end: node.end,
  text,
});

export function lineStartOf(node: ts.Node): number {
  const start = node.getStart();
  return start - node.getSourceFile().getLineAndCharacterOfPosition(start).character;
}

export const indentOf = (node: ts.Node): string =>
  /^[ \t]*/.exec(node.getSourceFile().text.slice(lineStartOf(node), node.getStart()))?.[0] ?? '';

/** Puts text before a node: on a line of its own, if the node starts one. */
export function insertBefore(node: ts.Node, text: string): Edit {
  const indent = indentOf(node);
  const startsLine = lineStartOf(node) + indent.length === node.getStart();
  return insert(node.getSourceFile(), node.getStart(), text + (startsLine ? `\n${indent}` : ' '));
}

/** Edits as the editor takes them: by file, in order, each once, and with the file's own line ends. */
export function toChanges(edits: readonly Edit[]): ts.FileTextChanges[] {
  return [...new Set(edits.map(({ file }) => file))].map((file) => {
    const newLine = /\r?\n/.exec(file.text)?.[0] ?? '\n';
    const own = edits.filter((edit) => edit.file === file);
    const unique = new Map(own.map((edit) => [`${edit.start} ${edit.end} ${edit.text}`, edit]));
    const textChanges = [...unique.values()]
      .sort((a, b) => a.start - b.start || a.end - b.end)
      .map(({ start, end, text }) => ({ span: { start, length: end - start }, newText: text.replace(/\n/g, newLine) }));
    return { fileName: file.fileName, textChanges };
  });
}
