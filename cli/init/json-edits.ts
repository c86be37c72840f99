import type { FormattingOptions, JSONPath, ParseError } from 'jsonc-parser';
import { applyEdits, findNodeAtLocation, modify, parse, parseTree } from '../../vendor/jsonc-parser.js';

function formattingOf(text: string): FormattingOptions {
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  return { insertSpaces: !indent.startsWith('\t'), tabSize: indent.length, eol: text.includes('\r\n') ? '\r\n' : '\n' };
}

/** The offset after the opening bracket of the object or array at a path. */
function insideOf(text: string, path: JSONPath): number | undefined {
  const tree = parseTree(text);
  const node = tree && findNodeAtLocation(tree, path);
  return node && node.offset + 1;
}

/**
 * Sets a value. What is new goes first in its object or array: added last, it would come between the previous line and
 * that line's comment.
 */
export function put(text: string, path: JSONPath, value: unknown, isArrayInsertion = false): string {
  const options = { formattingOptions: formattingOf(text), isArrayInsertion, getInsertionIndex: () => 0 };
  // A comment beside the opening bracket is lifted out and put back, or it would be pushed down.
  const start = insideOf(text, path.slice(0, -1)) ?? text.length;
  const [comment] = /^[ \t]*\/\/.*/.exec(text.slice(start)) ?? [''];
  const bare = text.slice(0, start) + text.slice(start + comment.length);
  const edited = applyEdits(bare, modify(bare, path, value, options));
  const end = insideOf(edited, path.slice(0, -1));
  return edited.slice(0, end) + comment + edited.slice(end);
}

/** Undefined if it is no JSON object, even with comments allowed. */
export function parseObject<T extends object>(text: string): T | undefined {
  const errors: ParseError[] = [];
  const value: unknown = parse(text, errors, { allowTrailingComma: true });
  return errors.length === 0 && typeof value === 'object' && value ? (value as T) : undefined;
}
